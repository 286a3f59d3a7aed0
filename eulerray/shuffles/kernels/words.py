"""Numbering the words of a text, which are the vertices of its k-mer graph."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, wide

Letters = NDArray[np.unsignedinteger[Any]]  # bytes or, for a larger alphabet, 32 bits each
Unsigned = NDArray[np.uint32]  # Numba indexes by these without a test for a negative

GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which spreads a product's bits well


class Words(NamedTuple):
    """What a vertex is: a word of `width` letters, together with its position modulo `period`."""

    width: int
    period: int

    def most(self, positions: int, alphabet: int) -> int:
        """A bound on the numbers of the vertices, and of the kinds of letter, 0 included."""
        return int(min(positions + self.width, alphabet ** min(self.width, 32) * self.period)) + 1


class Lexicon(NamedTuple):
    """Working space for `number_words`."""

    walk: Unsigned  # out: the number of the word at each position
    first: Unsigned  # out: the position at which each word first stands
    rank: Unsigned  # of each letter in the alphabet, from 1; all 0 between calls
    table: Unsigned  # the numbers of the words met so far


def alphabet_size(letters: Letters) -> int:
    return 256 if letters.dtype == np.uint8 else int(letters.max(initial=0)) + 1


def new_lexicon(positions: int, words: Words, alphabet: int, reused: int = 0) -> tuple[Lexicon, Unsigned]:
    """With room for one position and word more than asked.

    `first` and `table` lie in one array of at least `reused` numbers, which is returned for a later stage to use.
    """
    most, slots = words.most(positions, alphabet), 1 << (2 * positions).bit_length()
    shared = np.empty(max(most + min(slots, alphabet ** min(words.width, 33)) + 1, reused), np.uint32)
    walk, rank = np.empty(positions + words.width + 1, np.uint32), np.zeros(alphabet, np.uint32)
    return Lexicon(walk, shared[:most], rank, shared[most:]), shared


@routine
def number_words(text: Letters, words: Words, lexicon: Lexicon) -> int:
    """Number the words, of at least one letter, from 1: by phase, and then by appearance. Return the last number."""
    count = alphabet = _number_letters(text, lexicon)
    positions, hashed = len(text) - words.width + 1, False
    if words.width > 1:
        count, hashed = _find_slots(text, words.width, alphabet, lexicon)
    for letter in range(1, alphabet + 1):
        lexicon.rank[text[lexicon.first[letter]]] = 0
    if words.width > 1:
        count = _number_slots(text, words.width, count, hashed, lexicon)
    return _tell_phases_apart(positions, count, words.period, lexicon) if words.period > 1 else count


@inline
def _find_slots(text: Letters, width: int, alphabet: int, lexicon: Lexicon) -> tuple[int, bool]:
    """Put each word's slot in the walk. Return how many slots there are, and whether words may share one.

    If the table has room, every possible word has a slot of its own. Otherwise words are hashed.
    """
    positions, bits, possible = len(text) - width + 1, 1, 1
    while 1 << bits <= 2 * positions:
        bits += 1
    for _ in range(width):
        possible = min(possible * alphabet, 2 << bits)
    hashed, one = possible > 1 << bits, np.uint64(1)
    # Each word is read as a number in this base.
    base, key, lead = GOLDEN if hashed else np.uint64(alphabet), np.uint64(0), one
    for i in range(width - 1):
        key, lead = key * base + (lexicon.rank[text[i]] - one), lead * base
    ends = text[width - 1 :]
    for i in range(len(ends)):
        key = key * base + (lexicon.rank[ends[i]] - one)
        lexicon.walk[i] = key * GOLDEN >> np.uint64(64 - bits) if hashed else key
        key -= (lexicon.rank[text[i]] - one) * lead
    return min(possible, 1 << bits), hashed


@inline
def _number_slots(text: Letters, width: int, slots: int, hashed: bool, lexicon: Lexicon) -> int:
    walk, first, _, table = lexicon
    positions = len(text) - width + 1
    for slot in range(slots):
        table[slot] = 0
    words = 0
    for i in range(positions):
        if i + LOOKAHEAD < positions:
            prefetch(table, wide(walk[i + LOOKAHEAD]))
        place = walk[i]
        while hashed and table[place] and not _stands_at(text, width, lexicon, wide(table[place]), i):
            place = np.uint32((wide(place) + 1) & (slots - 1))
        if not table[place]:
            words += 1
            table[place], first[words] = words, i
        walk[i] = table[place]
    return words


@inline
def _tell_phases_apart(positions: int, words: int, period: int, lexicon: Lexicon) -> int:
    walk, first, _, latest = lexicon
    for word in range(words + 1):
        latest[word] = 0
    vertices = 0
    for phase in range(min(period, positions)):
        earlier = vertices
        for i in range(phase, positions, period):
            word = walk[i]
            if latest[word] <= earlier:
                vertices += 1
                latest[word], first[vertices] = vertices, i
            walk[i] = latest[word]
    return vertices


@inline
def _number_letters(text: Letters, lexicon: Lexicon) -> int:
    walk, first, rank, _ = lexicon
    alphabet = 0
    for i in range(len(text)):
        number = wide(rank[text[i]])
        if not number:
            number = rank[text[i]] = alphabet = alphabet + 1
            first[number] = i
        walk[i] = number
    return alphabet


@inline
def _stands_at(text: Letters, width: int, lexicon: Lexicon, word: int, position: int) -> bool:
    earlier = wide(lexicon.first[word])
    # Within a repeat only the last letter is new, so long words cost no more than short ones.
    known = width - 1 if earlier and lexicon.walk[earlier - 1] == lexicon.walk[position - 1] else 0
    while known < width and text[earlier + known] == text[position + known]:
        known += 1
    return known == width
