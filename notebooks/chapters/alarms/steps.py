"""The steps that the lesson ``alarms`` takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import methodcaller

from fallbook.datasets.registry import ALL
from fallbook.evaluation import events
from fallbook.evaluation.events import Outcomes
from fallbook.evaluation.impacts import StreamOutcomes
from fallbook.evaluation.intervals import Estimate
from fallbook.features.signal import at_rate, clipped
from fallbook.ground.errors import need
from fallbook.methods.catalogue import SENSITIVITIES, detector
from fallbook.methods.detector import Alarm, Detector
from fallbook.recording import TRUNK
from fallbook.results import Table, recorded
from fallbook.scoring.sets import SENSOR, Trials, Tries, false_alarms, figure_of, pooled

from .trials import QuietHours

Rules = Callable[[str], Mapping[str, Detector]]
"""Gives the rules by name, for a sensor that is worn at some placement."""

PUBLISHED = ("swing", "threshold", "drop", "orientation", "threshold-peak")
SLOW_HZ = 25
"""The rate of the sensor in DSADS."""

_RUNNING = ("run", "jog")


def books_rules(worn: str) -> dict[str, Detector]:
    """The rules that the book's own runs try."""
    return {name: detector(name, worn=worn) for name in (*PUBLISHED, "peak-tilt")}


def are_the_books(rules: Rules) -> bool:
    """Whether these are the book's rules, with the book's settings."""
    return all(rules(worn) == books_rules(worn) for worn in TRUNK)


def example_alarms(rules: Rules, quiet: QuietHours) -> dict[str, list[Alarm]]:
    """Each rule's alarms in the example."""
    worn = next(iter(quiet.tests.values())).placement
    return {name: rule.detect(quiet.example) for name, rule in rules(worn).items()}


def first_rule(outcomes: Outcomes) -> Table:
    """The hours, and the false alarms of the rule that the lesson writes by hand."""
    found = Table()
    found.add("hours/total", float(outcomes.trials.hours.sum()), "")
    found.add("false_alarms_an_hour/peak", outcomes.false_alarms_an_hour())
    return found


def try_each(rules: Rules, sensitivity: str, tests: Mapping[str, Trials]) -> dict[str, Tries]:
    """The outcomes of each rule, and then of our network, on each data set."""
    outcomes: dict[str, dict[str, Sequence[StreamOutcomes]]] = {}
    for name, test in tests.items():
        tries = {rule: [own] for rule, own in test.outcomes(rules(test.placement)).items()}
        tries["ours"] = test.network_outcomes(SENSITIVITIES[sensitivity])
        for method, own in tries.items():
            outcomes.setdefault(method, {})[name] = own
    return dict(outcomes)


def rate(tries: Tries) -> Estimate:
    """One detector's false alarms an hour, over all of the hours."""
    return figure_of(pooled(list(tries.values())), "false_alarms_an_hour")


def false_alarm_rates(outcomes: Mapping[str, Tries]) -> Table:
    """Each detector's false alarms: over all of the hours, and in each data set."""
    found = Table()
    for method, sets in outcomes.items():
        found.add(f"false_alarms_an_hour/{method}", rate(sets))
        for name, tries in sets.items():
            an_hour = figure_of(tries, "false_alarms_an_hour")
            found.add(f"false_alarms_an_hour/{method}:{name}", an_hour)
            found.add(f"alarms/{method}:{name}", false_alarms(tries), "")
            found.add(f"hours/{name}", float(tries[0].trials.hours.sum()), "")
    return found


def by_activity(outcomes: Mapping[str, Tries]) -> Table:
    """The share of the spells of each activity in which each detector rings."""
    found = Table()
    for method, sets in outcomes.items():
        for name, tries in sets.items():
            kinds = tries[0].events.kind.unique()
            for kind in kinds:
                rings = figure_of(tries, methodcaller("alarmed", kind))
                found.add(f"alarmed-{name}/{method}:{kind}", replace(rings, reseeded=()))
            with found.optional(f"alarmed-{name}/"):
                need("threshold" in outcomes, "This part is about the rule `threshold`.")
                has_both = {"downstairs", "lie"} <= set(kinds)
                need(has_both, "This part needs trials of going downstairs, and of lying.")
    return found


def poorer_sensors(rules: Rules, name: str, quiet: QuietHours) -> Table:
    """What a slow sensor and a narrow one do to one rule, on staged falls and runs."""
    found = Table()
    with found.optional("deaf/"):
        test = quiet.staged
        need(test.recordings[0].rate_hz >= 100, "This part needs a sensor of 100 Hz or more.")
        chosen = rules(test.placement)
        need(name in chosen, f"This part is about the rule `{name}`.")
        found.add("deaf/rate_hz", test.recordings[0].rate_hz, "Hz")
        sensors = {
            "recorded": test,
            "slow": test.changed(partial(at_rate, rate_hz=SLOW_HZ)),
            "narrow": test.changed(partial(clipped, range_g=2)),
        }
        for sensor, own in sensors.items():
            outcomes = own.outcomes({name: chosen[name]})[name]
            runs = [kind for kind in outcomes.events.kind.unique() if kind.startswith(_RUNNING)]
            found.add(f"deaf/falls:{sensor}", outcomes.sensitivity())
            found.add(f"deaf/running:{sensor}", outcomes.alarmed(*runs))
    return found


def dead_sensor(rules: Rules, quiet: QuietHours) -> Table:
    """Each rule's count in DSADS with the alarms near a reading of zero, and without them."""
    found = Table()
    with found.optional("dead/"):
        reason = "The part about a sensor that goes dead needs the data set dsads."
        need("dsads" in quiet.tests, reason)
        test = quiet.tests["dsads"]
        own = rules(test.placement)
        alarms = test.alarms_of(list(own.values()))
        for name, raised, scored in zip(own, alarms, test.matched(alarms), strict=True):
            found.add("dead/seconds", float(scored.trials.dead_s.sum()), "")
            found.add(f"dead/left:{name}", false_alarms([scored]), "")
            found.add(f"dead/all:{name}", false_alarms([events.match(test.recordings, raised)]), "")
    return found


def falls_found(rules: Rules, sensitivity: str, quiet: QuietHours) -> dict[str, float]:
    """Each detector's share of falls: in the run's own data, or in the previous lesson's."""
    if quiet.data.name == ALL:
        need(
            are_the_books(rules),
            "The previous lesson counted the falls that the book's rules find, and yours differ. "
            "To count those that yours find, run this lesson on a data set with falls.",
        )
        labs = recorded("transfer/all")
        shares = {name: float(labs[f"sensitivity/{name}"]) for name in rules(SENSOR)}
        return shares | {"ours": labs["sensitivity/mean"]}
    outcomes = try_each(rules, sensitivity, {"falls": quiet.staged.falls()})
    return {name: figure_of(own["falls"], "sensitivity").value for name, own in outcomes.items()}


def summary(found: Table, rules: Rules) -> str:
    """The answer, with no claim about what it means."""
    rates = found.each("false_alarms_an_hour/{}", rules(SENSOR))
    return (
        f"Over these hours, the quietest rule raises **{min(rates.values()):.1f}** false "
        f"alarms an hour and the noisiest **{max(rates.values()):.1f}**. Our network "
        f"raises **{found['false_alarms_an_hour/ours']:.1f}**."
    )
