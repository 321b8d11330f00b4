"""Get a public data set from its owner, from a public copy, or from an address of the user's."""

import hashlib
import shutil
from dataclasses import replace
from pathlib import Path

from filelock import FileLock

from fallbook.datasets import archives, importing, registry
from fallbook.datasets.download import can_resume, download
from fallbook.datasets.registry import Source
from fallbook.ground.errors import FallbookError, unknown
from fallbook.ground.outputs import checksum
from fallbook.ground.paths import home, scratch


def source_of(name: str, url: str | None = None) -> Source:
    """Where a data set would come from. One that has no address is refused, with its steps."""
    sources = registry.public()
    if name not in sources:
        raise unknown("public data set", name, sources)
    source = sources[name]
    if url is not None:
        named = "the server that you named"
        source = replace(source, url=url, sha256=None, copy_by=named, size="Not known")
    elif not source.url:
        raise FallbookError(f"{source.title} must be downloaded by hand:{_steps(source)}")
    if not str(source.url).lower().startswith(("http://", "https://")):
        raise FallbookError(
            "An address must begin with https:// or http://. For a file on this machine, run: "
            f"fallbook data add {name} PATH"
        )
    return source


def fetch(source: Source) -> list[str]:
    """Download a data set and add it, and return what was skipped.

    If anything fails, the store is left as it was, and a part that can be resumed is kept.
    """
    assert source.url
    folder = home() / "downloads" / hashlib.sha256(source.url.encode()).hexdigest()[:12]
    with FileLock(home() / "data" / f".{source.name}.fetch.lock"):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            archive = download(source.url, folder)
            try:
                skipped = _add(source, archive)
            except FallbookError:
                archive.unlink()
                raise
            archive.unlink()
        except FallbookError as error:
            raise FallbookError(
                f"Could not get {source.name} from {source.url}\n{error}\n"
                f"To get it by hand:{_steps(source)}"
            ) from error
        finally:
            if not can_resume(folder):
                shutil.rmtree(folder, ignore_errors=True)
    return skipped


def _add(source: Source, archive: Path) -> list[str]:
    """Add a download. Where there is a reason to doubt it, it must have the book's values."""
    doubt = None
    if importing.has_the_books_values(source.name):
        doubt = "The copy that you have is the book's."
    elif source.sha256 and checksum(archive) != source.sha256.removeprefix("sha256:"):
        doubt = "The download does not match its checksum."
    with scratch(home() / "data", home() / "data") as staged:
        unpacked = staged / "download"
        archives.unpack(archive, unpacked)
        # A repository may hold other things that look like trials.
        own = [path for folder in source.folders for path in unpacked.glob(f"*/{folder}")]
        is_whole = own and len(own) == len(source.folders)
        return importing.add(source.name, *(own if is_whole else [unpacked]), doubt=doubt)


def _steps(source: Source) -> str:
    getting = source.steps or [f"Save {source.url} with a browser."]
    steps = [*getting, f"Run: fallbook data add {source.name} PATH"]
    return "".join(f"\n  {number}. {step}" for number, step in enumerate(steps, 1))
