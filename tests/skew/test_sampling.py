import math
import signal

import numpy as np
import pytest
from scipy import stats

from benchmarks.paper_measures import blocks, random_matrix, random_tour, singular_matrix
from eulerray import InputError, skew
from eulerray.base.arrays import record
from eulerray.base.rng import stream
from eulerray.methods.flip_repair.bounds import thin_steps
from eulerray.skew import pivoting, sampling
from tests.support import law
from tests.support.law import THRESHOLD

MATRICES = {
    "one pair": blocks([0.5]),
    "odd": random_matrix(7, 1),
    "dense": 2 * random_matrix(8, 2),
    "blocks from 0.001 to 1,000": blocks([1e-3, 0.3, 1, 1e3]),
    "entries from 0.001 to 1,000": random_matrix(8, 3, decades=3),
    "entries from 0.001 to 1,000, odd": random_matrix(9, 4, decades=3),
    "singular": singular_matrix(8, 4, 5),
    "singular but for rounding, and large": singular_matrix(8, 4, 6) * 100 * math.pi,
    "singular, at the limit of size": singular_matrix(7, 2, 7) * 1e6 * math.pi,
    "a zero row": np.pad(random_matrix(4, 8), (1, 0)),
    "tours": skew.interlace_matrix(random_tour(8, 9), np.arange(16)),
}


def p_value(drawn, sets, chances):
    """Pearson's test, with the least likely sets pooled. A set outside `sets` gives 0."""
    order = np.argsort(chances, kind="stable")
    pooled = max((chances * len(drawn) < 5).sum(), np.searchsorted(np.cumsum(chances[order]) * len(drawn), 5) + 1)
    cells = np.maximum(np.arange(len(order)) - pooled + 1, 0)
    assert cells[-1] > 0, "a single cell tests nothing"
    cell_of = dict(zip(law.hashable(sets[order]), cells.tolist(), strict=True))
    expected = dict(enumerate(np.bincount(cells, chances[order])))
    return law.law_p_value([cell_of.get(row) for row in law.hashable(drawn)], expected)


def sample_p_value(drawn, matrix):
    exact = skew.Measure.from_matrix(matrix)
    return p_value(drawn, exact.sets, exact.probabilities)


def marginals_p_value(drawn, chances):
    """The least of the elements' two-sided binomial tests, times their number."""
    counts = stats.binom(len(drawn), chances)
    return 2 * len(chances) * np.minimum(counts.cdf(drawn.sum(axis=0)), counts.sf(drawn.sum(axis=0) - 1)).min()


@pytest.mark.parametrize("name", MATRICES)
def test_the_law_is_right(name):
    assert sample_p_value(skew.sample(MATRICES[name], 20_000, seed=1), MATRICES[name]) > THRESHOLD


def test_the_test_of_the_law_rejects_a_matrix_a_tenth_larger():
    assert sample_p_value(skew.sample(1.1 * MATRICES["odd"], 20_000, seed=1), MATRICES["odd"]) < THRESHOLD


def first_rows(matrix):
    return np.concatenate([skew.sample(matrix, seed=seed) for seed in range(600)])


def test_the_first_row_has_the_right_law_and_would_not_after_a_short_burn_in(monkeypatch):
    matrix = blocks([1, 2, 1e3])
    assert sample_p_value(first_rows(matrix), matrix) > THRESHOLD
    monkeypatch.setattr(sampling, "burn_in_steps", lambda *_: 4)
    assert sample_p_value(first_rows(matrix), matrix) < THRESHOLD


def test_rows_are_independent_and_would_not_be_with_short_thinning(monkeypatch):
    matrix = blocks([1, 1, 1])  # the slowest walk
    sets = law.hashable(skew.Measure.from_matrix(matrix).sets)
    assert law.independence_p_value(skew.sample(matrix, 20_000, seed=1), sets) > THRESHOLD
    monkeypatch.setattr(sampling, "thin_steps", lambda *_: 6)
    assert law.independence_p_value(skew.sample(matrix, 20_000, seed=1), sets) < THRESHOLD


@pytest.mark.parametrize("name", MATRICES)
def test_both_step_bounds_hold_for_the_exact_transition_matrix(name):
    matrix = MATRICES[name]
    exact = skew.Measure.from_matrix(matrix)
    transitions = exact.transition_matrix()

    def distances(steps):
        return np.abs(np.linalg.matrix_power(transitions, steps) - exact.probabilities).sum(axis=1) / 2

    for epsilon in (0.3, 1e-3, 1e-9):
        assert distances(sampling.burn_in_steps(matrix, epsilon))[0] <= epsilon
        assert distances(thin_steps(len(matrix), epsilon)) @ exact.probabilities <= epsilon


