"""The table of formats, and how each shows in a file's first bytes."""

import re
from collections.abc import Callable
from typing import NamedTuple

from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import in_a_command, option, quoted
from eulerray.formats.graphs import adjacency, kmers, printed
from eulerray.formats.graphs.dot import read_dot
from eulerray.formats.graphs.edge_list.cells import LONGEST_LINE
from eulerray.formats.graphs.gfa import read_gfa
from eulerray.formats.graphs.graphml import read_graphml
from eulerray.formats.graphs.konect import read_konect
from eulerray.formats.graphs.market import read_market
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.pajek import read_pajek
from eulerray.formats.graphs.parquet import read_parquet
from eulerray.formats.graphs.sheets import read_sheet
from eulerray.formats.graphs.tables import read_table
from eulerray.formats.graphs.through_networkx import read_gexf, read_gml
from eulerray.formats.graphs.tntp import read_tntp
from eulerray.graph.edges import Edges

LONGEST_RECORD = 500_000_000  # a line of GFA may walk a chromosome, and one of XML may be the whole document


class Format(NamedTuple):
    title: str
    read: Callable[[bytes, str, Reading], Edges]
    takes: set[str]  # the options that apply
    shows: Callable[[bytes], object] = lambda _: False
    longest_line: int | None = LONGEST_LINE  # None if it is not text
    holds: tuple[str, ...] = ()  # the formats that the table within it may have
    yields: bool = False  # to an edge list, if the options speak of one


def _begins(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern).match


_COLUMNS = {"source", "target", "multiplicity"}
_CELLS = {*_COLUMNS, "header", "comments"}
_TEXT = {*_CELLS, "separator"}
_NAMED = {"multiplicity", "label"}
_TABLES = ("edges", "matrix", "pgrouting")

_PROLOG = rb"(?is)\s*+(?:<[?!](?:--.*?-->|[^>]*+>)\s*+)*+"
_XML = rb"(?i)\s*+<(\?xml|!--|!doctype|(\w+:)?(graphml|html)[\s>])"
_DOT = (
    rb"(?i)(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+(strict\s++)?(di)?graph"
    rb'(\s*+("[^"\n]*"|(?<=\s)[\w.\x80-\xff]++))?\s*+\{(?!\})'
)
_GFA = (
    rb"(?s:.*?)(^|\n)(H\t\w\w:[AifZJHB]:|L\t[^\t\n]+\t[+-]\t[^\t\n]+\t[+-]\s|S\t\S+\t(\*\t\w\w:|[ACGTNacgtn]{200}))"
    rb"|(S\t\S+\t[ACGTNacgtn*]+(\t\w\w:.*)?\n){100}"
)
_GML = rb"(?:\s++|(?:Creator|Version|#).*+)*+graph\s*+\[\s"
_PAJEK = rb"(?i)(?:\s++|(?:%|\*network).*+)*+\*vertices\s+\d"
_TNTP = rb"(?i)(?:\s++|~.*+)*+<(NUMBER OF|FIRST THRU|END OF METADATA)"

