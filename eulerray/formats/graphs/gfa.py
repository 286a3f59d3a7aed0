"""GFA 1. A vertex is a segment with its orientation, such as `11+`."""

import io
import logging
import re
from collections.abc import Iterator
from typing import NamedTuple

from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import quoted
from eulerray.formats.graphs.lines import on_lines
from eulerray.formats.graphs.options import Reading, named
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, edges_in

_FIELDS = {"L": 5, "P": 3, "W": 7}  # the least that each kind of line has

log = logging.getLogger(__name__)


class _Record(NamedTuple):
    line: int
    fields: list[str]

    @property
    def names(self) -> list[str]:
        """A path's name, or a walk's: SAMPLE#HAPLOTYPE#SEQUENCE, with its range and without."""
        if self.fields[0] == "P":
            return [self.fields[1]]
        name = "#".join(self.fields[1:4])
        return [name, f"{name}:{self.fields[4]}-{self.fields[5]}"]


def read_gfa(data: bytes, name: str, reading: Reading) -> Edges:
    """The links as they are written, or the steps of one path."""
    return (
        _links(data, name) if reading.gfa_path is None else _steps(_find_path(data, name, reading.gfa_path), data, name)
    )


def _records(data: bytes, name: str, kinds: str) -> Iterator[_Record]:
    for number, line in enumerate(io.BytesIO(data), 1):
        kind = line.lstrip()[:1].decode("latin-1")
        if kind == "E" or (kind == "H" and b"VN:Z:2" in line):
            raise FormatError(f"line {number:,} of {name} is GFA 2; convert the file to GFA 1")
        if kind and kind in kinds:
            fields = [field.strip() for field in line.decode().lstrip().split("\t")]
            if fields[0] != kind or len(fields) < _FIELDS[kind] or not all(fields[: _FIELDS[kind]]):
                raise FormatError(f"line {number:,} of {name} needs at least {_FIELDS[kind]} fields, parted by tabs")
            yield _Record(number, fields)


def _links(data: bytes, name: str) -> Edges:
    lines, tails, heads, overlaps = [], [], [], []
    for line, (_, tail, tail_sign, head, head_sign, *rest) in _records(data, name, "L"):
        if not {tail_sign, head_sign} <= {"+", "-"}:
            raise FormatError(f"line {line:,} of {name} needs + or - after each of its two segments")
        lines.append(line)
        tails.append(tail + tail_sign)
        heads.append(head + head_sign)
        overlaps.append(rest[0] if rest else "*")
    if not lines:
        raise FormatError(f"{name} has no links; {named('gfa_path')} reads the steps of a P or W line")
    if re.search(rb"\n[PW]\t", data):
        log.info(f"{name}: reading the links; {named('gfa_path')} reads one of its paths instead")
    columns = [from_texts(texts) for texts in (tails, heads, overlaps)]
    return edges_in(["", "", "overlap"], columns, (0, 1), None, name, on_lines(lines, name))


def _find_path(data: bytes, name: str, path: str) -> _Record:
    known, found = [], []
    for record in _records(data, name, "PW"):
        known.append(record.names[0])
        if path in record.names:
            found.append(record)
    if not found:
        alike = [other for other in known if path.casefold() in other.casefold()]
        choices = f"among its {len(known):,} are {listed(alike or known)}" if known else "it has no P or W line"
        raise OptionError(f"{name} has no path {quoted(path)}; {choices}")
    if len(found) > 1:
        choices = listed([f"{record.names[-1]} (line {record.line:,})" for record in found])
        raise OptionError(
            f"{name} has {len(found):,} paths called {quoted(path)}; give {named('gfa_path')} one of {choices}"
        )
    return found[0]


def _segments(data: bytes) -> set[str]:
    return {segment.decode().strip() for segment in re.findall(rb"(?m)^S\t([^\t\n]+)", data)}


def _steps(record: _Record, data: bytes, name: str) -> Edges:
    place = f"line {record.line:,} of {name}"
    if record.fields[0] == "P":
        steps = re.split(r"(?<=[+-])[,;] *", record.fields[2].removesuffix(","))
        # A segment's name may hold a comma, but not after + or -.
        doubtful = {step[:-1] for step in steps if "," in step}
        sound = all(re.fullmatch(r"\S+[+-]", step) for step in steps) and (not doubtful or doubtful <= _segments(data))
    else:
        steps = [segment + "+-"[sign == "<"] for sign, segment in re.findall(r"([<>])([^<>]+)", record.fields[6])]
        sound = sum(map(len, steps)) == len(record.fields[6])
    if not sound:
        raise FormatError(f"{place} has a step without a segment or an orientation")
    if len(steps) < 2:
        raise FormatError(f"{place} visits one segment, so it has no arcs")
    visits = from_texts(steps)
    name = f"path {quoted(record.names[0])} of {name}"
    return edges_in(["", ""], [visits[:-1], visits[1:]], (0, 1), None, name, lambda _: place)
