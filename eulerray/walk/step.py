"""The flip–repair step.

Three ways of drawing the repair are each exactly uniform, so the choice among them may depend on anything
that went before. It goes by counted work: rejection runs until it has wasted what the block counts cost to
build, and then until it has wasted what the pair tree costs. Both prices are O(M), and a layout lasts
for Omega(sqrt M) steps, so the tree's bound holds for every graph, amortised.
"""

import math
from typing import NamedTuple

from eulerray.arrays import Ints, Record, record
from eulerray.kernel import inline, routine
from eulerray.rng import Rng, below
from eulerray.walk.block_counts import BlockCounts, draw_by_blocks, new_block_counts, tabulate
from eulerray.walk.diagram import Chord, Diagram, chord_at, exchange, lay_out, new_diagram
from eulerray.walk.pair_tree import PairTree, draw_by_tree, exchange_in_tree, new_pair_tree, plant
from eulerray.walk.rejection import GAVE_UP, draw_by_rejection, is_short

_CHUNKS_A_STEP = 4


class Tuning(NamedTuple):
    """Sizes that affect the speed of the walk, and never its law. Work is counted in links followed."""

    chunks: int  # lay the tour out afresh at so many chunks
    patience: int  # the work that rejection may spend on a step for free
    table_price: int  # the waste at which the block counts are built
    block_shift: int
    most_stretches: int
    tree_price: int  # the waste at which the pair tree is built
    tree_chunk_length: int
    tree_chunks: int

    @classmethod
    def for_ends(cls, ends: int) -> "Tuning":
        root = math.isqrt(ends) + 1
        return cls(
            chunks=6 * root + 16,
            patience=root // 2 + 200,
            table_price=ends // 8,
            block_shift=root.bit_length(),
            most_stretches=33,
            tree_price=64 * ends + 100_000,
            tree_chunk_length=3 * root,
            tree_chunks=3 * root // 2 + 16,
        )


class Walk(NamedTuple):
    diagram: Diagram
    counts: BlockCounts
    tree: PairTree
    tuning: Tuning
    state: Record


def new_walk(label: Ints, mate: Ints, tuning: Tuning | None = None) -> Walk:
    tuning = tuning or Tuning.for_ends(len(mate))
    return Walk(
        new_diagram(label, mate, tuning.chunks),
        new_block_counts(len(mate), tuning.chunks, tuning.block_shift, tuning.most_stretches),
        new_pair_tree(tuning.tree_chunks),
        tuning,
        record(waste=0, tabulated=False, planted=False),
    )


@inline
def step(walk: Walk, rng: Rng) -> None:
    """Split the tour at a random switch, and rejoin it there or at one whose chord crosses it."""
    diagram, tuning = walk.diagram, walk.tuning
    if diagram.state.chunks + _CHUNKS_A_STEP > (tuning.tree_chunks if walk.state.planted else tuning.chunks):
        refresh(walk)
    x = chord_at(diagram, below(rng, len(diagram.mate)))
    x, repair = _draw_repair(walk, x, rng)
    if repair != x.first and repair != x.second:
        y = chord_at(diagram, repair)
        if y.first_position < x.first_position:
            x, y = y, x
        if walk.state.planted:
            exchange_in_tree(diagram, walk.tree, x, y, rng)
        exchange(diagram, x, y)


@inline
def _draw_repair(walk: Walk, x: Chord, rng: Rng) -> tuple[Chord, int]:
    """An end of the repair, and x again: planting the tree renames its ends."""
    diagram, tuning, state = walk.diagram, walk.tuning, walk.state
    # Once rejection has proved wasteful, it is not worth trying on a long chord.
    patience = tuning.patience if not state.tabulated or is_short(diagram, x) else 0
    blocks_tried = False
    while True:
        repair = draw_by_rejection(diagram, x, patience, rng)
        if repair != GAVE_UP:
            return x, repair
        state.waste += patience
        patience = tuning.patience
        if not state.planted and not blocks_tried and state.waste >= tuning.table_price:
            if not state.tabulated:
                tabulate(walk.counts, diagram.mate)
                state.tabulated = True
            repair = draw_by_blocks(diagram, walk.counts, x, rng)
            if repair != GAVE_UP:
                return x, repair
            blocks_tried = True
        if not state.planted and state.waste >= tuning.tree_price:
            refresh(walk)
            plant(diagram, walk.tree, tuning.tree_chunk_length, rng)
            state.planted = True
            x = Chord(x.first_position, x.second_position, x.first_position, x.second_position)
        if state.planted:
            return x, draw_by_tree(diagram, walk.tree, x, rng)


@routine
def refresh(walk: Walk) -> None:
    """Lay the tour out afresh, which outdates all counts. `diagram.label` is then the tour."""
    lay_out(walk.diagram)
    walk.state.waste = 0
    walk.state.tabulated = walk.state.planted = False
