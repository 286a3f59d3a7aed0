"""Shuffles as FASTA."""

from collections.abc import Iterator

import numpy as np

from eulerray.base.arrays import Bytes
from eulerray.base.text import printable
from eulerray.formats.sequences.reading import Record

_LINES_WORTH_NUMPY = 40


def fasta_pieces(records: list[Record], copies: Bytes, suffixes: list[bytes], width: int) -> Iterator[bytes]:
    """Each record's copies in turn. A `width` of 0 puts a sequence on one line."""
    start, rows = 0, [row.data for row in copies]
    for record in records:
        id_, stop = record.id, start + len(record.letters)
        description = record.header[len(id_) :]
        for suffix, row in zip(suffixes, rows, strict=True):
            yield b">%s%s%s\n" % (id_, suffix, description)
            yield _wrapped(row[start:stop], width or len(row) + 1)
        start = stop


def for_terminal(record: Record) -> Record:
    """With the control characters of its header escaped."""
    return record._replace(header=printable(record.header.decode(errors="replace"), keep="\t").encode())


def _wrapped(letters: memoryview, width: int) -> bytes:
    if len(letters) < _LINES_WORTH_NUMPY * width:
        text = letters.tobytes()
        return b"".join([text[i : i + width] + b"\n" for i in range(0, len(text), width)])
    full_lines = len(letters) // width
    lines = np.full((full_lines, width + 1), ord("\n"), np.uint8)
    lines[:, :width] = np.frombuffer(letters, np.uint8, full_lines * width).reshape(full_lines, width)
    return b"".join([lines.data, _wrapped(letters[full_lines * width :], width)])
