"""`eulerray count`."""

from typing import TYPE_CHECKING, Annotated

import typer

from eulerray.cli.graph_options import load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.sampling_options import Start, Trail

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph


@with_groups(graph=load_graph)
def count(
    *,
    log10: Annotated[bool, typer.Option("--log10", help="Print the count's logarithm, to six decimals.")] = False,
    start: Start = None,
    trail: Trail = False,
    graph: "Graph",
) -> None:
    """Print the exact number of Eulerian tours or trails, or of a sequence's distinct shuffles."""
    from eulerray.counting import best
    from eulerray.shuffles.counting import count_shuffles, count_shuffles_log10
    from eulerray.shuffles.graphs import is_sequence_graph, start_and_trail

    start_and_trail(graph, start, trail)  # refuses options that a sequence cannot take
    shuffles = is_sequence_graph(graph)
    if log10:
        logarithm = count_shuffles_log10(graph) if shuffles else best.count_log10(graph, start=start, trail=trail)
        print(f"{logarithm:.6f}")
    else:
        print(best.decimal(count_shuffles(graph) if shuffles else best.count(graph, start=start, trail=trail)))
