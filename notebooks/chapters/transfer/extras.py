"""What only the full record of ``transfer`` shows: delays, ages, sensors and the wrist."""

from collections.abc import Mapping, Sequence
from functools import partial
from operator import methodcaller

from fallbook.features.signal import at_rate, clipped
from fallbook.ground.errors import need
from fallbook.methods.catalogue import SENSITIVITIES
from fallbook.methods.ours.network import kept
from fallbook.methods.ours.network.detector import JoltNetwork
from fallbook.results import Table
from fallbook.scoring.sets import Trials, Tries, false_alarms, figure_of, mean_of

from .rivals import LEARNERS, Rivals
from .trials import NO_LABORATORIES, PUBLIC, DataSets, changed


def complete(outcomes: Mapping[str, Tries], rivals: Rivals, sets: DataSets) -> Table:
    """All that the lesson does not compute."""
    found, methods = Table(), [method for method in outcomes if method not in LEARNERS]
    found |= _delays(outcomes["ours"], sets, rivals.min_confidence)
    found |= _ages(outcomes, sets)
    found |= _placements(rivals, sets, methods)
    found |= _sensors(rivals, sets, methods)
    found |= _operating_points(sets.tests, "point")
    with found.optional("wrist"):
        need(sets.has_labs, NO_LABORATORIES)
        if names := [name for name in kept.TESTS["wrist"] if name in sets.loaded]:
            found |= _wrist(rivals, {n: Trials.of(n, sets.loaded[n], "wrist") for n in names})
    return found


def _delays(ours: Tries, sets: DataSets, min_confidence: float) -> Table:
    """Our network's delay, measured by withholding the future from it."""
    found = Table()
    for name, test in sets.falling.items():
        networks = [JoltNetwork(own, min_confidence) for own in test.models()]
        pairs = zip(networks, ours[name], strict=True)
        tries = [test.timing(network).applied_to(outcomes) for network, outcomes in pairs]
        found.add(f"delay_s/ours:{name}", figure_of(tries, "delay"))
    return found


def _ages(outcomes: Mapping[str, Tries], sets: DataSets) -> Table:
    """The older volunteers skipped some activities, so only the shared ones are compared."""
    found = Table()
    for name, test in sets.tests.items():
        groups = {
            group: list({r.subject for r in test.recordings if r.meta.get("age_group") == group})
            for group in ("younger", "older")
        }
        if not groups["older"]:
            continue
        done = outcomes["ours"][name][0].of(groups["older"]).events.query("not is_fall")
        done_by = done.groupby("kind").person.nunique()
        shared = done_by.index[done_by > len(groups["older"]) / 2]
        for method, tries in outcomes.items():
            for group, people in groups.items():
                own = [whole.of(people) for whole in tries[name]]
                quiet = figure_of(own, methodcaller("right", *shared))
                found.add(f"specificity/{method}:{group}", quiet)
                found.add(f"sensitivity/{method}:{group}", figure_of(own, "sensitivity"))
    return found


def _placements(rivals: Rivals, sets: DataSets, methods: Sequence[str]) -> Table:
    """The waist and the chest, on the trials that have both."""
    found = Table()
    both = {n: [r for r in sets.loaded[n] if r.has("waist", "chest")] for n in sets.falling}
    for place in ("waist", "chest"):
        if tests := {name: Trials.of(name, own, place) for name, own in both.items() if own}:
            found |= _with_sensor(rivals.try_on(tests, methods), place)
    return found


def _sensors(rivals: Rivals, sets: DataSets, methods: Sequence[str]) -> Table:
    """Slower and narrower sensors, imitated from the sets that were recorded above 100 Hz."""
    found = Table()
    rates = {name: test.recordings[0].rate_hz for name, test in sets.falling.items()}
    fast = {
        n: sets.tests[n] for n, hz in rates.items() if hz > 100 or (hz == 100 and n not in PUBLIC)
    }
    methods = [m for m in ("ours", "peak-tilt", "orientation", "threshold-peak") if m in methods]
    changes = {f"{hz}hz": partial(at_rate, rate_hz=hz) for hz in (15, 25, 50, 100)}
    changes |= {f"{range_g}g": partial(clipped, range_g=range_g) for range_g in (2, 4, 8)}
    for sensor, change in changes.items() if fast else ():
        found |= _with_sensor(rivals.try_on(changed(fast, change), methods), sensor)
    return found


def _with_sensor(outcomes: Mapping[str, Tries], sensor: str) -> Table:
    found = Table()
    for method, tries in outcomes.items():
        found.add(f"balanced/{method}:{sensor}", mean_of(tries, "balanced"))
        found.add(f"sensitivity-by-sensor/{method}:{sensor}", mean_of(tries, "sensitivity"))
    return found


def _operating_points(tests: Mapping[str, Trials], key: str) -> Table:
    """What each ``--sensitivity`` finds, and what it costs."""
    found = Table()
    for point, confidence in SENSITIVITIES.items():
        tries = {name: test.network_outcomes(confidence) for name, test in tests.items()}
        falling = {name: own for name, own in tries.items() if tests[name].has_falls}
        for metric in ("sensitivity", "specificity"):
            if falling:
                found.add(f"{key}/{point}:{metric}", mean_of(falling, metric))
        if calm := [own for name, own in tries.items() if name not in falling]:
            found.add(f"{key}/{point}:score", mean_of(tries, "score"))
            found.add(f"{key}/{point}:alarms", false_alarms(*calm), "")
    return found


def _wrist(rivals: Rivals, tests: Mapping[str, Trials]) -> Table:
    """The wrist's network, beside the plain rule."""
    found = Table()
    for method, tries in rivals.try_on(tests, ["ours", "peak-tilt"]).items():
        found.add(f"wrist/{method}", mean_of(tries, "balanced"))
        for name, own in tries.items():
            found.add(f"wrist/{method}:{name}", figure_of(own, "balanced"))
    found |= _operating_points(tests, "wrist-point")
    return found
