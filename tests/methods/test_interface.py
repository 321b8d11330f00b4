"""What every detector promises."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fallbook.chapters.context.context_rules import SwingInContext
from fallbook.evaluation.events import match
from fallbook.features.calibration import calibrated
from fallbook.features.signal import at_rate
from fallbook.methods.catalogue import DETECTORS, detector
from fallbook.methods.ours import jolt_examples, jolt_model, jolt_training
from fallbook.methods.published.confidence import Confidence
from fallbook.methods.published.furniture import infer_furniture
from fallbook.methods.published.learned_windows import LearnedWindows
from fallbook.methods.published.posture_rules import PostureLearner
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("remembered_people")

TRAINED = {
    "confidence": Confidence(trees=5).fit,
    "confidence-wider": Confidence(trees=3, wider=True, accelerometer=True).fit,
    "learned": LearnedWindows(trees=5).fit,
    "posture": PostureLearner(trees=5).fit,
    "retrained": lambda train: jolt_model.JoltModel(
        jolt_training.train([jolt_examples.examples(train)])
    ),
    "context": lambda train: SwingInContext(infer_furniture(train)),
}


@pytest.fixture(scope="module")
def people():
    return calibrated(simulate("training", people=3))


@pytest.mark.parametrize("name", [*DETECTORS, *TRAINED])
def test_a_detector_finds_a_fall_without_looking_past_its_alarm(name, people):
    *train, test = people
    own = TRAINED[name](train) if name in TRAINED else detector(name)
    if name == "drop":
        own = replace(own, threshold_g=0.5)
    alarms = own.detect(test.unlabelled())
    assert match([test], [alarms]).sensitivity().value > 0
    assert all(0 <= a.time_s <= a.raised_s <= test.duration_s for a in alarms)
    assert alarms == sorted(alarms, key=lambda alarm: alarm.time_s)

    for alarm in alarms[:3]:
        later = (test.time_s > alarm.raised_s + 1e-6)[:, None]
        wild = np.random.default_rng(0).normal(0, 3, (len(test), 3))
        signals = {
            kind: {place: np.where(later, wild, v) for place, v in getattr(test, kind).items()}
            for kind in ("acceleration", "tags")
        }
        again = own.detect(replace(test.unlabelled(), **signals))
        assert (alarm.time_s, alarm.raised_s) in [(a.time_s, a.raised_s) for a in again]


@pytest.mark.parametrize("rate_hz", [15, 50, 500])
def test_ours_finds_the_same_fall_any_way_up_in_an_hour_of_walking(rate_hz):
    trials = {r.activity: r for r in simulate("falls", people=["77"], rate_hz=rate_hz)}
    fall, walk = trials["walk_fall_forward"], trials["walk"].at("waist")
    half = np.tile(walk, (round(1800 * rate_hz / len(walk)), 1))
    turned = np.vstack([half, fall.at("waist"), half]) @ Rotation.random(random_state=1).as_matrix()
    hour = replace(fall.only("waist").unlabelled(), acceleration={"waist": turned})
    (alone,), (within,) = detector("ours").detect(fall), detector("ours").detect(hour)
    assert within.time_s - len(half) / rate_hz == pytest.approx(alone.time_s, abs=0.5)


def test_the_shipped_model_is_small_plain_data():
    assert jolt_model.SHIPPED.stat().st_size < 1e6
    assert json.loads(jolt_model.SHIPPED.read_text())["trained_on"]["sisfall"]["people"] > 30


def test_a_retrained_model_can_be_used(command, tmp_path, monkeypatch):
    monkeypatch.setattr("fallbook.screening.retraining._TREES_PEOPLE", 2)
    model, file = tmp_path / "mine.json", tmp_path / "fall.csv"
    assert command("train", "simulated", "--out", model)[0] == 0
    fall = at_rate(simulate("falls", people=["77"])[0], 50)
    np.savetxt(file, np.column_stack([fall.time_s, fall.at("waist")]), "%.4f", ",")
    code, printed = command("detect", file, "--model", model, "--json")
    assert code == 0 and len(json.loads(printed)["falls"]) == 1
    model.write_text("[]")
    assert "no model for this fallbook" in command("detect", file, "--model", model)[1]
    assert "fallbook data fetch sisfall" in command("train")[1]
