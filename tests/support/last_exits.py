"""The frequency of every last exit, against the matrix-tree theorem."""

import numpy as np
from scipy import stats

from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of


def last_exit_chances(tails, heads, root):
    """An arc from v to w is last with chance G[v, v] - G[w, v], where G inverts the Laplacian without the root."""
    vertices = tails.max() + 1
    laplacian, green = np.zeros((2, vertices, vertices))
    np.add.at(laplacian, (tails, tails), 1)
    np.add.at(laplacian, (tails, heads), -1)
    others = np.ix_(*[np.arange(vertices) != root] * 2)
    green[others] = np.linalg.inv(laplacian[others])
    return np.clip((green[tails, tails] - green[heads, tails]).round(12), 0, 1)


def counts_p_value(counts, trials, chances):
    """Of the worst of the binomial tests, with Bonferroni's correction."""
    tails = np.minimum(stats.binom.cdf(counts, trials, chances), stats.binom.sf(counts - 1, trials, chances))
    return min(1.0, 2 * len(counts) * tails.min())


def last_exits_p_value(graph, tours):
    """Tours are read from the samplers' own root. From another, the deal would stir the tree and hide a bias."""
    first_arc = skeleton_of(eulerian(graph)).path_arcs[0]
    places = np.argsort(tours, axis=1)
    times = (places - places[:, [first_arc]]) % graph.num_arcs
    counts, root = np.zeros(graph.num_arcs, int), graph.tails[first_arc]
    for vertex in set(range(graph.num_vertices)) - {root}:
        exits = np.flatnonzero(graph.tails == vertex)
        counts[exits] = np.bincount(times[:, exits].argmax(axis=1), minlength=len(exits))
    return counts_p_value(counts, len(tours), last_exit_chances(graph.tails, graph.heads, root))
