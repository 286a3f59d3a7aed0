"""Tables as Markdown, database shells and data frames print them: a rule under the header, and bars or columns."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.graphs.lines import numbered_lines
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.tables import read_table
from eulerray.graph.edges import Edges

_BAR = re.compile(r"(?<!\\)[|│┆║┃]")
_RULE = re.compile(r"[-=:+|\s\u2500-\u257f]+")
_DASHES = re.compile("[-=─═━╌]+")
_TALLY = re.compile(r"[(│\s]*+(?:shape: \((\d{1,18}), \d+\)$|(\d{1,18}) rows?\b)")
_OMISSIONS = {"·", "…", "...", "⋮"}
_PREAMBLE_LINES = 30


def shows(head: bytes) -> bool:
    lines = [line for _, line in numbered_lines(head)]
    tallied = len(lines) > 2 and "|" in lines[0] and re.fullmatch(r"\(\d+ rows?\)", lines[-1])
    return bool(tallied) or any(_underlines(*pair) for pair in islice(pairwise(lines), _PREAMBLE_LINES))


def _underlines(above: str, line: str) -> bool:
    """Whether a line is the rule under a row of several cells."""
    if not _is_rule(line) or line.startswith("│") or _is_rule(above) or above.startswith(("%", "# ")):
        return False
    if _BAR.search(above):
        return len(_cells(above)) > 1 and (len(_DASHES.findall(line)) > 1 or line[0] in "├╞")
    return len(runs := line.split()) > 1 and set(line) <= set("- ") and len(above.split()) >= len(runs)


def _is_rule(line: str) -> bool:
    """An arc between two vertices called `-` is none."""
    return bool(_RULE.fullmatch(line) and re.search(r"[-=─═━╌]{2}|^\s*\|:?-|:-|-:", line))


def read_printed(data: bytes, name: str, reading: Reading) -> Edges:
    lines = data.decode().split("\n")
    filled = [i for i, line in enumerate(lines) if line.strip()]
    rule = next((j for i, j in pairwise(filled) if _underlines(lines[i].strip(), lines[j].strip())), None)
    first = filled[max(filled.index(rule) - 1, 0)] if rule else filled[0] if filled else 0
    if _BAR.search(lines[first]):
        # DuckDB and Polars put types under the names, and a box without a header has its rule under the last row.
        while first and _BAR.match(lines[first - 1].lstrip()):
            first -= 1
        table = _between_bars(lines, first, name)
    elif rule:
        table = _in_columns(lines, first, rule)
    else:
        raise FormatError(f"{name} has no table with a rule under its header")
    if rule and lines[first].lstrip().startswith("│"):
        table = {i: cells for i, cells in table.items() if i == first or i > rule}
    for i, cells in table.items():
        if set(cells) <= _OMISSIONS or (lines[i].lstrip().startswith("│") and any(c.endswith("…") for c in cells)):
            raise FormatError(f"line {i + 1:,} of {name} shows that a part of the table was left out; export it as CSV")
    for i in filled:
        if i not in table and (tally := _TALLY.match(lines[i])) and int(tally[1] or tally[2]) != len(table) - 1:
            raise FormatError(f"{name} has {counted(len(table) - 1, 'row')}, but line {i + 1:,} counts others")
    # A header that is not one of the usual is a header all the same, but a box may have none.
    header = reading.header if reading.header is not None else (rule is not None and rule < max(table)) or None
    if header and not any(table[first]):
        header = None
    return read_rows(
        (table.get(i, []) for i in range(len(lines))), name, replace(reading, header=header, comments=False)
    )


def read_rows(rows: Iterable[Sequence[str]], name: str, reading: Reading) -> Edges:
    """Cells that are cut already. Empty rows keep the lines' numbers."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return read_table(text.getvalue().encode(), name, replace(reading, separator=","))


def _between_bars(lines: list[str], first: int, name: str) -> dict[int, list[str]]:
    table, has_ended = dict[int, list[str]](), False
    framed = bool(_BAR.match(lines[first].strip()))
    for i, line in enumerate(map(str.strip, lines[first:]), first):
        if (
            _is_rule(line)
            and len(table) > 1
            and i - 1 in table
            and (not lines[i - 2].strip() or table[i - 1] == table[first])
        ):
            raise FormatError(f"line {i:,} of {name} begins a second table; keep one table a file")
        if not line or _is_rule(line):
            continue
        if not _BAR.search(line) or (line.startswith("│") and _TALLY.match(line) and i - 1 not in table):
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


def _in_columns(lines: list[str], first: int, rule: int) -> dict[int, list[str]]:
    """Each run of dashes begins a column."""
    starts = [0, *(run.start() for run in islice(_DASHES.finditer(lines[rule]), 1, None))]
    return {
        i: [
            line[start:end].strip() for start, end in zip(starts, [*starts[1:], None], strict=True) if start < len(line)
        ]
        for i, line in enumerate(lines[first:], first)
        if line.strip() and not _is_rule(line) and not re.match(r"\(?\d+ rows?\b", line)
    }
