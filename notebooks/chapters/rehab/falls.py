"""The paper's two ideas about falls: a drop towards free fall, and five stages."""

from itertools import pairwise

import numpy as np
import pandas as pd

from fallbook.evaluation import events
from fallbook.evaluation.intervals import average, mean, share
from fallbook.ground.errors import need
from fallbook.methods.published.drop import Drop, best_threshold
from fallbook.recording import STAGES, Array, Recording, runs_of
from fallbook.results import Table

from .features import RATE_HZ, as_worn
from .stages import fall_stages
from .trials import Trials

NO_FALLS = "This needs falls, recorded at the hip."


def inside_falls(trials: Trials) -> Table:
    """Score the drop rule at each place, with our noise filter and with none. Time the stages."""
    found, settings = Table(), trials.settings
    for sensor in trials.sensors:
        for suffix, cutoff_hz in (("", settings.cutoff_hz), (":no-filter", RATE_HZ / 2)):
            outcomes = events.score(Drop(settings.drop_g, cutoff_hz, sensor), trials.every_trial)
            found.add(f"sensitivity/drop-{sensor}{suffix}", outcomes.sensitivity())
            found.add(f"specificity/drop-{sensor}{suffix}", outcomes.specificity())
    with found.optional("stage_s/"):
        found |= _stages(trials)
    return found


def personal_threshold(trials: Trials) -> Table:
    """Try the paper's suggestion of a threshold that adapts, here to each person's own walk.

    It is a fraction of the lowest value in that walk. The fraction is fitted on the other people,
    and so is its rival, a single threshold for everyone.
    """
    found, settings = Table(), trials.settings
    rule = Drop(settings.drop_g, settings.cutoff_hz, trials.sensors[0])
    walks: dict[str, Recording] = {}
    for trial in trials.every_trial:
        if trial.activity.startswith("walk") and not trial.is_fall:
            walks.setdefault(trial.subject, trial)
    scored = [r for r in trials.every_trial if r.subject in walks and r is not walks[r.subject]]
    who = np.array([r.subject for r in scored])
    need(len(set(who)) > 1, "A personal threshold needs a walk from two people or more.")
    is_fall = np.array([r.is_fall for r in scored])
    lows = np.array([rule.level(r).min() for r in scored])
    walk_lows = {person: rule.level(walk).min() for person, walk in walks.items()}

    def fitted_on_others(values: Array) -> Array:
        alarmed = np.zeros(len(values), dtype=bool)
        for person in walks:
            others = who != person
            alarmed[~others] = values[~others] < best_threshold(values[others], is_fall[others])
        return alarmed

    alarms = {
        "published": lows < rule.threshold_g,
        "fitted": fitted_on_others(lows),
        "personal": fitted_on_others(lows / [walk_lows[person] for person in who]),
    }
    balanced = {
        name: average([share(own[is_fall], who[is_fall]), share(~own[~is_fall], who[~is_fall])])
        for name, own in alarms.items()
    }
    found.add_all("balanced/drop-{}", balanced)
    found.add("gain/personal", balanced["personal"] - balanced["fitted"])
    return found


def _stages(trials: Trials) -> Table:
    """Time the stages by our rule, and check it against whatever the data's authors marked."""
    found, settings = Table(), trials.settings
    fallen = [r for r in trials.every_trial if r.is_fall and r.has("hip")]
    need(fallen, NO_FALLS)
    staged = [fall_stages(as_worn(r, "hip", settings.cutoff_hz), RATE_HZ) for r in fallen]
    people = [r.subject for r in fallen]
    for stage, following in pairwise([*STAGES, "rest"]):
        found.add(f"stage_s/{stage}", mean([s[following] - s[stage] for s in staged], people, "s"))
    found.add("descent_s/ours", mean([s["impact"] - s["start"] for s in staged], people, "s"))
    marks = [marked_stages(recording) for recording in fallen]
    rows = [
        (stage, person, ours[stage] - marked[stage])
        for person, ours, marked in zip(people, staged, marks, strict=True)
        for stage in marked
    ]
    errors = pd.DataFrame(rows, columns=["stage", "person", "late_s"])
    for stage, own in errors.groupby("stage", sort=False):
        found.add(f"stage_error_s/{stage}", mean(own.late_s.abs(), own.person, "s"))
        found.add(f"stage_late_s/{stage}", mean(own.late_s, own.person, "s"))
    if all({"start", "impact"} <= set(marked) for marked in marks):
        found.add("descent_s/marked", mean([m["impact"] - m["start"] for m in marks], people, "s"))
    return found


def marked_stages(recording: Recording) -> dict[str, float]:
    """When each stage of a fall began, as far as the data set says."""
    marked = dict(next(event for event in recording.events if event.is_fall).stages)
    if marked:
        return marked
    # Musci et al. mark the loss of balance, and then the fall until the body rests.
    for label, first, last in runs_of(recording.labels.get("stage", np.array([]))):
        if label == "unstable":
            marked.setdefault("start", first / recording.rate_hz)
        elif label == "fall":
            marked |= {"falling": first / recording.rate_hz, "rest": last / recording.rate_hz}
    return marked
