"""The kernel that shuffles many stretches of letters, each from its own random stream."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Longs, read_only
from eulerray.base.kernel import inline, kernel, wide
from eulerray.base.permuting import permute
from eulerray.base.rng import Rng, below, branch
from eulerray.shuffles.kernels.packed import (
    GAP,
    MOST_CELLS,
    TALLY_SIZE,
    cells_needed,
    choose_last_exits,
    deal_exits,
    pack,
)
from eulerray.shuffles.kernels.spelling import Reading, Speller, copy, flush, new_speller, spell_soon
from eulerray.shuffles.kernels.stretches import Stretches
from eulerray.shuffles.kernels.uniqueness import is_only_tour
from eulerray.shuffles.kernels.words import (
    GOLDEN,
    Letters,
    Lexicon,
    Unsigned,
    Words,
    alphabet_size,
    new_lexicon,
    number_words,
)


class Outcome(NamedTuple):
    """For each stretch."""

    drawn: Longs  # the copies that were finished before one ran into the step limit
    unique: NDArray[np.bool_]  # whether it has no other shuffle, a circle's rotations aside
    key: NDArray[np.uint64]  # a digest of the seed, its salt and its letters


class _Space(NamedTuple):
    text: Letters
    octets: NDArray[np.uint64]  # the same memory
    lexicon: Lexicon
    cells: Unsigned  # which take over the memory of the lexicon's table
    most_cells: int
    tally: Unsigned
    speller: Speller
    rng: Rng


class Batch(NamedTuple):
    """All that the kernel works on. One thread at a time may run it, again and again, with new letters and salts."""

    letters: Letters
    stretches: Stretches  # each of at least k letters
    words: Words
    step_limits: Longs
    space: _Space
    copies: Letters  # out: a row for each copy of all the letters
    outcome: Outcome


def new_batch(letters: Letters, stretches: Stretches, words: Words, step_limits: Longs, copies: int) -> Batch:
    count, longest, alphabet = len(stretches.start), int(stretches.length.max(initial=0)), alphabet_size(letters)
    room = min(cells_needed(longest + 1, words.most(longest, alphabet)), MOST_CELLS)
    lexicon, cells = new_lexicon(longest, words, alphabet, reused=room)
    octets = np.empty((longest + words.width + 1) * letters.itemsize // 8 + 2, np.uint64)
    tally, speller = np.empty(TALLY_SIZE, np.uint32), new_speller(room, copies, letters.dtype)
    space = _Space(octets.view(letters.dtype), octets, lexicon, cells, room, tally, speller, np.empty(4, np.uint64))
    outcome = Outcome(np.zeros(count, np.int64), np.zeros(count, np.bool_), np.zeros(count, np.uint64))
    rows = np.empty((copies, len(letters)), letters.dtype)
    return Batch(read_only(letters.view()), stretches, words, step_limits, space, rows, outcome)


@kernel
def shuffle_stretches(batch: Batch, seed: Rng) -> bool:
    """Return whether every copy was drawn."""
    letters, stretches, words, step_limits, space, copies, outcome = batch
    for row in range(len(copies)):
        copy(letters, wide(0), copies[row], wide(0), len(letters))
    finished = True
    for i in range(len(stretches.start)):
        start, length, closed = stretches.start[i], stretches.length[i], stretches.closed[i]
        last_octet = length * letters.itemsize // 8
        space.octets[last_octet] = 0
        copy(letters, start, space.text, wide(0), length)
        outcome.key[i] = _begin_stream(space.octets[: last_octet + 1], stretches.salt[i], seed, space.rng)
        if words.width:
            drawn, unique = _shuffle_words(space, start, length, closed, words, step_limits[i], copies)
        else:
            drawn, unique = len(copies), _shuffle_letters(space, start, length, closed, words.period, copies)
        outcome.drawn[i], outcome.unique[i] = drawn, unique
        finished &= drawn == len(copies)
    flush(space.speller, copies)
    return finished


@inline
def _shuffle_words(
    space: _Space, start: int, length: int, closed: bool, words: Words, step_limit: int, copies: Letters
) -> tuple[int, bool]:
    text, walk, first = space.text, space.lexicon.walk, space.lexicon.first
    # 1. Walk through the (k-1)-mers. A circle's last ones run on into its beginning.
    lag = words.width - 1  # from a word's position to its last letter, which is the one that a vertex spells
    positions = length if closed else length - lag
    for i in range(length, positions + lag):
        text[i] = text[i - length]
    vertices = number_words(text[: positions + lag], words, space.lexicon) + 1
    # 2. Close a linear walk through the gap.
    walk[positions], first[GAP] = GAP, 0
    arcs = positions if closed else positions + 1
    if max(cells_needed(arcs, vertices), len(first) + arcs + 2 * vertices) > space.most_cells:
        return 0, False
    unique = is_only_tour(walk[:arcs], vertices, closed, space.lexicon.table)
    if unique and not closed:
        return len(copies), unique
    graph = pack(walk[:arcs], text[lag:], first[:vertices], space.tally, space.cells)
    # 3. Draw tours. A linear one opens after the gap, and its first letters stay as they are. A circle opens at any
    # letter of phase 0.
    to_phase = -(graph.root_position + lag) % words.period if closed else 0
    for row in range(len(copies)):
        if not choose_last_exits(graph, step_limit, space.rng):
            return row, unique
        deal_exits(graph, space.rng)
        turn = below(space.rng, arcs // words.period) * words.period + to_phase if closed else 0
        reading = Reading(arcs, turn, positions, row, start + length - positions)
        spell_soon(space.speller, graph, reading, text, copies)
    return len(copies), unique


@inline
def _shuffle_letters(space: _Space, start: int, length: int, closed: bool, period: int, copies: Letters) -> bool:
    """For k = 1 there is no tree to draw: each phase is a deck. Return whether there is no other shuffle."""
    text, decks = space.text, space.cells
    dealt = odd = 0
    for phase in range(min(period, length)):
        own = text[phase:length:period]
        like_first = like_last = 0
        for i in range(len(own)):
            decks[dealt + i] = own[i]
            like_first += own[i] == own[0]
            like_last += own[i] == own[len(own) - 1]
        dealt, odd = dealt + len(own), odd + len(own) - max(like_first, like_last)
    for row in range(len(copies)):
        dealt = 0
        for phase in range(min(period, length)):
            places = copies[row][start + phase : start + length : period]
            deck = decks[dealt : dealt + len(places)]
            permute(deck, len(deck), space.rng)
            for i in range(len(deck)):
                places[i] = deck[i]
            dealt += len(deck)
    return odd <= closed


@inline
def _begin_stream(octets: NDArray[np.uint64], salt: np.uint64, seed: Rng, rng: Rng) -> np.uint64:
    """Return a word of its state."""
    digest = _mixed(salt)
    for i in range(len(octets)):
        digest = _mixed(digest ^ octets[i])
    branch(seed, wide(digest), rng)
    key: np.uint64 = rng[0]
    return key


@inline
def _mixed(word: np.uint64) -> np.uint64:
    """A bijection."""
    word *= GOLDEN
    return word ^ (word >> np.uint64(32))
