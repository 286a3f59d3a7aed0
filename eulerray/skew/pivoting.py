"""The weighted flip–repair step, in O(n^2).

Let B be the principal pivot transform of A on the current set S. Then w(S ^ T) / w(S) = det(B[T, T]),
which for a pair is B[i, j]^2. B is skew-symmetric, so only the triangle above its diagonal is kept.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Floats
from eulerray.base.kernel import inline, routine
from eulerray.base.rng import Rng, below, unit
from eulerray.skew.inputs import Bools


class Tableau(NamedTuple):
    matrix: Floats  # A
    pivoted: Floats  # B
    member: Bools  # S
    pending: Bools  # while B is rebuilt, the elements that have yet to return to S
    rows: Floats  # room for two rows of B


def new_tableau(matrix: Floats) -> Tableau:
    """At the empty set, whose weight is 1."""
    size = len(matrix)
    return Tableau(matrix, matrix.copy(), np.zeros(size, bool), np.zeros(size, bool), np.empty((2, size)))


@routine
def step(tableau: Tableau, rng: Rng) -> None:
    """Flip a random element. Flip it back with weight 1, or flip j with weight B[flipped, j]^2."""
    row, flipped = tableau.rows[0], below(rng, len(tableau.member))
    _read_row(tableau.pivoted, flipped, row)
    total = 1.0
    for entry in row:
        total += entry * entry
    drawn = unit(rng) * total
    for repair in range(len(row)):
        drawn -= row[repair] * row[repair]
        if drawn < 0:
            pivot(tableau, flipped, repair)
            return


@routine
def pivot(tableau: Tableau, i: int, j: int) -> None:
    """Flip i and j."""
    pivoted, row_i, row_j = tableau.pivoted, tableau.rows[0], tableau.rows[1]
    _read_row(pivoted, i, row_i)
    _read_row(pivoted, j, row_j)
    inverse = 1 / row_i[j]
    for k in range(len(pivoted)):
        times_i, times_j = row_j[k] * inverse, row_i[k] * inverse
        entries, rest_i, rest_j = pivoted[k, k + 1 :], row_i[k + 1 :], row_j[k + 1 :]
        for column in range(len(entries)):
            entries[column] += times_i * rest_i[column] - times_j * rest_j[column]
    for k in range(len(pivoted)):
        if k != i and k != j:
            _write(pivoted, i, k, row_j[k] * inverse)
            _write(pivoted, j, k, -row_i[k] * inverse)
    _write(pivoted, i, j, -inverse)
    tableau.member[i], tableau.member[j] = not tableau.member[i], not tableau.member[j]


@routine
def begin_rebuild(tableau: Tableau) -> None:
    """Shed the rounding errors of past steps: go back to A. Calls of `restore_pair` then return to S."""
    for i in range(len(tableau.member)):
        tableau.pending[i], tableau.member[i] = tableau.member[i], False
        for j in range(i + 1, len(tableau.member)):
            tableau.pivoted[i, j] = tableau.matrix[i, j]


@routine
def restore_pair(tableau: Tableau) -> bool:
    """Pivot on the largest entry among the pending elements, which is the stable order. False if none is left.

    Should rounding have led the walk to a set of weight zero, it resumes from a subset of positive weight.
    """
    pending, largest, best_i, best_j = tableau.pending, 0.0, 0, 0
    for i in range(len(pending)):
        if pending[i]:
            for j in range(i + 1, len(pending)):
                if pending[j] and abs(tableau.pivoted[i, j]) > largest:
                    largest, best_i, best_j = abs(tableau.pivoted[i, j]), i, j
    if largest == 0:
        return False
    pivot(tableau, best_i, best_j)
    pending[best_i] = pending[best_j] = False
    return True


@inline
def _read_row(triangle: Floats, i: int, row: Floats) -> None:
    for k in range(i):
        row[k] = -triangle[k, i]
    row[i] = 0
    for k in range(i + 1, len(row)):
        row[k] = triangle[i, k]


@inline
def _write(triangle: Floats, i: int, j: int, entry: float) -> None:
    if i < j:
        triangle[i, j] = entry
    else:
        triangle[j, i] = -entry
