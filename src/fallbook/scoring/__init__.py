"""Score any fall detector on every data set that is here, beside the book's own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fallbook import datasets as stored
from fallbook.datasets import registry
from fallbook.datasets.registry import SIMULATED
from fallbook.evaluation.delays import Timing, is_offline
from fallbook.evaluation.impacts import StreamOutcomes
from fallbook.evaluation.streams import SENSOR
from fallbook.ground.errors import FallbookError, unknown
from fallbook.methods.catalogue import SENSITIVITIES
from fallbook.methods.detector import Alarm
from fallbook.methods.ours.network.detector import JoltNetwork
from fallbook.recording import ALIASES, PLACEMENTS
from fallbook.scoring import curves, entrant
from fallbook.scoring.learning import Teacher
from fallbook.scoring.scores import Scores
from fallbook.scoring.sets import YOURS, Trials, best_sensor
from fallbook.simulation import simulate

__all__ = ["Scores", "score"]

SIMULATED_PEOPLE = 6

_Names = str | Sequence[str] | None


def score(
    detector: Any,
    datasets: _Names = None,
    placement: str | None = None,
    train_on: _Names = None,
    leave_out: str = "dataset",
    seed: int = 0,
) -> Scores:
    """Score a detector on long streams of joined trials, whose labels it never sees.

    Args:
        detector: A function ``(acceleration_g, rate_hz)`` that returns the times of falls in
            seconds, or pairs of a time and a confidence. Or an object whose ``detect(recording)``
            returns those, or ``Alarm`` objects, from ``recording.at("waist")``. Or a learner, whose
            ``fit(recordings)`` returns either. ``"FILE.py:NAME"`` names any of these in a file.
            Give several in a list, or in a dict by their names.
        datasets: By default every set that is here, or else simulated people.
        placement: The sensor to read. By default each set's waist, or else the nearest that it has.
        train_on: The sets that a learner gets, less the one that tests it. By default they are
            those of the book's network that are here.
        leave_out: With ``person``, a learner also gets the other people of the set that tests it.
        seed: Decides how the trials are joined.
    """
    if placement is not None and ALIASES.get(placement, placement) not in PLACEMENTS:
        raise unknown("placement", placement, PLACEMENTS)
    if not 0 <= seed < 2**32:
        raise FallbookError("Give the seed a whole number from 0 to 4294967295.")
    teacher = Teacher(_named(train_on), leave_out)
    named, (names, entrants) = _named(datasets), _entrants(detector)
    if (train_on or leave_out == "person") and not any(map(entrant.is_learner, entrants.values())):
        raise FallbookError("Only a learner is trained. Leave out --train-on and --leave-out.")
    sets = {own.name: replace(own, seed=seed) for own in _tests(named, placement)}

    outcomes: dict[str, dict[str, list[StreamOutcomes]]] = {}
    timings: dict[str, list[Timing]] = {}
    alarms: dict[str, dict[str, list[list[Alarm]]]] = {key: {} for key in entrants}

    def keep(key: str, test: Trials, tries: Sequence[StreamOutcomes], timing: Timing) -> None:
        outcomes.setdefault(key, {})[test.name] = list(map(timing.applied_to, tries))
        timings.setdefault(key, []).append(timing)

    for test in sets.values():
        for key, own in entrants.items():
            alarms[key][test.name], timing = entrant.tried(teacher.detectors(own, test), test)
            keep(key, test, test.matched([alarms[key][test.name]]), timing)
    for test in sets.values():
        network = JoltNetwork(test.models()[0], placement=SENSOR)
        tries = test.network_outcomes(SENSITIVITIES["normal"])
        keep("ours", test, tries, test.timing(network))
        for rule, its in test.rules().items():
            keep(rule, test, [its], test.timing(test.rule(rule)))

    offline = [key for key, own in timings.items() if is_offline(own)]
    scores = Scores(names[YOURS], sets, outcomes, (), names, offline, {}, teacher.notes)
    left_out = [name for name in named or stored.present() if name not in sets]
    notes = [f"{name} has no such sensor, and is left out." for name in left_out]
    return replace(
        scores,
        notes=[*notes, *teacher.notes, *_cautions(scores)],
        curves=curves.of_all(alarms, [sets[name] for name in scores.counted]),
    )


def _entrants(given: Any) -> tuple[dict[str, str], dict[str, Any]]:
    """The name of each of the user's detectors, and the detector, both by its key."""
    if isinstance(given, Mapping):
        pairs = [(str(name), own) for name, own in given.items()]
    else:
        listed = given if isinstance(given, list | tuple) else [given]
        pairs = [(_name_of(own), own) for own in listed]
    if not pairs:
        raise FallbookError("Give at least one detector to score.")
    names, entrants = {}, {}
    for number, (name, own) in enumerate(pairs, 1):
        key = YOURS if number == 1 else f"{YOURS}-{number}"
        is_shared = [other for other, _ in pairs].count(name) > 1
        names[key] = f"{name} ({number})" if is_shared else name
        entrants[key] = entrant.ready(entrant.load(own) if isinstance(own, str) else own)
    return names, entrants


def _name_of(given: Any) -> str:
    if isinstance(given, str):
        return Path(given).name
    return getattr(given, "__name__", type(given).__name__)


def _named(datasets: _Names) -> list[str]:
    listed = datasets.split(",") if isinstance(datasets, str) else datasets or ()
    names = list(dict.fromkeys(name.strip() for name in listed if name.strip()))
    if datasets is not None and not names:
        raise FallbookError("Name at least one data set, or leave that out to use the default.")
    for name in names:
        if name != SIMULATED:
            registry.require(name)
    return names


def _tests(named: Sequence[str], placement: str | None) -> list[Trials]:
    """The sets that are named, or else those here that have the sensor, or else a simulated one."""
    tests = []
    for name in named or stored.present():
        is_simulated = name == SIMULATED
        trials = simulate("falls", people=SIMULATED_PEOPLE) if is_simulated else stored.load(name)
        if named or (any(r.has(placement) for r in trials) if placement else best_sensor(trials)):
            tests.append(Trials.of(name, trials, placement))
    return tests or _tests([SIMULATED], placement)


def _cautions(scores: Scores) -> Iterator[str]:
    for name in scores.sets:
        if name not in scores.counted:
            why = "is simulated" if scores.is_simulated(name) else "is worn on the wrist"
            yield f"{name} {why}, so it counts in neither the overall figures nor the rank."
        if dead_s := scores.outcomes[YOURS][name][0].trials.dead_s.sum():
            yield (
                f"In {name} the sensor reads zero for {dead_s:.0f} s. That time is not counted, "
                "and nor is a false alarm near it."
            )
    if scores.ranked_by == "false_alarms_an_hour":
        yield "Nobody falls in this data, so a detector that never rang would rank first."
    if scores.ranked_by == "sensitivity":
        yield "This data has only falls, so a detector that always rang would rank first."
    if any(name in registry.public() for name in scores.sets):
        yield (
            "The book's network, `ours`, was trained without each set that tests it, but its "
            "design was revised after its scores on the public sets were seen. Their falls are "
            "staged and their hours scripted, so false alarms an hour are no rate for a real day."
        )
    if SIMULATED in scores.sets:
        yield (
            "Simulated people show that a detector runs, and not how good it is. The book's "
            "network, `ours`, learned from the same simulator. `fallbook data list` says how to "
            "get real data."
        )
