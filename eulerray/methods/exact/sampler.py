"""Chains of the exact sampler: a tree by Wilson's algorithm, then a deal, for each tour."""

from dataclasses import dataclass
from functools import partial

from eulerray.base.arrays import Ints
from eulerray.base.kernel import inline, kernel, routine, unsigned, wide
from eulerray.base.rng import Rng, below, random_word
from eulerray.graph.dealing import Deck, deal, new_deck
from eulerray.graph.skeleton import Skeleton, unfold
from eulerray.methods.afresh import STEPS_A_CALL, FreshChain, Streams, turn_to
from eulerray.methods.wilson import Walker, grow_tree, new_walker


@dataclass(frozen=True)
class ExactSampler:
    skeleton: Skeleton

    @property
    def arcs(self) -> int:
        return self.skeleton.arcs

    def chain(self, key: Rng, first: int = 0) -> FreshChain:
        deck = new_deck(self.skeleton)
        walker = new_walker(deck.last_exit)
        return FreshChain(partial(_fill, self.skeleton, deck, walker), walker, key, first)

    def effort(self, tours: int) -> float:
        return tours


@kernel
def _fill(skeleton: Skeleton, deck: Deck, walker: Walker, streams: Streams, tours: Ints) -> int:
    rng, step_limit = streams.rng, walker.state.steps + STEPS_A_CALL
    for row in range(len(tours)):
        turn_to(streams, row, walker)
        if not grow_uniform_tree(skeleton, walker, step_limit, rng):
            return row
        deal(skeleton, deck, rng)
        unfold(skeleton, deck.tokens, tours[row])
    return len(tours)


@routine
def grow_uniform_tree(skeleton: Skeleton, walker: Walker, step_limit: int, rng: Rng) -> bool:
    if skeleton.two_way:
        return grow_tree(skeleton, _by_coin, walker, step_limit, rng)
    return grow_tree(skeleton, _by_die, walker, step_limit, rng)


@inline
def _by_coin(_skeleton: Skeleton, vertex: int, steps: int, coins: int, rng: Rng) -> tuple[int, int]:
    """One word serves 64 steps."""
    coins = coins >> 1 if steps & 63 else wide(random_word(rng))
    return unsigned(2 * vertex + (coins & 1)), coins


@inline
def _by_die(skeleton: Skeleton, vertex: int, _steps: int, _coins: int, rng: Rng) -> tuple[int, int]:
    first = skeleton.first_exit[vertex]
    return unsigned(first + below(rng, skeleton.first_loop[vertex] - first)), 0
