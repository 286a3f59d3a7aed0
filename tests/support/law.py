"""Tests of a sampler's law, and the plain, slow code that they trust."""

import itertools
import random
from collections import Counter, defaultdict

import numpy as np
from scipy import stats

THRESHOLD = 1e-6  # an honest sampler falls below this p-value once in a million seeds


def exits_of(graph):
    exits = defaultdict(list)
    for arc, tail in enumerate(graph.tails.tolist()):
        exits[tail].append(arc)
    return exits


def all_trails(graph, start, begun=()):
    """Every order of all arcs that walks from the vertex number `start`, after the arcs in `begun`."""
    exits, heads = exits_of(graph), graph.heads.tolist()

    def extend(trail, vertex):
        if len(trail) == len(heads):
            yield trail
        for arc in exits[vertex]:
            if arc not in trail:
                yield from extend((*trail, arc), heads[arc])

    return list(extend(tuple(begun), start))


def all_tours(graph, first_arc=0):
    return all_trails(graph, int(graph.heads[first_arc]), [first_arc])


def are_trails(graph, rows):
    rows = np.asarray(rows)
    use_each_arc_once = (np.sort(rows, axis=1) == np.arange(graph.num_arcs)).all()
    return bool(use_each_arc_once and (graph.heads[rows[:, :-1]] == graph.tails[rows[:, 1:]]).all())


def are_tours(graph, rows):
    rows = np.asarray(rows)
    return are_trails(graph, rows) and bool((graph.heads[rows[:, -1]] == graph.tails[rows[:, 0]]).all())


def hashable(rows):
    return [tuple(row) for row in rows.tolist()] if isinstance(rows, np.ndarray) else list(rows)


def law_p_value(draws, law):
    """Pearson's test of draws against a mapping from outcomes to weights. An impossible draw gives 0."""
    seen = Counter(hashable(draws))
    if not seen.keys() <= law.keys():
        return 0.0
    if len(law) == 1:
        return 1.0
    weights = np.array([float(weight) for weight in law.values()])
    expected = weights / weights.sum() * seen.total()
    assert expected.min() >= 5, "too few draws for Pearson's test"
    return stats.chisquare([seen[outcome] for outcome in law], expected).pvalue


def uniformity_p_value(draws, outcomes):
    return law_p_value(draws, dict.fromkeys(outcomes, 1))


def independence_p_value(draws, outcomes):
    """Whether disjoint pairs of successive draws are uniform over all pairs."""
    draws = hashable(draws)
    return uniformity_p_value(zip(draws[::2], draws[1::2], strict=True), itertools.product(outcomes, repeat=2))


def last_exits(graph, tour):
    """The tree that a tour leaves: the last exit of each vertex but its first."""
    last = {int(graph.tails[arc]): arc for arc in tour}
    del last[int(graph.tails[tour[0]])]
    return tuple(sorted(last.values()))


def greedy_tours(graph, count, seed=0, first_arc=0):
    """Hierholzer's algorithm on shuffled exits: every row is a tour, and their law is not uniform."""
    rng, heads, all_exits = random.Random(seed), graph.heads.tolist(), exits_of(graph)
    all_exits[int(graph.tails[first_arc])].remove(first_arc)
    tours = []
    for _ in range(count):
        exits = {vertex: rng.sample(arcs, len(arcs)) for vertex, arcs in all_exits.items()}
        path, tour = [first_arc], []
        while path:
            if unused := exits[heads[path[-1]]]:
                path.append(unused.pop())
            else:
                tour.append(path.pop())
        tours.append(tour[::-1])
    return np.array(tours, np.int32)
