"""Downloads, from a server of our own on loopback. No test can reach any other address."""

import errno
import hashlib
import http.server
import io
import json
import shutil
import socket
import sys
import threading
import tomllib
import zipfile
from pathlib import Path

import pytest

from fallbook.contents.book import Book
from fallbook.datasets import archives, download, importing, load, registry, store, upfall
from fallbook.datasets.fingerprint import fingerprint
from fallbook.ground.paths import packaged_book

SHIPPED = tomllib.loads((packaged_book() / "data/datasets.toml").read_text(encoding="utf-8"))


class Handler(http.server.BaseHTTPRequestHandler):
    """Serves ``body`` through a redirect. Each of ``cuts`` drops one answer after so many bytes."""

    def do_GET(self):
        own = self.server
        if self.path != "/final":
            self.send_response(302 if self.path == "/set.zip" else 404)
            self.send_header("Location", "/final")
            return self.end_headers()
        tag, start = f'"{hashlib.sha256(own.body).hexdigest()}"', 0
        if own.resumes and self.headers["If-Range"] == tag:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
        own.starts.append(start)
        self.send_response(206 if start else own.status)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(own.body) - 1}/{len(own.body)}")
        if own.resumes:
            self.send_header("ETag", tag)
            self.send_header("Accept-Ranges", "bytes")
            self.send_header("Content-Length", len(own.body) - start)
        self.end_headers()
        self.wfile.write(own.body[start:][: own.cuts.pop(0) if own.cuts else None])

    def log_message(self, *arguments):
        pass


def zipped(folder):
    """As GitHub packs a commit, with a file that is large enough to arrive in several pieces."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("repository-abc/padding", bytes(600_000))
        for path in sorted(folder.rglob("*.*")):
            archive.write(path, f"repository-abc/{path.relative_to(folder).as_posix()}")
    return packed.getvalue()


@pytest.fixture
def server(sisfall, tmp_path, home, monkeypatch):
    """Work in a book whose SisFall is two of the fixture's three people, on our server."""
    connect = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host == "127.0.0.1"
        return connect(host, *arguments, **options)

    own = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    own.body, own.status, own.resumes, own.cuts, own.starts = zipped(sisfall), 200, True, [], []
    own.url = f"http://127.0.0.1:{own.server_port}/set.zip"
    threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "PAUSES_S", (0, 0))
    importing.add("sisfall", sisfall)
    book = {"fingerprint": fingerprint(load("sisfall", ["SA01", "SE06"]))}
    book |= {"fingerprint_of": "SA01 SE06", "url": own.url}
    shutil.rmtree(home / "data")

    def offer(**changes):
        entries = {"sisfall": SHIPPED["sisfall"] | book} | {
            name: SHIPPED[name] | (book if name == "sisfall" else {}) | change
            for name, change in changes.items()
        }
        text = "".join(
            f"[{name}]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in entry.items())
            for name, entry in entries.items()
        )
        Path("data/datasets.toml").write_text(text, encoding="utf-8")

    for folder in ("book", "data"):
        (tmp_path / "copy" / folder).mkdir(parents=True)
    (tmp_path / "copy/book/runs.yml").touch()
    monkeypatch.chdir(tmp_path / "copy")
    offer()
    own.offer = offer
    yield own
    own.shutdown()
    own.server_close()


@pytest.fixture
def fetch(command):
    return lambda *more: command("data", "fetch", "sisfall", "--yes", *more)


def leftovers(home):
    files = [path.name for path in home.rglob("*") if path.is_file()]
    return sorted(name for name in files if not name.endswith((".lock", ".npz")))


@pytest.mark.parametrize(("answer", "code"), [("y\n", 0), ("n\n", 2), ("\n", 2), ("", 2)])
def test_it_says_whose_copy_it_is_and_asks_first(server, command, monkeypatch, answer, code):
    monkeypatch.setattr(sys, "stdin", io.StringIO(answer))
    got, printed = command("data", "fetch", "sisfall")
    before = printed.partition("Download?")[0]
    assert all(fact in before for fact in ("third party", "753 MB", "None stated", "tried none"))
    assert got == code and bool(server.starts) == bool(registry.present()) == (code == 0)


def test_a_script_still_fetches_from_the_owners_without_being_asked(server, command, monkeypatch):
    server.offer(sisfall={"copy_by": ""})
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    assert command("data", "fetch", "sisfall")[0] == 0 and len(load("sisfall")) == 3


def test_a_fuller_copy_with_other_channels_has_the_books_values(server, sisfall, fetch, home):
    trial = sisfall / "SisFall_dataset/SA01/F01_SA01_R01.txt"
    trial.write_bytes(trial.read_bytes().replace(b" 1, 2, 3, 4, 5, 6;", b"0,0,0,0,0,0;"))
    for stray in ("SisFall_dataset/SA01/.ipynb_checkpoints", "experiments/SA01"):
        (sisfall / stray).mkdir(parents=True)
        shutil.copy(trial, sisfall / stray / "F02_SA01_R01.txt")
    server.body = zipped(sisfall)
    code, printed = fetch()
    assert code == 0 and "same as the book's, for the 2 people" in printed and "100%" in printed
    assert "stage" in load("sisfall")[0].labels and not leftovers(home)


def test_other_values_are_named_and_never_replace_the_books(server, sisfall, fetch, command):
    right, trial = server.body, sisfall / "SisFall_dataset/SE06/D01_SE06_R01.txt"
    trial.write_bytes(trial.read_bytes().replace(b"-256", b"-255", 1))
    server.body = wrong = zipped(sisfall)
    assert "NOT the same as the book's" in fetch()[1]
    server.body = right
    assert "Values: the same" in fetch()[1]
    server.body = wrong
    assert "none was added" in fetch()[1] and importing.has_the_books_values("sisfall")
    registry.store_path("sisfall").unlink()
    printed = command("data", "add", "sisfall", sisfall / "SisFall_dataset/SA01")[1]
    assert "It also uses people SE06" in printed


