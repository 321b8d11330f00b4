"""Keep the import paths of earlier releases working. An old name gives the very same module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_MOVED_TO = {
    ("", "ground"): "cache codehash engines errors paths progress terminal",
    ("", "contents"): "papers parameters",
    ("", "commands"): "cli",
    ("", "lab"): "exercises",
    ("", "released"): "notebook studies",
    ("notebook", ""): "results",
    ("notebook", "contents"): "papers parameters",
    ("publishing", "contents"): "book",
    ("publishing", "lab"): "course",
    ("publishing", "report"): "one_file",
    ("report", "released"): "found moving run scenes",
    ("report", "chapters.realism"): "stick_figure",
    ("evaluation", "chapters.rehab"): "importance",
    ("methods", "chapters.rehab"): "tuning",
    ("features", "chapters.context"): "tag_spans",
    ("methods", "methods.published"): (
        "confidence context_rules drop furniture hmm learned_windows posture_rules swing "
        "threshold_peak"
    ),
    ("methods", "methods.ours"): (
        "aligned_context gravity_path jolt_examples jolt_model jolt_training peak_tilt stages"
    ),
    ("methods.published", "chapters.context"): "context_rules",
    ("methods.ours", "chapters.activity"): "aligned_context groups_first",
    ("methods.ours", "chapters.context"): "wide_view",
    ("methods.ours", "chapters.direction"): "gravity_path",
    ("methods.ours", "chapters.rehab"): "stages",
    ("studies.alarms", "chapters.alarms"): "figures",
    ("studies.context", "chapters.context"): "cues",
    ("studies.direction", "chapters.direction"): "learned signals strengths",
    ("studies.placement", "chapters.placement"): "samples",
    ("studies.transfer", "chapters.transfer"): "figures",
}
"""The modules that went from one of our packages to another."""


def _full(*parts: str) -> str:
    return ".".join(filter(None, ["fallbook", *parts]))


MOVED = {
    _full(old, module): _full(new, module)
    for (old, new), modules in _MOVED_TO.items()
    for module in modules.split()
} | {
    "fallbook.evaluation.realism": "fallbook.chapters.realism.measures",
    "fallbook.features.exercise": "fallbook.chapters.rehab.features",
    "fallbook.publishing.records": "fallbook.publishing.recorded_runs",
    "fallbook.lab.data": "fallbook.lab.practice",
    "fallbook.scoring.telling": "fallbook.scoring.summary",
    "fallbook.studies.alarms.study": "fallbook.studies.alarms",
    "fallbook.studies.transfer.study": "fallbook.studies.transfer",
}
"""Each old name of a module, and its next one."""


def current_name(name: str) -> str:
    """Today's name for a module, or for anything inside it."""
    old = name
    while old and old not in MOVED:
        old = old.rpartition(".")[0]
    return current_name(MOVED[old] + name.removeprefix(old)) if old else name


class Forwarder:
    """Finds a moved module for the import system, once it is on ``sys.meta_path``."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        """Claim the old names, and no others."""
        if current_name(name) == name or find_spec(current_name(name)) is None:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make a placeholder."""

    def exec_module(self, placeholder: ModuleType) -> None:
        """Put the real module in the placeholder's place."""
        sys.modules[placeholder.__name__] = import_module(current_name(placeholder.__name__))
