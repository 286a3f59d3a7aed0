"""The core: the weighted graph that is left, on which Wilson's algorithm runs."""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Floats, Ints, ints, read_only
from eulerray.base.kernel import inline, kernel, unsigned, wide
from eulerray.base.rng import Rng, fine_unit
from eulerray.methods.elimination.network import NONE, Network, retire, weight
from eulerray.methods.elimination.tables import Tables


class Core(NamedTuple):
    vertex: Ints  # each one's number in the skeleton; the root is still 0
    first_exit: Ints
    target: Ints
    bound: Floats  # by exit: the share of its vertex's weight that it and the exits before it have
    guide: Ints  # a vertex of d exits has d rows: where to look first for a variate in each d-th of the range
    terms: Ints  # by exit: its arc in the network or, once that is retired, the code of its terms


def core_of(network: Network, ascending: bool) -> tuple[Core, Floats]:
    """With its weights. If each vertex's are `ascending`, rounding the bounds changes none by more than a trifle."""
    vertex = np.flatnonzero(~network.vertices["gone"]).astype(np.int32)
    degrees = network.vertices["exits"][vertex]
    first_exit = np.append(0, np.cumsum(degrees)).astype(np.int32)
    arcs, weights = ints(first_exit[-1] + 1), np.empty(first_exit[-1] + 1)
    _list_exits(network, vertex, first_exit, arcs, weights)
    order = np.lexsort((weights[:-1], np.repeat(vertex, degrees))) if ascending else slice(-1)
    arcs, weights, number = arcs[order], weights[order], ints(len(network.vertices))
    number[vertex] = np.arange(len(vertex))
    core = Core(vertex, first_exit, number[network.arcs["head"][arcs]], np.empty_like(weights), ints(len(arcs)), arcs)
    _set_bounds(core, weights)
    for array in (core.vertex, core.first_exit, core.target, core.bound, core.guide, core.terms):
        read_only(array)
    return core, weights


@kernel
def _list_exits(network: Network, vertex: Ints, first_exit: Ints, arcs: Ints, weights: Floats) -> None:
    for i in range(len(vertex)):
        listed, arc = wide(first_exit[i]), network.vertices[vertex[i]].last_exit
        while listed < first_exit[i + 1]:
            arcs[listed], weights[listed] = arc, weight(network, arc)
            listed, arc = listed + (network.arcs[arc].last_term != NONE), network.arcs[arc].earlier_exit


@kernel
def _set_bounds(core: Core, weights: Floats) -> None:
    for i in range(len(core.vertex)):
        first, stop, total = wide(core.first_exit[i]), wide(core.first_exit[i + 1]), 0.0
        for exit_ in range(first, stop):
            total += weights[exit_]
            core.bound[exit_] = total
        row = first
        for exit_ in range(first, stop):
            core.bound[exit_] /= total
            while row <= first + _part(core.bound[exit_], stop - first):
                core.guide[row], row = exit_, row + 1


@kernel
def retire_all(network: Network, tables: Tables, arcs: Ints, codes: Ints) -> None:
    for i in range(len(arcs)):
        codes[i] = retire(network, tables, wide(arcs[i]))


@inline
def by_weight(core: Core, vertex: int, _steps: int, _coins: int, rng: Rng) -> tuple[int, int]:
    """A step for Wilson's algorithm, by Chen and Asau's guide table."""
    first, variate = core.first_exit[vertex], fine_unit(rng)
    exit_ = unsigned(core.guide[unsigned(first + _part(variate, core.first_exit[unsigned(vertex + 1)] - first))])
    exit_ = unsigned(exit_ + (core.bound[exit_] < variate))  # mostly enough, and no branch
    while core.bound[exit_] < variate:
        exit_ = unsigned(exit_ + 1)
    return exit_, 0


@inline
def _part(share: float, parts: int) -> int:
    return min(wide(share * parts), wide(parts - 1))
