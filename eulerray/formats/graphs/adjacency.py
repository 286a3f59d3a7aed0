"""Adjacency lists: a vertex, then the heads of its arcs, as `a b c`, `a: b c` or `a -> b,c`."""

import re
from functools import cache
from itertools import islice

from eulerray.base.errors import FormatError
from eulerray.base.text import option
from eulerray.formats.graphs.lines import numbered_lines, on_lines
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, check_growth, edges_in

_ARROW, _COLON, _TIGHT_COLON = re.compile(r"--?>|→"), re.compile(r":(?!\S)"), re.compile(":")
_SEPARATORS = [r",;\s", r"\s", "\t", ",", ";", "|"]
_COMMENTS = ("#", "%", "//")
_SAMPLE_LINES = 1_000
_BY_NETWORKX = re.compile(rb"#.*\n# GMT \w{3} \w{3} .*\n#")
_NOT_A_HEAD = re.compile(r"\s:\s|\[\s*+\w++\s*+=|(^|\s)\{.*+(?<=\})")  # an event's name, or attributes

_Sign = re.Pattern[str] | None


def shows(head: bytes) -> bool:
    """Only an arrow, a colon or NetworkX's preamble tells it from an edge list."""
    sample = _sample(head)
    if (sign := _sign(sample, [_ARROW, _COLON])) is None or _BY_NETWORKX.match(head):
        return bool(_BY_NETWORKX.match(head))
    if any(re.search(r"[,;|{\t]", sign.split(line)[0].strip()) for line in sample if sign.search(line)):
        return False
    return (sign is _ARROW and b" -> " in head) or any(_linked(sample, sign, each) for each in _SEPARATORS)


def read_adjacency(data: bytes, name: str, reading: Reading) -> Edges:
    sample = _sample(data)
    sign = None if _BY_NETWORKX.match(data) else _sign(sample, [_ARROW, _COLON, _TIGHT_COLON])
    if reading.separator:
        separators = r"\s" if reading.separator == " " else re.escape(reading.separator)
    else:
        separators = max(_SEPARATORS, key=lambda each: _linked(sample, sign, each))
    numbers, tails, heads = list[int](), list[str](), list[str]()
    for number, line in numbered_lines(data, _COMMENTS):
        if not line.strip(",; \t"):
            continue
        tail, ends = _entry(line, sign, separators)
        if not tail or _NOT_A_HEAD.search(line) or (sign and not _fits(line, sign)):
            raise FormatError(
                f"line {number:,} of {name} is not one vertex and the heads of its arcs: {listed([line])}\n"
                f"If the file is no adjacency list, name its {option('format')}."
            )
        numbers += [number] * len(ends)
        tails += [tail] * len(ends)
        heads += ends
    check_growth(name, "a very long label", sum(map(len, tails)), len(data))
    return edges_in(["", ""], [from_texts(tails), from_texts(heads)], (0, 1), None, name, on_lines(numbers, name))


def _sample(data: bytes) -> list[str]:
    return [line for _, line in islice(numbered_lines(data, _COMMENTS), _SAMPLE_LINES)]


def _sign(sample: list[str], signs: list[re.Pattern[str]]) -> _Sign:
    """What stands after the vertex on most lines."""
    return next(
        (sign for sign in signs if 2 * sum(len(sign.findall(line)) == 1 for line in sample) > len(sample)), None
    )


def _fits(line: str, sign: re.Pattern[str]) -> bool:
    """A vertex without arcs may stand alone."""
    return len(sign.findall(line)) == 1 or not (sign.search(line) or re.search(r"[,;\s]", line))


def _linked(sample: list[str], sign: _Sign, separators: str) -> float:
    """The share of the heads that have a line of their own, which the right separator makes greatest."""
    entries = [_entry(line, sign, separators) for line in sample]
    tails, heads = {tail for tail, _ in entries}, [head for _, heads in entries for head in heads]
    return sum(head in tails for head in heads) / max(len(heads), 1)


def _entry(line: str, sign: _Sign, separators: str) -> tuple[str, list[str]]:
    line = line.partition(" # ")[0]
    if sign is None:
        tail, *heads = _cells(line, separators) or [""]
        return tail, heads
    tail, rest = [*sign.split(line, maxsplit=1), ""][:2]
    if tail.count('"') % 2:  # a spreadsheet has quoted what it took for cells
        rest = rest.replace('"', "")
    rest = rest.strip().rstrip(",;")
    if rest[:1] + rest[-1:] in ("[]", "{}"):
        rest = rest[1:-1].replace("'", '"') if rest[1] == "'" else rest[1:-1]  # as Python prints a list
    return tail.strip().strip('"'), _cells(rest, separators)


def _cells(text: str, separators: str) -> list[str]:
    return [cell for found in _cell_pattern(separators).findall(text) if (cell := "".join(found).strip())]


@cache
def _cell_pattern(separators: str) -> re.Pattern[str]:
    """NetworkX writes tuples as labels, with their spaces."""
    return re.compile(rf'"([^"]*)"|(\([^()]*\)|[^\s{separators}][^{separators}]*)')
