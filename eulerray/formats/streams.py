"""Bytes in and out, from and to paths, pipes, URIs and `-`, compressed or not."""

import codecs
import fcntl
import hashlib
import io
import os
import re
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

from eulerray.base.errors import FormatError, OptionError
from eulerray.base.storage import Location, Place, without_secrets
from eulerray.formats.compression import COMPRESSORS, OTHER_SUFFIXES, compression_of, decompressing

_BUFFER_BYTES = 1 << 16
_SECONDS_TO_LOCK = 0.1  # a draft that is empty and newer than this may be about to be locked

# Without a mark, wide text shows by the zeros beside its first letters.
_WIDE_ENCODINGS = [
    ("utf-32", rb"\xff\xfe\0\0|\0\0\xfe\xff"),
    ("utf-16", rb"\xff\xfe|\xfe\xff"),
    ("utf-32-le", rb"([\t-~]\0\0\0){2}"),
    ("utf-32-be", rb"(\0\0\0[\t-~]){2}"),
    ("utf-16-le", rb"([\t-\xff]\0){3}"),
    ("utf-16-be", rb"(\0[\t-\xff]){3}"),
]


def display_name(place: Place) -> str:
    """What messages call an input."""
    return "standard input" if isinstance(place, str) and place == "-" else without_secrets(place)


@contextmanager
def open_bytes(place: Place) -> Iterator[io.BufferedReader]:
    """The content, decompressed. A first `peek()` sees 64 kB or all there is, even of a slow pipe.

    Whatever goes wrong in opening or reading it is a `FormatError`.
    """
    name = display_name(place)
    with ExitStack() as stack:
        try:
            file = stack.enter_context(_open(place))
        except OSError as error:
            raise FormatError(f"cannot read {name}: {_cause(error, place)}") from None
        stream = _buffered(file.read, f"cannot read {name}", place)
        if kind := compression_of(stream.peek()):
            read = decompressing(stream, kind, stack)
            stream = _buffered(read, f"{name} is cut short or damaged, and cannot be read as {kind}")
        yield stream


def wide_encoding(head: bytes) -> str | None:
    """The kind of UTF-16 or UTF-32 that text with this beginning is in, if any."""
    return next((encoding for encoding, start in _WIDE_ENCODINGS if re.match(start, head)), None)


def as_utf8(stream: io.BufferedReader, name: str) -> io.BufferedReader:
    """A fresh stream without its byte-order mark, and recoded if it is UTF-16 or UTF-32. Other bytes pass."""
    encoding = wide_encoding(stream.peek())
    if encoding is None:
        if not stream.peek().startswith(codecs.BOM_UTF8):
            return stream
        stream.read(len(codecs.BOM_UTF8))
        return _buffered(stream.read, f"cannot read {name}")
    texts = codecs.iterdecode(iter(lambda: stream.read(_BUFFER_BYTES), b""), encoding)
    return _buffered(lambda _: next(texts, "").encode(), f"{name} begins as {encoding.upper()} text, but is not")


@contextmanager
def create_output(place: Place, *, protect: Place | None = None) -> Iterator[BinaryIO]:
    """A stream to write to, compressed as its suffix says. A file appears only if the block ends well.

    `protect` is an input that must not be overwritten.
    """
    if place == "-":
        if protect is not None and is_same_file(Location.of("/dev/stdout"), protect):
            raise OptionError("standard output is the input; write to another file")
        if sys.stdout is None:
            raise OptionError("cannot write to standard output: it is closed")
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    location = Location.of(place)
    if protect is not None and is_same_file(location, protect):
        raise OptionError(f"{location} is the input; write to another file")
    suffix = Path(location.path).suffix.lower()
    if suffix in OTHER_SUFFIXES:
        raise OptionError(f"cannot write {suffix} files; choose {', '.join(COMPRESSORS)}, or pipe to a compressor")
    compressor = COMPRESSORS.get(suffix, nullcontext)
    with ExitStack() as stack:
        try:
            file = stack.enter_context(_created(location))
        except OSError as error:
            raise OptionError(f"cannot write {location}: {_cause(error, place)}") from None
        yield stack.enter_context(compressor(file))


