"""Parquet files that carry a checksum of all their bytes.

Parquet's own checksums cover neither page headers nor the footer. Ours is a CRC-32 of the whole file,
taken with zeros in its own place, which is a value in the footer's metadata.
"""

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


def is_sealed(file: pa.NativeFile) -> bool:
    """Whether every byte is as `sealed_writer` left it."""
    size = file.size()
    if size < 12:
        return False
    footer_start = size - 8 - int.from_bytes(file.read_at(4, size - 8), "little")
    if footer_start < 0:
        return False
    checksum = 0
    for start in range(0, footer_start, _READ):
        checksum = zlib.crc32(file.read_at(min(_READ, footer_start - start), start), checksum)
    footer = bytearray(file.read_at(size - footer_start, footer_start))
    if _PREFIX not in footer:
        return False
    place = _place(footer)
    stated, footer[place] = footer[place], _BLANK
    return stated == b"%08x" % zlib.crc32(footer, checksum)


def _place(footer: bytearray) -> slice:
    start = footer.rindex(_PREFIX) + len(_PREFIX)
    return slice(start, start + len(_BLANK))
