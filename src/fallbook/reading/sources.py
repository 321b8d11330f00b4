"""Open whatever a file is packed in, and offer each table inside as a stream of bytes."""

import bz2
import errno
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from fallbook.errors import FallbookError
from fallbook.reading import workbooks

MAX_BYTES = 32 * 2**30
"""The largest file, packed or unpacked."""
MAX_RATIO = 100
FREE_BYTES = 128 * 2**20
"""Past this size, a packed file may unpack to at most ``MAX_RATIO`` times its own."""
MAX_MEMBERS = 200
BLOCK_BYTES = 2 * 2**20

_PACKERS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"BZh9": ("bzip2", bz2.open),
    b"\xfd7zXZ": ("xz", lzma.open),
}
_DAMAGE = (
    zipfile.BadZipFile,
    lzma.LZMAError,
    zlib.error,
    EOFError,
    NotImplementedError,
    UnicodeError,
)
_Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class NoTableError(FallbookError):
    """This part of a file holds no table of readings. Another part may."""


@dataclass(frozen=True)
class Source:
    """A file, a member of a zip, or a sheet: whatever may hold one table.

    Attributes:
        part: The member or sheet, or an empty string for the file itself.
        format: The layers around the table, such as ``zip, text``.
    """

    part: str
    format: str
    blocks: Callable[[], Iterator[bytes]]


def sources(path: Path) -> list[Source]:
    """Every place in a file where a table may be. The content decides, not the file's ending."""
    if not path.is_file():
        cause = "is a folder or a device" if path.exists() else "does not exist"
        raise FallbookError(f"It {cause}. Give the path of a recording, or of a zip that has one.")
    size = path.stat().st_size
    if size > MAX_BYTES:
        raise FallbookError(f"It is larger than the limit of {MAX_BYTES >> 30} GB. Split it.")
    with _undamaged():
        return list(_inside(lambda: path.open("rb"), size, "", ()))


def _inside(opener: _Opener, size: int, part: str, layers: tuple[str, ...]) -> Iterator[Source]:
    with opener() as stream:
        magic = stream.read(8)
    packer = next((found for mark, found in _PACKERS.items() if magic.startswith(mark)), None)
    if packer:
        blocks = partial(_unpacked, opener, packer[1])
        # Unpacking alone is quick, so a file that expands without end is refused before parsing.
        for count, _ in enumerate(blocks(), 1):
            if count * BLOCK_BYTES > min(FREE_BYTES, MAX_RATIO * size) or size > FREE_BYTES // 8:
                break
        yield Source(part, ", ".join((*layers, packer[0], "text")), blocks)
    elif magic.startswith(b"PK") and magic[2:3] < b" " and not _is_workbook(opener):
        if not layers:
            yield from _members(opener, size)
    elif magic.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        with opener() as stream:
            content = stream.read(workbooks.MAX_BYTES + 1)
        for name, text in workbooks.sheets(content):
            read = partial(_blocks, partial(io.BytesIO, text))
            yield Source(f"{part}/{name}".lstrip("/"), ", ".join((*layers, "workbook")), read)
    else:
        yield Source(part, ", ".join((*layers, "text")), partial(_blocks, opener))


def _is_workbook(opener: _Opener) -> bool:
    with opener() as stream, zipfile.ZipFile(stream) as archive:
        return any(name.startswith("xl/workbook.") for name in archive.namelist())


def _members(opener: _Opener, size: int) -> Iterator[Source]:
    with opener() as stream, zipfile.ZipFile(stream) as archive:
        entries = [
            entry
            for entry in archive.infolist()
            if entry.file_size and not PurePosixPath(entry.filename).name.startswith(".")
        ]
    if len(entries) > MAX_MEMBERS:
        raise FallbookError(
            f"It holds more than the limit of {MAX_MEMBERS} files. Unpack it, and give those."
        )
    _check_unpacking(sum(entry.file_size for entry in entries), size)
    for entry in entries:
        member = partial(_member, opener, entry)
        yield from _inside(member, entry.compress_size, entry.filename, ("zip",))


@contextmanager
def _member(opener: _Opener, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with opener() as stream, zipfile.ZipFile(stream) as archive:
        try:
            member = archive.open(entry)
        except RuntimeError as error:
            raise FallbookError(
                "It needs a password, or is packed in an unusual way. Unpack it first."
            ) from error
        with member:
            yield member


def _blocks(opener: _Opener) -> Iterator[bytes]:
    with _undamaged(), opener() as stream:
        yield from iter(partial(stream.read, BLOCK_BYTES), b"")


def _unpacked(opener: _Opener, unpack: Callable[..., Any]) -> Iterator[bytes]:
    with _undamaged(), opener() as packed, unpack(packed) as stream:
        for block in iter(partial(stream.read, BLOCK_BYTES), b""):
            _check_unpacking(stream.tell(), packed.tell())
            yield block


def _check_unpacking(unpacked: int, packed: int) -> None:
    if unpacked > min(MAX_BYTES, max(FREE_BYTES, MAX_RATIO * packed)):
        raise FallbookError(
            f"It unpacks past the limit: {MAX_BYTES >> 30} GB, or over {FREE_BYTES >> 20} MB at "
            f"more than {MAX_RATIO} times its own size. If you trust it, unpack it first."
        )


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, OSError) as error:
        if getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise  # The disk's trouble, not the file's.
        raise FallbookError(
            f"It is cut short or damaged ({error}). Export or copy it again."
        ) from error
