"""The steps of the paper's mixing proof, as identities between matrices with a row for each subset."""

from functools import reduce

import numpy as np
import pytest

from benchmarks.paper_measures import blocks, random_matrix, random_tour, singular_matrix
from eulerray.skew import Measure, interlace_matrix
from eulerray.skew.pfaffians import exact_pfaffians

TOURS = interlace_matrix(random_tour(6, 6), np.arange(12))


class Space:
    """The Pfaffian vector, the signed insertions and flips, and the excitations, which are columns."""

    def __init__(self, matrix):
        self.matrix, self.size, sets = matrix, len(matrix), np.arange(2 ** len(matrix))
        pfaffians = np.array(exact_pfaffians(matrix), float)
        self.vector = pfaffians / np.linalg.norm(pfaffians)
        self.degree = np.bitwise_count(sets).astype(int)
        self.insert = np.zeros((self.size, len(sets), len(sets)))
        for i in range(self.size):
            lacking = sets[sets >> i & 1 == 0]
            self.insert[i, lacking | 1 << i, lacking] = (-1) ** self.degree[lacking % 2**i]
        self.flip = self.insert + self.insert.swapaxes(1, 2)
        self.excitations = np.column_stack([self._excited(subset) for subset in sets])
        self.odd = sets[self.degree % 2 == 1]
        self.stars = np.array([self.vector * (self.degree[sets ^ odd] == 1) for odd in self.odd])

    def _excited(self, subset):
        elements = [i for i in reversed(range(self.size)) if subset >> i & 1]
        return reduce(lambda vector, i: self.flip[i] @ vector, elements, self.vector)

    def walk(self):
        """The sum of the projections on the stars of the odd sets, over n."""
        return sum(np.outer(star, star) / (star @ star) for star in self.stars if star.any()) / self.size


@pytest.fixture(
    scope="module",
    params=[blocks([1, 2, 3]), random_matrix(5, 1), random_matrix(6, 2, decades=2), singular_matrix(6, 4, 3), TOURS],
)
def space(request):
    return Space(request.param)


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_square_root_representation(space):
    support = np.flatnonzero(space.vector)
    roots = space.vector[support]
    transitions = Measure.from_matrix(space.matrix).transition_matrix()
    assert_close(space.walk()[np.ix_(support, support)], roots[:, np.newaxis] * transitions / roots)


def test_the_excitations_are_an_orthonormal_basis(space):
    assert_close(space.excitations.T @ space.excitations, np.eye(2**space.size))


def test_projection_coordinates_and_row_isotropy(space):
    for odd, star in zip(space.odd, space.stars, strict=True):
        row = space.excitations[odd]
        beta = row[2 ** np.arange(space.size)]
        assert_close(star @ star, beta @ beta)
        assert_close(star @ space.excitations, row @ np.tensordot(beta, space.flip, 1))
        assert_close(np.tensordot(beta, space.insert, 1) @ row, 0)


def test_number_domination(space):
    even = space.degree % 2 == 0
    walk = (space.excitations.T @ space.walk() @ space.excitations)[np.ix_(even, even)]
    assert np.linalg.eigvalsh(np.diag(1 - space.degree[even] / space.size) - walk).min() > -1e-12


def test_flat_incoherence():
    space = Space(TOURS)
    assert np.count_nonzero(space.vector) > 1
    assert_close(np.abs(space.excitations).max(), np.count_nonzero(space.vector) ** -0.5)


def test_the_two_conditioned_vectors_are_one_signed_flip_apart(space):
    for i in np.flatnonzero(space.matrix.any(axis=0)):
        absent, present = space.vector * (np.arange(2**space.size) >> i & 1 == 0), space.insert[i].T @ space.vector
        flipped = np.delete(space.flip, i, axis=0) @ absent / np.linalg.norm(absent)
        direction = flipped @ present / np.linalg.norm(present)
        assert_close(np.linalg.norm(direction), 1)
        assert_close(direction @ flipped, present / np.linalg.norm(present))
