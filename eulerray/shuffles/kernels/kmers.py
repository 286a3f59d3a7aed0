"""The arcs of a sequence's k-mer graph, and the letters along its tours."""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, read_only
from eulerray.base.kernel import kernel
from eulerray.shuffles.kernels.words import Letters, Lexicon, Words, alphabet_size, new_lexicon, number_words


class Kmers(NamedTuple):
    """Arc i is the k-mer that begins at letter i. Vertices are (k-1)-mers, numbered in order of appearance."""

    tails: Ints
    heads: Ints
    text: Letters  # the letters, and then those of a circle's beginning that its last k-mers run on into
    first: Ints  # where in the text each vertex first stands


def kmers_of(letters: Letters, k: int, circular: bool, period: int = 1) -> Kmers:
    """For at least k letters. With a period, k is at least 2, and each (k-1)-mer is a vertex for each of its phases."""
    text = read_only(np.concatenate([letters, letters[: k - 1 if circular else 0]]))
    positions = len(text) - k + 2
    if k == 1:
        walk, first = np.zeros(positions, np.int32), np.zeros(1, np.int32)
    else:
        words = Words(k - 1, period)
        lexicon, _ = new_lexicon(positions, words, alphabet_size(letters))
        vertices = _number_words(text, words, lexicon)
        walk, first = lexicon.walk[:positions].view(np.int32), lexicon.first[1 : vertices + 1].astype(np.int32)
        walk -= 1
    return Kmers(read_only(walk[:-1]), read_only(walk[1:]), text, first)


@kernel
def _number_words(text: Letters, words: Words, lexicon: Lexicon) -> int:
    return number_words(text, words, lexicon)


def spelled(letters: Letters, tours: Ints) -> Letters:
    """The first letter of each arc and then, after a trail, the k-1 letters that end every shuffle."""
    rows = np.empty((len(tours), len(letters)), letters.dtype)
    arcs = tours.shape[1]
    rows[:, :arcs], rows[:, arcs:] = letters[tours], letters[arcs:]
    return rows
