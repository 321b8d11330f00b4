"""Stamp the models that we train, and tell whether those that come with the package are stale."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fallbook import stamps
from fallbook.datasets.registry import SIMULATED
from fallbook.ground import inputs
from fallbook.ground.paths import book_root, packaged_book, write_text
from fallbook.methods.ours import jolt_model
from fallbook.methods.ours.jolt_examples import SCENARIOS
from fallbook.methods.ours.network import kept, model_file

TREE_SETS = ("sisfall", "sfu", "upfall", "umafall", SIMULATED)
"""What the shipped trees learn from."""

_TRAINED_BY = {
    jolt_model.FORMAT: ["fallbook.screening.retraining.train_trees"],
    model_file.FORMAT: [
        "fallbook.screening.retraining.train_each",
        "fallbook.methods.ours.network.model_file.save",
    ],
}
_WEIGHTS = "its own weights"


def recipe(sets: Sequence[str], seed: int, worn: str = "trunk", varied: bool = True) -> dict:
    """The parameters of one training, as its stamp keeps them."""
    return {"sets": list(sets), "seed": seed, "worn": worn, "varied": varied}


def recipe_of(entry: kept.Entry) -> dict:
    """The same for one of the kept networks."""
    return recipe(entry.sets, entry.seed, entry.worn, entry.ablation != "as-recorded")


def add_stamp(path: Path, parameters: dict[str, Any]) -> None:
    """Write into a model's file what it has just been trained with."""
    from fallbook.simulation.scenario import scenario_files  # A check need not wait for SciPy.

    model, root = json.loads(path.read_bytes()), book_root()
    scenarios = [scenario_files()[name] for name in SCENARIOS if SIMULATED in parameters["sets"]]
    files = filter(None, (inputs.portable_name(own, root) for own in scenarios))
    model["stamp"] = {
        "code": stamps.of_code(root, _TRAINED_BY[model["format"]]),
        "files": stamps.of_files(root, files) | {_WEIGHTS: stamps.of_file(path)},
        "parameters": parameters,
        "data": {name: stamps.of_data(name) for name in parameters["sets"] if name != SIMULATED},
    }
    write_text(path, json.dumps(model, separators=(",", ":")) + "\n")


def stale_models() -> list[str]:
    """A sentence for each reason why some of the shipped models are stale."""
    recipes = {kept.FOLDER / entry.file: recipe_of(entry) for entry in kept.entries()}
    recipes[jolt_model.SHIPPED] = recipe(TREE_SETS, 0)
    code = {form: stamps.of_code(packaged_book(), own) for form, own in _TRAINED_BY.items()}
    stale: dict[str, list[str]] = {}
    for path, parameters in recipes.items():
        model = json.loads(path.read_bytes())
        if why := _why_stale(path, model.get("stamp"), code[model["format"]], parameters):
            stale.setdefault(why, []).append(path.name)
    return [
        f"the model {names[0]}{f' and {len(names) - 1} more' * (len(names) > 1)}: {why}. Train "
        "again, as the model card says."
        for why, names in stale.items()
    ]


def _why_stale(path: Path, then: stamps.Stamp | None, code: dict, parameters: dict) -> str | None:
    if then is None:
        return "it has no stamp"
    files = stamps.of_files(packaged_book(), set(then["files"]) - {_WEIGHTS})
    people = {name: own["people"].split() for name, own in then["data"].items()}
    # A fuller download has trials that the model never saw, which does not make it stale.
    data = {
        name: own if own["trials"] == then["data"][name]["trials"] else then["data"][name]
        for name, own in stamps.data_here(then, people).items()
    }
    now = {"code": code, "files": files | {_WEIGHTS: stamps.of_file(path)}, "data": data}
    return stamps.what_changed(then, now | {"parameters": parameters})
