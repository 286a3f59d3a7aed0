"""Eliminating vertices: each entry a and exit b of v become a term of weight a b / B, where B is all v's exits."""

from typing import NamedTuple

from eulerray.base.arrays import Floats, Ints, Record
from eulerray.base.kernel import inline, kernel, wide
from eulerray.methods.elimination.network import NONE, Network, add_choice, add_term, retire, weight
from eulerray.methods.elimination.tables import Tables

DEAREST = 2**14  # entries times exits

_LIGHTEST = 2.0**-900  # a vertex stays if it would make a lighter term, so nothing underflows


class Sweep(NamedTuple):
    """A pass over the vertices. It goes on from each to its neighbours, so that lifting runs along streets."""

    state: Record  # counts: vertices `scanned`, `stacked` and `gone`; `terms` made; `roundings`, in last places
    stack: Ints
    entries: Ints  # the arcs of the vertex in hand
    exits: Ints
    shares: Floats  # each exit's b / B
    fixed_exit: Ints  # out: the last exit of each vertex that has no choice, such as those of dead ends


@kernel
def eliminate_cheap(network: Network, tables: Tables, sweep: Sweep, cap: int, term_limit: int) -> bool:
    """Eliminate vertices of at most `cap` entries times exits. Return False if it paused, for room or the limit."""
    vertices, state, stack = network.vertices, sweep.state, sweep.stack
    while state.stacked or state.scanned < len(vertices):
        if state.terms >= term_limit or not _has_room(network, tables, cap):
            return False
        if state.stacked:
            state.stacked -= 1
            vertex = wide(stack[state.stacked])
        else:
            vertex, state.scanned = state.scanned, state.scanned + 1
        here = vertices[vertex]
        here.stacked = False
        if vertex and not here.gone and max(wide(here.entries), 1) * here.exits <= cap:
            _eliminate(network, tables, sweep, vertex)
    state.scanned = 0
    return True


@inline
def _has_room(network: Network, tables: Tables, cap: int) -> bool:
    used = network.used
    spare = min(len(network.arcs) - used.arcs, len(network.terms) - used.terms)
    spare = min(spare, len(tables.entries) - used.entries, len(tables.exits) - used.exits)
    return bool(min(spare, len(tables.choices) - used.choices - used.terms) >= cap)


@inline
def _eliminate(network: Network, tables: Tables, sweep: Sweep, vertex: int) -> None:
    arcs, used, state = network.arcs, network.used, sweep.state
    entries, exits = _list_arcs(network, sweep, vertex)
    total, lightest_entry, lightest_exit = 0.0, 1.0, 1.0
    for b in exits:
        total, lightest_exit = total + weight(network, b), min(lightest_exit, weight(network, b))
    for a in entries:
        lightest_entry = min(lightest_entry, weight(network, a))
    if lightest_entry * (lightest_exit / total) < _LIGHTEST:
        return

    step, first_code = tables.steps[used.steps], tables.leaves + used.exits
    step.vertex, step.any_exit = vertex, first_code if len(exits) == 1 else ~used.choices
    rest = 0.0
    for j in range(len(exits)):
        sweep.shares[j] = weight(network, exits[j]) / total
    if len(exits) > 1:
        for j in range(len(exits)):
            rest += sweep.shares[j]
            add_choice(network, tables, 1 - rest if j < len(exits) - 1 else 0.0, first_code + j)

    for a in entries:
        tail, made = wide(arcs[a].tail), state.terms
        for j in range(len(exits)):
            head = wide(arcs[exits[j]].head)
            if head != tail:
                add_term(network, tail, head, weight(network, a) * sweep.shares[j], first_code + j)
                state.terms += 1
        link = tables.entries[used.entries]
        link.end, link.terms = tail, retire(network, tables, wide(a))
        used.entries += state.terms > made  # otherwise no term leads this way
        _stack(network, sweep, tail)
    for b in exits:
        link = tables.exits[used.exits]
        link.end, link.terms = arcs[b].head, retire(network, tables, wide(b))
        used.exits += 1
        _stack(network, sweep, wide(link.end))

    network.vertices[vertex].gone = True
    state.gone += 1
    state.roundings += 2 * len(entries) * (len(exits) + 2) + 4 * len(exits)
    only = tables.exits[step.first_exit].terms
    if len(exits) == 1 and used.entries == step.first_entry and 0 <= only < tables.leaves:
        sweep.fixed_exit[vertex], used.exits = only, step.first_exit
    else:
        used.steps += 1
        tables.steps[used.steps].first_entry, tables.steps[used.steps].first_exit = used.entries, used.exits


@inline
def _list_arcs(network: Network, sweep: Sweep, vertex: int) -> tuple[Ints, Ints]:
    arcs, here = network.arcs, network.vertices[vertex]
    listed, arc = 0, here.last_entry
    while listed < here.entries:
        sweep.entries[listed] = arc
        listed, arc = listed + (arcs[arc].last_term != NONE), arcs[arc].earlier_entry
    listed, arc = 0, here.last_exit
    while listed < here.exits:
        sweep.exits[listed] = arc
        listed, arc = listed + (arcs[arc].last_term != NONE), arcs[arc].earlier_exit
    return sweep.entries[: here.entries], sweep.exits[: here.exits]


@inline
def _stack(network: Network, sweep: Sweep, vertex: int) -> None:
    if not network.vertices[vertex].stacked:
        network.vertices[vertex].stacked = True
        sweep.stack[sweep.state.stacked] = vertex
        sweep.state.stacked += 1
