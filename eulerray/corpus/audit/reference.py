"""What the audit knows of a graph before it sees a tour."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from eulerray.base.arrays import Longs, read_only
from eulerray.corpus.audit.tally import Watch
from eulerray.counting.best import log10_factorial_product
from eulerray.counting.factorisation import factorise
from eulerray.counting.laplacian import adjacency, exit_owners
from eulerray.counting.marginals import Marginals, last_exit_marginals
from eulerray.graph.euler import Eulerian
from eulerray.graph.skeleton import skeleton_of

MAX_VERTICES = 256
MAX_RUNS = 2_048
_NEAR_THE_ROOT = 8
_HUBS = 4
_SEED = 0  # what is watched must not depend on the tours


class Exact(NamedTuple):
    """What holds for uniform tours."""

    log10_tours: float
    counted: bool  # if not, `log10_tours` is a lower bound
    marginals: Marginals | None = None  # for the first so many of the counted vertices
    lacks_marginals: bool = False


class Reference:
    """Tours are read from the skeleton's root, as the samplers read them.

    From any other root, the fair deal of the exits would stir the tree and hide part of a biased walk.
    """

    def __init__(self, graph: Eulerian) -> None:
        self.skeleton = skeleton_of(graph)
        self._owner, self._weights = exit_owners(self.skeleton), adjacency(self.skeleton)
        # By distance to the root.
        self._rank = np.argsort(breadth_first_order(self._weights.T, 0, return_predecessors=False))
        rng = np.random.default_rng(_SEED)
        self._vertices = self._watched_vertices(self._rank, rng)
        self.watch = self._watch(graph, self._watched_runs(2, rng), self._watched_runs(3, rng), rng)
        self.only_one_tour = not (self.watch.counted or len(self.watch.pairs))

    @cached_property
    def solution(self) -> Exact:
        factors, wanted = factorise(self._weights), len(self._vertices) > 0
        marginals = last_exit_marginals(self.skeleton, self._weights, factors, self._vertices) if wanted else None
        log10_tours = self._log10_tours(factors.log10_determinant) if factors else self.bound.log10_tours
        return Exact(log10_tours, factors is not None, marginals, wanted and marginals is None)

    @property
    def bound(self) -> Exact:
        """Without solving."""
        return Exact(self._log10_tours(_log10_fewest_trees(self._weights, self._rank)), counted=False)

    def _log10_tours(self, log10_trees: float) -> float:
        return max(0.0, log10_trees) + log10_factorial_product(self.skeleton.degrees - 1)

    def _watch(self, graph: Eulerian, pairs: Longs, triples: Longs, rng: np.random.Generator) -> Watch:
        """In the terms of the graph."""
        skeleton, arc = self.skeleton, self.skeleton.path_arcs[self.skeleton.path_start[:-1]]
        others = np.setdiff1d(self._owner[np.append(pairs, triples)], [0, *self._vertices])
        groups = [arc[skeleton.first_exit[v] : skeleton.first_exit[v + 1]] for v in [*self._vertices, *others]]
        return Watch(
            ends=read_only(np.column_stack([graph.tails, graph.heads])),
            first_arc=graph.first_arc,
            root_arc=int(arc[0]),
            exits=read_only(np.concatenate([arc[:0], *groups])),
            first_exit=read_only(np.cumsum([0, *map(len, groups)], dtype=np.int32)),
            counted=len(self._vertices),
            pairs=read_only(arc[pairs]),
            triples=read_only(arc[triples]),
            keys=read_only(rng.integers(2**64, size=graph.arcs + 1, dtype=np.uint64)),
        )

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
        """Rows of consecutive exits of one vertex, which has enough for all of them to be dealt."""
        exits = np.arange(1, len(self._owner) - length + 1)
        vertex = self._owner[exits]
        firsts = exits[(vertex == self._owner[exits + length - 1]) & (self.skeleton.degrees[vertex] > length)]
        chosen: Longs = rng.choice(firsts, min(len(firsts), MAX_RUNS), replace=False)
        return chosen[:, np.newaxis] + np.arange(length)


def _log10_fewest_trees(weights: csr_array, rank: Longs) -> float:
    """Any choice of exits is a tree if each leads to a vertex of lower rank."""
    arcs = weights.tocoo()
    choices = np.bincount(arcs.row, arcs.data * (rank[arcs.col] < rank[arcs.row]))
    return float(np.log10(choices[1:]).sum())
