"""Chains of the exact sampler: a tree by Wilson's algorithm, then a deal, for each tour."""

from dataclasses import dataclass

import numpy as np

from eulerray.base.arrays import Bytes, Ints, Record
from eulerray.base.kernel import kernel
from eulerray.base.rng import Rng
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

    def chain(self, rng: Rng) -> "ExactChain":
        return ExactChain(self, rng)

    def effort(self, tours: int) -> float:
        return tours


class ExactChain:
    def __init__(self, sampler: ExactSampler, rng: Rng) -> None:
        self._sampler, self._rng = sampler, rng
        self._deck, self._walker = new_deck(sampler.skeleton), new_walker()
        self._in_tree = np.zeros(sampler.skeleton.vertices, np.uint8)
        self._tours = self._steps_at_last_tour = 0

    def draw(self, tours: Ints) -> int:
        drawn = _draw(self._sampler.skeleton, self._deck, self._in_tree, self._walker, self._rng, tours)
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
def _draw(skeleton: Skeleton, deck: Deck, in_tree: Bytes, walker: Record, rng: Rng, tours: Ints) -> int:
    step_limit = walker.steps + _STEPS_A_CALL
    for row in range(len(tours)):
        if not grow_tree(skeleton, deck.last_exit, in_tree, walker, step_limit, rng):
            return row
        deal(skeleton, deck, rng)
        unfold(skeleton, deck.tokens, tours[row])
    return len(tours)
