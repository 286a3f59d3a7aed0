"""Chains of the flip–repair walk: burn in, then thin, project and deal for each tour."""

import math
from dataclasses import dataclass

from eulerray.base.arrays import Ints, Record, ints, record
from eulerray.base.kernel import inline, kernel
from eulerray.base.rng import Rng, branched
from eulerray.graph.dealing import Deck, deal, new_deck
from eulerray.graph.skeleton import Skeleton, unfold
from eulerray.methods.flip_repair.expansion import INNER, Expansion
from eulerray.methods.flip_repair.step import Tuning, Walk, new_walk, refresh, step


@dataclass(frozen=True)
class WalkSampler:
    skeleton: Skeleton
    expansion: Expansion
    burn_in_steps: int
    thin_steps: int
    deals: bool  # whether only the tree of last exits is kept of each projected tour

    @property
    def arcs(self) -> int:
        return self.skeleton.arcs

    def chain(self, key: Rng, first: int = 0) -> "WalkChain":
        return WalkChain(self, branched(key, first))

    def effort(self, tours: int) -> float:
        return self.burn_in_steps / self.thin_steps + tours - 1 if self.thin_steps else tours


class WalkChain:
    def __init__(self, sampler: WalkSampler, rng: Rng, tuning: Tuning | None = None) -> None:
        self._sampler, self._rng = sampler, rng
        self.walk = new_walk(*sampler.expansion, tuning)
        self._deck = new_deck(sampler.skeleton)
        self._clock = record(due=sampler.burn_in_steps, thin=sampler.thin_steps, steps=0, tours=0)
        # A step takes O(sqrt M), so this many take about as long on any graph.
        self._steps_a_call = 2**24 // (math.isqrt(len(sampler.expansion.mate)) + 100)

    def draw(self, tours: Ints) -> int:
        skeleton, deals = self._sampler.skeleton, self._sampler.deals
        return _draw(self.walk, self._clock, self._steps_a_call, skeleton, self._deck, deals, self._rng, tours)

    def advance(self, steps: int) -> None:
        """Take steps outside the schedule, to time or to test them."""
        never, nowhere = record(due=steps + 1, thin=0, steps=0, tours=0), ints(1, 0)
        _draw(self.walk, never, steps, self._sampler.skeleton, self._deck, False, self._rng, nowhere)

    @property
    def effort(self) -> float:
        return float(self._clock.steps / self._clock.thin if self._clock.thin else self._clock.tours)


@kernel
def _draw(
    walk: Walk, clock: Record, budget: int, skeleton: Skeleton, deck: Deck, deals: bool, rng: Rng, tours: Ints
) -> int:
    for row in range(len(tours)):
        steps = min(budget, clock.due - clock.steps)
        for _ in range(steps):
            step(walk, rng)
        budget -= steps
        clock.steps += steps
        if clock.steps < clock.due:
            return row
        refresh(walk)
        exits = deck.tokens  # which are not needed yet
        project(walk.diagram.layout.label, exits)
        if deals:
            _note_last_exits(skeleton, exits, deck.last_exit)
            deal(skeleton, deck, rng)
        else:
            for i in range(len(exits)):
                deck.tokens[i] = skeleton.token[exits[i]]
        unfold(skeleton, deck.tokens, tours[row])
        clock.due += clock.thin
        clock.tours += 1
    return len(tours)


@inline
def project(labels: Ints, exits: Ints) -> None:
    """Drop the gadgets' inner arcs from a tour of the expansion."""
    kept = 0
    for label in labels:
        if label != INNER:
            exits[kept] = label
            kept += 1


@inline
def _note_last_exits(skeleton: Skeleton, exits: Ints, last_exit: Ints) -> None:
    """Read the tour from the root's exit 0."""
    start = vertex = 0
    while exits[start] != 0:
        start += 1
    for part in (exits[start:], exits[:start]):
        for exit_ in part:
            last_exit[vertex] = exit_
            vertex = skeleton.target[exit_]
