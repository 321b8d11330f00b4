"""``fallbook train``: retrain our detector."""

from argparse import Namespace, _SubParsersAction
from pathlib import Path

SETS = ("sisfall", "sfu", "upfall", "umafall", "simulated")
SIMULATED_PEOPLE = 12


def register(commands: _SubParsersAction) -> None:
    """Add ``train``."""
    command = commands.add_parser("train", help="retrain our fall detector")
    command.add_argument("datasets", nargs="*", metavar="NAME", help=f"default: {' '.join(SETS)}")
    command.add_argument("--out", type=Path, default=Path("jolt_model.json"), metavar="FILE")
    command.add_argument("--seed", type=int, default=0)
    command.set_defaults(handler=_train)


def _train(args: Namespace) -> int:
    from fallbook.datasets import load, registry
    from fallbook.errors import FallbookError

    names = args.datasets or SETS
    if not 0 <= args.seed < 2**32:
        raise FallbookError("Give --seed a whole number from 0 to 4294967295.")
    for name in names:
        if name != registry.SIMULATED:
            registry.require(name)

    import json

    from fallbook import cache
    from fallbook.methods import jolt_examples, jolt_training
    from fallbook.paths import write_text
    from fallbook.simulation import simulate

    sets, trained_on = [], {}
    for name in names:
        print(f"Reading the jolts of {name}", flush=True)
        if name == registry.SIMULATED:
            recordings = [
                recording
                for scenario in jolt_examples.SCENARIOS
                for recording in simulate(scenario, people=SIMULATED_PEOPLE, seed=args.seed)
            ]
        else:
            recordings = load(name)
        trained_on[name] = {
            "people": len({r.subject for r in recordings}),
            "trials": len(recordings),
        }
        sets.append(cache.cached(jolt_examples.examples, recordings, args.seed))
    weights = jolt_training.train(sets, args.seed)
    write_text(
        args.out, json.dumps({"trained_on": trained_on, "seed": args.seed, **weights}) + "\n"
    )
    print(f"Wrote {args.out}. Use it with: fallbook detect --model {args.out} FILE")
    return 0
