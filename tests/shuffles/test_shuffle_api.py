import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import InputError, count_shuffles, shuffle, shuffle_batch
from eulerray.shuffles import shuffler
from tests.shuffles.naive import all_shuffles, kmer_counts

DNA = "".join(random.Random(0).choices("ACGT", k=300))
CODES = np.random.default_rng(0).integers(0, 5, (6, 40), np.uint8)
ONE_HOT = np.eye(5, dtype=np.float32)[CODES][..., 1:]  # code 0 is a column of zeros


def assert_is_shuffle(shuffled, text, k, circular=False):
    assert len(shuffled) == len(text)
    assert kmer_counts(shuffled, k, circular) == kmer_counts(text, k, circular)
    if not circular:
        assert shuffled[: k - 1].upper() == text[: k - 1].upper()
        assert shuffled[len(text) - k + 1 :].upper() == text[len(text) - k + 1 :].upper()


@given(st.text("ACGTNacn-", max_size=60), st.integers(1, 8), st.booleans(), st.sampled_from(["", "N", "n-"]))
def test_counts_ends_and_kept_letters_stay(text, k, circular, keep):
    for shuffled in shuffle(text, k, 3, seed=1, circular=circular, keep=keep):
        if len(text) < k:
            assert shuffled == text
        else:
            assert_is_shuffle(shuffled, text, k, circular)
        for old, new in zip(text, shuffled, strict=True):
            assert (old.upper() in keep.upper()) == (new.upper() in keep.upper())
            assert new == old or old.upper() not in keep.upper()
            assert new.islower() == old.islower() or new == "-"


@pytest.mark.parametrize("alphabet", ["ACGU", "ACGTN", "ACDEFGHIKLMNPQRSTVWY*", "01", "AΔΘЖ雨"])
@pytest.mark.parametrize("k", [1, 2, 3, 9, 33, 40, 200])
def test_any_alphabet_and_any_k(alphabet, k):
    rng = random.Random(k)
    repeat = "".join(rng.choices(alphabet, k=k + 5))
    text = "".join(repeat + "".join(rng.choices(alphabet, k=20)) for _ in range(12))
    for circular in (False, True):
        shuffles = shuffle(text, k, 3, seed=1, circular=circular)
        assert len({text, *shuffles}) == 4
        for shuffled in shuffles:
            assert_is_shuffle(shuffled, text, k, circular)


def test_words_whose_hashes_collide_are_told_apart():
    """A Thue–Morse word and its complement collide in every polynomial hash modulo 2^64."""
    word = "".join("AC"[i.bit_count() % 2] for i in range(2048))
    other = word.translate(str.maketrans("AC", "CA"))
    text = f"{word}G{other}T{word}TT{other}GG{word}"
    for shuffled in shuffle(text, 2049, 5, seed=1):
        assert_is_shuffle(shuffled, text, 2049)


def test_case_changes_nothing_but_the_case():
    masked = DNA[:50] + DNA[50:120].lower() + DNA[120:]
    expected = [text[:50] + text[50:120].lower() + text[120:] for text in shuffle(DNA, 3, 4, seed=2)]
    assert shuffle(masked, 3, 4, seed=2) == expected


def test_the_type_that_goes_in_comes_out():
    assert shuffle(DNA.encode(), n=3, seed=3) == [text.encode() for text in shuffle(DNA, n=3, seed=3)]
    assert shuffle("", n=2) == ["", ""]
    assert shuffle(b"AC", k=10**30) == [b"AC"]
    assert shuffle(DNA, n=0) == []


def test_the_seed_and_the_id_decide():
    assert shuffle(DNA, n=5, seed=4)[:2] == shuffle(DNA, n=2, seed=4)
    draws = [
        shuffle(DNA, seed=4),
        shuffle(DNA, seed=5),
        shuffle(DNA, seed=4, record_id="a"),
        shuffle(DNA),
        shuffle(DNA),
    ]
    assert len({text for (text,) in draws}) == 5


def test_copies_are_the_same_whether_spelled_alone_or_in_turns():
    for circular in (False, True):
        many = shuffle(DNA, 3, 6, seed=4, circular=circular)
        assert [shuffle(DNA, 3, n, seed=4, circular=circular) for n in range(6)] == [many[:n] for n in range(6)]


def test_records_are_the_same_whether_spelled_alone_or_in_turns(monkeypatch):
    requests = [{"circular": circular, "keep": keep} for circular in (False, True) for keep in ([], [0])]
    paired = [shuffle_batch(CODES[:5], seed=1, **request) for request in requests]
    monkeypatch.setattr("eulerray.shuffles.kernels.spelling._CELLS_WORTH_KEEPING", 0)
    assert np.array_equal([shuffle_batch(CODES[:5], seed=1, **request) for request in requests], paired)


def test_line_ends_among_the_letters_are_mentioned(caplog):
    shuffle("ACGT\nACGT", keep="\n")
    assert caplog.text == ""
    shuffle("ACGT\nACGT")
    assert "line ends" in caplog.text


def test_more_than_two_to_the_31_letters_are_refused():
    with pytest.raises(InputError, match="2,147,483,649 letters"):
        shuffle(bytes(2**31 + 1))  # untouched zeros take no memory
    with pytest.raises(InputError, match="2,147,483,649 letters"):
        shuffle_batch(np.broadcast_to(np.uint8(0), (1, 2**31 + 1)))


