"""Delimited text, cut into cells.

Arrow reads what is regular. It knows nothing of line numbers, comments, ragged rows or spaces before a quote,
and lets an open quote swallow the rest of a file, so `rows` serves for those.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from eulerray.graph.arrow import from_numpy, to_numpy

LONGEST_LINE = 16_000_000
BLANKS = " \t\n\f\0\xa0\u3000\ufeff"  # what is trimmed from a cell
MARKS = ("#", "%")
WHITE_SPACE = " "
_EMPTY_LINES = re.compile(b"\n+")


class Row(NamedTuple):
    line: int
    offset: int
    cells: list[str]
    marked: bool  # it begins as a comment does
    open_quote: bool


def rows(data: bytes, separator: str, offset: int = 0, line: int = 1) -> Iterator[Row]:
    """The rows that hold anything, from the beginning of this line on."""
    spaced = separator == WHITE_SPACE
    special = re.compile(rb'["{(#]' if spaced else b'"')
    indent = b" " if separator == "\t" else b" \t"
    while offset < len(data):
        if data[offset] == ord("\n") and (gap := _EMPTY_LINES.match(data, offset)):
            offset, line = gap.end(), line + gap.end() - offset
        end = data.find(b"\n", offset)
        end = len(data) if end < 0 else end
        text = data[offset:end]
        marked, open_quote, height = text.lstrip(indent).startswith((b"#", b"%")), False, 1
        if special.search(text):
            parts, end, open_quote = _quoted_row(data, separator, offset, end if marked else len(data))
            height += data.count(b"\n", offset, end)
        else:
            parts = text.split(None if spaced else separator.encode())
        cells = [part.decode().strip(BLANKS) for part in parts]
        if any(cells):
            yield Row(line, offset, cells, marked, open_quote)
        offset, line = end + 1, line + height


@cache
def _cell_pattern(separator: str) -> re.Pattern[bytes]:
    quoted = r'"(?P<quoted>(?:[^"]++|"")*+)"'
    if separator == WHITE_SPACE:
        # NetworkX writes tuples as labels, and attributes as a dictionary, with their spaces.
        bare = r"(?P<bare>\([^()\n]*\)|\{(?:'.*)?\}|\S*)"
        return re.compile(rf"[^\S\n]*(?:{quoted}|{bare})(?:(?P<last>[^\S\n]*(?=\n|\Z))|[^\S\n]+)".encode())
    gap, sign = " *" if separator == "\t" else r"[ \t]*", re.escape(separator)
    return re.compile(rf"{gap}(?:{quoted}{gap}|(?P<bare>[^{sign}\n]*))(?:(?P<last>(?=\n|\Z))|{sign})".encode())


def _quoted_row(data: bytes, separator: str, offset: int, stop: int) -> tuple[list[bytes], int, bool]:
    """The cells, the row's end, and whether a quote was left open."""
    cells: list[bytes] = []
    pattern, open_quote = _cell_pattern(separator), False
    while cell := pattern.match(data, offset, stop):
        if (bare := cell["bare"]) is None:
            cells.append(cell["quoted"].replace(b'""', b'"'))
        elif bare == b"#" and separator == WHITE_SPACE and len(cells) >= 2 and cell["last"] is None:
            end = data.find(b"\n", offset, stop)  # the rest is a remark
            return cells, stop if end < 0 else end, open_quote
        else:
            cells.append(bare)
            open_quote |= bare.startswith(b'"') and bare.count(b'"') % 2 == 1
        offset = cell.end()
        if cell["last"] is not None:
            break
    return cells, offset, open_quote


def regular_columns(data: bytes, separator: str, offset: int, width: int) -> list[pa.ChunkedArray] | None:
    """The columns from this offset on, or None unless every line is plainly a row of this width."""

    def holds(*signs: bytes) -> bool:
        return any(data.find(sign, offset) >= 0 for sign in signs)

    body, quotes = pa.py_buffer(data).slice(offset), holds(b'"')
    if holds(b"#", b"%") and _matches(body, r"(?m)^[ \t]*[#%]"):
        return None
    if separator == WHITE_SPACE and (quotes or holds(b"\t", b"\v", b"\f", b"(", b"#", b"{'")):
        return None
    sign = rf"\x{ord(separator):02x}"
    cell = rf'("([^"]|"")*"|[^"{sign}\n]*)'
    if quotes and not _matches(body, rf"\A({cell}[{sign}\n])*{cell}\z"):
        return None
    names = [str(i) for i in range(width)]
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=names, block_size=LONGEST_LINE + 2),
            csv.ParseOptions(delimiter=separator, newlines_in_values=quotes),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    # A search for one byte is the quickest, and a blank's first will do.
    padded = quotes or holds(*(blank.encode()[:1] for blank in BLANKS if blank not in (separator, "\n")))
    columns = [pc.utf8_trim(column, BLANKS) if padded else column for column in table.columns]
    if separator == WHITE_SPACE:
        return columns if all(map(is_full, columns)) else None
    if any(map(is_full, columns)):
        return columns
    filled = from_numpy(np.any([to_numpy(pc.binary_length(column)) for column in columns], axis=0))
    return [column.filter(filled) for column in columns]


def is_full(column: pa.ChunkedArray) -> bool:
    return bool(pc.min(pc.binary_length(column)).as_py() != 0)


def _matches(body: pa.Buffer, pattern: str) -> bool:
    """By Arrow's regular expressions, which take linear time."""
    bounds = pa.py_buffer(np.array([0, body.size], np.int64))
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, bounds, body])
    return bool(pc.match_substring_regex(whole, pattern)[0].as_py())
