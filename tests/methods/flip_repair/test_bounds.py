"""The two step bounds against exact transition matrices."""

from functools import reduce

import numpy as np
import pytest

from eulerray.methods.flip_repair.bounds import burn_in_steps, epsilon_of_part, thin_steps
from tests.support import chords

WORDS = [
    *(chords.random_word(n, seed) for n in range(2, 11) for seed in range(3)),
    chords.ring_word(12),
    tuple(4 * pair + end for pair in range(6) for end in (0, 2, 1, 3)),  # the slowest walk: gap exactly 2/n
]


def distances(word, steps):
    """From uniform, after so many steps from each start."""
    matrix = chords.transition_matrix(word)[1]
    return np.abs(np.linalg.matrix_power(matrix, steps) - 1 / len(matrix)).sum(axis=1) / 2


@pytest.mark.parametrize("epsilon", [0.3, 1e-3, 1e-9])
def test_the_bounds_hold(epsilon):
    for word in WORDS:
        n = len(word) // 2
        assert distances(word, burn_in_steps(n, epsilon)).max() <= epsilon
        assert distances(word, thin_steps(n, epsilon)).mean() <= epsilon


def test_half_the_thinning_is_too_little():
    assert distances(WORDS[-1], thin_steps(12, 1e-3) // 2).mean() > 1e-3


@pytest.mark.parametrize(("n", "burn_in", "thin"), [(100, 10.6, 5.2), (10**4, 28.4, 7.5), (10**6, 56.8, 9.8)])
def test_steps_a_switch(n, burn_in, thin):
    assert burn_in_steps(n, 1e-3) / n == pytest.approx(burn_in, abs=0.06)
    assert thin_steps(n, 1e-3) / n == pytest.approx(thin, abs=0.06)


def test_a_tiny_epsilon_is_not_rounded_to_zero():
    assert thin_steps(100, 1e-9) < thin_steps(100, 1e-200) < burn_in_steps(100, 1e-200)


@pytest.mark.parametrize("epsilon", [0.3, 1e-3, 1e-9])
@pytest.mark.parametrize("sizes", [(2, 2, 2, 2, 2, 2, 2, 2), (2, 3, 9), (6, 6)])
def test_the_bounds_hold_for_blocks_together(epsilon, sizes):
    matrices = [chords.transition_matrix(chords.ring_word(n))[1] for n in sizes]
    for bound, summary in [(burn_in_steps, np.max), (thin_steps, np.mean)]:
        steps = [bound(n, epsilon_of_part(epsilon, n / sum(sizes))) for n in sizes]
        joint = reduce(np.kron, map(np.linalg.matrix_power, matrices, steps))
        assert summary(np.abs(joint - 1 / len(joint)).sum(axis=1) / 2) <= epsilon


@pytest.mark.parametrize("epsilon", [0.9, 0.3, 1e-3])
@pytest.mark.parametrize("shares", [[1], [0.5, 0.5], [0.999, 0.001], [1e-4] * 10**4], ids=len)
def test_the_chi_squares_of_the_parts_compound_to_no_more_than_that_of_the_whole(epsilon, shares):
    parts = np.array([epsilon_of_part(epsilon, share) for share in shares])
    assert np.log1p(4 * parts**2).sum() <= np.log1p(4 * epsilon**2) * (1 + 1e-12)
    assert epsilon_of_part(epsilon, 1) == epsilon