# The first that shows is taken.
FORMATS = {
    "parquet": Format("Parquet", read_parquet, _COLUMNS, _begins(rb"PAR1\x15"), None, _TABLES),
    "spreadsheet": Format(
        "a workbook", read_sheet, {*_CELLS, "sheet"}, _begins(rb"PK\x03\x04|\xd0\xcf\x11\xe0"), None, _TABLES
    ),
    "gexf": Format("GEXF", read_gexf, _NAMED, _begins(_PROLOG + rb"<gexf[\s>/]"), LONGEST_RECORD),
    "graphml": Format("GraphML", read_graphml, _NAMED, _begins(_XML), LONGEST_RECORD),
    "dot": Format("DOT", read_dot, _NAMED, _begins(_DOT)),
    "gml": Format("GML", read_gml, _NAMED, _begins(_GML)),
    "pajek": Format("a Pajek file", read_pajek, _NAMED, _begins(_PAJEK)),
    "matrix-market": Format("a Matrix Market file", read_market, set(), _begins(rb"(?i)\s*+%%?MatrixMarket")),
    "gfa": Format("GFA", read_gfa, {"gfa_path"}, _begins(_GFA), LONGEST_RECORD),
    "konect": Format("a KONECT file", read_konect, _TEXT, _begins(rb"\s*+% *(a?sym|bip)\b")),
    "tntp": Format("TNTP", read_tntp, _COLUMNS, _begins(_TNTP), yields=True),
    "printed": Format("a printed table", printed.read_printed, _TEXT, printed.shows, holds=_TABLES),
    "adjacency": Format("an adjacency list", adjacency.read_adjacency, {"separator"}, adjacency.shows, yields=True),
    "kmers": Format("a list of k-mers", kmers.read_kmers, set(), kmers.shows, yields=True),
    "matrix": Format("a matrix", read_table, {"separator"}),
    "pgrouting": Format("a pgRouting table", read_table, _TEXT),
    "edges": Format("an edge list", read_table, _TEXT),
}
_ALIASES = {
    **dict.fromkeys(["excel", "xlsx", "xls", "ods", "opendocument"], "spreadsheet"),
    **dict.fromkeys(["mtx", "matrixmarket"], "matrix-market"),
    **dict.fromkeys(["csv", "tsv"], "edges"),
    "graphviz": "dot",
    "markdown": "printed",
}
_OUR_HEADER = rb'source[,\t]target[,\t\n]|"source"[,\t]"target"[,\t\n]'
_UNREAD = [
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", "unpack it first"),
    (rb"ARROW1\0", "an Arrow file", "read it with pyarrow and call Graph.from_table"),
    (
        rb'\s*+(\[\s*+)?\{\s*+"[^"\n]*"\s*:|\s*+\[\s*+\[[^\n\]]*\]\s*+,\s*+\[.*\]\s*+\]\s*+$',
        "JSON",
        "read it with NetworkX and call Graph.from_networkx, or export its edges as CSV",
    ),
    (rb"\s*+\{\s*+('[^'\n]*'|\d++): *[\[{]", "a Python dictionary", "call Graph.from_networkx(nx.MultiDiGraph(it))"),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
]
_SEQUENCES = rb">.*\n[A-Za-z*-]+(\n|$)|@.*\n[A-Za-z]+\n\+"
_CONTROLS = bytes([*range(1, 8), *range(14, 26), *range(28, 32)])


def format_name(given: object) -> str | None:
    """The key in `FORMATS` of what the user asked for."""
    if given is None:
        return None
    if not isinstance(given, str) or (name := _ALIASES.get(given.lower(), given.lower())) not in FORMATS:
        wrong = quoted(given) if isinstance(given, str) else f"a {type(given).__name__}"
        raise OptionError(f"{option('format')} takes {', '.join(sorted(FORMATS))}; not {wrong}")
    return name


def binary_format(head: bytes, name: str, reading: Reading) -> Format | None:
    """The format of a file that is not text, if it is one of ours."""
    shown = next((form for form in FORMATS.values() if form.longest_line is None and form.shows(head)), None)
    chosen = FORMATS[reading.format] if reading.format else shown
    if chosen is not None and chosen is not shown:
        if shown is not None and reading.format not in shown.holds:
            raise FormatError(f"{name} is {shown.title}, not {chosen.title}")
        if chosen.longest_line is None:
            raise FormatError(f"{name} is not {chosen.title}")
    return shown


def text_format(head: bytes, name: str, reading: Reading) -> Format:
    """The format of a text that begins with these lines."""
    if not head:
        raise FormatError(f"{name} is empty")
    if re.match(_OUR_HEADER, head):  # whatever its labels look like
        return FORMATS[reading.format or "edges"]
    if len(head) - len(head.translate(None, _CONTROLS)) > max(2, len(head) / 50) or head.count(0) > len(head) / 3:
        _refuse_by_name(head, name)
        raise FormatError(f"{name} is a binary file, in none of the formats that eulerray reads")
    speaks_of_edges = bool(reading.given() & _TEXT)
    shown = next((f for f in FORMATS.values() if not (f.yields and speaks_of_edges) and f.shows(head)), None)
    if reading.format:
        return shown if shown and reading.format in shown.holds else FORMATS[reading.format]
    _refuse_by_name(head, name)
    return shown or FORMATS["gfa" if re.search(r"(?i)\.gfa1?(\.\w+)?$", name) else "edges"]


def _refuse_by_name(head: bytes, name: str) -> None:
    """What might pass for an edge list."""
    for start, kind, remedy in _UNREAD:
        if re.match(start, head):
            raise FormatError(f"{name} is {kind}, which eulerray does not read; {remedy}")
    if re.match(_SEQUENCES, head):
        graph, shuffle = ("give -k", "`eulerray shuffle`") if in_a_command() else ("call sequence_graph", "shuffle")
        raise FormatError(f"{name} is a sequence file; {graph} for the graph of its k-mers, or see {shuffle}")
