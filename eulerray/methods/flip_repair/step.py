"""The flip–repair step.

Every way of drawing the repair is exactly uniform, so the choice among them may depend on anything that went
before. It goes by counted work, in *tries*: a try draws a chord and looks whether it crosses x.

A step may spend O(sqrt M) tries, and runs up a debt beyond that. Once the debt is Theta(M), the walk stops and
leaves the next Omega(sqrt M) steps to `pair_tree`. So the tree's bound holds on every graph, amortised.
"""

import math
from typing import NamedTuple

from eulerray.base.arrays import Ints, Record, record
from eulerray.base.kernel import inline, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.crossings import Sides, draw_across, new_sides, tabulate
from eulerray.methods.flip_repair.diagram import (
    MOST_CHUNKS,
    Chord,
    Diagram,
    chord_at,
    cut_into_pages,
    exchange,
    lay_out,
    new_diagram,
    random_chord,
    rank_of,
    repairs,
)
from eulerray.methods.flip_repair.stretches import TOO_MANY, find_borders

CHUNKS_A_STEP = 4


class Tuning(NamedTuple):
    """Sizes that affect the speed of the walk, and never its law."""

    page: float = 0.7  # a page holds over so many times sqrt M ends, and at most twice that
    chunks: float = (
        40.0  # lay the tour out once the steps have cut so many times sqrt M, or half that if it has a table
    )
    borders: int = 126  # a chord with more is crossed so often that guesses will do
    try_cost: int = 256  # in mates compared by a scan
    table_price: float = 0.015  # the tries spent, for each end, before the table is made
    credit: int = 16  # the debt allowed, in tries for each end


class Walk(NamedTuple):
    diagram: Diagram
    sides: Sides
    tuning: Tuning
    state: Record


def new_walk(ends: int, tuning: Tuning) -> Walk:
    """With room for any tour of up to so many ends."""
    pages = int(math.sqrt(ends) / tuning.page) + 2
    chunks = min(pages + CHUNKS_A_STEP + int(tuning.chunks * math.sqrt(ends)), MOST_CHUNKS)
    state = record(most_cuts=0, guesses=1, tried=0, tabulated=False, allowance=0, credit=0, debt=0, tree_steps=0)
    return Walk(new_diagram(ends, chunks), new_sides(ends, pages, tuning.borders), tuning, state)


@inline
def load(walk: Walk, label: Ints, mate: Ints, rng: Rng) -> None:
    """Begin to walk from this tour."""
    diagram, state, root = walk.diagram, walk.state, math.sqrt(len(mate))
    for end in range(len(mate)):
        diagram.label[end], diagram.mate[end] = label[end], mate[end]
    for turn in range(len(diagram.upcoming)):
        diagram.upcoming[turn] = below(rng, len(mate))
    diagram.state.ends, diagram.state.page_bits = len(mate), 0
    while 1 << diagram.state.page_bits <= max(walk.tuning.page * root, 2 * len(mate) / MOST_CHUNKS):
        diagram.state.page_bits += 1
    cut_into_pages(diagram)
    state.most_cuts = min(int(walk.tuning.chunks * root), MOST_CHUNKS - CHUNKS_A_STEP - diagram.state.pages)
    state.allowance, state.credit = int(4 * root) + 1000, walk.tuning.credit * len(mate)
    state.tried = state.tabulated = state.debt = state.tree_steps = 0


@inline
def unload(diagram: Diagram, label: Ints, mate: Ints) -> None:
    """Write out the tour, as `load` takes it."""
    lay_out(diagram)
    for end in range(len(mate)):
        label[end], mate[end] = diagram.label[end], diagram.mate[end]


@inline
def needs_tree(state: Record) -> bool:
    return bool(state.debt >= state.credit)


@inline
def take_steps(walk: Walk, steps: int, rng: Rng) -> int:
    """Return how many were taken, which is fewer only if the walk `needs_tree`."""
    diagram, state = walk.diagram, walk.state
    for taken in range(steps):
        if needs_tree(state):
            return taken
        if (diagram.state.chunks - diagram.state.pages) << state.tabulated > state.most_cuts:
            lay_out(diagram)
            state.tried = state.tabulated = 0
        # Split the tour at a random switch, and rejoin it there or at one whose chord crosses it.
        x = random_chord(diagram, rng)
        y, tries = _draw_repair(walk, x, rng)
        if y.first != x.first:
            x, y = (x, y) if x.first < y.first else (y, x)
            exchange(diagram, x, y)
        state.debt = max(0, state.debt + tries - state.allowance)
    return steps


@inline
def _draw_repair(walk: Walk, x: Chord, rng: Rng) -> tuple[Chord, int]:
    """Uniform over x and the chords that cross it; and the tries that it took."""
    diagram, state = walk.diagram, walk.state
    # 1. If both sides are long, guess among all chords: for longer, the more often that has worked.
    chunks, apart = diagram.state.chunks, rank_of(x.second) - rank_of(x.first)
    if min(apart, chunks - apart) > 32:
        y, tries = _guess(diagram, x, state.guesses, rng)
        if repairs(x, y):
            state.guesses = min(2 * state.guesses, 8 + (chunks >> 8))
            return y, tries
        state.guesses = (state.guesses + 1) >> 1

    # 2. So too if very many cross x.
    borders = find_borders(diagram, x, walk.tuning.borders, walk.sides.found)
    if borders == TOO_MANY:
        return _guess(diagram, x, wide(2**62), rng)

    # 3. Otherwise x has simple sides. Make their table once the long ones have cost about as much.
    if not state.tabulated and state.tried >= walk.tuning.table_price * diagram.state.ends:
        tabulate(diagram, walk.sides.table)
        state.tabulated = True
    end, tries = draw_across(diagram, walk.sides, borders, state.tabulated, walk.tuning.try_cost, rng)
    state.tried += max(0, tries - (4 << diagram.state.page_bits) // walk.tuning.try_cost)
    return chord_at(diagram, end), tries


@inline
def _guess(diagram: Diagram, x: Chord, patience: int, rng: Rng) -> tuple[Chord, int]:
    """Draw chords until one repairs x, or patience runs out. Return the last, and their number."""
    tries = 0
    while True:
        y, tries = random_chord(diagram, rng), tries + 1
        if repairs(x, y) or tries >= patience:
            return y, tries
