"""`eulerray list`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from eulerray.base.arguments import check_count
from eulerray.base.errors import TooLargeError
from eulerray.cli.graph_options import load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.messages import say
from eulerray.cli.printing import Form, print_tours
from eulerray.cli.sampling_options import Start, Trail

if TYPE_CHECKING:
    from eulerray.api.listing import Listing
    from eulerray.base.arrays import Ints
    from eulerray.graph.multigraph import Graph

_MANY = 10**6
_MOST_DIGITS = 40


@with_groups(graph=load_graph)
def list_tours(
    *,
    limit: Annotated[int | None, typer.Option(metavar="N", help="Stop after so many.")] = None,
    start: Start = None,
    trail: Trail = False,
    distinct: Annotated[
        bool, typer.Option("--distinct", help="Once for those that differ only in parallel arcs, or spell the same.")
    ] = False,
    form: Form = None,
    graph: "Graph",
) -> None:
    """Print every Eulerian tour or trail once, or every shuffle of a sequence."""
    from eulerray.api.listing import Listing
    from eulerray.shuffles.graphs import is_sequence_graph

    if limit is not None:
        check_count("limit", limit, least=0)
    listing = Listing(graph, start, trail, distinct)
    if limit is None and (number := _number_if_many(listing)):
        unit = "trails" if trail else "tours"
        if is_sequence_graph(graph):
            unit = "shuffles" if distinct else "shuffles, repeats included"
        say(f"listing {number} {unit}; --limit N stops after the first N")
    print_tours(graph, listing.batches() if limit is None else _first(listing.batches(), limit), form)


def _number_if_many(listing: "Listing") -> str | None:
    try:
        log10 = listing.count_log10()
    except TooLargeError:
        return "an unknown number of"  # the graph is too large to count
    if log10 < math.log10(_MANY) - 0.01:
        return None
    if log10 < _MOST_DIGITS:
        with suppress(TooLargeError):
            return f"{number:,}" if (number := listing.count()) > _MANY else None
    return f"about {10 ** (log10 % 1):.1f}e{int(log10)}"


def _first(batches: Iterator["Ints"], limit: int) -> Iterator["Ints"]:
    while limit > 0 and (batch := next(batches, None)) is not None:
        yield batch[:limit]
        limit -= len(batch)
