"""Places to read and write: local paths and `pyarrow.fs` URIs."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import pyarrow as pa
from pyarrow import fs

from eulerray.base.errors import OptionError

Place = str | os.PathLike[str]

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")


def is_uri(place: Place) -> bool:
    return isinstance(place, str) and bool(_URI.match(place))


def without_secrets(place: Place) -> str:
    """A place as it may be shown or stored. Keys stand before an `@` in a URI, and tokens after a `?`."""
    if not isinstance(place, str | os.PathLike):
        raise OptionError(f"expected a path or URI, not {type(place).__name__}")
    text = os.fspath(place)
    if not is_uri(place):
        return text
    scheme, rest = text.split("://", 1)
    if "@" in rest and "?" in rest[: rest.rindex("@")]:
        return f"{scheme}://..."  # either sign may be part of a secret
    return f"{scheme}://{rest.rpartition('@')[2].partition('?')[0]}"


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
            return cls(fs.LocalFileSystem(), str(Path(place).expanduser().absolute()), name)
        try:
            filesystem, path = fs.FileSystem.from_uri(place)
        except (pa.ArrowException, OSError) as error:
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

    def exists(self) -> bool:
        return bool(self.filesystem.get_file_info(self.path).type != fs.FileType.NotFound)

    def is_file(self) -> bool:
        return bool(self.filesystem.get_file_info(self.path).is_file)

    def entries(self) -> list[fs.FileInfo]:
        return list(self.filesystem.get_file_info(fs.FileSelector(self.path, allow_not_found=True)))

    def open(self) -> pa.NativeFile:
        return self.filesystem.open_input_file(self.path)

    def create(self) -> pa.NativeFile:
        if self.is_local:
            return pa.OSFile(self.path, "w")  # which, unlike the file system's stream, has a descriptor
        return self.filesystem.open_output_stream(self.path, compression=None)

    def make_folder(self) -> None:
        if self.is_local:  # an object store needs none
            self.filesystem.create_dir(self.path)

    def delete(self) -> None:
        self.filesystem.delete_file(self.path)

    def publish_as(self, final: "Location") -> None:
        """Move a finished file into place, so that it appears whole or not at all, and outlasts a crash."""
        if self.is_local:
            _sync(self.path)
        self.filesystem.move(self.path, final.path)
        if self.is_local:
            _sync(str(Path(final.path).parent))


def begin_syncing(file: pa.NativeFile) -> None:
    """Have the disk work on a local file while we do, so that publishing it waits less."""
    if hasattr(os, "posix_fadvise"):
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _sync(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
