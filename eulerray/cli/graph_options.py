"""The argument and options that name a graph."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from eulerray.base.errors import OptionError
from eulerray.cli.redirection import spare_input

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph

GraphOutput = Annotated[
    str, Option("-o", "--output", metavar="FILE", help="CSV, or by its suffix .tsv, .parquet, .gz, .bz2, .xz, .zst.")
]


def load_graph(
    path: Annotated[str, Argument(metavar="GRAPH", help="A file, a URI, or - for standard input.")],
    format: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Where the content does not show it: edges, adjacency, matrix, kmers or pgrouting. Also tntp, konect, "
            "printed, spreadsheet, parquet, graphml, gexf, gml, dot, pajek, matrix-market and gfa.",
        ),
    ] = None,
    source: Annotated[
        str | None, Option(metavar="COLUMN", help="Where arcs begin: a name, or a number from 1.")
    ] = None,
    target: Annotated[str | None, Option(metavar="COLUMN", help="Where arcs end.")] = None,
    multiplicity: Annotated[str | None, Option(metavar="COLUMN", help="How many arcs a row stands for.")] = None,
    both_ways: Annotated[bool, Option("--both-ways", help="Turn each edge into two opposite arcs.")] = False,
    header: Annotated[bool | None, Option("--header/--no-header", help="Whether the first row names columns.")] = None,
    separator: Annotated[str | None, Option(metavar="CHARACTER", help="What parts cells; also tab or space.")] = None,
    comments: Annotated[bool | None, Option("--comments/--no-comments", help="Whether # and % begin comments.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="A code page, such as cp1251.")] = None,
    gfa_path: Annotated[
        str | None, Option("--path", metavar="NAME", help="GFA: the steps of this P or W line.")
    ] = None,
    label: Annotated[
        str | None, Option(metavar="ATTRIBUTE", help="GraphML, GEXF, GML, DOT, Pajek: name vertices by this.")
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="A workbook's sheet: a name, or a number from 1.")] = None,
    k: Annotated[int | None, Option("-k", help="GRAPH is FASTA or FASTQ: take the graph of its k-mers.")] = None,
    record: Annotated[str | None, Option(metavar="ID", help="With -k: which of several records.")] = None,
    circular: Annotated[bool, Option("--circular", help="With -k: the sequence is a circle.")] = False,
) -> "Graph":
    from eulerray.formats.graphs.reading import read_graph
    from eulerray.shuffles.graphs import sequence_graph

    spare_input(path)
    reading: dict[str, Any] = {
        "format": format,
        "source": source,
        "target": target,
        "multiplicity": multiplicity,
        "both_ways": both_ways or None,
        "header": header,
        "separator": separator,
        "comments": comments,
        "encoding": encoding,
        "gfa_path": gfa_path,
        "label": label,
        "sheet": sheet,
    }
    given = {name: value for name, value in reading.items() if value is not None}
    if k is None and (record is not None or circular):
        raise OptionError("--record and --circular are for sequences, and need -k")
    if k is not None and given:
        raise OptionError("-k reads a sequence, so the options for files of graphs do not go with it")
    return read_graph(path, **given) if k is None else sequence_graph(path, k, record, circular)
