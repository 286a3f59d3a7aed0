"""Tables as Markdown, database shells and data frames print them: a rule under the header, and bars or columns."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, pairwise, takewhile

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.graphs.lines import numbered_lines
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.tables import read_table
from eulerray.graph.edges import Edges

_BAR = re.compile(r"(?<!\\)[|│┆║┃]")
_RULE = re.compile(r"[-=:+|\s\u2500-\u257f]+")
_DASHES = re.compile("[-=─═━╌]+")
_TALLY = re.compile(r"[(│\s]*+(?:shape: \(([\d_]{1,18}), \d+\)$|(\d{1,18}) rows?\b)")
_OMISSIONS = {"·", "…", "...", "⋮"}
_PREAMBLE_LINES = 30

_Table = dict[int, list[str]]  # the cells of each line that is a row


def shows(head: bytes) -> bool:
    lines = [line for _, line in numbered_lines(head)]
    tallied = len(lines) > 2 and "|" in lines[0] and re.fullmatch(r"\(\d+ rows?\)", lines[-1])
    if tallied or (lines and _opens(lines[0])):
        return True
    return any(_underlines(*pair) for pair in islice(pairwise(lines), _PREAMBLE_LINES))


def _underlines(above: str, line: str) -> bool:
    """Whether a line is the rule under a row of several cells."""
    if not _is_rule(line) or line.startswith("│") or _is_rule(above) or above.startswith(("%", "# ")):
        return False
    if _BAR.search(above):
        return len(_cells(above)) > 1 and (len(_DASHES.findall(line)) > 1 or line[0] in "├╞")
    return _marks_columns(line) and len(above.split()) >= len(line.split()) - 1


def _opens(line: str) -> bool:
    """Whether a first line is a rule with columns, which has no header above it."""
    return _is_rule(line) and (_marks_columns(line) or (line[0] in "+|" and len(_DASHES.findall(line)) > 1))


def _marks_columns(rule: str) -> bool:
    runs = rule.split()
    return len(runs) > 1 and set(rule) in ({"-", " "}, {"=", " "}) and ("  " in rule or min(map(len, runs)) > 3)


def _is_rule(line: str) -> bool:
    """An arc between two vertices called `-` is none."""
    return bool(_RULE.fullmatch(line) and re.search(r"[-=─═━╌]{2}|^\s*\|:?-|:-|-:|-\+-|^([-=])(  \1)+$", line))


def read_printed(data: bytes, name: str, reading: Reading) -> Edges:
    lines = {number: line for number, line in enumerate(data.decode().split("\n")) if line.strip()}
    top = next(iter(lines), 0)
    pairs = islice(pairwise(lines), _PREAMBLE_LINES)
    first, rule = next(((i, j) for i, j in pairs if _underlines(lines[i].strip(), lines[j].strip())), (top, None))
    if lines and _opens(lines[top].strip()):
        first = next((i for i in lines if i > top), top)
    while _BAR.match(lines.get(first - 1, "").lstrip()):
        first -= 1
    if _BAR.search(lines.get(first, "")):
        table = _without_types(_between_bars(lines, first, name), lines, rule)
    elif first != top or rule:
        table = _in_columns(lines, first, lines[rule or top], name)
    else:
        raise FormatError(f"{name} has no table with a rule under its header")
    if not table:
        raise FormatError(f"{name} has no arcs")
    _check_whole(table, lines, name)
    # A header that is not one of the usual is a header all the same, but a box may have none.
    header = reading.header
    if header is None and rule is not None and rule < max(table) and any(table[min(table)]):
        header = True
    rows = (table.get(i, []) for i in range(max(table) + 1))
    return read_rows(rows, name, replace(reading, header=header, comments=False))


def read_rows(rows: Iterable[Sequence[str]], name: str, reading: Reading) -> Edges:
    """Cells that are cut already. Empty rows keep the lines' numbers."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return read_table(text.getvalue().encode(), name, replace(reading, separator=","))


def _without_types(table: _Table, lines: dict[int, str], rule: int | None) -> _Table:
    """DuckDB and Polars put the types under the names."""
    by_polars = any(line.startswith("shape: (") for line in lines.values())
    if rule is None or len(table) < 2 or not (by_polars or lines[min(table)].lstrip().startswith("│")):
        return table
    names, types = islice(table, 2)
    has_types = (types < rule < max(table)) or (
        by_polars and _is_rule(lines.get(types + 1, "")) and types + 1 < max(table)
    )
    return {i: cells for i, cells in table.items() if i == names or i > max(rule, types)} if has_types else table


def _check_whole(table: _Table, lines: dict[int, str], name: str) -> None:
    for i, line in lines.items():
        cells = table.get(i, [])
        is_cut = line.lstrip().startswith("│") and any(cell.endswith("…") for cell in cells)
        if is_cut or (cells and set(cells) <= _OMISSIONS) or line.startswith("only showing top"):
            raise FormatError(f"line {i + 1:,} of {name} shows that a part of the table was left out; export a CSV")
        tally = None if cells else _TALLY.match(line)
        if tally and (tally[1] or tally[2]).replace("_", "") != str(len(table) - 1):
            raise FormatError(f"{name} has {counted(len(table) - 1, 'row')}, but line {i + 1:,} counts others")


def _between_bars(lines: dict[int, str], first: int, name: str) -> _Table:
    table, has_ended = _Table(), False
    framed = bool(_BAR.match(lines[first].strip()))
    for i, line in ((i, line.strip()) for i, line in lines.items() if i >= first):
        if _is_rule(line):
            if len(table) > 1 and i - 1 in table and (i - 2 not in lines or table[i - 1] == table.get(first)):
                raise FormatError(f"line {i:,} of {name} begins a second table; keep one table a file")
        elif not _BAR.search(line) or (line.startswith("│") and _TALLY.match(line) and i - 1 not in table):
            has_ended = True
        elif has_ended:
            raise FormatError(f"line {i + 1:,} of {name} has bars, but the table has ended; keep one table a file")
        else:
            table[i] = _cells(line, framed)
    return table


def _cells(line: str, framed: bool = True) -> list[str]:
    cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(line)]
    if framed:
        cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    return [re.sub(r"^(`|\*\*)(.+)\1$", r"\2", cell) for cell in cells]


def _in_columns(lines: dict[int, str], first: int, rule: str, name: str) -> _Table:
    """Each run of dashes begins a column. Programs disagree on the width of letters beyond ASCII, so gaps go first."""
    starts = [0, *(run.start() for run in islice(_DASHES.finditer(rule), 1, None))]
    table = _Table()
    for i, line in lines.items():
        if i < first or _is_rule(line) or re.match(r"\(?\d+ rows?\b", line):
            continue
        cells = re.split(r"\s\s+", line.strip())
        if len(cells) != len(starts):
            cuts = list(takewhile(len(line).__gt__, starts))
            if not all(line[cut - 1].isspace() for cut in cuts[1:]):
                raise FormatError(f"line {i + 1:,} of {name} does not keep to the columns of the rule; export a CSV")
            cells = [line[start:end].strip() for start, end in pairwise([*cuts, len(line)])]
        table[i] = cells
    return table
