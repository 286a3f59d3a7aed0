"""Places to read and write: local paths and `pyarrow.fs` URIs."""

import ctypes
import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO, Self, cast
from urllib.parse import unquote

import pyarrow as pa
from pyarrow import fs

from eulerray.base.errors import OptionError

Place = str | os.PathLike[str]

LARGEST_UPLOAD = 10_000 * 10 * 2**20  # S3 takes so many parts, and Arrow's are of this size

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
_FILE_URI = re.compile(r"(?:file|fsspec\+file|fsspec\+local)://(?:localhost)?(/.*?)(?:\?use_mmap\b.*)?", re.I | re.S)
# A key may hold any sign, so `NAME:KEY` runs to the next `@`. An `@` after `HOST/` or `HOST:PORT/` is the path's.
_KEYS = re.compile(r"(?:[^/?@:]*:[^@]*|[^/?@]*)@(?:[^/?]*@)?")
_HOST_AND_PORT = re.compile(r"[^/?@:]+:[0-9]{1,5}[/?]")
_PORTLESS = ("s3", "gs", "gcs")

_WHOLE_OBJECTS = ("s3", "gcs")  # an upload shows only once it is closed
_FOLDERLESS = (*_WHOLE_OBJECTS, "abfs")


def is_uri(place: Place) -> bool:
    return isinstance(place, str) and bool(_URI.match(place))


def without_secrets(place: Place) -> str:
    """A place as it may be shown or stored. Keys stand before the host of a URI, and tokens after a `?`."""
    text = os.fspath(place) if isinstance(place, os.PathLike) else place
    if not isinstance(text, str):
        raise OptionError(f"expected a path or URI, not {type(text).__name__}")
    if not is_uri(place) or _FILE_URI.fullmatch(text):
        return text
    scheme, rest = text.split("://", 1)
    keys = _KEYS.match(rest)
    is_container = keys and scheme.startswith("abfs") and ":" not in keys[0]
    if keys and not is_container and (scheme in _PORTLESS or not _HOST_AND_PORT.match(rest)):
        rest = rest[keys.end() :]
        if "?" in keys[0] or re.match(r"[^/]*\?.*@", rest):
            return f"{scheme}://..."  # either sign may be part of a secret
    return f"{scheme}://{rest.partition('?')[0]}"


