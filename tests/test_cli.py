import subprocess
import sys

import pytest

from fallbook.contents.parameters import declared_in
from fallbook.ground import engines
from fallbook.publishing import site


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run directon", "Did you mean 'direction'"),
        ("check activty", "Did you mean 'activity'"),
        ("biuld", "Did you mean 'build'"),
        ("run direction -p treshold_ms2 9", "Did you mean 'threshold_ms2'"),
        ("run direction -p threshold_ms2 900", "from 1 to 100 m/s²"),
        ("run direction -p threshold_ms2 nan", "from 1 to 100 m/s²"),
        ("run direction -p run_samples 2.5", "a whole number"),
        ("run direction -p gravity keep", "Did you mean 'kept'"),
        ("run direction -p recursive perhaps", "true or false"),
        ("run direction -p dataset sisfall", "fallbook data fetch sisfall"),
        ("run direction -p dataset sisfal", "Did you mean 'sisfall'"),
        ("run direction -p scenario fals", "Did you mean 'falls'"),
        ("run placement -p placements chest+tigh", "Did you mean 'thigh'"),
        ("run transfer -p dataset all", "fallbook data fetch sisfall"),
        ("sweep direction -p threshold_ms2 10,900", "from 1 to 100"),
        ("sweep direction -p threshold_ms2 10", "two or more values"),
        ("run", "Name a chapter"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(
    arguments, message, command, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    code, printed = command(*arguments.split())
    assert code == 2 and message in printed
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments", [["run", "direction", "--help"], ["run", "direction", "-p", "x", "1"]]
)
def test_help_and_refusals_import_nothing_slow(arguments):
    program = f"import sys, fallbook.commands.cli as c; c.main({arguments}); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert not {"pandas", "sklearn", "scipy", "papermill", "matplotlib"} & set(done.stdout.split())


def test_a_command_skips_jupyterlabs_grammar_and_leaves_it_importable(tmp_path):
    program = (
        "import importlib.util, sys, fallbook.commands.cli as cli\n"
        "assert cli.main(['new', sys.argv[1], '--students']) == 0\n"
        "assert 'jsonschema' in sys.modules and 'rfc3987_syntax' not in sys.modules\n"
        "assert importlib.util.find_spec('rfc3987_syntax')"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "labs"], check=True)


def test_help_lists_a_chapters_parameters(command):
    assert (
        "threshold_ms2 (float, 1 to 100 m/s²; default 15.0)"
        in command("run", "direction", "--help")[1]
    )


@pytest.mark.parametrize("given", ["1,2", "[1, 2]", "['1', '2']", [1, 2], " 1 , 2, 1"])
def test_a_list_can_be_typed_in_the_usual_ways(given):
    (subjects,) = declared_in("subjects: list[\n    str\n] = []  # Who.").values()
    assert subjects.accept(given) == ["1", "2"] and subjects.accept("all") == []


def test_a_missing_engine_names_the_alternative(command, monkeypatch):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    assert "-p engine sklearn" in command("run", "activity", "-p", "engine", "intel")[1]


def test_jupyter_book_2_is_refused_with_the_version_to_install(command, monkeypatch):
    monkeypatch.setattr(site, "version", lambda name: "2.0.1")
    assert "jupyter-book>=1.0.4,<2" in command("build")[1]


def test_a_build_never_replaces_someone_elses_folder(command, tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    assert "other than a built site" in command("build", "--out", tmp_path)[1]
    assert (tmp_path / "thesis.txt").read_text() == "mine"
