"""``fallbook train``: retrain our detectors."""

import json
from argparse import Namespace, _SubParsersAction
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from fallbook.commands import add_force
from fallbook.datasets import registry
from fallbook.ground import outputs
from fallbook.ground.errors import FallbookError
from fallbook.ground.paths import scratch, write_text


def register(commands: _SubParsersAction) -> None:
    """Add ``train``."""
    command = commands.add_parser(
        "train",
        help="retrain our fall detectors",
        description="Train our boosted trees, or with --network our network.",
    )
    command.add_argument(
        "datasets", nargs="*", metavar="NAME", help="default: those that the shipped model had"
    )
    command.add_argument("--out", type=Path, metavar="FILE")
    command.add_argument("--seed", type=int, default=0)
    command.add_argument("--network", action="store_true", help="needs the extra `train`")
    command.add_argument("--placement", default="trunk", choices=("trunk", "wrist"))
    command.add_argument(
        "--all", type=Path, metavar="DIR", help="remake every network that the package keeps"
    )
    add_force(command)
    command.set_defaults(handler=_train)


def _train(args: Namespace) -> int:
    if not 0 <= args.seed < 2**32:
        raise FallbookError("Give --seed a whole number from 0 to 4294967295.")
    if args.out and args.out.is_dir():
        raise FallbookError(f"--out takes a file's name, and {args.out} is a folder.")
    is_network = args.network or args.all
    if not is_network and args.placement != "trunk":
        raise FallbookError("Only the network can be trained for the wrist. Add --network.")
    if is_network and not (find_spec("jax") and find_spec("optax")):
        raise FallbookError(
            "Training the network needs JAX: run `pip install jax optax` (fallbook's extra "
            "`train`). Without --network, this command trains the trees, which need nothing more."
        )
    return _every_network(args) if args.all else _one_model(args)


def _require(names: Sequence[str]) -> None:
    for name in names:
        if name != registry.SIMULATED:
            registry.require(name)


def _one_model(args: Namespace) -> int:
    from fallbook.methods.ours.network import kept, model_file
    from fallbook.screening import retraining, shipped

    names, out = args.datasets or shipped.TREE_SETS, args.out or Path("jolt_model.json")
    if args.network:
        names = list(dict.fromkeys(args.datasets or kept.TRAINING[args.placement]))
        out = args.out or Path("jolt_network.json")
    _require(names)
    with outputs.writing(out.parent, [out.name], args.force) as staged:
        print(f"Training on {', '.join(names)}", flush=True)
        if args.network:
            (weights,) = retraining.train_each(args.placement, [names], args.seed)
            model_file.save(weights, staged / out.name)
        else:
            write_text(staged / out.name, json.dumps(retraining.train_trees(names, args.seed)))
        shipped.add_stamp(staged / out.name, shipped.recipe(names, args.seed, args.placement))
    flag = " --placement wrist" * (args.placement == "wrist")
    print(f"Wrote {out}. Use it with: fallbook detect{flag} --model {out} FILE")
    return 0


def _every_network(args: Namespace) -> int:
    from fallbook.methods.ours.network import kept
    from fallbook.screening import retraining, shipped

    if args.datasets or args.out or args.seed or args.placement != "trunk":
        raise FallbookError("--all makes a fixed list of models. Give it a folder, and no more.")
    _require(kept.TRAINING["wrist"])
    files = {entry.file: entry for entry in kept.entries()}
    outputs.require_replaceable(args.all, files, args.force)
    # Each model is published as it is done, so that an interruption keeps the finished ones.
    with scratch(args.all, args.all) as staged:
        for count, file in enumerate(retraining.remake(staged), 1):
            shipped.add_stamp(staged / file, shipped.recipe_of(files[file]))
            outputs.require_replaceable(args.all, [file], args.force)
            outputs.publish(staged, args.all, [file])
            print(f"[{count}/{len(files)}] Wrote {args.all / file}", flush=True)
    return 0
