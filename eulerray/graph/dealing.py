"""Dealing the exits: from a tree of last exits to a tour, by the second half of the BEST theorem."""

from typing import NamedTuple

from eulerray.arrays import Ints, ints
from eulerray.graph.skeleton import Skeleton
from eulerray.kernel import routine
from eulerray.rng import Rng, below


class Deck(NamedTuple):
    """One chain's working space for dealing."""

    last_exit: Ints  # in: the tree, as an exit of every vertex but the root
    exits: Ints  # out: all exits, in the order of the tour
    dealt: Ints  # each vertex's exits, in the order that it uses them
    cursor: Ints


def new_deck(skeleton: Skeleton) -> Deck:
    vertices, exits = skeleton.vertices, len(skeleton.target)
    return Deck(ints(vertices), ints(exits), ints(exits), ints(vertices))


@routine
def deal(skeleton: Skeleton, deck: Deck, rng: Rng) -> None:
    """Draw uniformly among the tours that begin with exit 0 and leave each vertex last by the tree."""
    first_exit, dealt, cursor = skeleton.first_exit, deck.dealt, deck.cursor
    for exit_ in range(len(dealt)):
        dealt[exit_] = exit_
    for vertex in range(len(cursor)):
        start, stop = first_exit[vertex], first_exit[vertex + 1]
        cursor[vertex] = start
        if vertex == 0:
            start += 1
        else:
            stop -= 1
            dealt[deck.last_exit[vertex]], dealt[stop] = stop, deck.last_exit[vertex]
        for i in range(stop - 1, start, -1):
            j = start + below(rng, i - start + 1)
            dealt[i], dealt[j] = dealt[j], dealt[i]

    vertex = 0
    for i in range(len(dealt)):
        exit_ = dealt[cursor[vertex]]
        cursor[vertex] += 1
        deck.exits[i] = exit_
        vertex = skeleton.target[exit_]
