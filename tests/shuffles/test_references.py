"""`references` on arrays. Tensors, and tangermeme itself, are in tests/attribution."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from eulerray import references, shuffle_batch
from tests.shuffles.naive import all_shuffles, biased_shuffles
from tests.support.law import THRESHOLD, independence_p_value, uniformity_p_value

LOPSIDED = "ACCCACGATGATA"
COLUMNS = dict(zip("ACGT", np.eye(4), strict=True)) | {"N": np.zeros(4), "Q": np.full(4, 0.25)}
LETTERS = {tuple(column): letter for letter, column in COLUMNS.items()}
BATCH = np.eye(4, dtype=np.float32)[np.random.default_rng(0).integers(4, size=(5, 60))].transpose(0, 2, 1).copy()


def encoded(*texts):
    return np.array([[COLUMNS[letter] for letter in text] for text in texts], np.float32).transpose(0, 2, 1).copy()


def decoded(array):
    rows = array.reshape(-1, *array.shape[-2:]).transpose(0, 2, 1).tolist()
    return ["".join(LETTERS[tuple(column)] for column in row) for row in rows]


def test_copies_rows_and_calls_with_consecutive_seeds_reach_all_72_shuffles_alike():
    x, outcomes = encoded(LOPSIDED), all_shuffles(LOPSIDED, 2)
    calls = np.array([references(x, n=1, random_state=seed) for seed in range(5000)])
    for draws in (calls, references(x, n=5000, random_state=1), references(x.repeat(5000, 0), n=1, random_state=9999)):
        assert uniformity_p_value(decoded(draws), outcomes) > THRESHOLD
    assert uniformity_p_value(decoded(encoded(*biased_shuffles(LOPSIDED, 5000))), outcomes) < THRESHOLD


def test_consecutive_seeds_are_independent():
    draws = decoded(references(encoded("AGGTAGGT").repeat(4000, 0), n=1, random_state=0))
    assert independence_p_value(draws, all_shuffles("AGGTAGGT", 2)) > THRESHOLD


@pytest.mark.parametrize(("start", "end"), [(3, 16), (3, -3), (-15, -3), (np.int8(3), np.uint64(16))])
def test_only_the_range_is_shuffled(start, end):
    draws = decoded(references(encoded(f"TQC{LOPSIDED}NG"), start, end, 2000, 2))
    assert uniformity_p_value(draws, [f"TQC{text}NG" for text in all_shuffles(LOPSIDED, 2)]) > THRESHOLD


@pytest.mark.parametrize(("start", "end"), [(5, 5), (5, 6), (59, 1000), (60, -1)])
def test_a_range_too_short_to_shuffle_stays(start, end):
    assert (references(BATCH, start, end, 2) == BATCH[:, np.newaxis]).all()


@pytest.mark.parametrize("unknown", "NQ")
def test_zeros_and_quarters_are_a_letter_like_any_other(unknown):
    text = LOPSIDED.replace("G", unknown)
    for draws in (references(encoded(text), n=2000), shuffle_batch(encoded(text), n=2000, alphabet_axis=1)):
        assert set(decoded(draws)) == set(all_shuffles(text, 2))


def test_zeros_and_quarters_are_the_same_letter_and_keep_their_order():
    assert set(decoded(references(encoded("NAQCN"), n=50, random_state=3))) == {"NAQCN", "NCQAN"}
    held = shuffle_batch(encoded("ACQGNT"), 1, 50, alphabet_axis=1, keep=[None], seed=3)
    assert set(decoded(held)) == {"ACQGNT", "CAQGNT"}


def test_a_row_is_shuffled_alike_alone_and_in_a_batch():
    together = references(BATCH, n=3, random_state=10)
    assert together.shape == (5, 3, 4, 60)
    assert np.array_equal(
        together, np.concatenate([references(BATCH[[i]], n=3, random_state=10 + i) for i in range(5)])
    )
    assert np.array_equal(together[::-1], references(BATCH[::-1], n=3, random_state=np.arange(14, 9, -1)))
    assert np.array_equal(together, references(BATCH, n=1000, random_state=np.int64(10))[:, :3])
    assert not np.array_equal(references(BATCH), references(BATCH))


@pytest.mark.parametrize("dtype", [np.int8, np.bool_, np.float16, np.int64, ">f4", np.longdouble])
def test_the_type_that_goes_in_comes_out(dtype):
    result = references(BATCH.astype(dtype), random_state=4)
    assert result.dtype == dtype
    assert np.array_equal(result, references(BATCH, random_state=4))


def test_results_and_inputs_outlive_later_calls():
    x = BATCH.copy()
    first = references(x, random_state=5)
    kept = first.copy()
    references(x, random_state=6)
    assert np.array_equal(first, kept)
    assert np.array_equal(x, BATCH)


def test_threads_do_not_disturb_each_other():
    def draw(seed):
        return references(BATCH, n=200, random_state=seed).tobytes()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, range(40))) == list(map(draw, range(40)))


@pytest.mark.parametrize(("shape", "n"), [((0, 4, 9), 2), ((2, 4, 0), 2), ((2, 4, 9), 0)])
def test_empty_requests(shape, n):
    assert references(np.zeros(shape, np.float32), n=n).shape == (shape[0], n, *shape[1:])
