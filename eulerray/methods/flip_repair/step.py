"""The flip–repair step.

Three ways of drawing the repair are each exactly uniform, so the choice among them may depend on anything
that went before. It goes by counted work: rejection runs until it has wasted what the block counts cost to
build, and then until it has wasted what the pair tree costs. Both prices are O(M), and the account is opened
anew only after Omega(sqrt M) steps, so the tree's bound holds for every graph, amortised.
"""

import math
from typing import NamedTuple

from eulerray.base.arrays import Ints, Record, record
from eulerray.base.kernel import inline, routine
from eulerray.base.rng import Rng
from eulerray.methods.flip_repair.block_counts import BlockCounts, draw_by_blocks, new_block_counts, tabulate
from eulerray.methods.flip_repair.diagram import (
    Chord,
    Diagram,
    chord_at,
    cut,
    exchange,
    lay_out,
    new_diagram,
    random_chord,
)
from eulerray.methods.flip_repair.layout import is_flat
from eulerray.methods.flip_repair.pair_tree import PairTree, draw_by_tree, exchange_in_tree, new_pair_tree, plant
from eulerray.methods.flip_repair.rejection import GAVE_UP, draw_by_rejection, is_short, rejection_cost

_CHUNKS_A_STEP = 4


class Tuning(NamedTuple):
    """Sizes that affect the speed of the walk, and never its law. Work is counted in links followed."""

    chunks: int  # lay the tour out at so many chunks,
    runs: int  # and flatten the layout at so many runs
    patience: int  # the work that rejection may spend on a step for free
    table_price: int  # the waste at which the block counts are built
    table_chunks: int  # in place of `chunks` while they are kept, as they need a flat layout
    block_shift: int
    most_stretches: int
    tree_price: int  # the waste at which the pair tree is built
    tree_chunks: int
    tree_chunk_length: int

    @classmethod
    def for_ends(cls, ends: int) -> "Tuning":
        root, cube_root = math.isqrt(ends) + 1, round(ends ** (1 / 3))  # never near a half, so alike everywhere
        return cls(
            chunks=12 * cube_root + root // 2 + 16,
            runs=4 * cube_root**2,
            patience=root // 2 + 300,
            table_price=ends,
            table_chunks=6 * root + 16,
            block_shift=root.bit_length(),
            most_stretches=33,
            tree_price=64 * ends + 100_000,
            tree_chunks=3 * root // 2 + 16,
            tree_chunk_length=3 * root,
        )


class Walk(NamedTuple):
    diagram: Diagram
    counts: BlockCounts
    tree: PairTree
    tuning: Tuning
    state: Record


def new_walk(label: Ints, mate: Ints, tuning: Tuning | None = None) -> Walk:
    tuning = tuning or Tuning.for_ends(len(mate))
    chunks = max(tuning.chunks, tuning.table_chunks, tuning.tree_chunks)
    return Walk(
        new_diagram(label, mate, chunks, tuning.runs),
        new_block_counts(len(mate), chunks, tuning.block_shift, tuning.most_stretches),
        new_pair_tree(tuning.tree_chunks),
        tuning,
        record(most_chunks=tuning.chunks, wasted=0, spared=0, tabulated=False, planted=False),
    )


@inline
def step(walk: Walk, rng: Rng) -> None:
    """Split the tour at a random switch, and rejoin it there or at one whose chord crosses it."""
    diagram = walk.diagram
    if diagram.chunks.state.count + _CHUNKS_A_STEP > walk.state.most_chunks:
        _make_room(walk)
    x, y = _draw_repair(walk, random_chord(diagram, rng), rng)
    if y.first == x.first:
        return
    if y.first_position < x.first_position:
        x, y = y, x
    if walk.state.planted:
        exchange_in_tree(diagram, walk.tree, x, y, rng)
    for chord in (x, y):
        cut(diagram, chord)
    exchange(diagram, x, y)


@inline
def _draw_repair(walk: Walk, x: Chord, rng: Rng) -> tuple[Chord, Chord]:
    """Return x, whose ends a new layout may have renamed, and the repair."""
    diagram, tuning, state = walk.diagram, walk.tuning, walk.state
    # Where rejection has proved wasteful, it is not worth trying on a long chord.
    patience = tuning.patience if not state.tabulated or is_short(diagram, x) else 0
    blocks_tried = False
    while True:
        y = draw_by_rejection(diagram, x, patience, rng)
        if y.first != GAVE_UP:
            return x, y
        state.wasted += patience
        patience, end = tuning.patience, GAVE_UP
        if not (state.planted or state.tabulated) and state.wasted >= tuning.table_price:
            x = _start_table(walk, x)
        if state.tabulated and not blocks_tried:
            end, choices = draw_by_blocks(diagram, walk.counts, x, rng)
            state.spared += rejection_cost(diagram, x, choices) - tuning.patience
            blocks_tried = True
        if end == GAVE_UP and not state.planted and state.wasted >= tuning.tree_price:
            x = _start_tree(walk, x, rng)
        if state.planted:
            end = draw_by_tree(diagram, walk.tree, x, rng)
        if end != GAVE_UP:
            return x, chord_at(diagram, end)


@routine
def _make_room(walk: Walk) -> None:
    diagram, tuning, state = walk.diagram, walk.tuning, walk.state
    runs = diagram.layout.state.runs + diagram.chunks.state.count
    if state.tabulated or state.planted or runs > tuning.runs:
        refresh(walk)
    else:
        lay_out(diagram, False)
        # Waste counts only beyond what keeping a table would have cost meanwhile.
        state.wasted = max(0, state.wasted - tuning.table_price // tuning.table_chunks * tuning.chunks)


@routine
def refresh(walk: Walk) -> None:
    """Flatten the tour into `diagram.layout.label`. Of the counts, only a table that has paid is made again."""
    state = walk.state
    lay_out(walk.diagram, True)
    state.tabulated = state.tabulated and state.spared >= walk.tuning.table_price
    if state.tabulated:
        tabulate(walk.counts, walk.diagram.layout.mate)
    state.most_chunks = walk.tuning.table_chunks if state.tabulated else walk.tuning.chunks
    state.wasted = state.spared = state.planted = 0


@inline
def _start_table(walk: Walk, x: Chord) -> Chord:
    if not is_flat(walk.diagram.layout):
        x = _flattened(walk.diagram, x)
    tabulate(walk.counts, walk.diagram.layout.mate)
    walk.state.tabulated, walk.state.most_chunks = True, walk.tuning.table_chunks
    return x


@inline
def _start_tree(walk: Walk, x: Chord, rng: Rng) -> Chord:
    x = _flattened(walk.diagram, x)
    plant(walk.diagram, walk.tree, walk.tuning.tree_chunk_length, rng)
    walk.state.tabulated, walk.state.planted, walk.state.most_chunks = False, True, walk.tuning.tree_chunks
    return x


@inline
def _flattened(diagram: Diagram, x: Chord) -> Chord:
    lay_out(diagram, True)
    return Chord(x.first_position, x.second_position, x.first_position, x.second_position)