@dataclass(frozen=True, repr=False)
class Location:
    """A file or folder on some file system. It prints without credentials."""

    filesystem: fs.FileSystem
    path: str
    name: str

    @classmethod
    def of(cls, place: Place) -> Self:
        name = without_secrets(place)
        if not is_uri(place):
            return cls(fs.LocalFileSystem(), _local_path(name), name)
        if local := _FILE_URI.fullmatch(name):
            return cls(fs.LocalFileSystem(), _local_path(unquote(local[1])), name)
        try:
            filesystem, path = fs.FileSystem.from_uri(str(place).replace("#", "%23"))  # or Arrow drops the rest
        except ImportError as error:
            package = "huggingface_hub" if name.startswith("hf:") else "fsspec"
            raise OptionError(f"cannot use {name}: {error}. It needs `pip install {package}`.") from None
        except (pa.ArrowException, OSError, ValueError, TypeError) as error:
            # Arrow's message may quote the URI, or a part of a key that it took for a host.
            cause = str(error) if name == place else "check the scheme, the options and the percent-encoding"
            raise OptionError(f"cannot use {name}: {cause}") from None
        return cls(filesystem, path.rstrip("/"), name)

    def __truediv__(self, child: str) -> Self:
        return replace(self, path=f"{self.path}/{child}", name=f"{self.name.rstrip('/')}/{child}")

    def __repr__(self) -> str:
        return self.name

    @property
    def is_local(self) -> bool:
        return isinstance(self.filesystem, fs.LocalFileSystem)

    @property
    def takes_whole_objects(self) -> bool:
        """Whether a file is published by one write, with no draft."""
        return self.filesystem.type_name in _WHOLE_OBJECTS

    def exists(self) -> bool:
        return bool(self.filesystem.get_file_info(self.path).type != fs.FileType.NotFound)

    def is_file(self) -> bool:
        return bool(self.filesystem.get_file_info(self.path).is_file)

    def size(self) -> int:
        return int(self.filesystem.get_file_info(self.path).size or 0)

    def free_bytes(self) -> int | None:
        """On the disk of this folder, if that is known."""
        with suppress(OSError):
            if self.is_local and (disk := shutil.disk_usage(self.path)).total:  # some mounts report zeros
                return disk.free
        return None

    def entries(self) -> list[fs.FileInfo]:
        return list(self.filesystem.get_file_info(fs.FileSelector(self.path, allow_not_found=True)))

    def open(self) -> pa.NativeFile:
        return self.filesystem.open_input_file(self.path)

    def create(self) -> pa.NativeFile:
        """Whatever is written stays, even after an error; see `published`."""
        return self.filesystem.open_output_stream(self.path, compression=None)

    def make_folder(self) -> None:
        if self.filesystem.type_name not in _FOLDERLESS:
            self.filesystem.create_dir(self.path)

    def delete(self) -> None:
        self.filesystem.delete_file(self.path)

    def published(self, draft: "Location") -> AbstractContextManager[BinaryIO]:
        """A stream whose bytes appear here, whole, if the block ends well, and otherwise not at all.

        S3 and GCS get one upload. Elsewhere the bytes go to `draft`, which must not exist, and is then moved.
        The block may close the stream: that publishes nothing.
        """
        return _uploaded(self) if self.takes_whole_objects else _drafted(self, draft)


def begin_syncing(file: BinaryIO) -> None:
    """Have the disk work on a local file while we do, so that publishing it waits less."""
    if hasattr(os, "posix_fadvise"):
        file.flush()
        with suppress(OSError):
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _local_path(text: str) -> str:
    try:
        if b"\0" in os.fsencode(text):
            raise ValueError("it holds a null character")
        return str(Path(text).expanduser().absolute())
    except (ValueError, RuntimeError, OSError) as error:
        raise OptionError(f"cannot use {text!r} as a path: {error}") from None


class _Lent(io.RawIOBase):
    """A stream of Arrow's that its borrower cannot close."""

    def __init__(self, stream: pa.NativeFile) -> None:
        self._stream = stream

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        # Arrow may upload from a buffer after this returns, so it gets none that the caller can change.
        return int(self._stream.write(bytes(data)))

    def tell(self) -> int:
        return int(self._stream.tell())


@contextmanager
def _uploaded(final: Location) -> Iterator[BinaryIO]:
    """Arrow cannot abort an upload, and completes any that it frees, even at exit. So a failed one is leaked."""
    kept: list[pa.NativeFile] = []
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(kept))
    # No Python runs between opening and keeping, so no interrupt can drop the stream and publish it empty.
    kept.extend(map(final.filesystem.open_output_stream, [final.path], [None]))
    yield cast(BinaryIO, _Lent(kept[0]))
    kept[0].close()
    ctypes.pythonapi.Py_DecRef(ctypes.py_object(kept))


@contextmanager
def _drafted(final: Location, draft: Location) -> Iterator[BinaryIO]:
    """A local file is synced before the move, and its folder after it, so that it outlasts a crash."""
    stream = Path(draft.path).open("xb") if draft.is_local else draft.create()  # noqa: SIM115
    try:
        with stream:
            yield stream if draft.is_local else cast(BinaryIO, _Lent(stream))
        if draft.is_local:
            _sync(draft.path)
        draft.filesystem.move(draft.path, final.path)
        if draft.is_local:
            _sync(str(Path(final.path).parent))
    except BaseException:
        with suppress(OSError):
            draft.delete()
        raise


def _sync(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
