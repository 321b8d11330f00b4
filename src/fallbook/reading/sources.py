"""A source of bytes: a file, or something packed in one, read within the limits."""

import errno
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

from fallbook.ground.errors import FallbookError

MAX_BYTES = 32 * 2**30
"""The largest file, packed or unpacked."""
MAX_RATIO = 100
FREE_BYTES = 128 * 2**20
"""Past this size, a packed file may unpack to at most ``MAX_RATIO`` times its own."""
MAX_MEMBERS = 200
BLOCK_BYTES = 2 * 2**20
"""A whole number of an Axivity's sectors."""

_BROKEN_ARCHIVE = (zipfile.BadZipFile, tarfile.TarError, lzma.LZMAError, zlib.error, EOFError)
_UNREADABLE = (*_BROKEN_ARCHIVE, NotImplementedError, UnicodeError, OSError)
_DAMAGED = "It is cut short or damaged ({}). Export or copy it again."


class NoTableError(FallbookError):
    """This part of a file holds no table of readings. Another part may."""


@dataclass(frozen=True)
class Source:
    """A file, a member of an archive or a folder, or a sheet: whatever may hold a table.

    Attributes:
        size: The bytes that it takes in the file, packed.
        name: The name of its file or sheet, which may say what it holds.
        part: The path of the member or sheet, or an empty string for the file itself.
        layers: What it is packed in, from the outside in.
        format: What it is, such as ``text``.
    """

    open: Callable[[], AbstractContextManager[IO[bytes]]]
    size: int
    name: str
    part: str = ""
    layers: tuple[str, ...] = ()
    format: str = "text"

    def blocks(self) -> Iterator[bytes]:
        """Its bytes from the start, a block at a time."""
        with undamaged(), self.open() as stream:
            while block := stream.read(BLOCK_BYTES):
                if self.layers:
                    check_unpacking(stream.tell(), self.size)
                yield block

    def unpacked(self, packing: str, unpack: Callable[[IO[bytes]], Any]) -> "Source":
        """The source inside this one, which ``unpack`` opens."""

        @contextmanager
        def opener() -> Iterator[IO[bytes]]:
            with undamaged(), self.open() as outer, unpack(outer) as inner:
                yield inner

        return replace(self, open=opener, layers=(*self.layers, packing))

    def zip_member(self, name: str) -> "Source":
        """One file of this zip."""

        def unpack(stream: IO[bytes]) -> IO[bytes]:
            try:
                return zipfile.ZipFile(stream).open(name)
            except RuntimeError as error:
                raise FallbookError(
                    "It needs a password, or is packed in an unusual way. Unpack it first."
                ) from error

        return self.unpacked("zip", unpack)


def check_unpacking(unpacked: int, packed: int) -> None:
    """Refuse a file that grows past the limit as it is unpacked."""
    if unpacked > min(MAX_BYTES, max(FREE_BYTES, MAX_RATIO * packed)):
        raise FallbookError(
            f"It unpacks past the limit: {MAX_BYTES >> 30} GB, or over {FREE_BYTES >> 20} MB at "
            f"more than {MAX_RATIO} times its own size. If you trust it, unpack it first."
        )


def damaged(cause: object) -> FallbookError:
    """The error for a file that is broken past reading."""
    return FallbookError(_DAMAGED.format(cause))


@contextmanager
def undamaged(*errors: type[Exception], message: str = _DAMAGED) -> Iterator[None]:
    """Turn the errors of a broken archive, and a parser's own ``errors``, into a message."""
    try:
        yield
    except BaseException as error:
        # Damage can make a parser written in Rust panic, and that is no Exception.
        is_panic = type(error).__name__ == "PanicException"
        is_of_disk = getattr(error, "errno", None) not in (None, errno.EINVAL)
        if is_panic or (isinstance(error, _UNREADABLE + errors) and not is_of_disk):
            raise FallbookError(message.format(error)) from error
        raise
