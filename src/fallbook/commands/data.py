"""``fallbook data list``, ``fetch`` and ``add``."""

import sys
from argparse import Namespace, _SubParsersAction
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fallbook.commands.inspect import expanded
from fallbook.datasets import load, registry
from fallbook.ground.errors import FallbookError
from fallbook.ground.paths import home
from fallbook.ground.terminal import columns, printable

if TYPE_CHECKING:
    from fallbook.recording import Event, Recording

_MAX_NOTES = 10


def register(commands: _SubParsersAction) -> None:
    """Add ``data`` and its actions."""
    data = commands.add_parser("data", help="list, download or import data sets")
    data.set_defaults(handler=_list)
    actions = data.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="show the data sets, and what is missing from each")
    fetch = actions.add_parser("fetch", help="download a public data set, or say how to")
    which = fetch.add_mutually_exclusive_group(required=True)
    which.add_argument("name", nargs="?", metavar="NAME")
    which.add_argument("--chapters", action="store_true", help="the main set of every paper")
    fetch.add_argument("--from", dest="url", metavar="URL", help="a zip or tar on another server")
    fetch.add_argument("-y", "--yes", action="store_true", help="download without asking")
    fetch.set_defaults(handler=_fetch)
    add = actions.add_parser("add", help="import a public data set, or a study with a manifest")
    add.add_argument("name", metavar="NAME")
    add.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a folder, zip or tar")
    add.set_defaults(handler=_import)


def _list(_: Namespace) -> int:
    for name in dict.fromkeys([*registry.public(), *registry.present()]):
        print(_describe(name), end="\n\n")
    print("simulated: built in, made from the scenarios in data/scenarios")
    print(f"\nThe store is in {home()}. Set FALLBOOK_HOME to move it.")
    return 0


def _import(args: Namespace) -> int:
    from fallbook.datasets import importing

    _report(args.name, importing.add(args.name, *expanded(args.paths)))
    if args.name not in registry.public():
        for line in _understood(load(args.name)):
            print(f"  {line}")
    return 0


def _fetch(args: Namespace) -> int:
    from fallbook.datasets import fetching, importing

    if args.chapters and args.url:
        raise FallbookError("--from gives one data set's archive. Name it, in place of --chapters.")
    main = [name for name, source in registry.public().items() if source.main_for]
    sources = []
    for name in main if args.chapters else [args.name]:
        if args.chapters and importing.has_the_books_values(name):
            print(f"{name} is here already, with the book's values.")
        else:
            sources.append(fetching.source_of(name, args.url))
    if sources and not _agreed(sources, args):
        raise FallbookError("Nothing was downloaded. To agree without being asked, add --yes.")
    failed = []
    for source in sources:
        print(f"\nDownloading {source.name}", flush=True)
        try:
            _report(source.name, fetching.fetch(source))
        except FallbookError as error:
            if not args.chapters:
                raise
            print(f"fallbook: {error}", file=sys.stderr)
            failed.append(source.name)
    if failed:
        print(f"\nStill missing: {', '.join(failed)}. Repeat the command to try for those alone.")
    return int(bool(failed))


def _agreed(sources: list[registry.Source], args: Namespace) -> bool:
    """Say what would be downloaded, and ask."""
    for source in sources:
        whose = f"a copy kept by {source.copy_by}" if source.copy_by else "its owners' own copy"
        print(f"{source.name}: {source.title}\n  From: {whose}, at {source.url}")
        print(f"  Size: {source.size}\n  Terms: {source.licence}")
    untried = "" if args.url else "We have tried none of the book's addresses. "
    print(f"{untried}Where no terms are stated, ask the authors.")
    try:
        return args.yes or input("Download? [y/N] ").strip().lower() in ("y", "yes")
    except (EOFError, OSError):
        # Nobody is there to ask. Scripts have always been able to fetch from a set's owners.
        print()
        return not any(source.copy_by for source in sources)


def _report(name: str, skipped: list[str]) -> None:
    """Say what was added, and whether it is the data that the book used."""
    from fallbook.datasets import importing

    for problem in skipped:
        print(f"Skipped {problem}", file=sys.stderr)
    print(_describe(name))
    source = registry.public().get(name)
    if source and source.fingerprint:
        people = source.fingerprint_of.split()
        here = {trial["subject"] for trial in registry.read_index(name)["trials"]}
        if importing.has_the_books_values(name):
            print(f"  Values: the same as the book's, for the {len(people)} people that it uses")
        elif lacking := [person for person in people if person not in here]:
            print(f"  Values: NOT all of the book's data. It also uses people {', '.join(lacking)}")
        else:
            print("  Values: NOT the same as the book's, so your results may differ from its own")


def _understood(trials: Sequence["Recording"]) -> Iterator[str]:
    """The people, falls and labels of a study, so that a misread label shows at once."""
    events = [(event, trial) for trial in trials for event in trial.events]
    yield printable(f"People: {', '.join(dict.fromkeys(trial.subject for trial in trials))}")
    yield f"Falls: {sum(e.is_fall for e, _ in events):,} of {len(events):,} labelled spans"
    yield "Labels:"
    labels = Counter((not e.is_fall, e.kind, *_meaning(e, trial)) for e, trial in events)
    rows = [("", printable(kind), n, *said) for (_, kind, *said), n in sorted(labels.items())]
    yield from columns([("", "label", "spans", "fall", "posture", "state"), *rows]).splitlines()
    if unmapped := sum(count for label, count in labels.items() if "none" in label[3:]):
        yield (
            f"Note: {unmapped:,} of the spans have no posture or no state, and whatever needs one "
            "leaves them out. A column called posture in the manifest gives them."
        )
    notes = [note for trial in trials for note in trial.meta.get("notes", ())]
    yield from (printable(f"Note: {note}") for note in notes[:_MAX_NOTES])
    if len(notes) > _MAX_NOTES:
        yield f"Note: {len(notes) - _MAX_NOTES:,} more, which `fallbook inspect` shows."


def _meaning(event: "Event", trial: "Recording") -> tuple[str, str, str]:
    """Whether an event is a fall, and the postures and the states that were stored for it."""
    posture, state = (
        ", ".join(filter(None, dict.fromkeys(trial.labels[track][event.samples(trial.rate_hz)])))
        for track in ("posture", "state")
    )
    if event.is_fall:
        return f"fall, {event.direction or 'no direction'}", posture, "fall"
    return "not a fall", posture or "none", state or "none"


def _describe(name: str) -> str:
    source = registry.public().get(name)
    lines = [f"{name}: {source.title if source else 'your own study'}"]
    try:
        index = registry.read_index(name) if name in registry.present() else None
    except registry.DamagedStoreError as error:
        return f"{lines[0]}\n  {error}"
    trials = index["trials"] if index else []
    people = len({trial["subject"] for trial in trials})
    hours = sum(trial["samples"] / trial["rate_hz"] for trial in trials) / 3600
    if index:
        skipped = f"; {len(index['skipped'])} skipped as damaged" if index["skipped"] else ""
        lines.append(f"Here: {people} people, {len(trials):,} trials, {hours:.1f} hours{skipped}")
    else:
        lines.append(f"Not here. Get it with: fallbook data fetch {name}")
    if source:
        lines.append(
            f"Missing: {max(source.people - people, 0)} of {source.people} people, "
            f"{max(source.trials - len(trials), 0):,} of {source.trials:,} trials"
        )
        lines += [f"Licence: {source.licence}", f"Cite: {source.citation}"]
    return "\n  ".join(lines)
