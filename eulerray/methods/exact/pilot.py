"""How many steps Wilson's algorithm takes on a graph, without waiting for it where it is slow.

The pilot has a stream of its own, the same for every seed, and nothing that it draws becomes a tour.
"""

import math

import numpy as np

from eulerray.base.arrays import Bytes, Ints, Record, ints, record
from eulerray.base.kernel import kernel
from eulerray.base.rng import Purpose, Rng, below, stream
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.exact.wilson import grow_tree, new_walker

_STEPS_A_CALL = 2**22
_SMALL = 2**23  # steps that take no time worth saving
_QUICK = 16  # steps a vertex
_WALKS = 64


def wilson_steps(skeleton: Skeleton, budget: int) -> int | None:
    """The mean steps of a tree, for about `budget` steps of work; None if that does not tell.

    On wide graphs a tree is quick. On others, short walks give a first figure. Where whole trees are affordable
    they replace it, and if they outlast it by far, the graph has a bottleneck that the short walks missed.
    """
    rng = stream(0, Purpose.PILOT)
    if (steps := _by_trees(skeleton, _SMALL + _QUICK * skeleton.vertices, rng)) is not None:
        return steps
    budget = max(budget, _SMALL)
    guess = _by_diffusion(skeleton, budget, rng)
    if 4 * guess > budget:
        return guess
    return _by_trees(skeleton, budget, rng)


def _by_trees(skeleton: Skeleton, budget: int, rng: Rng) -> int | None:
    walker, last_exit, in_tree = new_walker(), ints(skeleton.vertices), np.zeros(skeleton.vertices, np.uint8)
    trees = 0
    while not trees or (trees < _WALKS and walker.steps < _SMALL):
        if not trees and walker.steps >= budget:
            return None
        trees += _grow(skeleton, last_exit, in_tree, walker, walker.steps + _STEPS_A_CALL, rng)
    return int(walker.steps) // trees


def _by_diffusion(skeleton: Skeleton, budget: int, rng: Rng) -> int:
    """Time walks until they have seen a small part of the graph, and scale up as on a ring.

    There, seeing r vertices takes r^2/2 steps and a tree n^2/3. Wider graphs are quicker than this says.
    """
    goal = max(2, min(skeleton.vertices // _WALKS, math.isqrt(2 * budget // _WALKS)))
    scout, seen_by = record(walks=0, vertex=0, seen=0, steps=0), np.full(skeleton.vertices, -1, np.int32)
    while scout.walks < _WALKS and scout.steps < budget:
        _roam(skeleton, seen_by, scout, goal, rng)
    squares = int(scout.walks) * goal**2 + int(scout.seen) ** 2
    return 2 * int(scout.steps) * skeleton.vertices**2 // (3 * squares)


@kernel
def _grow(skeleton: Skeleton, last_exit: Ints, in_tree: Bytes, walker: Record, step_limit: int, rng: Rng) -> bool:
    return grow_tree(skeleton, last_exit, in_tree, walker, step_limit, rng)


@kernel
def _roam(skeleton: Skeleton, seen_by: Ints, scout: Record, goal: int, rng: Rng) -> None:
    """Go on with the present walk, for a moment at most."""
    vertex = scout.vertex if scout.seen else skeleton.target[below(rng, len(skeleton.target))]
    for _ in range(_STEPS_A_CALL):
        if seen_by[vertex] != scout.walks:
            seen_by[vertex] = scout.walks
            scout.seen += 1
            if scout.seen == goal:
                scout.walks, scout.seen = scout.walks + 1, 0
                return
        first = skeleton.first_exit[vertex]
        vertex = skeleton.target[first + below(rng, skeleton.first_loop[vertex] - first)]
        scout.steps += 1
    scout.vertex = vertex
