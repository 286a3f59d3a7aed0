"""The gap, the log-Sobolev inequality and the covering coupling, on measures written out in full."""

import math

import numpy as np
import pytest

from benchmarks import paper_measures as measures
from benchmarks.paper_checks import is_flat, log_sobolev_ratios, peaks
from eulerray import InputError
from eulerray.skew import Measure

FLAT = {
    "blocks": Measure.from_matrix(measures.blocks([1, 1, -1, 1])),
    "all chords cross": Measure.from_matrix(np.sign(np.subtract.outer(range(7), range(7)))),
    **{f"tours {size}": measures.tours(size, seed=size) for size in range(5, 10)},
}
OF_MATRICES = FLAT | {
    "singular": Measure.from_matrix(measures.singular_matrix(8, 4, 1)),
    **{f"dense {size}": Measure.from_matrix(measures.random_matrix(size, size)) for size in range(2, 9)},
    **{f"wide {size}": Measure.from_matrix(measures.random_matrix(size, size, decades=3)) for size in range(2, 9)},
}


@pytest.mark.parametrize("name", OF_MATRICES)
def test_the_walk_is_reversible_and_its_gap_is_at_least_two_over_n(name):
    measure = OF_MATRICES[name]
    transitions = measure.transition_matrix()
    flows = measure.probabilities[:, np.newaxis] * transitions
    np.testing.assert_allclose(transitions.sum(axis=1), 1)
    np.testing.assert_allclose(flows, flows.T)
    assert measure.spectral_gap() == pytest.approx(1 - np.sort(np.linalg.eigvals(transitions).real)[-2])
    assert measure.spectral_gap() >= 2 / measure.sets.shape[1] - 1e-12


@pytest.mark.parametrize("entries", [[1], [1, 1], [1e-3, 1, 1e3], [2, 0, 3, 4], [1] * 6])
def test_blocks_have_a_gap_of_exactly_two_over_n(entries):
    assert Measure.from_matrix(measures.blocks(entries)).spectral_gap() == pytest.approx(1 / len(entries))


def test_one_set_has_gap_one_and_two_far_sets_have_gap_zero():
    assert [Measure.from_matrix(np.zeros((size, size))).spectral_gap() for size in (0, 1, 3)] == [1, 1, 1]
    assert Measure.from_weights(4, {(): 1, (0, 1, 2, 3): 1}).spectral_gap() == 0


def test_a_transition_matrix_on_odd_sets_worked_by_hand():
    measure = Measure.from_weights(2, {(1,): 3, frozenset({0}): 1, (0, 1): 0})
    assert measure.sets.tolist() == [[True, False], [False, True]]
    assert measure.transition_matrix().tolist() == [[0.25, 0.75], [0.25, 0.75]]


@pytest.mark.parametrize("name", FLAT)
def test_the_log_sobolev_inequality_holds_when_flat(name):
    measure, rng = FLAT[name], np.random.default_rng(1)
    states, size = measure.sets.shape
    noise, linear = rng.normal(size=(200, states)), rng.normal(size=(200, size)) @ measure.sets.T
    slow = np.linalg.eigh(measure.transition_matrix())[1].T[:-1]
    functions = np.concatenate([np.eye(states), peaks(measure), noise, np.exp(2 * noise), np.exp(linear), 1 + slow])
    assert is_flat(measure)
    assert 0 < log_sobolev_ratios(measure, functions).max() <= 1


def test_the_log_sobolev_inequality_can_fail_when_not_flat():
    measure = Measure.from_matrix(measures.blocks([1e-3, 1e-3]))
    assert log_sobolev_ratios(measure, np.eye(4)).max() > 1


def assert_couples(measure, element):
    absent, present, chances = measure.coupling(element)
    assert ((absent != present).sum(axis=1) == 2).all()
    assert (chances > 0).all()
    bits = 2 ** np.arange(measure.sets.shape[1])
    for sets, holds in [(absent, False), (present, True)]:
        conditional = measure.probabilities * (measure.sets[:, element] == holds)
        expected = np.bincount(measure.sets @ bits, conditional / conditional.sum(), 2 * bits[-1])
        np.testing.assert_allclose(np.bincount(sets @ bits, chances, 2 * bits[-1]), expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("name", OF_MATRICES)
def test_the_coupling_has_the_right_marginals_and_distance_two(name):
    measure = OF_MATRICES[name]
    elements = np.flatnonzero(measure.sets.any(axis=0))
    assert len(elements)
    for element in elements:
        assert_couples(measure, element)


def test_couplings_at_the_limit_of_size_and_on_odd_sets():
    assert_couples(Measure.from_matrix(measures.random_matrix(12, 1, decades=1)), 5)
    assert_couples(measures.complex_volumes(7, 3, 1), 0)


def test_there_may_be_no_coupling():
    assert Measure.from_weights(4, {(): 1, (0, 1, 2, 3): 1}).coupling(0) is None
    # Two independent pairs can be coupled in one way only, so the slightest bond between them prevents it.
    assert Measure.from_weights(4, {(): 1, (0, 1): 1, (2, 3): 1, (0, 1, 2, 3): 1 + 1e-10}).coupling(0) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Measure.from_matrix(np.zeros((13, 13))), "at most 12"),
        (lambda: Measure.from_weights(13, {(): 1}), "at most 12"),
        (lambda: Measure.from_weights(-1, {(): 1}), "whole number"),
        (lambda: Measure.from_weights(2, [1, 2]), "map subsets"),
        (lambda: Measure.from_weights(2, {(): 1, (1,): 1}), r"both \[1\] and \[\]"),
        (lambda: Measure.from_weights(2, {(0, 1): 1, (1, 0): 1}), "two weights"),
        (lambda: Measure.from_weights(2, {(0, 2): 1}), "below 2"),
        (lambda: Measure.from_weights(2, {(): -1}), "is -1"),
        (lambda: Measure.from_weights(2, {(): math.nan}), "is nan"),
        (lambda: Measure.from_weights(2, {(): 10**400}), "finite"),
        (lambda: Measure.from_weights(2, {(): 0}), "positive weight"),
        (lambda: Measure.from_weights(2, {(0,): 1}).coupling(0), "every set holds 0"),
        (lambda: Measure.from_weights(2, {(0,): 1}).coupling(1), "no set holds 1"),
        (lambda: Measure.from_weights(2, {(0,): 1}).coupling(2), "below 2"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
