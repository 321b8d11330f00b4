"""The results of ``alarms`` that only its full record shows."""

from functools import partial

import numpy as np

from fallbook.features.signal import clipped
from fallbook.ground.errors import need
from fallbook.methods.catalogue import SENSITIVITIES
from fallbook.results import Table
from fallbook.scoring.sets import false_alarms

from .steps import Rules
from .trials import QuietHours


def narrow_sensor(rules: Rules, quiet: QuietHours) -> Table:
    """Each rule's count when every axis is cut off at 2 g, in DSADS or else the first data set."""
    found, test = Table(), quiet.tests.get("dsads") or next(iter(quiet.tests.values()))
    narrow = test.changed(partial(clipped, range_g=2))
    for name, outcomes in narrow.outcomes(rules(test.placement)).items():
        found.add(f"narrow/{name}", false_alarms([outcomes]), "")
    return found


def at_the_ends(sensitivity: str, quiet: QuietHours) -> Table:
    """The share of our network's alarms in HAPT that come before or after all that was labelled."""
    found = Table()
    with found.optional("ends/"):
        need("hapt" in quiet.tests, "This part needs the data set hapt.")
        test = quiet.tests["hapt"]
        each = [test.network_alarms(own, SENSITIVITIES[sensitivity]) for own in test.judged()]
        outside = [
            not trial.events[0].start_s <= alarm.time_s <= trial.events[-1].end_s
            for alarms in each
            for trial, own in zip(test.recordings, alarms, strict=True)
            for alarm in own
        ]
        need(outside, "Our network raised no alarm here.")
        found.add("ends/ours", float(np.mean(outside)))
    return found
