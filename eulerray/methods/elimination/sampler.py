"""Chains of the elimination method: a tree of the core, lifted, and then a deal, for each tour."""

from dataclasses import dataclass
from functools import partial

from eulerray.base.arrays import Ints, ints
from eulerray.base.kernel import kernel
from eulerray.base.rng import Rng
from eulerray.graph.dealing import Deck, deal, new_deck
from eulerray.graph.skeleton import Skeleton, unfold
from eulerray.methods.afresh import STEPS_A_CALL, FreshChain, Streams, turn_to
from eulerray.methods.elimination.core import Core, by_weight
from eulerray.methods.elimination.lifting import Tree, lift, new_tree
from eulerray.methods.elimination.tables import Tables
from eulerray.methods.wilson import Walker, grow_tree, new_walker


@dataclass(frozen=True)
class EliminationSampler:
    skeleton: Skeleton
    tables: Tables
    core: Core
    fixed_exit: Ints  # of the vertices that are neither in the core nor in the tables
    error: float

    @property
    def arcs(self) -> int:
        return self.skeleton.arcs

    def chain(self, key: Rng, first: int = 0) -> FreshChain:
        deck, walker = new_deck(self.skeleton), new_walker(ints(len(self.core.vertex)))
        deck.last_exit[:] = self.fixed_exit
        tree = new_tree(self.tables, deck.last_exit, self.skeleton.target)
        return FreshChain(partial(_fill, self.skeleton, self.tables, self.core, tree, deck, walker), walker, key, first)

    def effort(self, tours: int) -> float:
        return tours


@kernel
def _fill(
    skeleton: Skeleton, tables: Tables, core: Core, tree: Tree, deck: Deck, walker: Walker, streams: Streams, out: Ints
) -> int:
    rng, step_limit = streams.rng, walker.state.steps + STEPS_A_CALL
    for row in range(len(out)):
        turn_to(streams, row, walker)
        if not grow_tree(core, by_weight, walker, step_limit, rng):
            return row
        lift(tables, core, walker.last_exit, tree, rng)
        deal(skeleton, deck, rng)
        unfold(skeleton, deck.tokens, out[row])
    return len(out)
