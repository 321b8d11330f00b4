"""The pictures that move, opened from a file in Chromium and worked as a reader would."""

import itertools
import json
import math
import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from fallbook.chapters.accelerometer.body_picture import body
from fallbook.chapters.activity.sensors_picture import sensors
from fallbook.chapters.direction.threshold_picture import RATES_HZ, excerpts, threshold
from fallbook.evaluation.intervals import RATE, Estimate
from fallbook.ground.errors import FallbookError
from fallbook.methods.published.threshold_peak import ThresholdPeak
from fallbook.report import display
from fallbook.report.interactive import NEEDS_SCRIPTS

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
PHONE = {"viewport": {"width": 340, "height": 700}, "has_touch": True, "is_mobile": True}

SMALL_OR_CUT_OFF = """() => [...document.querySelectorAll('.fb-moving')].flatMap(root => {
    const frame = root.getBoundingClientRect();
    return [...root.querySelectorAll('text, span, b, button')].filter(element => {
        const {left, right} = element.getBoundingClientRect();
        const small = parseFloat(getComputedStyle(element).fontSize) < 11;
        return small || left < frame.left || right > frame.right;
    }).map(element => element.textContent);
})"""
RINGING_AT = """(root, thresholds) => thresholds.map(threshold => {
    const slider = root.querySelector('[type=range]');
    if (threshold !== null) {
        slider.value = threshold;
        slider.dispatchEvent(new Event('input'));
    }
    return [...root.querySelectorAll('.mv-pill')].map(pill => pill.innerText.trim() == 'Rings');
})"""


def shown(picture, *arguments, **options):
    """The HTML of the one output that a call makes."""
    outputs = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(display, "emit", lambda markup, extra=None: outputs.append(markup))
        picture(*arguments, **options)
    (markup,) = outputs
    return markup


def data_of(markup):
    return json.loads(re.search(r'data-picture="\w+">(.*?)</script>', markup)[1])


def study(names=("chest", "waist", "ankle"), classes=("fall_hands", "picking_up", "lying")):
    """Every combination of some sensors. Each added sensor mends some of one mix-up."""
    accuracy, confusions = {}, {}
    for count in range(1, len(names) + 1):
        for chosen in itertools.combinations(names, count):
            value = 0.6 + len(accuracy) / 100
            without = {"A": value - 0.01, "B": value, "C": value + 0.01}
            shares = np.eye(len(classes))
            shares[0, :2] = 1 - 0.4 / count, 0.4 / count
            accuracy["+".join(chosen)] = Estimate(value, without, RATE, 3)
            confusions["+".join(chosen)] = pd.DataFrame(shares, classes, classes)
    return accuracy, confusions


def largest_study():
    classes = [f"standing_up_from_the_floor_{number}" for number in range(20)]
    return study(("neck", "belt", "pocket", "foot", "wrist"), classes)


