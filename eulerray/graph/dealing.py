"""Dealing the exits: from a tree of last exits to a tour, by the second half of the BEST theorem.

Tracing the tour waits on memory, so an exit is dealt as a *card* that says all there is to know of it: its token
in the upper half, and its target in the lower.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Longs, ints
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.permuting import permute
from eulerray.base.rng import Rng
from eulerray.graph.skeleton import Skeleton

_LOWER_HALF = 2**32 - 1


class Deck(NamedTuple):
    """One chain's working space for dealing."""

    last_exit: Ints  # in: the tree, as an exit of every vertex but the root
    tokens: Ints  # out: all exits, in the order of the tour
    cards: Longs  # each vertex's exits, in the order that it uses them; one spare entry at the end
    cursor: Ints  # by vertex: the place in `cards` of its next exit
    ahead: Longs  # by vertex: that card
    by_degree: Ints  # the vertices but the root, in an order that makes the branches of a deal predictable


def new_deck(skeleton: Skeleton) -> Deck:
    vertices, exits = skeleton.vertices, len(skeleton.target)
    cards, cursor = np.zeros(0 if skeleton.two_way else exits + 1, np.int64), ints(0 if skeleton.two_way else vertices)
    degrees = np.minimum(skeleton.degrees[1 : len(cursor)], 16).astype(np.uint8)
    by_degree = 1 + np.argsort(degrees, kind="stable").astype(np.int32)
    return Deck(ints(vertices), ints(exits), cards, cursor, np.zeros(vertices, np.int64), by_degree)


@routine
def deal(skeleton: Skeleton, deck: Deck, rng: Rng) -> None:
    """Draw uniformly among the tours that begin with exit 0 and leave each vertex last by the tree."""
    if skeleton.two_way:
        _trace_two_way(skeleton, deck)
        return
    first_exit = skeleton.first_exit
    last_exit, tokens, cards, cursor, ahead, by_degree = deck
    for exit_ in range(len(tokens)):
        cards[exit_] = wide(skeleton.token[exit_]) << 32 | wide(skeleton.target[exit_])
    permute(cards[1:], first_exit[1] - 1, rng)
    cursor[0], ahead[0] = 0, cards[0]
    for i in range(len(by_degree)):
        vertex = unsigned(by_degree[i])
        first, last = unsigned(first_exit[vertex]), unsigned(first_exit[unsigned(vertex + 1)] - 1)
        chosen = unsigned(last_exit[vertex])
        cards[chosen], cards[last] = cards[last], cards[chosen]
        if last > first + 1:
            permute(cards[first:], wide(last) - wide(first), rng)
        cursor[vertex], ahead[vertex] = first, cards[first]

    # With `ahead`, tracing waits for one load an arc, and the others overlap.
    vertex = unsigned(0)
    for i in range(len(tokens)):
        card, place = ahead[vertex], unsigned(cursor[vertex] + 1)
        cursor[vertex], ahead[vertex] = place, cards[place]
        tokens[i], vertex = card >> 32, unsigned(card & _LOWER_HALF)


@inline
def _trace_two_way(skeleton: Skeleton, deck: Deck) -> None:
    """With two exits a vertex the tree leaves no choice, and both fit one word: twice the target, plus which exit."""
    target, hands = skeleton.target, deck.ahead
    for vertex in range(len(hands)):
        last = unsigned(deck.last_exit[vertex] if vertex else 1)
        first = unsigned(last ^ 1)
        hands[vertex] = (2 * wide(target[last]) + (last & 1)) << 32 | (2 * wide(target[first]) + (first & 1))
    vertex = unsigned(0)
    for i in range(len(deck.tokens)):
        hand = hands[vertex]
        hands[vertex], deck.tokens[i] = hand >> 32, skeleton.token[unsigned(2 * vertex + (hand & 1))]
        vertex = unsigned((hand & _LOWER_HALF) >> 1)
