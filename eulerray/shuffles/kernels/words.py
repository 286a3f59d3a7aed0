"""Numbering the words of a text, which are the vertices of its k-mer graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, wide

Unsigned = NDArray[np.uint32]  # Numba indexes by these without a test for a negative

GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which spreads a product's bits well


class Lexicon(NamedTuple):
    """Working space for `number_words`."""

    walk: Unsigned  # out: the number of the word at each position
    first: Unsigned  # out: the position at which each word first stands
    rank: Unsigned  # of each letter in the alphabet, from 1
    table: Unsigned  # the words met so far, by their numbers plus 1


def new_lexicon(positions: int, width: int) -> Lexicon:
    """With room for one position and word more than asked."""
    slots = min(1 << (2 * positions).bit_length(), _possible_words(width))
    sizes = positions + width + 1, min(positions + width, _possible_words(width)) + 1, 256, slots
    return Lexicon(*(np.empty(size, np.uint32) for size in sizes))


def _possible_words(width: int) -> int:
    return 1 << 8 * min(width, 8)


@routine
def number_words(text: Bytes, width: int, lexicon: Lexicon) -> int:
    """Number the words of `width` letters, at least 1, in order of appearance. Return how many there are.

    If the table has room, every possible word has a slot of its own. Otherwise words are hashed, and compared.
    """
    walk, first, rank, table = lexicon
    alphabet = _number_letters(text, lexicon)
    if width == 1:
        return alphabet
    positions, bits, possible = len(text) - width + 1, 1, 1
    while 1 << bits <= 2 * positions:
        bits += 1
    for _ in range(width):
        possible = min(possible * alphabet, 2 << bits)
    hashed, slots = possible > 1 << bits, min(possible, 1 << bits)
    for slot in range(slots):
        table[slot] = 0
    _find_slots(text, width, rank, GOLDEN if hashed else np.uint64(alphabet), bits if hashed else 0, walk)

    words = 0
    for i in range(positions):
        if i + LOOKAHEAD < positions:
            prefetch(table, wide(walk[i + LOOKAHEAD]))
        place = walk[i]
        while hashed and table[place] and not _stands_at(text, width, lexicon, wide(table[place]) - 1, i):
            place = np.uint32((wide(place) + 1) & (slots - 1))
        if not table[place]:
            first[words] = i
            words += 1
            table[place] = words
        walk[i] = table[place] - 1
    return words


@inline
def _find_slots(text: Bytes, width: int, rank: Unsigned, base: np.uint64, hash_bits: int, slots: Unsigned) -> None:
    """Read each word as a number in the base, and if so asked hash that to a few bits."""
    key, lead, one = np.uint64(0), np.uint64(1), np.uint64(1)
    for i in range(width - 1):
        key, lead = key * base + (rank[text[i]] - one), lead * base
    ends = text[width - 1 :]
    for i in range(len(ends)):
        key = key * base + (rank[ends[i]] - one)
        slots[i] = key * GOLDEN >> np.uint64(64 - hash_bits) if hash_bits else key
        key -= (rank[text[i]] - one) * lead


@inline
def _number_letters(text: Bytes, lexicon: Lexicon) -> int:
    walk, first, rank, _ = lexicon
    for letter in range(len(rank)):
        rank[letter] = 0
    alphabet = 0
    for i in range(len(text)):
        if not rank[text[i]]:
            first[alphabet] = i
            alphabet += 1
            rank[text[i]] = alphabet
        walk[i] = rank[text[i]] - 1
    return alphabet


@inline
def _stands_at(text: Bytes, width: int, lexicon: Lexicon, word: int, position: int) -> bool:
    earlier = wide(lexicon.first[word])
    # Within a repeat only the last letter is new, so long words cost no more than short ones.
    known = width - 1 if earlier and lexicon.walk[earlier - 1] == lexicon.walk[position - 1] else 0
    while known < width and text[earlier + known] == text[position + known]:
        known += 1
    return known == width
