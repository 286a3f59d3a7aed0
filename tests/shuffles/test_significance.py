import itertools
import random
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy import stats

from eulerray import null_test, shuffle
from eulerray.shuffles import shuffler
from tests.shuffles.naive import all_shuffles, biased_shuffles
from tests.support.law import THRESHOLD, uniformity_p_value

DNA = "".join(random.Random(0).choices("ACGT", k=200))


def motifs(text):
    return text.count("ACG")


def markov_chain(rng, length):
    weights = {"A": [5, 1, 1, 3], "C": [1, 5, 1, 1], "G": [2, 2, 5, 1], "T": [1, 1, 6, 2]}
    steps = itertools.accumulate(range(length - 1), lambda last, _: rng.choices("ACGT", weights[last])[0], initial="A")
    return "".join(steps)


def changes(text):
    """The fraction breaks ties."""
    return sum(a != b for a, b in zip(text, text[2:], strict=False)) + int.from_bytes(text.encode()) % 99991 / 99991


@pytest.mark.parametrize("alternative", ["greater", "less"])
def test_p_values_are_uniform_under_the_null_and_not_under_a_wrong_one(alternative):
    rng = random.Random(1)
    chains = [markov_chain(rng, 80) for _ in range(400)]

    def uniformity(k):
        tests = (null_test(changes, text, k, 9, seed=seed, alternative=alternative) for seed, text in enumerate(chains))
        return uniformity_p_value([round(10 * result.pvalue) for result in tests], range(1, 11))

    assert uniformity(k=2) > THRESHOLD
    assert uniformity(k=1) < THRESHOLD


def test_the_p_value_nears_the_exact_one_and_a_biased_shuffle_s_does_not():
    text = "ACCCACGATGATAGC"

    def statistic(shuffled):
        return shuffled.rindex("CC")

    def is_plausible(null):
        exact = np.mean([statistic(other) >= statistic(observed) for other in all_shuffles(text, 2)])
        return stats.binomtest(int(np.sum(np.array(null) >= statistic(observed))), len(null), exact).pvalue > THRESHOLD

    observed = max(all_shuffles(text, 2), key=statistic)
    assert is_plausible(null_test(statistic, observed, n=5000, seed=2).null_distribution)
    assert not is_plausible([statistic(other) for other in biased_shuffles(observed, 5000)])


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_scipy_gets_the_same_p_value_from_the_same_values(alternative):
    result = null_test(motifs, DNA, n=199, seed=3, alternative=alternative, window=100)
    assert result.null_distribution.tolist() == [motifs(text) for text in shuffle(DNA, n=199, seed=3, window=100)]
    theirs = stats.monte_carlo_test(
        [float(motifs(DNA))],
        lambda size: result.null_distribution.reshape(size),
        np.sum,
        n_resamples=199,
        alternative=alternative,
    )
    assert (result.statistic, result.pvalue) == (theirs.statistic, theirs.pvalue)


def test_the_observed_value_is_counted_in():
    assert null_test(lambda text: text == DNA, DNA, n=99, seed=4).pvalue == 0.01
    assert null_test(len, DNA, n=99, seed=4, alternative="two-sided").pvalue == 1


@pytest.mark.parametrize("alternative", ["greater", "less"])
def test_rounding_errors_are_ties(alternative):
    values = random.Random(0).choices([0.1, 0.2, 0.7, 1 / 3], k=30)
    result = null_test(lambda tokens: np.cumsum(tokens)[-1], values, 1, 99, seed=5, alternative=alternative)
    assert len(set(result.null_distribution)) > 1
    assert result.pvalue == 1


def test_a_statistic_that_changes_its_argument_does_no_harm():
    tokens = list(DNA)
    result = null_test(lambda own: own.sort() or len(own), tokens, n=9, seed=6)
    assert (tokens, result.statistic) == (list(DNA), 200)


@pytest.mark.parametrize(
    ("text", "few"), [("ACTGACTGACTG", "no other shuffle"), ("ACCCACGATGATA", "only about 72 distinct shuffles")]
)
def test_too_few_shuffles_get_a_warning_at_the_caller_s_line(text, few):
    with pytest.warns(UserWarning, match=few) as caught:
        null_test(motifs, text, seed=7)
    assert caught[0].filename == __file__


def test_enough_shuffles_get_none():
    with warnings.catch_warnings(action="error"):
        assert null_test(motifs, DNA, seed=8).null_distribution.shape == (9999,)


def test_shuffles_stream(monkeypatch):
    monkeypatch.setattr(shuffler, "_LETTERS_A_BLOCK", 10**5)
    null_test(motifs, DNA, n=1)
    tracemalloc.start()
    null_test(motifs, DNA * 50, n=1000, seed=9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * len(DNA * 50) / 5
