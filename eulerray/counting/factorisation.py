"""A sparse LU factorisation of the Laplacian, in floating point and within a budget of counted work.

Eliminating a vertex v replaces each path u -> v -> w by an arc of weight W[u, v] W[v, w] / D[v]. Each round
does that to many vertices at once, no two of them neighbours, and a dense core goes to LAPACK.

Pivots are row sums, as in Grassmann, Taksar and Heyman's elimination, so no round subtracts. The usual
update of the diagonal loses digits on long, thin graphs, and SuperLU cannot say beforehand what it will cost.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse import csr_array, diags_array

from eulerray.base.arrays import Bytes, Floats, Longs
from eulerray.base.kernel import kernel

MAX_CORE = 8_000  # vertices; 512 MB
MAX_ENTRIES = 20_000_000  # in one round's matrix, and the most that a round adds
MAX_WORK = 500_000_000  # entries, summed over the rounds
_PRODUCTS_AN_ENTRY = 8
_SMALL_CORE = 200
_DENSE_SHARE = 0.02

_FREE, _CHOSEN, _BLOCKED = range(3)


class Round(NamedTuple):
    gone: Longs
    kept: Longs
    pivots: Floats
    entries: csr_array  # from the kept vertices to those gone
    exits: csr_array  # the other way, each row divided by its pivot


class Factorisation:
    """Of the Laplacian without the row and column of vertex 0."""

    def __init__(self, rounds: list[Round], core: csr_array) -> None:
        self._rounds = rounds
        laplacian = (diags_array(core.sum(axis=1)) - core).tocsr()[1:, 1:].toarray(order="F")
        self._core = linalg.lu_factor(laplacian, overwrite_a=True, check_finite=False)
        self.size = laplacian.size + sum(r.entries.nnz + r.exits.nnz + len(r.kept) for r in rounds)

    @property
    def log10_determinant(self) -> float:
        pivots = [np.abs(np.diagonal(self._core[0])), *(round_.pivots for round_ in self._rounds)]
        return math.fsum(np.log10(part).sum() for part in pivots)

    def solve(self, load: Floats) -> Floats:
        """The x with x[0] = 0 that the Laplacian takes to `load` at every other vertex; one for each column."""
        shares = []
        for round_ in self._rounds:
            shares.append((load[round_.gone].T / round_.pivots).T)
            load = load[round_.kept] + round_.entries @ shares[-1]
        solution: Floats = np.insert(linalg.lu_solve(self._core, load[1:], check_finite=False), 0, 0.0, axis=0)
        for round_ in reversed(self._rounds):
            wider = np.empty((len(round_.kept) + len(round_.gone), *load.shape[1:]))
            wider[round_.kept], wider[round_.gone] = solution, shares.pop() + round_.exits @ solution
            solution = wider
        return solution


def factorise(weights: csr_array) -> Factorisation | None:
    """None if the budget does not bring the graph down to `MAX_CORE` vertices."""
    rounds: list[Round] = []
    work = 0
    while (vertices := weights.shape[0]) > _SMALL_CORE:
        dense = vertices <= MAX_CORE and weights.nnz > _DENSE_SHARE * vertices**2
        if dense or weights.nnz > MAX_ENTRIES:
            break
        fill = np.diff(weights.indptr).astype(np.int64) * np.bincount(weights.indices, minlength=vertices)
        chosen = _cheap_independent_set(weights, fill)
        chosen &= np.cumsum(fill * chosen) <= MAX_ENTRIES
        work += weights.nnz + fill[chosen].sum() // _PRODUCTS_AN_ENTRY
        if work > MAX_WORK or not chosen.any():
            break
        round_, weights = _eliminate(weights, np.flatnonzero(chosen), np.flatnonzero(~chosen))
        rounds.append(round_)
    return Factorisation(rounds, weights) if weights.shape[0] <= MAX_CORE else None


def _cheap_independent_set(weights: csr_array, fill: Longs) -> NDArray[np.bool_]:
    cheapest = 1 + np.argsort(fill[1:], kind="stable")
    candidates = cheapest[fill[cheapest] <= fill[cheapest[len(cheapest) // 2]]]
    state = np.full(len(fill), _FREE, np.uint8)
    _choose(weights.indptr.astype(np.int64), weights.indices.astype(np.int64), candidates, state)
    return np.equal(state, _CHOSEN)


@kernel
def _choose(first_exit: Longs, target: Longs, candidates: Longs, state: Bytes) -> None:
    for vertex in candidates:
        neighbours = target[first_exit[vertex] : first_exit[vertex + 1]]
        for other in neighbours:
            if state[other] == _CHOSEN:
                state[vertex] = _BLOCKED
        if state[vertex] == _FREE:
            state[vertex] = _CHOSEN
            for other in neighbours:
                state[other] = _BLOCKED


def _eliminate(weights: csr_array, gone: Longs, kept: Longs) -> tuple[Round, csr_array]:
    leaving, staying = weights[gone], weights[kept]
    pivots = leaving.sum(axis=1)
    entries, exits = staying[:, gone], diags_array(1 / pivots) @ leaving[:, kept]
    detours = entries @ exits
    loops = diags_array(detours.diagonal())
    return Round(gone, kept, pivots, entries, exits), staying[:, kept] + (detours - loops)
