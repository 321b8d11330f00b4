"""A student's first half hour, in Chromium: open a lesson, run it, move a control, solve a task."""

import os
import re
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request
from urllib.parse import urlparse

import pytest

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="the browser tests need Chromium on the PATH"
)

ANSWER = """def longest_run(values, threshold):
    marks = "".join("x" if value {} threshold else " " for value in values)
    return max(map(len, marks.split()), default=0)"""
ERROR_IN_VIEW = """(words) => [...document.querySelectorAll('.jp-OutputArea-output')].some(own => {
    const box = own.getBoundingClientRect();
    return own.innerText.includes(words) && box.top > 0 && box.top < innerHeight;
})"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Start the lab for a user whose own settings would turn the token off."""
    folder = tmp_path_factory.mktemp("lab") / "cours d'été"
    (folder / "jupyter").mkdir(parents=True)
    careless = "c.IdentityProvider.token = ''\nc.ServerApp.ip = 'localhost'"
    (folder / "jupyter" / "jupyter_server_config.py").write_text(careless)
    own = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = {**os.environ, **dict.fromkeys(own, str(folder / "jupyter"))}
    environment |= {"FALLBOOK_HOME": str(folder / "home"), "FALLBOOK_WORKERS": "1"}
    command = [sys.executable, "-m", "fallbook", "lab", "direction", "--no-browser"]
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, encoding="utf-8"
    ) as lab:
        try:
            printed = next(line.split()[-1] for line in lab.stdout if "token=" in line)
            lesson = folder / "fallbook-lab" / "direction.ipynb"
            smaller = re.sub(
                r"(people|trees): int = \d+", r"\1: int = 2", lesson.read_text("utf-8")
            )
            lesson.write_text(smaller, encoding="utf-8")
            yield printed
        finally:
            lab.terminate()


@pytest.fixture(scope="module")
def page(address):
    """JupyterLab takes seconds to load, so the tests share it, and each has its own notebook."""
    from playwright.sync_api import sync_playwright

    outside = []

    def block(route):
        outside.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(180_000)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), block)
        page.goto(address)
        page.locator(".lm-TabBar-tab.jp-mod-current", has_text="direction.ipynb").wait_for()
        yield page
        browser.close()
    assert outside == []


def wait_for_status(page, words):
    page.locator("#jp-main-statusbar", has_text=words).wait_for()


def opened(page, name):
    """Open a notebook from the list of files, and wait for its kernel."""
    page.locator(".jp-DirListing-item").get_by_text(name, exact=True).dblclick()
    wait_for_status(page, name)
    wait_for_status(page, "| Idle")
    tab = page.locator(".lm-TabBar-tab.jp-mod-current", has_text=name)
    return page.locator(f"#{tab.get_attribute('data-id')}")


def from_menu(page, item):
    wait_for_status(page, "| Idle")
    page.locator(".lm-MenuBar").get_by_text("Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def test_the_server_is_on_loopback_and_wants_its_token(address):
    parts = urlparse(address)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert parts.hostname == "127.0.0.1"
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"http://{parts.netloc}/api/contents")
    assert (
        b"direction.ipynb"
        in direct.open(f"http://{parts.netloc}/api/contents?{parts.query}").read()
    )


def test_a_lesson_runs_looks_like_the_site_and_its_threshold_redraws_it(page):
    lesson = opened(page, "direction.ipynb")
    from_menu(page, "Run All Cells")
    error = "[data-mime-type='application/vnd.jupyter.stderr']:has-text('Error')"
    lesson.locator(f".fb-reading, {error}").first.wait_for(state="attached")
    assert not lesson.locator(error).count()
    panel = lesson.locator(".fb-controls")
    panel.scroll_into_view_if_needed()
    assert "Simulated. At 15 m/s²" in panel.inner_text()
    answer = lesson.locator(".fb-answer")
    assert answer.evaluate("e => getComputedStyle(e).borderLeftWidth") == "4px"

    before, waits_s = panel.locator("img").get_attribute("src"), []
    for level in (16, 17, 18):
        began = time.perf_counter()
        panel.locator(".noUi-handle").first.press("ArrowRight")
        panel.locator(".fb-reading", has_text=f"At {level} ").wait_for(state="attached")
        waits_s.append(time.perf_counter() - began)
    assert panel.locator("img").get_attribute("src") != before
    assert min(waits_s) < 3  # It takes well under a second, unless the machine is busy.


def test_a_mistyped_parameter_leaves_no_old_answer_and_its_error_is_in_view(page):
    lesson = opened(page, "accelerometer.ipynb")
    editor = lesson.locator(".jp-CodeCell .cm-content", has_text="declare(")
    parameters = "\n".join(editor.locator(".cm-line").all_text_contents())
    from_menu(page, "Run All Cells")
    lesson.locator(".fb-reading").wait_for(state="attached")
    lesson.locator(".jp-WindowedPanel-outer").evaluate("view => view.scrollTo(0, 0)")
    editor.fill(parameters.replace('"simulated"', '"simulatd"'))
    from_menu(page, "Run All Cells")
    page.wait_for_function(ERROR_IN_VIEW, arg="Did you mean 'simulated'", polling=200)
    wait_for_status(page, "| Idle")
    assert not lesson.locator(".fb-answer, .fb-reading").count()
    lesson.locator(".jp-WindowedPanel-outer").evaluate("view => view.scrollTo(0, 0)")
    editor.fill(parameters)
    from_menu(page, "Run All Cells")
    lesson.locator(".fb-reading").wait_for(state="attached")


def test_an_exercise_is_solved_after_one_hint(page):
    exercises = opened(page, "direction-exercises.ipynb")
    editor = exercises.locator(".jp-CodeCell .cm-content", has_text="def longest_run")
    for comparison, reply in ((">=", "and not equal to it"), (">", "every check passes")):
        editor.fill(ANSWER.format(comparison))
        editor.press("Shift+Enter")
        from_menu(page, "Run Selected Cell")
        output = exercises.locator(".jp-OutputArea-output", has_text=reply)
        output.wait_for()
        assert comparison == ">" or "longest_run([15, 15], 15)" in output.inner_text()
