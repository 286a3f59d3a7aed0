"""Dealing the exits: from a tree of last exits to a tour, by the second half of the BEST theorem."""

from typing import NamedTuple

from eulerray.arrays import Ints, ints
from eulerray.graph.skeleton import Skeleton
from eulerray.kernel import inline, routine, unsigned, wide
from eulerray.permuting import permute
from eulerray.rng import Rng


class Deck(NamedTuple):
    """One chain's working space for dealing."""

    last_exit: Ints  # in: the tree, as an exit of every vertex but the root
    exits: Ints  # out: all exits, in the order of the tour
    dealt: Ints  # each vertex's exits, in the order that it uses them; one spare entry at the end
    cursor: Ints  # by vertex: the place in `dealt` of its next exit
    ahead: Ints  # by vertex: where that exit leads


def new_deck(skeleton: Skeleton) -> Deck:
    vertices, exits = skeleton.vertices, len(skeleton.target)
    return Deck(ints(vertices), ints(exits), ints(exits + 1), ints(vertices), ints(vertices))


@routine
def deal(skeleton: Skeleton, deck: Deck, rng: Rng) -> None:
    """Draw uniformly among the tours that begin with exit 0 and leave each vertex last by the tree."""
    if skeleton.two_way:
        _trace_two_way(skeleton.target, deck)
        return
    first_exit, target = skeleton.first_exit, skeleton.target
    last_exit, exits, dealt, cursor, ahead = deck
    for exit_ in range(len(exits)):
        dealt[exit_] = exit_
    permute(dealt[1:], first_exit[1] - 1, rng)
    cursor[0], ahead[0] = 0, target[0]
    for vertex in range(1, len(cursor)):
        first, last = unsigned(first_exit[vertex]), unsigned(first_exit[vertex + 1] - 1)
        dealt[unsigned(last_exit[vertex])], dealt[last] = last, last_exit[vertex]
        permute(dealt[first:], wide(last) - wide(first), rng)
        cursor[vertex], ahead[vertex] = first, target[unsigned(dealt[first])]

    # Tracing waits on memory. With `ahead`, it waits for one load an arc, and the others overlap.
    vertex = unsigned(0)
    for i in range(len(exits)):
        place, following = unsigned(cursor[vertex]), unsigned(ahead[vertex])
        exits[i] = dealt[place]
        cursor[vertex], ahead[vertex] = place + 1, target[unsigned(dealt[place + 1])]
        vertex = following


@inline
def _trace_two_way(target: Ints, deck: Deck) -> None:
    """With two exits a vertex the tree leaves no choice, and a visit need touch only one cache line."""
    cards = deck.dealt  # twice the target, plus which exit it is
    for vertex in range(len(deck.last_exit)):
        last = unsigned(deck.last_exit[vertex] if vertex else 1)
        first = unsigned(last ^ 1)
        cards[2 * vertex], cards[2 * vertex + 1] = 2 * target[first] + (first & 1), 2 * target[last] + (last & 1)
    here = unsigned(0)
    for i in range(len(deck.exits)):
        card, cards[here] = cards[here], cards[here + 1]
        deck.exits[i] = here + (card & 1)
        here = unsigned(card & ~1)