def test_a_graph_too_large_to_pack_goes_to_the_general_sampler(monkeypatch):
    monkeypatch.setattr("eulerray.shuffles.kernels.batch.MOST_CELLS", 20)
    assert set(shuffle("ACCCACGATGATG", n=500, seed=1)) == set(all_shuffles("ACCCACGATGATG", 2))


def test_each_row_of_a_batch_keeps_its_own_counts():
    copies = shuffle_batch(CODES, 2, 3, seed=6)
    assert (copies.shape, copies.dtype) == ((3, 6, 40), np.uint8)
    for rows in copies:
        for row, original in zip(rows, CODES, strict=True):
            assert (row != original).any()
            assert_is_shuffle(row.tobytes(), original.tobytes(), 2)


def test_codes_have_no_case_and_text_has():
    text = np.frombuffer(b"AaAaAaCcCcCc", np.uint8)
    assert {row.tobytes().islower() for row in shuffle_batch(text, 1, 200, seed=1)[:, :1]} == {False, True}
    assert not any(row.tobytes().islower() for row in shuffle_batch(text.view("S1"), 1, 200, seed=1)[:, :1])
    assert shuffle_batch(CODES.astype(np.int64)).dtype == np.int64


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (2, 0, 1), (1, 2, 0)])
@pytest.mark.parametrize("dtype", [np.float32, np.uint8, np.bool_])
def test_one_hot_arrays_are_shuffled_like_their_codes(axes, dtype):
    array = ONE_HOT.astype(dtype).transpose(axes)
    copies = shuffle_batch(array, 2, 3, length_axis=axes.index(1), alphabet_axis=axes.index(2), seed=7)
    expected = np.eye(5, dtype=dtype)[shuffle_batch(CODES, 2, 3, seed=7)][..., 1:]
    assert copies.dtype == dtype
    assert np.array_equal(copies, expected.transpose(0, *(axis + 1 for axis in axes)))


def test_columns_of_zeros_can_be_held_in_place():
    copies = shuffle_batch(ONE_HOT, 1, 3, length_axis=1, alphabet_axis=2, keep=[None, 3], seed=8)
    assert (copies.any(axis=3) == (CODES != 0)).all()
    assert (copies[..., 3] == ONE_HOT[..., 3]).all()
    assert (copies != ONE_HOT).any()


def test_circles_in_a_batch_turn_within_their_own_rows():
    rows = np.array([list(text) for text in ["ACAGANNACAT", "ACAGATTACAT", "NCAGATTACAT", "ACAGATTACAN"]], "S1")
    for copy in shuffle_batch(rows, 2, 20, seed=1, circular=True, keep="N"):
        assert ((copy == b"N") == (rows == b"N")).all()
        for row, original in zip(copy, rows, strict=True):
            assert_is_shuffle(row.tobytes(), original.tobytes(), 2, circular=True)


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (2, 3, 1)])
def test_empty_and_short_batches_pass_through(shape):
    assert np.array_equal(shuffle_batch(np.ones(shape, np.uint8), n=2, keep=[0], circular=True), np.ones((2, *shape)))


def test_a_batch_is_one_call_of_the_kernel(monkeypatch):
    calls, kernel = [], shuffler.shuffle_stretches
    monkeypatch.setattr(shuffler, "shuffle_stretches", lambda *arguments: calls.append(1) or kernel(*arguments))
    shuffle_batch(np.tile(CODES, (500, 1)), n=2)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: shuffle(DNA, 0), "k must be"),
        (lambda: shuffle(DNA, 2.5), "k must be"),
        (lambda: shuffle(DNA, n=-1), "n must be"),
        (lambda: shuffle(DNA, seed=-1), "seed"),
        (lambda: shuffle(DNA, method="fast"), "method"),
        (lambda: shuffle(DNA, epsilon=1), "epsilon"),
        (lambda: shuffle(DNA, keep=5), "keep must"),
        (lambda: shuffle(5), "str or bytes"),
        (lambda: shuffle_batch([[0, 1], [1]]), "one length"),
        (lambda: shuffle_batch([DNA]), "S1"),
        (lambda: shuffle_batch(CODES, length_axis=2), "2 axes"),
        (lambda: shuffle_batch(CODES, keep=[None]), "keep must"),
        (lambda: shuffle_batch(ONE_HOT), "alphabet_axis"),
        (lambda: shuffle_batch(ONE_HOT.astype(np.uint8)), "alphabet_axis"),
        (lambda: shuffle_batch(ONE_HOT[0].astype(np.uint8)), "looks one-hot"),
        (lambda: shuffle_batch(ONE_HOT[0].T.astype(np.int64)), "looks one-hot"),
        (lambda: shuffle_batch(CODES, keep="4"), "keep must list numbers"),
        (lambda: shuffle_batch(b"ACGT"), "give one string to shuffle"),
        (lambda: count_shuffles(DNA), "see sequence_graph"),
        (lambda: shuffle_batch(ONE_HOT, alphabet_axis=2), "both axis 2"),
        (lambda: shuffle_batch(ONE_HOT, alphabet_axis=1), "not one-hot"),
        (lambda: shuffle_batch(ONE_HOT, length_axis=1, alphabet_axis=2, keep="N"), "keep must"),
        (lambda: shuffle_batch([[1, 0.25], [0, 0]], alphabet_axis=0), r"\[:, 1\] is not one-hot"),
    ],
)
def test_bad_arguments_are_explained(call, complaint):
    with pytest.raises(InputError, match=complaint):
        call()
