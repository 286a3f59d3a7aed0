"""Compression: known by the content in reading, and chosen by the suffix in writing."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple

import pyarrow as pa

COMPRESSORS: dict[str, Callable[[Any], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.open(file, "wb"),  # noqa: SIM115
    ".xz": lambda file: lzma.open(file, "wb"),  # noqa: SIM115
    ".zst": lambda file: pa.CompressedOutputStream(file, "zstd"),
}
OTHER_SUFFIXES = {".7z", ".bgz", ".bgzf", ".br", ".bzip2", ".gzip", ".lz4", ".lzma", ".z", ".zip", ".zstd"}

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
_BGZIP = re.compile(rb"\x1f\x8b\x08\x04.{8}BC\x02\x00", re.DOTALL)
_HEADER_BYTES = 16
_LONGEST_WINDOW = 2**31  # that of `zstd --long=31`


class _Codec(NamedTuple):
    new_member: Callable[[], Any]
    error: type[Exception]
    feed: int  # so many bytes cannot expand beyond some tens of megabytes


def compression_of(head: bytes) -> str | None:
    return next((kind for kind, magic in _MAGIC.items() if re.match(magic, head)), None)


def decompressing(stream: io.BufferedReader, kind: str, stack: ExitStack) -> Callable[[int], bytes]:
    """A `read`, which raises `OSError`, `EOFError` or Arrow's error on damage.

    The libraries' own file objects take a damaged or missing last member for the end, without a word.
    """
    if kind == "bzip2":
        read: Callable[[int], bytes] = stack.enter_context(pa.CompressedInputStream(stream, "bz2")).read
        return read
    pieces = _pieces(stream, _codec(kind))
    return lambda _: next(pieces, b"")


def _codec(kind: str) -> _Codec:
    if kind == "gzip":
        return _Codec(lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error, 2**15)
    if kind == "xz":
        return _Codec(lzma.LZMADecompressor, lzma.LZMAError, 2**12)
    import zstandard

    return _Codec(zstandard.ZstdDecompressor(max_window_size=_LONGEST_WINDOW).decompressobj, zstandard.ZstdError, 2**10)


def _pieces(stream: io.BufferedReader, codec: _Codec) -> Iterator[bytes]:
    data, awaits_end_block = b"", False
    while data or (data := stream.read(codec.feed)):
        if not (data := data.lstrip(b"\0")):  # padding
            continue
        data += stream.read(max(0, _HEADER_BYTES - len(data)))
        member, is_bgzip = codec.new_member(), bool(_BGZIP.match(data))
        if awaits_end_block and not is_bgzip:
            break
        awaits_end_block = False
        while True:
            try:
                piece = member.decompress(data)
            except codec.error as error:
                raise OSError(str(error)) from None
            if piece:
                awaits_end_block = is_bgzip
                yield piece
            if member.eof:
                break
            if not (data := stream.read(codec.feed)):
                raise EOFError("the end is missing")
        data = member.unused_data
    if awaits_end_block:
        raise EOFError("bgzip's end-of-file block is missing. To read what is there, pipe it through `gzip -dc`.")
