"""Chains of the flip–repair walk. For each tour, walk every block in turn, then project and deal."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Longs, Record, ints, record
from eulerray.base.kernel import inline, kernel, unsigned
from eulerray.base.rng import Rng, branched
from eulerray.graph.dealing import Deck, deal, new_deck
from eulerray.graph.skeleton import Skeleton, unfold
from eulerray.methods.flip_repair.blocks import UNNAMED
from eulerray.methods.flip_repair.expansion import Expansion
from eulerray.methods.flip_repair.pair_tree import PairTree, new_pair_tree, take_steps_by_tree
from eulerray.methods.flip_repair.step import Tuning, Walk, load, needs_tree, new_walk, take_steps, unload

_NOT_BEGUN = -1


class Course(NamedTuple):
    """What every chain goes through."""

    expansion: Expansion
    steps: Longs  # by block: before the first tour, and between tours
    tails: Ints  # by exit of the skeleton
    last_exit: Ints  # by vertex: its last exit, if no switch decides that
    deals: bool  # whether only the tree of last exits is kept of each projected tour


@dataclass(frozen=True)
class WalkSampler:
    skeleton: Skeleton
    course: Course

    @property
    def arcs(self) -> int:
        return self.skeleton.arcs

    @cached_property
    def burn_in_steps(self) -> int:
        return int(self.course.steps[:, 0].sum())

    @cached_property
    def thin_steps(self) -> int:
        return int(self.course.steps[:, 1].sum())

    def chain(self, key: Rng, first: int = 0) -> "WalkChain":
        return WalkChain(self, branched(key, first))

    def effort(self, tours: int) -> float:
        return self.burn_in_steps / self.thin_steps + tours - 1 if self.thin_steps else tours


class WalkChain:
    def __init__(self, sampler: WalkSampler, rng: Rng, tuning: Tuning | None = None) -> None:
        self._sampler, self._rng = sampler, rng
        label, mate, start = sampler.course.expansion
        longest = int(np.diff(start).max(initial=0))
        self._label, self._mate = label.copy(), mate.copy()  # each block's tour, as it was last left
        self.walk = new_walk(longest, tuning or Tuning())
        self._deck = new_deck(sampler.skeleton)
        self._clock = record(tours=0, block=0, due=_NOT_BEGUN, steps=0)
        # A step takes O(sqrt M), so this many take about as long on any graph.
        self._steps_a_call = 2**24 // (math.isqrt(longest) + 100)

    def draw(self, tours: Ints) -> int:
        return self._work(self._steps_a_call, tours)

    def advance(self, steps: int) -> None:
        """Take so many steps and drop the tours that they give, to time or to test them."""
        goal, dropped = self.steps + steps, ints(1, self._sampler.arcs)
        while self.steps < goal and self._sampler.thin_steps:
            self._work(goal - self.steps, dropped)

    @property
    def steps(self) -> int:
        return int(self._clock.steps)

    @property
    def tours(self) -> int:
        return int(self._clock.tours)

    @property
    def effort(self) -> float:
        thin = self._sampler.thin_steps
        return self.steps / thin if thin else float(self.tours)

    @cached_property
    def tree(self) -> PairTree:
        return new_pair_tree(self.walk)

    def _work(self, budget: int, tours: Ints) -> int:
        clock, skeleton, course = self._clock, self._sampler.skeleton, self._sampler.course
        if clock.due > 0 and needs_tree(self.walk.state):
            # Few graphs get here, so the tree has a kernel of its own, which the others never compile.
            taken = take_steps_by_tree(self.walk, self.tree, min(budget, int(clock.due)), self._rng)
            clock.due, clock.steps = clock.due - taken, clock.steps + taken
            return 0
        return _draw(self.walk, self._label, self._mate, course, clock, budget, skeleton, self._deck, self._rng, tours)


@kernel
def _draw(
    walk: Walk,
    label: Ints,
    mate: Ints,
    course: Course,
    clock: Record,
    budget: int,
    skeleton: Skeleton,
    deck: Deck,
    rng: Rng,
    tours: Ints,
) -> int:
    for row in range(len(tours)):
        while clock.block < len(course.steps):
            start, stop = course.expansion.start[clock.block], course.expansion.start[clock.block + 1]
            if clock.due == _NOT_BEGUN:
                load(walk, label[start:stop], mate[start:stop], rng)
                clock.due = course.steps[clock.block, min(clock.tours, 1)]
            taken = take_steps(walk, min(budget, clock.due), rng)
            budget, clock.due, clock.steps = budget - taken, clock.due - taken, clock.steps + taken
            if clock.due:
                return row
            unload(walk.diagram, label[start:stop], mate[start:stop])
            clock.block, clock.due = clock.block + 1, _NOT_BEGUN
        if course.deals:
            _note_last_exits(course, label, deck.last_exit)
            deal(skeleton, deck, rng)
        else:
            _project(label, skeleton.token, deck.tokens)
        unfold(skeleton, deck.tokens, tours[row])
        clock.block, clock.tours = 0, clock.tours + 1
    return len(tours)


@inline
def _note_last_exits(course: Course, label: Ints, last_exit: Ints) -> None:
    for vertex in range(len(course.last_exit)):
        last_exit[vertex] = course.last_exit[vertex]
    for end in range(len(label)):
        if label[end] != UNNAMED:
            last_exit[unsigned(course.tails[unsigned(label[end])])] = label[end]


@inline
def _project(label: Ints, token: Ints, tokens: Ints) -> None:
    """Drop the gadgets' inner arcs from a tour of the expansion."""
    kept = 0
    for end in range(len(label)):
        if label[end] != UNNAMED:
            tokens[kept] = token[label[end]]
            kept += 1
