"""Shuffles as FASTA."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.text import printable
from eulerray.formats.sequences.records import Record

_LINES_WORTH_NUMPY = 40
_HARMLESS = bytes(range(ord(" "), ord("~") + 1)) + b"\t\n"


def fasta_pieces(records: list[Record], copies: Bytes, suffixes: list[bytes], width: int) -> Iterator[bytes]:
    """Each record's copies in turn. A `width` of 0 puts a sequence on one line."""
    start, rows = 0, [row.data for row in copies]
    for record in records:
        stop = start + len(record.letters)
        for header, row in zip(_headers(record, suffixes), rows, strict=True):
            yield header
            yield _wrapped(row[start:stop], width or len(row) + 1)
        start = stop


def token_pieces(record: Record, copies: Iterator[NDArray[Any]], suffixes: list[bytes], width: int) -> Iterator[bytes]:
    """One record's copies, with commas between the tokens if it had any."""
    separator = b"," if b"," in record.letters else b" "
    for header, copy in zip(_headers(record, suffixes), copies, strict=True):
        tokens, step = copy.tolist(), width or len(copy) + 1
        yield header
        yield b"".join([separator.join(tokens[i : i + step]) + b"\n" for i in range(0, len(tokens), step)])


def _headers(record: Record, suffixes: list[bytes]) -> list[bytes]:
    id_ = record.id
    description = record.header[len(id_) :]
    return [b">%s%s%s\n" % (id_, suffix, description) for suffix in suffixes]


def for_terminal(piece: bytes) -> bytes:
    """With the control characters of headers and tokens escaped."""
    if not piece.translate(None, _HARMLESS):
        return piece
    return printable(piece.decode(errors="replace"), keep="\t\n").encode()


def _wrapped(letters: memoryview, width: int) -> bytes:
    if len(letters) < _LINES_WORTH_NUMPY * width:
        text = letters.tobytes()
        return b"".join([text[i : i + width] + b"\n" for i in range(0, len(text), width)])
    full_lines = len(letters) // width
    lines = np.full((full_lines, width + 1), ord("\n"), np.uint8)
    lines[:, :width] = np.frombuffer(letters, np.uint8, full_lines * width).reshape(full_lines, width)
    return b"".join([lines.data, _wrapped(letters[full_lines * width :], width)])
