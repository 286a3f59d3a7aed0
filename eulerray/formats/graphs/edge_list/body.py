"""The rows of an edge list below its titles and header."""

import logging
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.base.text import counted, option
from eulerray.formats.graphs.edge_list.cells import MARKS, WHITE_SPACE, Row, regular_columns, rows
from eulerray.formats.graphs.edge_list.layout import Layout
from eulerray.formats.graphs.formulas import restored
from eulerray.formats.graphs.options import either
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import check_shape

_BATCH_ROWS = 1 << 15
_log = logging.getLogger(__name__)


class Body:
    def __init__(self, data: bytes, name: str, layout: Layout, comments: bool | None) -> None:
        self._data, self._name, self._layout, self._comments = data, name, layout, comments
        self._noticed = False

    def place(self, row: Row) -> str:
        return f"line {row.line:,} of {self._name}"

    def rows(self, first: Row) -> Iterator[Row]:
        found = rows(self._data, self._layout.separator, first.offset, first.line)
        return (row for row in found if not (row.marked and self.is_comment(row)))

    def row(self, first: Row, index: int) -> Row:
        return next(islice(self.rows(first), index, None))

    def columns(self, first: Row, header: Row | None) -> list[pa.ChunkedArray]:
        """The cells from a row on. Only under a header may a row leave out its last cells."""
        columns = self._columns(first, header)
        return restored(columns) if b"'" in self._data else columns

    def _columns(self, first: Row, header: Row | None) -> list[pa.ChunkedArray]:
        separator = self._layout.separator
        width = len(header.cells) if header else self._layout.width
        if (columns := regular_columns(self._data, separator, first.offset, width)) is not None:
            return columns
        check_shape(self._name, width, self._data.count(b"\n"), len(self._data))
        may_be_short = header is not None and separator != WHITE_SPACE
        fitted = (self._fitted(row, width, may_be_short) for row in self.rows(first))
        batches = []
        while batch := list(islice(fitted, _BATCH_ROWS)):
            batches.append([from_texts(cells) for cells in zip(*batch, strict=True)])
        return [pa.chunked_array([batch[i] for batch in batches], pa.string()) for i in range(width)]

    def _fitted(self, row: Row, width: int, may_be_short: bool) -> list[str]:
        cells = row.cells
        if row.open_quote:
            raise FormatError(f'{self.place(row)} opens a quote that does not close; within quotes, write " as ""')
        if len(cells) == width:
            return cells
        if len(cells) < width and (may_be_short or len(cells) == 1 or width == 2):
            return cells + [""] * (width - len(cells))
        if len(cells) > width and not any(cells[width:]) and (width == 2 or len(cells) == self._layout.width):
            return cells[:width]
        raise self.misfit(row, width)

    def misfit(self, row: Row, width: int) -> FormatError:
        separator = {" ": "a space", "\t": "a tab"}.get(self._layout.separator, repr(self._layout.separator))
        return FormatError(
            f"{self.place(row)} has {counted(len(row.cells), 'cell')} where the table has {width}: "
            f"{listed(row.cells)}\nPut quotes around a label with {separator} in it, begin a remark with `# `, "
            f"or name another {option('separator')}. For lists of neighbours, give {option('format', 'adjacency')}."
        )

    def is_comment(self, row: Row) -> bool:
        """A line that begins with # or % may be an arc from a vertex such as #python."""
        if not row.marked or self._comments is not None:
            return row.marked and bool(self._comments)
        if len(row.cells) < 2 or (len(row.cells) != self._layout.width and row.cells[0] in MARKS):
            return True
        if row.cells[0] in self._marked_labels:
            return False
        if len(row.cells) != self._layout.width or re.match(r"[#%]([#%\s]|$)", row.cells[0]):
            return True
        if self._marked_labels or self._layout.separator not in (WHITE_SPACE, "\t"):
            raise FormatError(
                f"{self.place(row)} may be a comment or an arc: {listed(row.cells)}\n{either('comments')}"
            )
        if not self._noticed:
            _log.warning(f"{self.place(row)} was taken for a comment; {option('comments', False)} makes it an arc")
            self._noticed = True
        return True

    @cached_property
    def _marked_labels(self) -> set[str]:
        """Cells that begin with a mark where no comment could."""
        last_mark, found = max(self._data.rfind(mark.encode()) for mark in MARKS), set[str]()
        for row in rows(self._data, self._layout.separator):
            if row.offset > last_mark:
                break
            if not re.match(r"[#%]([#%\s]|$)", row.cells[0]):
                found.update(cell for cell in row.cells[1:] if cell.startswith(MARKS))
        return found
