"""What the audit knows of a graph before it sees a tour."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from eulerray.base.arrays import Longs
from eulerray.counting.best import log10_factorial_product
from eulerray.counting.factorisation import factorise
from eulerray.counting.laplacian import adjacency, exit_owners
from eulerray.counting.marginals import last_exit_marginals
from eulerray.graph.euler import Eulerian
from eulerray.graph.skeleton import skeleton_of

MAX_VERTICES = 256
MAX_RUNS = 2_048
_NEAR_THE_ROOT = 8
_HUBS = 4
_SEED = 0  # what is watched must not depend on the tours


class Reference:
    """Tours are read from the skeleton's root, as the samplers read them.

    From any other root, the fair deal of the exits would stir the tree and hide part of a biased walk.
    """

    def __init__(self, graph: Eulerian, solve: bool = True) -> None:
        self.skeleton = skeleton = skeleton_of(graph)
        self.owner = exit_owners(skeleton)
        weights = adjacency(skeleton)
        factors = factorise(weights) if solve else None
        rank = np.argsort(breadth_first_order(weights.T, 0, return_predecessors=False))  # by distance to the root
        rng = np.random.default_rng(_SEED)

        self.counted = factors is not None  # if not, `log10_tours` is a lower bound
        log10_trees = factors.log10_determinant if factors else _log10_fewest_trees(weights, rank)
        self.log10_tours = max(0.0, log10_trees) + log10_factorial_product(skeleton.degrees - 1)

        vertices = self._watched_vertices(rank, rng)
        wanted = solve and len(vertices) > 0
        self.marginals = last_exit_marginals(skeleton, weights, factors, vertices) if wanted else None
        self.lacks_marginals = wanted and self.marginals is None
        self.pairs, self.triples = self._watched_runs(2, rng), self._watched_runs(3, rng)
        self.only_one_tour = not (len(vertices) or self.pairs.size)

    def _watched_vertices(self, rank: Longs, rng: np.random.Generator) -> Longs:
        """A random sample of those with a choice, after the likeliest to show a fault.

        A greedy sampler errs most where its tours end, near the root, and hubs have the largest gadgets.
        """
        choices = self.skeleton.first_loop - self.skeleton.first_exit[:-1]
        vertices = 1 + rng.permutation(np.flatnonzero(choices[1:] > 1))
        near = vertices[np.argsort(rank[vertices])[:_NEAR_THE_ROOT]]
        hubs = vertices[np.argsort(-choices[vertices], kind="stable")[:_HUBS]]
        distinct = dict.fromkeys([*near, *hubs, *vertices[:MAX_VERTICES]])
        return np.array(list(distinct)[:MAX_VERTICES], np.int64)

    def _watched_runs(self, length: int, rng: np.random.Generator) -> Longs:
        """Columns of consecutive exits of one vertex, which has enough for all of them to be dealt."""
        exits = np.arange(1, len(self.owner) - length + 1)
        vertex = self.owner[exits]
        firsts = exits[(vertex == self.owner[exits + length - 1]) & (self.skeleton.degrees[vertex] > length)]
        chosen: Longs = rng.choice(firsts, min(len(firsts), MAX_RUNS), replace=False)
        return chosen + np.arange(length)[:, np.newaxis]


def _log10_fewest_trees(weights: csr_array, rank: Longs) -> float:
    """Any choice of exits is a tree if each leads to a vertex of lower rank."""
    arcs = weights.tocoo()
    choices = np.bincount(arcs.row, arcs.data * (rank[arcs.col] < rank[arcs.row]))
    return float(np.log10(choices[1:]).sum())
