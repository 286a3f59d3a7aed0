"""Splitting a graph at its cut vertices, into *blocks* that can be walked apart.

Loops lie in no tree of last exits. Of the rest, such a tree is any choice of one tree in each block, towards the
block's *root*: its vertex nearest to the graph's. So a dead end, which is a block with one tree, needs no switch.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Longs, ints
from eulerray.base.kernel import kernel, wide
from eulerray.graph.skeleton import Skeleton

UNNAMED = -1


class Blocks(NamedTuple):
    """Eulerian graphs side by side. A vertex of the skeleton has a copy in each block that it belongs to."""

    first_exit: Ints
    target: Ints
    label: Ints  # by exit: the skeleton's exit that it is, or UNNAMED where that is of no interest
    block: Ints  # by vertex
    roots: Ints

    @property
    def degrees(self) -> Ints:
        return np.diff(self.first_exit)


def whole(skeleton: Skeleton) -> Blocks:
    """The skeleton as it is, as if it were one block."""
    exits = np.arange(len(skeleton.target), dtype=np.int32)
    return Blocks(skeleton.first_exit, skeleton.target, exits, ints(skeleton.vertices), ints(1))


def tails_of(first_exit: Ints) -> Ints:
    return np.repeat(np.arange(len(first_exit) - 1, dtype=np.int32), np.diff(first_exit))


def blocks_of(skeleton: Skeleton) -> Blocks:
    """Vertex v keeps its number in the block that holds its last exit. The roots come after, and name no exit."""
    vertices, tails, heads = skeleton.vertices, tails_of(skeleton.first_exit), skeleton.target
    # A vertex has as many entries as exits, so sorted by head they line up.
    neighbours = np.column_stack([heads, tails[np.argsort(heads, kind="stable")]]).ravel()
    time, home = ints(vertices), ints(vertices)
    count = _search(skeleton.first_exit, neighbours, time, home, ints(3, vertices), np.zeros(vertices, np.int64))

    exits = np.flatnonzero(tails != heads).astype(np.int32)
    tails, heads = tails[exits], heads[exits]
    block = home[np.where(time[tails] > time[heads], tails, heads)]
    tails, heads = (np.where(home[ends] == block, ends, vertices + block) for ends in (tails, heads))
    order, numbers = np.argsort(tails, kind="stable"), np.arange(count, dtype=np.int32)
    first_exit = np.cumsum(np.bincount(tails + 1, minlength=vertices + count + 1), dtype=np.int32)
    label = np.where(tails < vertices, exits, UNNAMED)[order]
    return Blocks(first_exit, heads[order], label, np.concatenate([home.clip(0), numbers]), vertices + numbers)


@kernel
def _search(first_exit: Ints, neighbours: Ints, time: Ints, home: Ints, scratch: Ints, seen: Longs) -> int:
    """Hopcroft and Tarjan's depth-first search. Note when each vertex is found and its block, and count the blocks."""
    parent, low, found = scratch[0], scratch[1], scratch[2]
    time[0], home[0], vertex, clock = 1, -1, 0, 1
    while True:
        place = 2 * wide(first_exit[vertex]) + seen[vertex]
        if place < 2 * wide(first_exit[vertex + 1]):
            other = neighbours[place]
            seen[vertex] += 1
            if time[other]:
                low[vertex] = min(low[vertex], time[other])
            else:
                found[clock], parent[other] = other, vertex
                clock += 1
                time[other] = low[other] = clock
                vertex = other
        elif vertex:
            low[parent[vertex]] = min(low[parent[vertex]], low[vertex])
            vertex = parent[vertex]
        else:
            break
    blocks = 0
    for i in range(1, clock):
        vertex = found[i]
        if low[vertex] < time[parent[vertex]]:
            home[vertex] = home[parent[vertex]]
        else:
            home[vertex] = blocks
            blocks += 1
    return blocks
