"""The kernel that shuffles many stretches of letters, each from its own random stream."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes, Longs, read_only
from eulerray.base.kernel import inline, kernel, wide
from eulerray.base.permuting import permute
from eulerray.base.rng import Rng, below
from eulerray.shuffles.kernels.packed import MOST_CELLS, TALLY_SIZE, cells_needed, choose_last_exits, deal_exits, pack
from eulerray.shuffles.kernels.spelling import LINEAR, Reading, Speller, copy, flush, new_speller, spell_soon
from eulerray.shuffles.kernels.stretches import Stretches
from eulerray.shuffles.kernels.uniqueness import is_only_tour
from eulerray.shuffles.kernels.words import GOLDEN, Lexicon, Unsigned, new_lexicon, number_words


class Outcome(NamedTuple):
    """For each stretch."""

    drawn: Longs  # the copies that were finished before one ran into the step limit
    unique: NDArray[np.bool_]  # whether it has no other shuffle, a circle's rotations aside
    key: NDArray[np.uint64]  # a digest of the seed, its salt and its letters


class _Space(NamedTuple):
    text: Bytes
    octets: NDArray[np.uint64]  # the same memory
    lexicon: Lexicon
    offsets: Unsigned
    tally: Unsigned
    cells: Unsigned
    speller: Speller
    rng: Rng


def shuffle_stretches(
    letters: Bytes, stretches: Stretches, k: int, seed: Rng, step_limits: Longs, copies: Bytes
) -> Outcome:
    """Shuffle each stretch, of at least k letters, within each row of `copies`, which begins as `letters`."""
    count, longest = len(stretches.start), int(stretches.length.max(initial=0))
    octets, lexicon = np.empty((longest + k) // 8 + 2, np.uint64), new_lexicon(longest, k - 1)
    sizes = len(lexicon.first), TALLY_SIZE, min(cells_needed(longest + 1, len(lexicon.first)), MOST_CELLS)
    offsets, tally, cells = (np.empty(size, np.uint32) for size in sizes)
    speller = new_speller(len(cells), len(copies))
    space = _Space(octets.view(np.uint8), octets, lexicon, offsets, tally, cells, speller, np.empty(4, np.uint64))
    outcome = Outcome(np.zeros(count, np.int64), np.zeros(count, np.bool_), np.zeros(count, np.uint64))
    _shuffle(read_only(letters.view()), stretches, k, seed, step_limits, space, copies, outcome)
    return outcome


@kernel
def _shuffle(
    letters: Bytes,
    stretches: Stretches,
    k: int,
    seed: Rng,
    step_limits: Longs,
    space: _Space,
    copies: Bytes,
    outcome: Outcome,
) -> None:
    for i in range(len(stretches.start)):
        start, length, closed = stretches.start[i], stretches.length[i], stretches.closed[i]
        space.octets[length // 8] = 0
        copy(letters, start, space.text, wide(0), length)
        outcome.key[i] = _begin_stream(space.octets[: length // 8 + 1], stretches.salt[i], seed, space.rng)
        if k == 1:
            outcome.drawn[i], outcome.unique[i] = _shuffle_letters(space, start, length, closed, copies)
        else:
            outcome.drawn[i], outcome.unique[i] = _shuffle_words(
                space, start, length, closed, k, step_limits[i], copies
            )
    flush(space.speller, copies)


@inline
def _shuffle_words(
    space: _Space, start: int, length: int, closed: bool, k: int, step_limit: int, copies: Bytes
) -> tuple[int, bool]:
    text, walk, first = space.text, space.lexicon.walk, space.lexicon.first
    # 1. Walk through the (k-1)-mers. A circle's last ones run on into its beginning.
    positions = length if closed else length - k + 2
    for i in range(length, positions + k - 2):
        text[i] = text[i - length]
    vertices, arcs = number_words(text[: positions + k - 2], k - 1, space.lexicon), positions
    # 2. Close a linear walk through one more vertex, the gap.
    if not closed:
        walk[arcs], first[vertices] = vertices, 0
        vertices, arcs = vertices + 1, arcs + 1
    if cells_needed(arcs, vertices) > len(space.cells):
        return 0, False
    walk, offsets = walk[:arcs], space.offsets[:vertices]
    graph = pack(walk, text[k - 2 :], first, offsets, space.tally, space.cells)
    unique = is_only_tour(walk, offsets, space.cells, closed)
    if unique and not closed:
        return len(copies), unique
    # 3. Draw tours. The first letters of a linear sequence stay as they are.
    for row in range(len(copies)):
        if not choose_last_exits(graph, step_limit, space.rng):
            return row, unique
        deal_exits(graph, space.rng)
        cut = below(space.rng, arcs) if closed else LINEAR
        spell_soon(space.speller, graph, Reading(arcs, cut, row, start + length - positions), text, copies)
    return len(copies), unique


@inline
def _shuffle_letters(space: _Space, start: int, length: int, closed: bool, copies: Bytes) -> tuple[int, bool]:
    """For k = 1 the graph has one vertex, so there is no tree to draw."""
    text, deck = space.text, space.cells
    like_first = like_last = 0
    for i in range(length):
        deck[i] = text[i]
        like_first += text[i] == text[0]
        like_last += text[i] == text[length - 1]
    for row in range(len(copies)):
        permute(deck, length, space.rng)
        copy(deck, 0, copies[row], start, length)
    return len(copies), max(like_first, like_last) + closed >= length


@inline
def _begin_stream(octets: NDArray[np.uint64], salt: np.uint64, seed: Rng, rng: Rng) -> np.uint64:
    key = _mixed(seed[0] ^ salt)
    for i in range(len(octets)):
        key = (key ^ octets[i]) * GOLDEN
        key ^= key >> np.uint64(32)
    for i in range(len(rng)):
        key = _mixed(key)
        rng[i] = seed[i] ^ key
    return key


@inline
def _mixed(word: np.uint64) -> np.uint64:
    """A step of SplitMix64: a bijection in which every bit moves every other."""
    word += GOLDEN
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