@pytest.fixture(scope="module")
def pictures():
    return {
        "body": shown(body),
        "threshold": shown(threshold),
        "sensors": shown(sensors, *study(), "waist"),
    }


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("the browser tests need Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture(scope="module")
def tabs(browser):
    """Give the one tab of a kind of device, since a new tab costs more than a test does.

    With it comes a list of the tabs' script errors, messages and requests.
    """
    made, heard = {}, []

    def tab(**options):
        if repr(options) not in made:
            page = made[repr(options)] = browser.new_page(offline=True, **options)
            page.set_default_timeout(10_000)
            page.on("pageerror", lambda error: heard.append(str(error)))
            page.on("console", lambda message: heard.append(message.text))
            page.on("request", lambda request: heard.append(request.url))
        return made[repr(options)]

    return tab, heard


@pytest.fixture
def visit(tabs, tmp_path):
    """Open some HTML from a file. A script error or a request for anything else fails the test."""
    (tab, heard), opened = tabs, []
    heard.clear()

    def open_page(markup, **options):
        path = tmp_path / f"page-{len(opened)}.html"
        head = '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=340">'
        path.write_text(f'{head}{markup}<div style="height: 200vh"></div>', encoding="utf-8")
        opened.append(path.as_uri())
        page = tab(**options)
        page.goto(path.as_uri())
        return page

    yield open_page
    assert heard == opened


def spot(locator, across=0.5, down=0.5):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def swipe(page, start, end):
    touch = page.context.new_cdp_session(page)
    for step, (x, y) in enumerate(np.linspace(start, end, 6).tolist()):
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def phase(page):
    return page.locator(".mv-current strong").inner_text().strip(". ")


def test_an_output_is_small_and_the_same_every_time(pictures):
    assert pictures["body"] == shown(body)
    assert pictures["threshold"] == shown(threshold)
    assert pictures["sensors"] == shown(sensors, *study(), "waist")
    largest = [shown(threshold, 14.73, 50), shown(sensors, *largest_study(), "neck")]
    for markup in [*pictures.values(), *largest]:
        assert len(markup.encode()) < 150_000
        assert re.search(r'<p class="fb-caption">.*</p>$', markup)
        assert not re.search(r"\.\d{3}|-0\.0\b", json.dumps(data_of(markup)))


@pytest.mark.parametrize("seed", range(4))
def test_the_phases_come_in_order_and_a_body_at_rest_reads_straight_up(seed):
    for movement in data_of(shown(body, seed))["movements"]:
        starts = [phase["start"] for phase in movement["phases"]]
        assert (np.diff([*starts, len(movement["readings"])]) > 0).all()
        axes = np.array(movement["axes"])[:, -1] / 100
        arrow_g = np.array(movement["readings"][-1]) / 100 @ axes
        assert arrow_g == pytest.approx([0, 1], abs=0.12)


@pytest.mark.parametrize(
    "options", [{"threshold_ms2": 0}, {"threshold_ms2": 101}, {"run_samples": 0}, {"gravity": "no"}]
)
def test_a_bad_setting_of_the_threshold_is_named(options):
    with pytest.raises(FallbookError, match=next(iter(options))):
        threshold(**options)


def test_bad_sensors_and_counts_for_shares_are_refused():
    accuracy, confusions = study()
    with pytest.raises(FallbookError, match="Did you mean 'waist'"):
        sensors(accuracy, confusions, "waste")
    with pytest.raises(FallbookError, match="the same sensors"):
        sensors(accuracy | {"belt": accuracy["waist"]}, confusions, "waist")
    with pytest.raises(FallbookError, match="from 0 to 1"):
        sensors(accuracy, {"waist": 50 * confusions["waist"]}, "waist")


def test_the_body_follows_the_mouse_and_the_keyboard(visit, pictures):
    page = visit(pictures["body"])
    chart, slider = page.locator(".mv-chart"), page.get_by_role("slider", name="Time")
    assert phase(page) == "Falling"
    falling = page.locator(".mv-stage").inner_html()
    drag(page, spot(chart, 0.9), spot(chart, 0.1))
    assert phase(page) == "Standing" and page.locator(".mv-stage").inner_html() != falling
    slider.press("End")
    assert re.search(r"Lying: x 1.0 g, .* magnitude 1.0 g", slider.get_attribute("aria-valuetext"))
    page.get_by_role("radio", name="Falls").press("ArrowRight")
    assert phase(page) == "Impact" and "magnitude 2.9 g" in slider.get_attribute("aria-valuetext")
    slider.press("End")
    assert phase(page) == "Sitting"


def test_the_letters_of_the_axes_never_overlap(visit, pictures):
    page = visit(pictures["body"])
    closest = """(root) => {
        const slider = root.querySelector('.mv-time'), gaps = [];
        for (let sample = 0; sample <= slider.max; sample += 5) {
            slider.value = sample;
            slider.dispatchEvent(new Event('input'));
            const at = [...root.querySelectorAll('.mv-letter')].map(own => own.getBBox());
            gaps.push(...at.map((a, i) => Math.hypot(a.x - at.at(i - 1).x, a.y - at.at(i - 1).y)));
        }
        return Math.min(...gaps);
    }"""
    gaps = []
    for movement in page.get_by_role("radio").all():
        movement.click()
        gaps.append(page.locator(".fb-moving").evaluate(closest))
    assert min(gaps) > 15


@pytest.mark.parametrize(
    ("motion", "glides"), [("no-preference", True), ("reduce", False)], ids=["glides", "stills"]
)
def test_the_body_plays_only_when_asked_and_as_calmly_as_asked(visit, pictures, motion, glides):
    page = visit(pictures["body"], reduced_motion=motion)
    page.clock.install()
    slider = page.get_by_role("slider")

    def moments():
        found = set()
        for _ in range(3):
            page.clock.run_for(50)
            found.add(slider.input_value())
        return len(found)

    assert moments() == 1
    page.get_by_role("button", name="Play").press("Enter")
    assert (moments() > 1) == glides
    page.get_by_role("button", name="Pause").click()
    assert moments() == 1
    page.get_by_role("button", name="Play").click()
    page.clock.fast_forward(20_000)
    page.get_by_role("button", name="Play").wait_for()
    assert phase(page) == "Lying"


@pytest.mark.parametrize(
    ("first", "run_samples", "gravity", "seed"),
    [
        (15.0, 3, "subtracted", 0),
        (100, 1, "kept", 1),
        (1, 50, "kept", 2),
        (7.3, 4, "subtracted", 3),
    ],
)
def test_the_picture_rings_exactly_when_the_library_does(visit, first, run_samples, gravity, seed):
    def library(threshold_ms2, rate_hz):
        rule = ThresholdPeak(threshold_ms2, run_samples, gravity=gravity, rate_hz=rate_hz)
        return [rule.detect(recording) for recording in recordings]

    recordings = excerpts(run_samples, seed).values()
    page = visit(shown(threshold, first, run_samples, gravity, seed))
    top = float(page.get_by_role("slider").get_attribute("max"))
    for rate_hz in RATES_HZ:
        # Try the reader's thresholds on either side of where each movement falls silent.
        edges = [alarm.strength for alarms in library(1, rate_hz) for alarm in alarms]
        near = {side(2 * edge) / 2 for edge in edges for side in (math.floor, math.ceil)}
        thresholds = sorted({1, top} | {value for value in near if value <= top})
        page.get_by_role("radio", name=f"{rate_hz} Hz", exact=True).check()
        expected = [[bool(alarms) for alarms in library(value, rate_hz)] for value in thresholds]
        assert page.locator(".fb-moving").evaluate(RINGING_AT, thresholds) == expected


@pytest.mark.parametrize("beyond", [-1e-6, 1e-6])
def test_the_first_threshold_is_exact_to_a_hair(visit, beyond):
    (alarm,) = ThresholdPeak().detect(excerpts()["Fall"])
    page = visit(shown(threshold, alarm.strength + beyond))
    assert page.locator(".fb-moving").evaluate(RINGING_AT, [None]) == [[beyond < 0, False, False]]


def test_the_threshold_follows_the_mouse_and_the_keyboard(visit, pictures):
    page = visit(pictures["threshold"])
    outcome = page.locator(".mv-outcome")
    assert "two false alarms" in outcome.inner_text()
    drag(page, spot(page.locator(".mv-handle")), spot(page.locator(".mv-chart"), down=0.25))
    assert outcome.inner_text() == "Only the fall rings."
    assert page.locator(".mv-ringing").count() == int(page.inner_text(".mv-count").split()[0])
    page.get_by_role("radio", name="200 Hz").press("ArrowLeft")
    assert "the fall is missed" in outcome.inner_text()
    page.get_by_role("slider").press("Home")
    assert page.inner_text(".mv-value") == "1 m/s²" and "The fall rings" in outcome.inner_text()


def test_sensors_are_chosen_on_the_body_or_in_the_ranking(visit):
    accuracy, confusions = study()
    accuracy["ankle+belt"] = accuracy.pop("waist+ankle")
    del accuracy["chest+waist+ankle"]
    page = visit(shown(sensors, accuracy, confusions, "waist"))
    score, mix_up = page.locator(".mv-score"), page.locator(".mv-mixup")
    low, high = accuracy["waist"].interval()
    assert "61.0%" in score.inner_text()
    assert f"{100 * low:.1f} to {100 * high:.1f}" in score.inner_text()
    assert "40% of “fall hands” is labelled “picking up”" in mix_up.inner_text()
    page.get_by_role("button", name="ankle").click()
    assert "The best of 6" in score.inner_text() and "20% of" in mix_up.inner_text()
    page.get_by_role("button", name="chest").press("Space")
    assert "was not run" in score.inner_text() and not page.locator(".mv-share").count()
    page.locator(".mv-option").first.click()
    assert page.get_by_role("button", pressed=True).all_inner_texts() == ["chest"]
    page.get_by_role("button", name="chest").press("Enter")
    assert "Choose at least one" in score.inner_text()


def test_odd_results_are_shown_and_labels_stay_text(visit):
    name = "</script><!--<b>$a$ & 'é'"
    table = pd.DataFrame({"lying": [0.25, np.nan], name: [0.75, np.nan]}, ["lying", "absent"])
    alone = Estimate(0.5, {"A": math.nan}, RATE, 1)
    page = visit(shown(sensors, {"hip": alone, "foot": alone}, {"hip": table}, "hip"))
    assert f"75% of “lying” is labelled “{name}”" in page.inner_text(".mv-mixup")
    assert "Too few people" in page.inner_text(".mv-score") and not page.locator("b").count()
    page.locator(".mv-option:not(.mv-chosen)").click()
    assert "no confusions" in page.inner_text(".mv-mixup")


@pytest.mark.parametrize("simulated", [True, False])
def test_what_is_simulated_says_so(visit, pictures, monkeypatch, simulated):
    monkeypatch.setattr(display.page, "simulated", simulated)
    page = visit(pictures["body"] + pictures["threshold"] + shown(sensors, *study(), "hip"))
    texts = page.locator(".fb-moving").all_inner_texts()
    assert ["Simulated" in text for text in texts] == [True, True, simulated]


def test_a_finger_works_each_picture(visit, pictures):
    page = visit(pictures["body"], **PHONE)
    swipe(page, spot(page.locator(".mv-chart"), 0.3), spot(page.locator(".mv-chart"), 0.95))
    assert phase(page) == "Lying"

    page = visit(pictures["threshold"], **PHONE)
    x, y = spot(page.locator(".mv-handle"))
    swipe(page, (x, y), (x, y - 80))
    assert page.inner_text(".mv-outcome") == "Only the fall rings."
    assert page.evaluate("scrollY") == 0

    page = visit(pictures["sensors"], **PHONE)
    page.get_by_role("button", name="chest").tap()
    assert "chest + waist" in page.inner_text(".mv-score")


@pytest.mark.parametrize("name", ["body", "threshold"])
def test_a_finger_on_a_chart_still_scrolls_the_page(visit, pictures, name):
    page = visit(pictures[name], **PHONE)
    before = page.get_by_role("slider").input_value()
    x, y = spot(page.locator(".mv-chart"), 0.7, 0.8)
    swipe(page, (x, y), (x + 4, y - 150))
    page.wait_for_function("scrollY > 50")
    assert page.get_by_role("slider").input_value() == before


def test_everything_fits_a_phone_and_can_be_read(visit, pictures):
    markup = "".join(pictures.values()) + shown(sensors, *largest_study(), "neck")
    page = visit(markup, viewport={"width": 1200, "height": 700})  # A tab of its own, to narrow.
    page.set_viewport_size(PHONE["viewport"])
    page.locator(".mv-narrow").nth(3).wait_for()
    assert page.evaluate(SMALL_OR_CUT_OFF) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_copies_on_one_page_keep_apart_and_follow_the_theme(visit, pictures):
    page = visit(2 * pictures["threshold"])
    first, second = page.locator(".fb-moving").all()
    first.get_by_role("radio", name="25 Hz").check()
    assert second.get_by_role("radio", name="200 Hz").is_checked()
    assert "missed" in first.inner_text() and "missed" not in second.inner_text()
    paper = "root => getComputedStyle(root).backgroundColor"
    light = first.evaluate(paper)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert first.evaluate(paper) != light


def test_a_page_that_moves_focus_on_a_key_as_jupyterlab_does_leaves_ours_alone(visit, pictures):
    page = visit(pictures["threshold"])
    page.evaluate("document.addEventListener('keydown', event => event.target.blur())")
    page.get_by_role("slider").press("ArrowUp")
    page.keyboard.press("ArrowUp")
    assert page.inner_text(".mv-value") == "16 m/s²"


def test_without_scripts_a_sentence_says_so(visit, pictures):
    page = visit("".join(pictures.values()), java_script_enabled=False)
    assert page.locator(".fb-moving").all_inner_texts() == 3 * [NEEDS_SCRIPTS]
