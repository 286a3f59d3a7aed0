"""Matrices of counts in delimited text, with labels on top, on the left, both or neither."""

import re
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Floats
from eulerray.base.errors import FormatError
from eulerray.formats.graphs.edge_list.cells import Row, rows
from eulerray.formats.graphs.edge_list.layout import separators_for
from eulerray.formats.graphs.options import Reading
from eulerray.graph.columns import is_number, listed
from eulerray.graph.edges import Edges
from eulerray.graph.matrices import labelled_edges

_DIGITS = re.compile(r"[0-9.,eE+-]*")
_MISSING = {"NA", "NaN", "<NA>"}
_R_NUMBER = re.compile(r"[VX]([0-9]+)|\[,?([0-9]+),?\]")  # what R calls a row or column without a name


class Matrix(NamedTuple):
    counts: Floats
    left: list[str] | None
    top: list[str] | None
    header_may_differ: bool = False  # the top row could be an arc, or R's names for any columns

    def edges(self, name: str) -> Edges:
        """Without labels, vertices are numbered from 0."""
        left = self.left or self.top or list(map(str, range(len(self.counts))))
        return labelled_edges(self.counts, left, self.top or left, name)


def matrix_in(data: bytes, name: str, reading: Reading) -> Matrix:
    """Raises `FormatError` within a few rows of a long edge list."""
    separators, start = separators_for(data, reading)
    faults = []
    for separator in separators:
        lines, widest = list[Row](), 0
        for row in rows(data, separator, *start):
            if not row.marked:
                lines.append(row)
                widest = max(widest, len(row.cells))
                if len(lines) > 4 * widest + 100:
                    break
        try:
            return _matrix(lines, name, whole=len(lines) <= 4 * widest + 100)
        except FormatError as fault:
            faults.append((len(lines[-1].cells) if lines else 0, fault))
    raise max(faults, key=lambda fault: fault[0])[1]


def _matrix(lines: list[Row], name: str, whole: bool) -> Matrix:
    if not lines or not whole:
        raise FormatError(f"{name} is no matrix: it has {'far more rows than columns' if lines else 'no rows'}")
    if not any(row.cells[-1] for row in lines if len(row.cells) == len(lines[-1].cells)):  # a separator ends each
        lines = [row if row.cells[-1] else row._replace(cells=row.cells[:-1]) for row in lines]
    header, body = _header_and_body(lines, name)
    width, left = len(body[0]), [cells[0] for cells in body]
    has_left = len(body) != width or _values(left) is None or (header and (len(header) < width or not header[0]))
    if header is None and len(body) != width - bool(has_left):
        raise FormatError(f"{name} is no square matrix: it has {len(body):,} rows of {width:,} cells")
    if not has_left:
        return Matrix(np.array([_values(cells) for cells in body]), None, header)
    top = header and header[len(header) - width + 1 :]
    if not all(left + (top or [])):
        raise FormatError(f"{name} has a row or a column without a label")
    by_r = top and not set(left) & set(top) and set(map(_number_by_r, left)) == set(map(_number_by_r, top))
    if top and by_r:
        left, top = list(map(_number_by_r, left)), list(map(_number_by_r, top))
    may_be_an_arc = header and len(header) == width and is_number(header[0])
    return Matrix(np.array([_values(cells[1:]) for cells in body]), left, top, bool(by_r or may_be_an_arc))


def _header_and_body(lines: list[Row], name: str) -> tuple[list[str] | None, list[list[str]]]:
    """The body is the last rows, which are numbers but for their first cell. Titles hold few numbers."""
    width, start = len(lines[-1].cells), len(lines)
    while start and len(lines[start - 1].cells) == width and _values(lines[start - 1].cells[1:]) is not None:
        start -= 1
    above, body = [row for row in lines[:start] if any(row.cells[1:])], [row.cells for row in lines[start:]]
    if not above and any(any(cells[1:]) for cells in body):
        body = body[next(i for i, cells in enumerate(body) if any(cells[1:])) :]  # below titles padded with separators
    is_square = len(body) == width and all(is_number(cells[0]) for cells in body)
    widths = (width,) if is_square else (width, width - 1)  # R writes nothing above the labels of the rows
    header = above.pop().cells if above and len(above[-1].cells) in widths else None
    for row in [*above, *lines[-1:] * (not body)]:
        if not body or 2 * sum(map(is_number, row.cells)) >= len(row.cells):
            row = lines[start - 1]
            raise FormatError(f"line {row.line:,} of {name} is not a row of {width:,} counts: {listed(row.cells)}")
    if header is None and len(body) > 1:
        corner, left = body[0][0], [cells[0] for cells in body[1:]]
        if not corner or (not is_number(corner) and all(map(is_number, left))):
            header = body.pop(0)
    return header, body


def _values(cells: list[str]) -> list[float] | None:
    """An empty or missing cell counts 0. None unless all are numbers."""
    cells = ["" if cell in _MISSING else cell for cell in cells]
    if not _DIGITS.fullmatch("".join(cells)):
        return None
    try:
        return [float((re.sub(",(?=[0-9]{1,2}$)", ".", cell) if "," in cell else cell) or 0) for cell in cells]
    except ValueError:
        return None


def _number_by_r(label: str) -> str:
    return found[1] or found[2] if (found := _R_NUMBER.fullmatch(label)) else label
