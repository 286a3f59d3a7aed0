"""Parquet files that carry a checksum of all their bytes.

Parquet's own checksums cover neither page headers nor the footer. Ours is a CRC-32 of the whole file,
taken with zeros in its own place, which is a value in the footer's metadata.
"""

import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

KEY = "eulerray.checksum"
_PREFIX = b"eulerray-crc32:"
_BLANK = b"00000000"
_READ = 1 << 23


class _Sink:
    """Passes bytes on and sums them, until it is told to hold back the footer."""

    closed = False

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.checksum = file, 0
        self.held: bytearray | None = None

    def write(self, data: bytes) -> None:
        if self.held is None:
            self.file.write(data)
            self.checksum = zlib.crc32(data, self.checksum)
        else:
            self.held += data


@contextmanager
def sealed_writer(file: BinaryIO, schema: pa.Schema, **options: Any) -> Iterator[pq.ParquetWriter]:
    """If the block fails, the file gets no footer, and so cannot pass for a short one."""
    sink = _Sink(file)
    with pq.ParquetWriter(sink, schema, compression="zstd", write_page_checksum=True, **options) as writer:
        try:
            yield writer
            writer.add_key_value_metadata({KEY: _PREFIX + _BLANK})
        finally:
            sink.held = bytearray()
    footer = sink.held
    footer[_place(footer)] = b"%08x" % zlib.crc32(footer, sink.checksum)
    file.write(footer)


class SealedFile:
    """A file for Arrow to read, which sums the bytes on their way. Read in order, none is fetched twice."""

    closed = False

    def __init__(self, file: pa.NativeFile) -> None:
        self._file, self._position, self._summed, self._checksum = file, 0, 0, 0
        size = file.size()
        start = size - 8 - int.from_bytes(file.read_at(4, size - 8), "little") if size >= 12 else -1
        self.footer: bytes = file.read_at(size - start, start) if start >= 0 else b""
        self._body = size - len(self.footer)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        self._position = offset + (self._body + len(self.footer) if whence == os.SEEK_END else 0)

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> pa.Buffer:
        start, size = self._position, max(0, min(size, self._body - self._position))
        self._sum_up_to(start)
        self._file.seek(start)
        data = self._file.read_buffer(size)
        if start == self._summed:
            self._add(data)
        self._position += len(data)
        return data

    def is_intact(self) -> bool:
        """Whether every byte is as `sealed_writer` left it. This reads what has not been read."""
        if _PREFIX not in self.footer:
            return False
        self._sum_up_to(self._body)
        footer = bytearray(self.footer)
        place = _place(footer)
        stated, footer[place] = footer[place], _BLANK
        return stated == b"%08x" % zlib.crc32(footer, self._checksum)

    def _sum_up_to(self, stop: int) -> None:
        stop = min(stop, self._body)
        for start in range(self._summed, stop, _READ):
            self._add(self._file.read_at(min(_READ, stop - start), start))

    def _add(self, data: bytes) -> None:
        self._checksum = zlib.crc32(data, self._checksum)
        self._summed += len(data)


def is_sealed(file: pa.NativeFile) -> bool:
    return SealedFile(file).is_intact()


def _place(footer: bytearray) -> slice:
    start = footer.rindex(_PREFIX) + len(_PREFIX)
    return slice(start, start + len(_BLANK))
