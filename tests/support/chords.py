"""The flip–repair walk on plain lists: the twin that the compiled one is tested against.

A *word* is a tour of a 2-in/2-out graph as a tuple of ends. Switch v has the ends 2v and 2v + 1, which are
its two incoming arcs. A word's first end stays first.
"""

import random
from collections import defaultdict
from fractions import Fraction

import numpy as np


def random_word(switches, seed):
    return tuple(random.Random(seed).sample(range(2 * switches), 2 * switches))


def ring_word(switches):
    """Once around and once back: chord 0 crosses all the others, which are nested."""
    return (*range(0, 2 * switches, 2), 1, *range(2 * switches - 1, 1, -2))


def places(word, switch):
    return sorted([word.index(2 * switch), word.index(2 * switch + 1)])


def crossing(word, switch):
    a, b = places(word, switch)
    inside = set(word[a + 1 : b])
    return sorted(end // 2 for end in inside if end ^ 1 not in inside)


def exchanged(word, x, y):
    """a P c Q b R d S -> a R d Q b P c S"""
    a, c, b, d = (place + 1 for place in sorted(places(word, x) + places(word, y)))
    return word[:a] + word[b:d] + word[c:b] + word[a:c] + word[d:]


def step_law(word):
    """The exact law of the next word."""
    switches, law = len(word) // 2, defaultdict(Fraction)
    for x in range(switches):
        repairs = [word, *(exchanged(word, x, y) for y in crossing(word, x))]
        for repaired in repairs:
            law[repaired] += Fraction(1, switches * len(repairs))
    return dict(law)


def transition_matrix(word):
    """The words that the walk can reach, this one first, and its matrix on them."""
    words, laws = [word], {}
    for known in words:
        laws[known] = step_law(known)
        words += [new for new in laws[known] if new not in words]
    return words, np.array([[float(laws[source].get(target, 0)) for target in words] for source in words])
