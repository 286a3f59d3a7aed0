"""Wilson's algorithm: a tree of last exits, drawn by weight, by loop-erased random walks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from eulerray.base.arrays import Bytes, Ints, Record, record
from eulerray.base.kernel import inline, unsigned
from eulerray.base.rng import Rng

# Given a graph, a vertex, the steps so far and spare random bits: the exit to take, and the bits left.
Step = Callable[[Any, int, int, int, Rng], tuple[int, int]]


class Walker(NamedTuple):
    last_exit: Ints
    in_tree: Bytes
    state: Record  # the walk from `source` has reached `vertex`. `steps` counts those of all trees


def new_walker(last_exit: Ints) -> Walker:
    return Walker(last_exit, np.zeros(len(last_exit), np.uint8), record(source=0, vertex=0, steps=0, coins=0))


@inline
def is_between_trees(walker: Walker) -> bool:
    return bool(walker.state.source == 0)


@inline
def grow_tree(graph: Any, step: Step, walker: Walker, step_limit: int, rng: Rng) -> bool:
    """Walk until the tree spans the graph, or the steps reach the limit. Return whether it spans.

    A call takes up where the last one stopped, and after a finished tree begins another.
    """
    (last_exit, in_tree, state), target = walker, graph.target
    if is_between_trees(walker):
        for vertex in range(len(in_tree)):
            in_tree[vertex] = vertex == 0
    vertex, steps, coins = unsigned(state.vertex), state.steps, state.coins
    for source in range(state.source, len(in_tree)):
        # Overwriting a vertex's exit erases the loop that has just closed there.
        while not in_tree[vertex]:
            if steps >= step_limit:
                state.source, state.vertex, state.steps, state.coins = source, vertex, steps, coins
                return False
            exit_, coins = step(graph, vertex, steps, coins, rng)
            last_exit[vertex], vertex = exit_, unsigned(target[exit_])
            steps += 1
        vertex = unsigned(source)
        while not in_tree[vertex]:
            in_tree[vertex] = True
            vertex = unsigned(target[unsigned(last_exit[vertex])])
        vertex = unsigned(source + 1)
    state.source, state.vertex, state.steps, state.coins = 0, 0, steps, coins
    return True
