"""One vocabulary for the labels of every data set: what a label says that the person is doing."""

import re
from functools import cache

from fallbook.ground.inputs import noted, parsed
from fallbook.ground.paths import packaged_book

STATES = ("lying", "upright", "walking", "running", "other")
"""Upright is sitting or standing, and walking takes in stairs."""

SITTING_OR_RISING = "sitting_or_rising"
"""Stands for ``other`` while the person moves, and for ``upright`` while they rest."""

MEANINGS = {
    "lying": ("lying", "lying"),
    "sitting": ("sitting", "upright"),
    "sitting_on_ground": ("sitting_on_ground", "upright"),
    "standing": ("standing", "upright"),
    "upright": ("", "upright"),
    "walking": ("standing", "walking"),
    "running": ("standing", "running"),
    "on_all_fours": ("on_all_fours", "other"),
    "going_down": ("going_down", "other"),
    "standing_up": ("standing_up", "other"),
    "other": ("", "other"),
}
"""Each word of a manifest's ``posture`` column, with its posture in the papers and its state."""

_SPELLINGS = {
    "lying": r"(lying|lie|laying|supine|prone)(_(on|in)_\w+|_(still|back|left|right|side))?",
    "sitting_on_ground": r"sit(ting)?_on_(the_)?(ground|floor)",
    "sitting": r"(sit|sitting|seated)(_still|_on_(a_)?chair)?",
    "standing": r"stand(ing)?(_still)?",
    "walking": r"(walk|walking|gait|(up|down)?_?stairs)(_\w+)?",
    "running": r"(jog|jogging|run|running)(_\w+)?",
    "on_all_fours": r"(on_)?all_fours|crawl(ing)?",
    "going_down": r"(sit|sitting|lie|lying|going)_down|stand_to_(sit|lie)",
    "standing_up": r"(stand|standing|get|getting)_up|(sit|lie)_to_stand",
}


def meaning_of(label: str) -> str:
    """The one of ``MEANINGS`` that a label's own words give, or an empty string."""
    if label in MEANINGS:
        return label
    return next((name for name, word in _SPELLINGS.items() if re.fullmatch(word, label)), "")


def state_of(label: str) -> str:
    """A label's state: by ``data/states.toml``, or else by its words, or else an empty string."""
    return _listed().get(label) or MEANINGS.get(meaning_of(label), ("", ""))[1]


@cache
def _listed() -> dict[str, str]:
    lists = parsed(noted(packaged_book() / "data" / "states.toml"))
    return {label: state for state, labels in lists.items() for label in labels}
