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
    """Print the exact number of Eulerian tours or trails."""
    from eulerray.exact import counting

    if log10:
        print(f"{counting.count_log10(graph, start=start, trail=trail):.6f}")
    else:
        print(counting.decimal(counting.count(graph, start=start, trail=trail)))
