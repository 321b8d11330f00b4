"""The tests of our network's training: each part of it taken away in turn."""

from operator import methodcaller

from fallbook.evaluation.impacts import StreamOutcomes
from fallbook.methods.ours.network import kept
from fallbook.results import Table
from fallbook.scoring.sets import Trials, false_alarms, figure_of, mean_of
from fallbook.simulation import simulate

from .trials import DataSets

_UNSEEN_PEOPLE = [str(201 + number) for number in range(20)]


def ablation(sets: DataSets, min_confidence: float) -> Table:
    """Each part of the training taken away in turn, beside the whole at the same seed."""
    found, parts = Table(), ("", *kept.ABLATIONS)

    def each_part(test: Trials) -> list[StreamOutcomes]:
        # For any other data, each part is taken from the models that never saw DSADS.
        without = test.name if test.name in kept.TESTS["trunk"] else "dsads"
        models = [kept.weights(kept.Entry("trunk", without, 0, part)) for part in parts]
        return test.network_outcomes(min_confidence, models)

    with found.optional("ablation/"):
        sets.need_labs()
        plain = {name: each_part(test) for name, test in sets.tests.items()}
        softer = {name: each_part(test) for name, test in sets.soft_falls.items()}
        for index, part in enumerate(parts):
            key = f"ablation/{part or 'whole'}"
            falling = {name: [plain[name][index]] for name in softer}
            soft = {name: [own[index]] for name, own in softer.items()}
            found.add(f"{key}:balanced", mean_of(falling, "balanced"))
            found.add(f"{key}:soft", mean_of(soft, "sensitivity"))
            if calm := [[own[index]] for name, own in plain.items() if name not in softer]:
                found.add(f"{key}:alarms", false_alarms(*calm), "")
    return found


def unusual_falls(sets: DataSets, min_confidence: float) -> Table:
    """Falls that no public set holds, by simulated people who were in no training."""
    found = Table()
    with found.optional("simulated/"):
        sets.need_labs()
        people = _UNSEEN_PEOPLE[: None if sets.has_labs else sets.data.settings.simulated_people]
        test = Trials.of("simulated", simulate("unusual_falls", people=people))
        entries = [kept.Entry(seed=seed) for seed in kept.SEEDS]
        entries.append(kept.Entry(ablation="no-simulation"))
        *seeds, untaught = test.network_outcomes(min_confidence, list(map(kept.weights, entries)))
        rule = [*test.rules(["peak-tilt"]).values()]
        for name, tries in {"ours": seeds, "no-simulation": [untaught], "peak-tilt": rule}.items():
            for kind in untaught.events.kind.unique():
                rings = figure_of(tries, methodcaller("alarmed", kind))
                found.add(f"simulated/{name}:{kind}", rings)
    return found
