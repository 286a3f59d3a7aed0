"""The argument and options that name a graph."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph


def load_graph(
    path: Annotated[str, typer.Argument(metavar="GRAPH", help="A file, a URI, or - for standard input.")],
) -> "Graph":
    from eulerray.formats import read_graph

    return read_graph(path)