def test_a_repacked_archive_is_taken_only_if_its_values_are_the_books(server, fetch):
    server.offer(sisfall={"sha256": "0" * 64, "fingerprint": "0" * 12})
    assert "does not match its checksum" in fetch()[1] and not registry.present()
    server.offer(sisfall={"sha256": "0" * 64})
    assert fetch()[0] == 0


def test_a_dropped_download_goes_on_where_it_stopped(server, fetch, home):
    server.cuts = [140_000] * 4
    code, printed = fetch()
    assert code == 2 and "dropped" in printed and not registry.present()
    assert fetch()[0] == 0 and not leftovers(home)
    assert server.starts == sorted(set(server.starts)) and len(server.starts) == 5


def test_a_file_that_changed_meanwhile_is_not_joined_to_its_old_start(server, fetch, sisfall):
    server.cuts = [140_000] * 3
    assert fetch()[0] == 2
    server.body = Path(shutil.make_archive("packed", "xztar", sisfall)).read_bytes()
    assert fetch()[0] == 0 and server.starts[-1] == 0


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (202, b"", "answered with nothing"),
        (200, b"\n<!doctype html><p>Sign in", "a web page"),
        (200, b"Over quota", "no archive"),
        (200, None, "cut short"),
        (403, b"", "refused the request (403)"),
        (404, b"", "no such file (404)"),
        (503, b"", "Try again later"),
    ],
)
def test_a_bad_answer_is_explained_and_changes_nothing(server, fetch, home, status, body, cause):
    assert fetch()[0] == 0
    before = registry.store_path("sisfall").read_bytes()
    server.status, server.resumes = status, False
    server.body = server.body[:-500] if body is None else body
    code, printed = fetch()
    assert code == 2 and cause in printed and "fallbook data add sisfall PATH" in printed
    assert "Check the connection" not in printed and not leftovers(home)
    assert registry.store_path("sisfall").read_bytes() == before


def test_a_socks_proxy_without_its_library_is_named(server, fetch, monkeypatch):
    if "socks" in sys.modules:
        pytest.skip("PySocks is installed")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"socks5://127.0.0.1:{server.server_port}")
    assert "pip install pysocks" in fetch()[1]


@pytest.mark.parametrize(("module", "step"), [(archives.shutil, "copyfileobj"), (store.np, "save")])
def test_a_full_disk_costs_neither_the_store_nor_the_download(
    server, fetch, monkeypatch, home, module, step
):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left")

    assert fetch()[0] == 0
    before = registry.store_path("sisfall").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(module, step, full)
        assert f"No space left: {home / 'data'}" in fetch()[1]
    assert registry.store_path("sisfall").read_bytes() == before
    assert fetch()[0] == 0 and server.starts[-1] == len(server.body) - 1 and not leftovers(home)


def test_from_takes_a_teachers_archive_and_only_a_web_address(server, fetch, sisfall):
    server.offer(sisfall={"url": f"{server.url}/gone", "sha256": "0" * 64, "fingerprint": "0"})
    server.body = Path(shutil.make_archive("packed", "gztar", sisfall)).read_bytes()
    code, printed = fetch("--from", server.url)
    assert code == 0 and "the server that you named" in printed and len(load("sisfall")) == 3
    assert "753 MB" not in printed and "tried none" not in printed
    printed = fetch("--from", sisfall)[1]
    assert "must begin with https://" in printed and "Terms" not in printed
    assert "no valid address" in fetch("--from", "http://")[1]


def test_chapters_goes_on_past_a_failure_and_skips_what_is_here(server, command):
    server.offer(upfall={"url": f"{server.url}/gone"}, kfall={})
    for _ in range(2):
        code, printed = command("data", "fetch", "--chapters", "--yes")
        assert code == 1 and "Still missing: upfall." in printed and "kfall" not in printed
    assert "sisfall is here already" in printed and len(server.starts) == 1


def test_an_older_copy_of_the_book_gets_the_new_addresses(server):
    old = ("title", "citation", "licence", "people", "trials", "layout", "steps")
    lines = [f"{key} = {json.dumps(SHIPPED['sfu'][key])}\n" for key in old]
    Path("data/datasets.toml").write_text("[sfu]\n" + "".join(lines), encoding="utf-8")
    assert registry.public()["sfu"].url == SHIPPED["sfu"]["url"]


def test_a_set_with_no_address_prints_its_steps(server, command):
    server.offer(kfall={})
    printed = command("data", "fetch", "kfall")[1]
    assert "by hand" in printed and "fallbook data add kfall PATH" in printed


def test_the_registry_agrees_with_the_recorded_runs():
    book, sources = Book(), registry.public()
    pages = {run.dataset: run for run in book.runs("dataset")}
    main = {}
    for name, source in sources.items():
        assert source.fingerprint_of.split() == list(pages[name].parameters["subjects"])
        assert source.fingerprint in book.recorded(pages[name]).read_text(encoding="utf-8")
        main |= dict.fromkeys(source.main_for, source)
    assert len(main) == 5
    assert all(own.url and book.runs(name)[0].dataset == own.name for name, own in main.items())


def test_up_falls_camera_tables_are_no_trials(tmp_path):
    names = [f"Subject1Activity1Trial1{end}.csv" for end in ("", "CameraResizedOF", "Features1")]
    for name in names:
        (tmp_path / name).write_text("1,2\n")
    assert upfall.select([tmp_path / name for name in names]) == [(tmp_path / names[0],)]
