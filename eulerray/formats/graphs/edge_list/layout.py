"""What the first rows of an edge list say: the separator, and where the header or the first arc is."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from eulerray.formats.graphs.edge_list.cells import WHITE_SPACE, Row, rows
from eulerray.formats.graphs.options import Reading
from eulerray.graph.columns import folded, is_name, is_number, possible_ends, usual_pairs

_SEPARATORS = ["\t", ";", ",", "|", WHITE_SPACE]
_SAMPLE_ROWS = 500
_TITLE_ROWS = 30  # above a header, apart from comments


class Layout(NamedTuple):
    separator: str
    sample: list[Row]  # the first rows, with comments and titles
    width: int  # the usual number of cells
    header: Row | None  # a row that has the usual or the chosen names

    @property
    def plain(self) -> list[Row]:
        """The sample without what may be comments, unless that is all of it."""
        return [row for row in self.sample if not row.marked] or self.sample


def layout_of(data: bytes, reading: Reading) -> Layout:
    separators, start = separators_for(data, reading)
    layouts = [_tried(data, separator, start, reading) for separator in separators]
    headed = [layout for layout in layouts if layout.header and not layout.header.marked and layout.width > 1]
    return headed[0] if headed else max(layouts, key=lambda layout: _plausibility(layout, reading))


def separators_for(data: bytes, reading: Reading) -> tuple[list[str], tuple[int, int]]:
    """Those to try, and the offset and line at which the rows begin."""
    hint = re.match(rb'(?i)"?sep=([\t -~])"?[,;\t ]*\n', data)  # Excel's
    ours = re.match(rb'"?source"?([,\t])"?target"?(?:\1|\n)', data)  # whatever the other columns are called
    by_r = re.match(rb"( )++\[,1\] ", data)  # a matrix, as it prints one
    given = reading.separator or ((found := hint or ours or by_r) and found[1].decode())
    return [given] if given else _SEPARATORS, (hint.end(), 2) if hint else (0, 1)


def header_names(row: Row) -> list[str]:
    """A header may be written as a comment."""
    if not row.marked or (first := row.cells[0].lstrip("#% \t")) == row.cells[0]:
        return row.cells
    return [first, *row.cells[1:]] if first else row.cells


def _tried(data: bytes, separator: str, start: tuple[int, int], reading: Reading) -> Layout:
    sample, unmarked = [], 0
    for row in islice(rows(data, separator, *start), 20 * _SAMPLE_ROWS):
        sample.append(row)
        unmarked += not row.marked
        if unmarked == _SAMPLE_ROWS:
            break
    widths = Counter(len(row.cells) for row in reversed(Layout(separator, sample, 0, None).plain))
    width = max(widths, key=lambda width: (widths[width], width > 1), default=0)
    if reading.header is not False and (place := _above_row_names(data, sample, width)) is not None:
        sample[place] = sample[place]._replace(cells=["", *sample[place].cells])
    header = None if reading.header is False else _header(sample, separator, width, reading)
    return Layout(separator, sample, max(width, 2 * bool(header)), header)


def _above_row_names(data: bytes, sample: list[Row], width: int) -> int | None:
    """The place of a header that is one cell short because the rows have names, as R and pandas print them."""
    places = [place for place, row in enumerate(sample) if not row.marked]
    first = next((i for i, place in enumerate(places) if len(sample[place].cells) == width), 0)
    if width < 3 or not first:
        return None
    header, body = sample[places[first - 1]], [sample[place] for place in places[first:]]
    if len(header.cells) != width - 1 or {len(row.cells) for row in body} != {width} or not all(header.cells):
        return None
    columns = list(zip(*(row.cells for row in body), strict=True))
    if len(set(columns[0])) < len(body) or not any(columns[-1]):
        return None
    pair = next(iter(usual_pairs(header.cells)), None)
    tail, head = map(header.cells.index, pair) if pair else possible_ends(header.cells) or (0, 1)

    def shared(shift: int) -> float:
        tails, heads = set(columns[tail + shift]), set(columns[head + shift])
        return len(tails & heads) / len(tails | heads)

    # The header may as well lack the name of a last column. R quotes names and row names, but no numbers.
    if data.startswith(b'"', header.offset) and data.startswith(b'"', body[0].offset):
        is_named = shared(1) >= shared(0) or all(cell.isdigit() for cell in columns[0])
    elif numbers_the_rows(columns[0]) and not any(map(is_number, header.cells)) and shared(1):
        is_named = shared(1) >= shared(0) and not set(header.cells) & {cell for row in body for cell in row.cells}
    else:
        is_named = bool(pair or possible_ends(header.cells)) and shared(1) > shared(0)
    return places[first - 1] if is_named else None


def numbers_the_rows(column: Sequence[str]) -> bool:
    """From 0 as pandas does, or from 1 as R does, which prints `[1,]` in a matrix and `1:` in a data.table."""
    numbers = [cell.strip("[,]:") for cell in column]
    return any(numbers == list(map(str, range(start, start + len(column)))) for start in (0, 1))


def _header(sample: list[Row], separator: str, width: int, reading: Reading) -> Row | None:
    chosen = [folded(str(choice)) for choice in (reading.source, reading.target) if is_name(choice)]

    def has_the_names(names: Sequence[str]) -> bool:
        return len(names) > 1 and (set(chosen) <= set(map(folded, names)) if chosen else bool(usual_pairs(names)))

    unmarked = [row for row in sample if not row.marked][:_TITLE_ROWS]
    for row in unmarked:
        # In a list with spaces, a title such as "Flights from Oslo to Rome" has the names too.
        if has_the_names(row.cells) and (separator != WHITE_SPACE or len(row.cells) == width):
            return row
    for row in reversed([row for row in sample if not unmarked or row.line < unmarked[0].line]):
        names = header_names(row)
        if separator == WHITE_SPACE and names[0] in ("#", "%"):
            names = names[1:]
        if len(names) == width and has_the_names(names):
            return row._replace(cells=names)
    return None


def _plausibility(layout: Layout, reading: Reading) -> tuple[bool, bool, float, int]:
    """The right separator cuts most rows alike, and gives tails that are also heads."""
    alike = [row.cells for row in layout.plain if len(row.cells) == layout.width > 1]
    share = len(alike) / max(len(layout.plain), 1)
    tail, head = (
        int(choice) - 1 if choice and not is_name(choice) else usual
        for usual, choice in enumerate([reading.source, reading.target])
    )
    linked = max(tail, head) < layout.width and bool({row[tail] for row in alike} & {row[head] for row in alike} - {""})
    spaced = layout.separator == WHITE_SPACE
    return share >= 0.5, linked, share if linked or not spaced else 0, 0 if spaced else layout.width
