"""Euler's conditions: whether a graph has a tour or trail, and if not, why."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Ints, Longs, read_only
from eulerray.base.errors import NoTourError, OptionError
from eulerray.base.kernel import inline, kernel
from eulerray.base.text import command, counted, option, quoted
from eulerray.graph.multigraph import Graph, checked_graph

_LISTED = 8  # vertices or components in a message
_COUNTING_NAMES = {"count", "n", "multiplicity", "weight", "frequency", "freq"}


class Eulerian(NamedTuple):
    """A connected, balanced graph whose tours, read from `first_arc`, are what the user asked for.

    For trails it has one arc more than the input, from the trail's end back to its start. That closing arc
    comes last, is `first_arc`, and is left out of the output.
    """

    tails: Ints
    heads: Ints
    vertices: int
    first_arc: int
    trail: bool

    @property
    def arcs(self) -> int:
        """The length of a written tour or trail."""
        return len(self.tails) - self.trail


def eulerian(graph: Graph, start: Hashable | None = None, trail: bool = False) -> Eulerian:
    """Check that the graph has the tours or trails asked for, or raise `NoTourError` with the cause."""
    graph, trail = checked_graph(graph), checked_switch("trail", trail)
    origin = None if start is None else graph.vertex(start)
    exits, entries = graph.out_degrees, graph.in_degrees
    spare_exits = exits - entries
    imbalance = int(np.abs(spare_exits).sum())
    kind = "trail" if trail else "tour"
    if imbalance > (2 if trail else 0):
        raise NoTourError(_unbalanced(graph, kind, exits, entries))
    component = _components(graph)
    if component.any():
        raise NoTourError(_disconnected(graph, kind, component))
    if not trail:
        first_arc = 0 if origin is None else int(np.argmax(graph.tails == origin))
        return Eulerian(graph.tails, graph.heads, graph.num_vertices, first_arc, trail=False)

    if imbalance:
        source, sink = int(spare_exits.argmax()), int(spare_exits.argmin())
        if origin is not None and origin != source:
            raise NoTourError(
                f"{graph.name} has no Eulerian trail from {graph.shown(origin)}: every trail starts at "
                f"{graph.shown(source)}, which has a spare exit, and ends at {graph.shown(sink)}."
            )
    elif origin is None:
        raise OptionError(f"{graph.name} is balanced, so a trail can begin anywhere: say where with {option('start')}.")
    else:
        source = sink = origin
    tails, heads = np.append(graph.tails, np.int32(sink)), np.append(graph.heads, np.int32(source))
    return Eulerian(read_only(tails), read_only(heads), graph.num_vertices, graph.num_arcs, trail=True)


def _components(graph: Graph) -> Ints:
    """The lowest vertex that each is joined to, by arcs in either direction."""
    leader = np.arange(graph.num_vertices, dtype=np.int32)
    _unite(graph.tails, graph.heads, leader)
    return leader


@kernel
def _unite(tails: Ints, heads: Ints, leader: Ints) -> None:
    for arc in range(len(tails)):
        if leader[tails[arc]] == leader[heads[arc]]:  # most are, and these loads need not wait for each other
            continue
        one, other = _find(leader, tails[arc]), _find(leader, heads[arc])
        leader[max(one, other)] = min(one, other)
    for vertex in range(len(leader)):
        leader[vertex] = leader[leader[vertex]]


@inline
def _find(leader: Ints, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


def _unbalanced(graph: Graph, kind: str, exits: Longs, entries: Longs) -> str:
    gaps = np.abs(exits - entries)
    unbalanced = np.flatnonzero(gaps)
    worst = unbalanced[np.argsort(-gaps[unbalanced], kind="stable")[:_LISTED]]
    remedy = f"{command('balance')} repeats the fewest arcs that make a tour possible."
    if gaps.sum() == 2 and not _components(graph).any():
        source, sink = (graph.shown(v) for v in ((exits - entries).argmax(), (entries - exits).argmax()))
        remedy = f"{option('trail', True)} draws open trails, from {source} to {sink}. {remedy}"
    for column in graph.columns.column_names if graph.columns is not None else []:
        if column.lower() in _COUNTING_NAMES:
            remedy = (
                f"If the column {quoted(column)} counts arcs, say so with {option('multiplicity', column)}. {remedy}"
            )
    return _report(
        f"{graph.name} has no Eulerian {kind}: {len(unbalanced):,} of {graph.num_vertices:,} vertices "
        "have more arcs in than out, or fewer.",
        [f"{graph.shown(v)}  {entries[v]:,} in, {exits[v]:,} out" for v in worst],
        len(unbalanced),
        remedy,
    )


def _disconnected(graph: Graph, kind: str, component: Ints) -> str:
    vertices, arcs = np.bincount(component), np.bincount(component[graph.tails])
    parts = np.count_nonzero(arcs)
    return _report(
        f"{graph.name} has no Eulerian {kind}: its arcs lie in {parts:,} separate components.",
        [
            f"{counted(arcs[v], 'arc')} on {counted(vertices[v], 'vertex', 'vertices')}, with {graph.shown(v)}"
            for v in np.argsort(-arcs, kind="stable")[: min(parts, _LISTED)]
        ],
        int(parts),
        f"{command('balance')} with {option('largest_component', True)} keeps the largest.",
    )


def _report(cause: str, examples: list[str], total: int, remedy: str) -> str:
    if total > len(examples):
        examples = [*examples, f"and {total - len(examples):,} more"]
    return "\n".join([cause, *(f"  {example}" for example in examples), remedy])
