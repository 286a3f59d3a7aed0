"""Excel and OpenDocument workbooks, through calamine."""

import io
import logging
import re
import unicodedata
import zipfile
from typing import Any

from eulerray.base.errors import FormatError, InputError, OptionError, TooLargeError
from eulerray.base.extras import extra
from eulerray.base.text import counted, option, quoted, size
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.printed import read_rows
from eulerray.graph.columns import Choice, is_name, listed, usual_pairs
from eulerray.graph.edges import Edges

MOST_CELLS = 20_000_000
LARGEST_CONTENT = 1_000_000_000

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^<>/]*>')
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?table(|-row|-cell)(?=[\s/>])([^<>]*)")
_log = logging.getLogger(__name__)


def read_sheet(data: bytes, name: str, reading: Reading) -> Edges:
    try:
        if data.startswith(b"PK"):
            _check_archive(data, name)
        workbook = extra("python_calamine", f"{name} is a workbook, which").load_workbook(io.BytesIO(data))
        title = _chosen(workbook, reading.sheet, name)
        cells = _cells(workbook.get_sheet_by_name(title))
    except BaseException as error:
        # A panic in calamine is no `Exception`.
        if isinstance(error, InputError) or not (isinstance(error, Exception) or "Panic" in type(error).__name__):
            raise
        raise FormatError(f"{name} is a zip archive or a workbook that cannot be read: {quoted(error)}") from None
    margin = min((next(i for i, cell in enumerate(row) if cell != "") for row in cells if set(row) - {""}), default=0)
    rows = ([_text(cell) for cell in row[margin:]] for row in cells)
    return read_rows(rows, f"the sheet {quoted(title)} of {name}", reading)


def _cells(sheet: Any) -> list[list[object]]:
    """A cell that is merged with those below it holds for each of their rows."""
    cells: list[list[object]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(cells) and left < len(cells[top]) and cells[top][left] != "":
            for row in range(top + 1, min(bottom + 1, len(cells))):
                if cells[row][left] != "":
                    break
                cells[row][left] = cells[top][left]
    return cells


def _check_archive(data: bytes, name: str) -> None:
    """Calamine makes room for every cell up to the farthest, and ends the process if it cannot."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            raise FormatError(f"{name} is a zip archive; unpack it first")
        if sum(part.file_size for part in archive.infolist()) > LARGEST_CONTENT:
            raise TooLargeError(f"{name} unpacks to more than {size(LARGEST_CONTENT)}; save the sheet as CSV")
        for part in archive.namelist():
            if part == "content.xml" or part.startswith("xl/worksheets/"):
                span = (_ods_span if part == "content.xml" else _xlsx_span)(archive.read(part))
                if span > MOST_CELLS:
                    raise TooLargeError(f"{name} spans {span:,} cells; the limit is {MOST_CELLS:,}")


def _xlsx_span(sheet: bytes) -> int:
    width = height = 0
    for cell in _FILLED_CELL.finditer(sheet):
        width = max(width, sum((letter - ord("@")) * 26**i for i, letter in enumerate(cell[1][::-1])))
        height = max(height, int(cell[2]))
    return width * height


def _ods_span(content: bytes) -> int:
    """Of all sheets together, since they are read at once."""
    earlier = width = height = row = column = 0
    for kind, attributes in map(re.Match.groups, _ODS_ELEMENT.finditer(content)):
        times = int(repeats[1]) if (repeats := re.search(rb"-repeated=.([0-9]{1,18})", attributes)) else 1
        if kind == b"":
            earlier, width, height, row = earlier + width * height, 0, 0, 0
        elif kind == b"-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                width, height = max(width, column), row
    return earlier + width * height


def _chosen(workbook: Any, choice: Choice, name: str) -> str:
    """By its name or number. Else the only sheet with cells, or the only one with a usual header."""
    titles: list[str] = workbook.sheet_names
    if choice is not None:
        found = [title for title in titles if title.casefold() == str(choice).casefold() and isinstance(choice, str)]
        if not found and not is_name(choice) and 1 <= int(choice) <= len(titles):
            return titles[int(choice) - 1]
        if not found:
            raise OptionError(f"{option('sheet', choice)}: {name} has no such sheet; it has {listed(titles)}")
        return found[0]
    tops = {title: top for title in titles if (top := workbook.get_sheet_by_name(title).to_python(nrows=30))}
    if not tops:
        raise FormatError(f"{name} is empty")
    if len(tops) == 1:
        return next(iter(tops))
    headed = [title for title, top in tops.items() if any(usual_pairs(list(map(str, row))) for row in top)]
    if len(headed) != 1:
        raise OptionError(f"{name} has {counted(len(tops), 'sheet')}: {listed(list(tops))}; name the {option('sheet')}")
    _log.warning(f"{name}: reading the sheet {quoted(headed[0])}; {option('sheet')} picks another")
    return headed[0]


def _text(cell: object) -> str:
    """A sheet holds every number as a float."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return unicodedata.normalize("NFC", re.sub("\r\n?", "\n", str(cell)))
