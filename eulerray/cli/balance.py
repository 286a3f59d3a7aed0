"""`eulerray balance`."""

import functools
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eulerray.base.text import counted
from eulerray.cli.graph_options import GraphOutput, load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.messages import say

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph


@functools.wraps(load_graph)
def _path_and_graph(**options: Any) -> tuple[str, "Graph"]:
    return options["path"], load_graph(**options)


@with_groups(loaded=_path_and_graph)
def balance(
    *,
    output: GraphOutput = "-",
    cost: Annotated[str | None, typer.Option(metavar="COLUMN", help="Repeat the cheapest arcs by this.")] = None,
    largest_component: Annotated[
        bool, typer.Option("--largest-component", help="Keep only the largest strongly connected part.")
    ] = False,
    loaded: tuple[str, "Graph"],
) -> None:
    """Repeat the fewest arcs that make a graph Eulerian, and write it as an edge list."""
    from eulerray.formats.graphs.writing import write_graph
    from eulerray.graph import postman

    path, graph = loaded
    balanced = postman.balance(graph, cost=cost, largest_component=largest_component)
    write_graph(balanced, output, protect=path)
    assert balanced.columns is not None
    repeats = balanced.columns.columns[-1].combine_chunks().true_count
    say(f"{counted(balanced.num_arcs - repeats, 'arc')} and {counted(repeats, 'repeat')}")
