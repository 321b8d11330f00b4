"""Choosing, and training, the detector that `fallbook detect` runs."""

import json
import subprocess
import sys

import pytest

from fallbook.commands import train
from fallbook.datasets import store
from fallbook.evaluation import events
from fallbook.methods.ours.network import kept, model_file
from fallbook.methods.ours.network.detector import JoltNetwork
from fallbook.screening import retraining
from fallbook.screening.choice import chosen
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("remembered_people")


def test_a_higher_sensitivity_rings_for_more():
    trials = simulate("unusual_falls", people=["77", "78", "79"])
    low, normal, high = (
        events.score(chosen(sensitivity=level), trials).events.alarmed
        for level in ("low", "normal", "high")
    )
    assert (low <= normal).all() and (normal <= high).all() and low.sum() < high.sum()


def test_the_wrist_has_its_own_model_and_an_alarm_says_when_it_was_decided(walk, save, command):
    # This is a trunk's fall, which the wrist's model is less sure of.
    options = [save(*walk(30, 10)), "--json", "--sensitivity", "high"]
    (trunk,), (wrist,) = (
        json.loads(command("detect", *options, "--placement", place)[1])["falls"]
        for place in ("trunk", "wrist")
    )
    assert trunk["time_s"] == wrist["time_s"] == 10 and 10 < trunk["decided_s"] <= 16
    assert trunk["confidence"] != wrist["confidence"]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--method", "trees", "--placement", "wrist"], "Only our network has a model"),
        (["--method", "peak-tilt", "--sensitivity", "low"], "Only our network has a --sensitivity"),
        (["--model", kept.FOLDER / "wrist.json"], "--placement wrist"),
        (["--model", kept.FOLDER / "trunk.json", "--method", "trees"], "holds a network"),
    ],
)
def test_options_that_do_not_fit_together_are_explained(options, advice, walk, save, command):
    code, printed = command("detect", save(*walk(20)), *options)
    assert code == 2 and advice in printed


def test_detection_computes_with_numpy_alone(walk, save):
    code = (
        "import sys, fallbook; assert fallbook.detect(sys.argv[1]).falls;"
        "assert not {'jax', 'optax', 'sklearn', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, save(*walk(30, 10))], check=True)


@pytest.fixture
def training(monkeypatch):
    """One network in 200 steps. A test that takes fewer shares the same compiled step."""
    training = pytest.importorskip("fallbook.methods.ours.network.training")
    stepper = training._stepper
    monkeypatch.setattr(training, "NETWORKS", 1)
    monkeypatch.setattr(training, "STEPS", 200)
    monkeypatch.setattr(training, "_stepper", lambda steps: stepper(200))
    return training


def test_a_network_trained_on_two_people_finds_a_strangers_falls(
    training, command, tmp_path, monkeypatch
):
    monkeypatch.setattr(retraining, "SIMULATED_PEOPLE", ["901", "902"])
    monkeypatch.setattr(retraining, "EXAMPLES", 500)
    assert command("train", "--network", "simulated", "--out", tmp_path / "mine.json")[0] == 0
    # As a wrist's model it has only what it learned, without the rule for plain falls.
    learned = model_file.load(tmp_path / "mine.json")
    bare = JoltNetwork(model_file.Weights(learned.networks, "wrist", {}, 0))
    assert events.score(bare, simulate("falls", people=["77"])).balanced().value > 0.8


def test_remaking_writes_each_kept_model_and_keeps_its_test_set_out(
    training, command, tmp_path, monkeypatch
):
    trials = {"north": simulate("falls", people=[901]), "south": simulate("falls", people=[902])}
    entries = [kept.Entry(), kept.Entry(without="south", seed=1)]
    monkeypatch.setattr(training, "STEPS", 2)
    monkeypatch.setattr(retraining, "EXAMPLES", 100)
    monkeypatch.setattr(kept, "TRAINING", dict.fromkeys(kept.TRAINING, tuple(trials)))
    monkeypatch.setattr(kept, "entries", lambda: entries)
    for name, own in trials.items():
        store.write(name, own)
    assert command("train", "--all", tmp_path / "all")[0] == 0
    made = {path.name: model_file.load(path) for path in (tmp_path / "all").glob("*.json")}
    assert {name: (list(own.trained_on), own.seed) for name, own in made.items()} == {
        "trunk.json": (["north", "south"], 0),
        "trunk-without-south-1.json": (["north"], 1),
    }


def test_training_a_network_without_the_extra_says_how_to_get_it(command, monkeypatch):
    monkeypatch.setattr(train, "find_spec", lambda name: None)
    code, printed = command("train", "--network", "simulated")
    assert code == 2 and "pip install jax optax" in printed
