"""TNTP, the networks of transport research: metadata in angle brackets, remarks behind `~`, then a link a line."""

import logging
import re

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.graphs.lines import numbered_lines, on_lines
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, check_shape, edges_in, end_columns

_log = logging.getLogger(__name__)


def read_tntp(data: bytes, name: str, reading: Reading) -> Edges:
    remarks, numbers, links = list[str](), list[int](), list[list[str]]()
    for number, line in numbered_lines(data, ("<",)):
        link, _, remark = line.partition("~")
        cells = link.rstrip("; \t").replace(":", " ").split()
        if not links and not (cells and cells[0].isdigit()) and not line.startswith("Origin"):
            remarks.append(remark or line)
        elif cells:
            if len(cells) < 2 or not (cells[0] + cells[1]).isdigit() or ";" in link.rstrip("; \t"):
                raise FormatError(
                    f"line {number:,} of {name} is not a link between two nodes: {listed([line])}\n"
                    "Of a TNTP network's files, give the one whose name ends in _net."
                )
            numbers.append(number)
            links.append(cells)
    width = max(map(len, links), default=2)
    check_shape(name, width, len(links), len(data))
    stated = re.search(rb"(?i)<NUMBER OF LINKS>[ \t]*+([0-9]{1,18})", data)
    if stated and links and int(stated[1]) != len(links):
        _log.warning(f"{name} has {counted(len(links), 'link')}, but says {int(stated[1]):,}. Is it cut short?")
    names = _names(remarks, width)
    columns = [from_texts(link[i] if i < len(link) else "" for link in links) for i in range(width)]
    ends = end_columns(names, reading.source or 1, reading.target or 2, name)
    return edges_in(names, columns, ends, reading.multiplicity, name, on_lines(numbers, name))


def _names(remarks: list[str], width: int) -> list[str]:
    """The last remark that has a name for each column. Names with spaces are parted by tabs."""
    for remark in reversed(remarks):
        for separator in ("\t", None):
            names = [name for cell in remark.split(separator) if (name := cell.strip(" ;:"))]
            if len(names) == width:
                return names
    return [""] * width