class _Source(io.RawIOBase):
    """Any `read` as a raw stream, with its failures explained."""

    def __init__(self, read: Callable[[int], bytes], complaint: str, place: Place) -> None:
        self._read, self._complaint, self._place = read, complaint, place
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            self._unread = self._unread or memoryview(self._read(len(buffer)))
        except (OSError, EOFError, UnicodeError, pa.ArrowException) as error:
            raise FormatError(f"{self._complaint}: {_cause(error, self._place)}") from None
        size = min(len(buffer), len(self._unread))
        buffer[:size], self._unread = self._unread[:size], self._unread[size:]
        return size

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(16 * _BUFFER_BYTES), b""))


def _buffered(read: Callable[[int], bytes], complaint: str, place: Place = "") -> io.BufferedReader:
    return io.BufferedReader(_Source(read, complaint, place), _BUFFER_BYTES)


def _open(place: Place) -> AbstractContextManager[Any]:
    if place == "-":
        if sys.stdin is None:
            raise OSError("it is closed")
        return nullcontext(sys.stdin.buffer)
    location = Location.of(place)
    if location.is_local:
        return Path(location.path).open("rb")  # Arrow cannot open a pipe
    return location.filesystem.open_input_stream(location.path, compression=None)  # type: ignore[no-any-return]


def _cause(error: Exception, place: Place) -> str:
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno).lower()
    # Arrow's message may quote a part of a key that it took for a bucket.
    return str(error) if without_secrets(place) == os.fspath(place) else "check the address and the credentials"


def is_same_file(output: Location, source: Place) -> bool:
    if not output.is_local:
        return without_secrets(source).rstrip("/") == output.name.rstrip("/")
    try:
        found = os.fstat(0) if source == "-" else Path(Location.of(source).path).stat()
        return Path(output.path).is_file() and os.path.samestat(found, Path(output.path).stat())
    except OSError:
        return False


def _descriptor(path: str) -> int | None:
    """Opening /dev/stdout afresh would lose its place in a file that the shell also writes to."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", path)
    return int(numbered[1]) if numbered else {"/dev/stdout": 1, "/dev/stderr": 2}.get(path)


@contextmanager
def _created(location: Location) -> Iterator[Any]:
    path = Path(location.path)
    if location.is_local:
        descriptor = _descriptor(location.path)
        if descriptor is not None or (path.exists() and not path.is_file()):
            with path.open("wb") if descriptor is None else os.fdopen(descriptor, "wb", closefd=False) as device:
                yield device
            return
        path = path.resolve()  # a link stays a link
        location = replace(location, path=str(path))
        if path.exists():
            path.open("ab").close()  # a read-only file stays as it is
    folder, _, name = location.path.rpartition("/")
    prefix = f".eulerray-{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}-"
    draft = replace(location, path=f"{folder}/{prefix}{os.urandom(8).hex()}.part")
    if location.is_local:
        _remove_abandoned(path.parent, prefix)
    # The lock outlasts the stream, up to the move.
    with ExitStack() as held, location.published(draft) as file:
        if location.is_local:
            lock = os.dup(file.fileno())
            held.callback(os.close, lock)
            with suppress(OSError):  # some file systems have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
            if path.exists():
                os.fchmod(lock, stat.S_IMODE(path.stat().st_mode))
        yield file


def _remove_abandoned(folder: Path, prefix: str) -> None:
    """The drafts that killed runs left of the same file. A live run holds a lock on its own before it writes."""
    for draft in folder.glob(f"{prefix}*.part"):
        with suppress(OSError), os.fdopen(os.open(draft, os.O_WRONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "wb") as file:
            found = os.fstat(file.fileno())
            if found.st_size or time.time() - found.st_mtime > _SECONDS_TO_LOCK:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                draft.unlink()
