import itertools
import math

import numpy as np
import pytest

from benchmarks.paper_measures import blocks, random_matrix, singular_matrix
from eulerray import InputError, skew

MATRICES = [np.zeros((0, 0)), [[0]], random_matrix(5, 1), random_matrix(6, 2, decades=3), singular_matrix(7, 4, 3)]


@pytest.mark.parametrize("matrix", MATRICES)
def test_weights_normaliser_and_marginals_agree_with_exact_enumeration(matrix):
    exact, total = skew.Measure.from_matrix(matrix), skew.normaliser(matrix)
    chances = dict(zip(map(tuple, exact.sets.tolist()), exact.probabilities, strict=True))
    for mask in itertools.product([False, True], repeat=len(matrix)):
        assert skew.weight(matrix, mask) / total == pytest.approx(chances.get(mask, 0), rel=1e-8, abs=1e-13)
    assert skew.marginals(matrix) == pytest.approx(exact.probabilities @ exact.sets, rel=1e-8)


def test_known_values():
    matrix = blocks([2, 3])
    assert [skew.weight(matrix, s) for s in ([], {1, 0}, range(4), [1, 2], [3])] == pytest.approx([1, 4, 36, 0, 0])
    assert skew.normaliser(matrix) == pytest.approx(50)
    assert skew.marginals(matrix) == pytest.approx([0.8, 0.8, 0.9, 0.9])
    assert skew.marginals(blocks([1e-12])) == pytest.approx([1e-24, 1e-24], abs=0)


def test_logarithms_reach_beyond_floats():
    matrix = blocks([1e3] * 100)
    assert skew.normaliser(matrix, log=True) == pytest.approx(100 * math.log(1 + 1e6))
    assert skew.weight(matrix, range(200), log=True) == pytest.approx(100 * math.log(1e6))
    assert skew.weight(matrix, [0], log=True) == -math.inf
    with pytest.raises(InputError, match="log=True"):
        skew.normaliser(matrix)


@pytest.mark.parametrize(
    "call", [skew.sample, skew.marginals, skew.normaliser, skew.Measure.from_matrix, lambda a: skew.weight(a, [])]
)
@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1, 2], [-1, 0, 3]], "shape is (2, 3)"),
        ([0, 1], "shape is (2,)"),
        (None, "shape is ()"),
        ([[0, 1], [-1]], "all of one length"),
        ([[0, {}], [-1, 0]], "real numbers"),
        ([["0", "1"], ["-1", "0"]], "real numbers"),
        ([[0, 1j], [-1j, 0]], "real, but A[0, 1] is 1j"),
        ([[0, 1], [math.nan, 0]], "finite, but A[1, 0] is nan"),
        ([[0, math.inf], [-math.inf, 0]], "finite, but A[0, 1] is inf"),
        ([[0, 1], [1, 0]], "A[0, 1] is 1.0 and A[1, 0] is 1.0"),
        ([[0, 1], [-1.000001, 0]], "A[1, 0] is -1.000001"),
        ([[0, 0], [0, 1e-30]], "A[1, 1] is 1e-30 and the diagonal must be 0"),
        (np.array([[0, 1], [255, 0]], np.uint8), "A[1, 0] is 255.0"),
        ([[0, 1e300], [-1e300, 0]], "A[0, 1] is 1e+300"),
    ],
)
def test_a_bad_matrix_is_refused_with_the_offending_entry(call, matrix, message):
    with pytest.raises(InputError) as refusal:
        call(matrix)
    assert message in str(refusal.value)


def test_the_rounding_of_a_rotation_is_forgiven():
    rotation = np.linalg.qr(random_matrix(6, 1))[0]
    matrix = rotation @ blocks([1, 2, 3]) @ rotation.T
    assert skew.normaliser(matrix) == pytest.approx(100)
    assert skew.normaliser([[0, 0.1 + 0.2], [-0.3, 0]]) == pytest.approx(1.09)


@pytest.mark.parametrize("subset", [[4], [-1], [0.5], "01", 3, [True], [1, 1, 0, 0], np.eye(4, dtype=bool), None])
def test_a_bad_subset_is_refused(subset):
    with pytest.raises(InputError):
        skew.weight(blocks([1, 1]), subset)


def test_log_takes_a_truth_value():
    with pytest.raises(InputError, match="log must be True or False"):
        skew.normaliser(blocks([1]), log=np.ones(2))


def test_a_matrix_too_large_to_copy_is_refused():
    with pytest.raises(InputError, match="does not fit in memory"):
        skew.marginals(np.broadcast_to(0, (2**28, 2**28)))
