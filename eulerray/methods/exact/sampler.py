"""Chains of the exact sampler: a tree by Wilson's algorithm, then a deal, for each tour."""

from dataclasses import dataclass

import numpy as np

from eulerray.base.arrays import Bytes, Ints, Record
from eulerray.base.kernel import kernel
from eulerray.base.rng import Rng, branch
from eulerray.graph.dealing import Deck, deal, new_deck
from eulerray.graph.skeleton import Skeleton, unfold
from eulerray.methods.exact.wilson import grow_tree, new_walker

_STEPS_A_CALL = 2**21
_STEPS_TO_HALFWAY = 2**30


@dataclass(frozen=True)
class ExactSampler:
    skeleton: Skeleton

    @property
    def arcs(self) -> int:
        return self.skeleton.arcs

    def chain(self, key: Rng, first: int = 0) -> "ExactChain":
        return ExactChain(self, key, first)

    def effort(self, tours: int) -> float:
        return tours


class ExactChain:
    def __init__(self, sampler: ExactSampler, key: Rng, first: int) -> None:
        self._sampler, self._key, self._first, self._rng = sampler, key, first, np.empty_like(key)
        self._deck, self._walker = new_deck(sampler.skeleton), new_walker()
        self._in_tree = np.zeros(sampler.skeleton.vertices, np.uint8)
        self._tours = self._steps_at_last_tour = 0

    def draw(self, tours: Ints) -> int:
        skeleton, number = self._sampler.skeleton, self._first + self._tours
        drawn = _draw(skeleton, self._deck, self._in_tree, self._walker, self._key, number, self._rng, tours)
        if drawn:
            self._tours, self._steps_at_last_tour = self._tours + drawn, self.steps
        return drawn

    @property
    def steps(self) -> int:
        return int(self._walker.steps)

    @property
    def effort(self) -> float:
        # Nobody knows when a random walk will arrive, so its share nears one without getting there.
        steps = self.steps - self._steps_at_last_tour
        return self._tours + steps / (steps + _STEPS_TO_HALFWAY)


@kernel
def _draw(
    skeleton: Skeleton, deck: Deck, in_tree: Bytes, walker: Record, key: Rng, number: int, rng: Rng, tours: Ints
) -> int:
    step_limit = walker.steps + _STEPS_A_CALL
    for row in range(len(tours)):
        if walker.source == 0:
            branch(key, number + row, rng)
            walker.steps += -walker.steps & 63  # so that no coins are left over
        if not grow_tree(skeleton, deck.last_exit, in_tree, walker, step_limit, rng):
            return row
        deal(skeleton, deck, rng)
        unfold(skeleton, deck.tokens, tours[row])
    return len(tours)
