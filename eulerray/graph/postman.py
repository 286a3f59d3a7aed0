"""The directed postman problem: which arcs to repeat, so that a graph has a tour.

A vertex with more entries than exits must begin that many extra paths, and one with fewer must end them.
The cheapest such paths are a minimum-cost flow.
"""

import logging
from dataclasses import replace

import numpy as np
import pyarrow as pa
from scipy import optimize, sparse
from scipy.sparse import csgraph

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Floats, Longs
from eulerray.base.errors import NoTourError, OptionError, RunError, TooLargeError
from eulerray.base.text import counted, option
from eulerray.graph.arrow import from_numpy
from eulerray.graph.columns import amounts, checked_choice, column_number, distinct_names, is_name
from eulerray.graph.edges import MAX_ARCS, check_room
from eulerray.graph.multigraph import Graph, checked_graph

_LISTED = 12
_log = logging.getLogger(__name__)


def balance(graph: Graph, *, cost: str | None = None, largest_component: bool = False) -> Graph:
    """The graph's arcs, then the fewest repeats that make it Eulerian, or the cheapest by the column `cost`.

    A last column, `repeat`, marks them. A graph that is not strongly connected is refused, unless
    `largest_component` keeps only the strong component with the most arcs.
    """
    choice = checked_choice("cost", cost)
    graph = _strongly_connected(checked_graph(graph), checked_switch("largest_component", largest_component))
    repeats = _cheapest_repeats(graph, np.ones(graph.num_arcs) if choice is None else _costs(graph, str(choice)))
    if graph.num_arcs + repeats.sum() > MAX_ARCS:
        raise TooLargeError(f"{graph.name} needs {repeats.sum():,} repeats, which take it past {MAX_ARCS:,} arcs")
    check_room(f"{graph.name}, when balanced,", 1 + repeats, graph.columns)
    arcs = np.arange(graph.num_arcs)
    balanced = graph.take(np.concatenate([arcs, np.repeat(arcs, repeats)]))
    marks = from_numpy(np.arange(balanced.num_arcs) >= graph.num_arcs)
    if balanced.columns is None:
        return replace(balanced, columns=pa.table({"repeat": marks}))
    name = distinct_names([*balanced.columns.column_names, "repeat"])[-1]
    return replace(balanced, columns=balanced.columns.append_column(name, marks))


def _costs(graph: Graph, choice: str) -> Floats:
    def where(arc: int) -> str:
        tail, head = (graph.shown(ends[arc]) for ends in (graph.tails, graph.heads))
        return f"in {graph.name}, the arc from {tail} to {head}"

    if graph.columns is None:
        raise OptionError(f"{option('cost', choice)}: {graph.name} has no column but the ends of its arcs")
    name = choice if is_name(choice) or choice in graph.columns.column_names else f"column{choice}"
    names = graph.columns.column_names
    column = names.index(name) if name in names else column_number(names, name, "cost", graph.name)
    return amounts(graph.columns.column(column), "cost", where)


def _strongly_connected(graph: Graph, keep_largest: bool) -> Graph:
    adjacency = sparse.csr_array((np.ones(graph.num_arcs, bool), (graph.tails, graph.heads)), [graph.num_vertices] * 2)
    parts, part = csgraph.connected_components(adjacency, connection="strong")
    if parts == 1:
        return graph
    inner = np.flatnonzero(part[graph.tails] == part[graph.heads])
    if not len(inner):
        advice = _undirected_advice(graph, adjacency, 0)
        raise NoTourError(f"{graph.name} has no cycle, so no repeats can give it, or any part of it, a tour.{advice}")
    part_of_arc = part[graph.tails[inner]]
    largest = part_of_arc[np.bincount(part_of_arc)[part_of_arc].argmax()]  # of equals, the first in the input
    kept, outside = inner[part_of_arc == largest], np.flatnonzero(part != largest)
    loss = (
        f"{counted(graph.num_arcs - len(kept), 'arc')} of {graph.num_arcs:,} and "
        f"{counted(len(outside), 'vertex', 'vertices')} of {graph.num_vertices:,}: "
        f"{', '.join([*map(graph.shown, outside[:_LISTED]), *['...'] * (len(outside) > _LISTED)])}"
    )
    advice = _undirected_advice(graph, adjacency, len(kept))
    if not keep_largest:
        raise NoTourError(
            f"{graph.name} is not strongly connected: it has {parts:,} parts that cannot all reach each other, "
            f"so no repeats can give it a tour.{advice}\n"
            f"{option('largest_component', True)} keeps the largest, and drops {loss}"
        )
    _log.warning(f"kept the largest of {parts:,} strong components, and dropped {loss}{advice}")
    return graph.take(kept)


def _undirected_advice(graph: Graph, adjacency: sparse.csr_array, kept: int) -> str:
    """A list of undirected edges, read as arcs, holds together but has few cycles."""
    _, part = csgraph.connected_components(adjacency, connection="weak")
    joined = int(np.bincount(part[graph.tails]).max())
    if 2 * kept > joined:
        return ""
    share = "all of them" if joined == graph.num_arcs else f"{joined:,} of them"
    return f"\nIf its edges have no direction, read it with {option('both_ways', True)}, which connects {share}."


def _cheapest_repeats(graph: Graph, costs: Floats) -> Longs:
    """How many more times each arc is passed."""
    vertices, repeats = graph.num_vertices, np.zeros(graph.num_arcs, np.int64)
    spare_entries = graph.in_degrees - graph.out_degrees
    if not spare_entries.any():
        return repeats

    # Loops never help, and of parallel arcs only the cheapest does.
    arcs = np.argsort(costs, kind="stable")
    arcs = arcs[graph.tails[arcs] != graph.heads[arcs]]
    arcs = arcs[np.unique(graph.tails[arcs].astype(np.int64) * vertices + graph.heads[arcs], return_index=True)[1]]
    ends, place = np.concatenate([graph.tails[arcs], graph.heads[arcs]]), np.tile(np.arange(len(arcs)), 2)
    incidence = sparse.csc_array((np.repeat([1, -1], len(arcs)), (ends, place)), (vertices, len(arcs)))

    # The simplex method ends at a corner, and every corner of a flow problem is whole.
    flow = optimize.linprog(
        _scaled(costs[arcs]), A_eq=incidence, b_eq=spare_entries, method="highs-ds", options={"presolve": False}
    )
    if flow.success:
        repeats[arcs] = np.rint(flow.x)
    if not np.array_equal(incidence @ repeats[arcs], spare_entries):
        raise RunError(f"the search for repeats in {graph.name} failed: {flow.message}")
    return repeats


def _scaled(costs: Floats) -> Floats:
    """The solver takes differences below 1e-7 for none, and costs above 1e20 for infinite."""
    positive = costs[costs > 0]
    return costs / max(positive.min(), positive.max() / 1e15) if len(positive) else np.ones_like(costs)