@pytest.mark.parametrize("singular", [False, True])
def test_the_marginals_are_right_on_200_elements(singular):
    scales = np.geomspace(0.03, 30, 200)
    matrix = singular_matrix(200, 100, 1) / 100 if singular else random_matrix(200, 1)
    matrix = matrix * np.outer(scales, scales)
    drawn, chances = skew.sample(matrix, 100, seed=1), skew.marginals(matrix)
    assert np.ptp(chances) > 0.7
    assert marginals_p_value(drawn, chances) > THRESHOLD
    assert marginals_p_value(drawn, skew.marginals(matrix / 10)) < THRESHOLD
    assert drawn.sum(axis=1).max() <= (100 if singular else 200)
    assert not (drawn.sum(axis=1) % 2).any()


def test_one_step_follows_the_exact_transition_matrix():
    matrix, rng = 2 * random_matrix(5, 1), stream(1)
    exact = skew.Measure.from_matrix(matrix)
    drawn = []
    with np.errstate(over="ignore"):  # the generator's arithmetic wraps on purpose
        for _ in range(2_000):
            tableau = pivoting.new_tableau(matrix)
            pivoting.pivot(tableau, 3, 1)
            pivoting.step(tableau, rng)
            drawn.append(tableau.member)
    start = exact.sets.tolist().index([False, True, False, True, False])
    assert p_value(np.array(drawn), exact.sets, exact.transition_matrix()[start]) > THRESHOLD


@pytest.mark.parametrize("name", MATRICES)
def test_rounding_errors_stay_small_over_a_long_run(name):
    matrix = MATRICES[name]
    exact = skew.Measure.from_matrix(matrix)
    chances = dict(zip(law.hashable(exact.sets), exact.probabilities, strict=True))
    tableau, rng, unit = pivoting.new_tableau(matrix), stream(1), np.eye(len(matrix), dtype=bool)
    clock = record(due=0, thin=1_001, steps=0, rebuilding=0)
    for _ in range(30):
        assert sampling._draw(tableau, clock, 10**6, rng, np.zeros((1, len(matrix)), bool))
        here = tableau.member
        ratios = [
            [chances.get(tuple((here ^ i ^ j).tolist()), 0) / chances[tuple(here.tolist())] for j in unit] for i in unit
        ]
        error = np.abs(np.triu(np.abs(tableau.pivoted) - np.sqrt(ratios), 1)).max()
        assert error < 1e-12 * np.abs(matrix).max() * np.max(ratios)


def test_a_rebuild_wipes_out_errors_and_leaves_a_set_of_weight_zero():
    tableau = pivoting.new_tableau(blocks([2, 4, 8]))
    tableau.pivoted[:] = math.nan
    tableau.member[:] = [True, True, True, False, True, False]
    pivoting.begin_rebuild(tableau)
    while pivoting.restore_pair(tableau):
        pass
    assert np.flatnonzero(tableau.member).tolist() == [0, 1]
    assert (np.triu(tableau.pivoted, 1) == np.triu(blocks([-0.5, 4, 8]))).all()


@pytest.mark.parametrize("size", [0, 1, 2, 5])
def test_the_zero_matrix_gives_the_empty_set(size):
    drawn = skew.sample(np.zeros((size, size)), 3)
    assert (drawn.shape, drawn.dtype, drawn.any()) == ((3, size), bool, False)


def test_the_seed_fixes_the_rows_however_the_work_is_divided(monkeypatch):
    matrix = MATRICES["dense"].copy()
    drawn = skew.sample(matrix, 50, seed=1)
    assert (matrix == MATRICES["dense"]).all()
    assert (drawn != skew.sample(matrix, 50, seed=2)).any()
    assert skew.sample(matrix, 0).shape == (0, 8)
    monkeypatch.setattr(sampling, "_WORK_A_CALL", 1)
    assert (drawn[:20] == skew.sample(np.asfortranarray(matrix), 20, seed=1)).all()


def test_an_enormous_run_is_announced_and_can_be_interrupted(caplog, monkeypatch):
    def interrupt_soon(matrix):
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
        return pivoting.new_tableau(matrix)

    skew.sample(blocks([1]))  # so that the interrupt meets the walk, and not the compiler
    assert not caplog.text
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    monkeypatch.setattr(sampling, "new_tableau", interrupt_soon)
    try:
        with pytest.raises(KeyboardInterrupt):
            skew.sample(random_matrix(300, 1), 10**5)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert "long run" in caplog.text


def test_an_epsilon_that_rounding_may_exceed_is_announced(caplog):
    skew.sample(blocks([1e8, 1]), epsilon=1e-9)
    assert "rounding" in caplog.text


@pytest.mark.parametrize(
    "options",
    [*({"n": n} for n in (-1, 1.5, 10**30, 2**60)), {"seed": -1}, *({"epsilon": e} for e in (0, math.nan, 10**400))],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        skew.sample(blocks([1]), **options)
