"""Lifting a tree of the core to one of the skeleton, by putting the vertices back."""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Longs, ints
from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.rng import Rng
from eulerray.methods.elimination.core import Core
from eulerray.methods.elimination.tables import Tables, draw_term


class Tree(NamedTuple):
    """One chain's tree on the vertices that are back so far, and working space."""

    term: Ints  # by vertex: the term of its arc. In the end, each is an exit of the skeleton
    parent: Ints
    members: Ints  # the entries of the vertex in hand whose tails' terms go via it
    stamp: Longs  # by vertex: which walker of which search came by. The last row counts the stamps given out
    position: Ints  # by walker
    fate: Ints  # by walker: itself while it walks, and then the one whose stamp it met


def new_tree(tables: Tables, term: Ints, target: Ints) -> Tree:
    """`term` must hold the exits of the vertices that have no choice. No draw sets those, yet a search may pass."""
    walkers = np.diff(tables.steps["first_entry"]).max(initial=0) + 2
    stamp = np.zeros(len(term) + 1, np.int64)
    return Tree(term, target[term], ints(walkers), stamp, ints(walkers), ints(walkers))


@routine
def lift(tables: Tables, core: Core, core_exit: Ints, tree: Tree, rng: Rng) -> None:
    steps, entries, term, parent = tables.steps, tables.entries, tree.term, tree.parent
    for i in range(1, len(core.vertex)):
        vertex, exit_ = core.vertex[i], core_exit[i]
        parent[vertex], term[vertex] = core.vertex[core.target[exit_]], draw_term(tables, core.terms[exit_], rng)

    fetched = len(tables.choices)
    for k in range(len(steps) - 1, 0, -1):
        step, members = steps[unsigned(k - 1)], 0
        # Few choices are read, and the processor cannot guess which.
        soon = ~steps[unsigned(max(k - LOOKAHEAD, 0))].any_exit
        while fetched > soon >= 0:
            fetched -= 5
            prefetch(tables.choices, fetched)
        # Any code this high goes via the vertex, since those that were eliminated after it are back.
        least = tables.leaves + step.first_exit
        for entry in range(step.first_entry, steps[unsigned(k)].first_entry):
            tree.members[unsigned(members)] = entry
            members += term[unsigned(entries[unsigned(entry)].end)] >= least

        if members:
            leader = tree.members[_first_to_reach_root(tables, tree, members) if members > 1 else 0]
            via = term[unsigned(entries[unsigned(leader)].end)]
        else:
            via = draw_term(tables, step.any_exit, rng)
        for i in range(members):
            link = entries[unsigned(tree.members[i])]
            parent[unsigned(link.end)], term[unsigned(link.end)] = step.vertex, draw_term(tables, link.terms, rng)
        link = tables.exits[unsigned(via - tables.leaves)]
        parent[unsigned(step.vertex)], term[unsigned(step.vertex)] = link.end, draw_term(tables, link.terms, rng)


@inline
def _first_to_reach_root(tables: Tables, tree: Tree, members: int) -> int:
    """The first member whose path meets no other. Their order is fixed: one that followed the draws would bias.

    They walk in lock step, each until it meets a stamp. Some member does reach the root, so if none has yet, the last
    one walking need not finish.
    """
    _, parent, _, stamp, position, fate = tree
    blocked, arrived, base = members, members + 1, stamp[len(parent)] + 1
    stamp[0] = stamp[len(parent)] = base + arrived
    fate[blocked], fate[arrived] = blocked, arrived
    for i in range(members):
        position[i], fate[i] = tables.entries[unsigned(tree.members[i])].end, i
        stamp[unsigned(position[i])] = base + blocked

    walking, may_be_left = members, 1
    while walking > may_be_left:
        for i in range(members):
            if fate[i] == i:
                position[i] = vertex = unsigned(parent[unsigned(position[i])])
                if stamp[vertex] < base:
                    stamp[vertex] = base + i
                else:
                    fate[i], walking = stamp[vertex] - base, walking - 1
                    may_be_left &= vertex != 0

    first = end = 0
    while True:
        while fate[unsigned(end)] != end:
            end = wide(fate[unsigned(end)])
        if end != blocked:
            return first
        first = end = first + 1
