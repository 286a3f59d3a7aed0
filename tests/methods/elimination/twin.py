"""Elimination, plainly and in exact rationals.

A *draw* is a list of (chance, outcome). A term is an exit of the skeleton, or (vertex, j): via that vertex's exit j.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from eulerray.methods.elimination.lifting import new_tree


class Step(NamedTuple):
    vertex: int
    entries: dict  # from each tail to the draw of a term
    exits: list  # of (head, the draw of a term)
    any_exit: list


class Eliminated(NamedTuple):
    steps: list
    core: dict  # from each vertex to the draw of a (head, the draw of a term)
    fixed: dict  # from each vertex that has no choice to its head and its exit


def by_weight(weighted):
    total = sum(weight for weight, _ in weighted)
    return [(Fraction(weight) / total, outcome) for weight, outcome in weighted]


def weight(terms):
    return sum(own for own, _ in terms)


def eliminate(skeleton, order):
    arcs, steps = {vertex: defaultdict(list) for vertex in range(1, skeleton.vertices)}, []
    for vertex in arcs:
        for exit_ in range(skeleton.first_exit[vertex], skeleton.first_loop[vertex]):
            arcs[vertex][int(skeleton.target[exit_])].append((Fraction(1), exit_))
    for vertex in order:
        exits = list(arcs.pop(vertex).items())
        entries = {tail: row.pop(vertex) for tail, row in arcs.items() if vertex in row}
        any_exit = by_weight([(weight(terms), (vertex, j)) for j, (_, terms) in enumerate(exits)])
        for tail, terms in entries.items():
            for (share, term), (head, _) in zip(any_exit, exits, strict=True):
                if head != tail:
                    arcs[tail][head].append((weight(terms) * share, term))
        entries = {tail: by_weight(terms) for tail, terms in entries.items()}
        steps.append(Step(vertex, entries, [(head, by_weight(terms)) for head, terms in exits], any_exit))
    core = {
        v: by_weight([(weight(terms), (w, by_weight(terms))) for w, terms in row.items()]) for v, row in arcs.items()
    }
    return Eliminated(steps, core, {})


def as_compiled(sampler):
    """What a sampler's tables say, with the exact chances that their rounded thresholds give."""
    tables, core = sampler.tables, sampler.core
    vias = [(int(a.vertex), j) for a, b in pairwise(tables.steps) for j in range(b.first_exit - a.first_exit)]

    def terms(code):
        if code >= 0:
            return [(1, int(code) if code < tables.leaves else vias[code - tables.leaves])]
        draw, left, rows = [], Fraction(1), iter(tables.choices[~code:])
        while left:
            row = next(rows)
            below = Fraction(-(-Fraction(row.above) * 2**53 // 1), 2**53)  # variates lie on this grid
            draw.append((left - below, terms(row.code)[0][1]))
            left = below
        return draw

    steps = []
    for a, b in pairwise(tables.steps):
        entries = {int(link.end): terms(link.terms) for link in tables.entries[a.first_entry : b.first_entry]}
        exits = [(int(link.end), terms(link.terms)) for link in tables.exits[a.first_exit : b.first_exit]]
        steps.append(Step(int(a.vertex), entries, exits, terms(a.any_exit)))
    rows = {}
    for vertex, (start, stop) in zip(core.vertex[1:].tolist(), pairwise(core.first_exit[1:]), strict=True):
        bounds = pairwise([0, *map(Fraction, core.bound[start:stop])])
        arcs = [(int(core.vertex[core.target[e]]), terms(core.terms[e])) for e in range(start, stop)]
        rows[vertex] = [(high - low, arc) for (low, high), arc in zip(bounds, arcs, strict=True)]
    fixed = set(range(1, sampler.skeleton.vertices)) - {step.vertex for step in steps} - set(rows)
    tree = new_tree(tables, sampler.fixed_exit, sampler.skeleton.target)
    return Eliminated(steps, rows, {vertex: (int(tree.parent[vertex]), int(tree.term[vertex])) for vertex in fixed})


def reaches_root(parent, vertex, avoiding=()):
    seen = set(avoiding)
    while (vertex := parent[vertex]) and vertex not in seen:
        seen.add(vertex)
    return vertex == 0


def first_by_number(members, parent):
    return next(member for member in sorted(members) if reaches_root(parent, member, members))


def first_to_join(members, parent):
    """Biased: when a member joined depends on its term."""
    return next(member for member in members if reaches_root(parent, member, members))


def first_without_search(members, _parent):
    """Biased, and may not even give a tree."""
    return min(members)


def lifted(eliminated, choose, leader=first_by_number):
    """Each vertex's last exit, or None if the core's own choices make no tree."""
    parent, term = {}, {}

    def settle(vertex, head, terms):
        term.pop(vertex, None)  # which keeps the dictionary in the order of joining
        parent[vertex], term[vertex] = head, choose(terms)

    for vertex, arcs in eliminated.core.items():
        settle(vertex, *choose(arcs))
    if not all(reaches_root(parent, vertex) for vertex in parent):
        return None
    for vertex, (head, exit_) in eliminated.fixed.items():
        parent[vertex], term[vertex] = head, exit_
    for vertex, entries, exits, any_exit in reversed(eliminated.steps):
        members = [tail for tail, own in term.items() if isinstance(own, tuple) and own[0] == vertex]
        _, j = term[leader(members, parent)] if members else choose(any_exit)
        for member in members:
            settle(member, vertex, entries[member])
        settle(vertex, *exits[j])
    return tuple(sorted(term.values()))


def exact_law(eliminated, leader=first_by_number):
    """Follow every sequence of choices."""
    law, untried = defaultdict(Fraction), [()]
    while untried:
        planned, made, chance = untried.pop(), [], [Fraction(1)]

        def choose(draw, planned=planned, made=made, chance=chance):
            if len(made) >= len(planned):
                untried.extend((*made, other) for other in range(1, len(draw)))
            made.append(planned[len(made)] if len(made) < len(planned) else 0)
            chance[0] *= draw[made[-1]][0]
            return draw[made[-1]][1]

        if (tree := lifted(eliminated, choose, leader)) is not None:
            law[tree] += chance[0]
    total = sum(law.values())
    return {tree: chance / total for tree, chance in law.items()}
