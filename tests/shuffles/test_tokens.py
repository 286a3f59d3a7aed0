"""Sequences of anything but letters, and letters whose case matters."""

import itertools
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from eulerray import shuffle, shuffle_batch
from eulerray.methods import NAMES
from tests.shuffles.naive import all_shuffles, all_shuffles_in_pieces, biased_shuffles, last_successor_law
from tests.support.law import THRESHOLD, law_p_value, uniformity_p_value

LOPSIDED = "ACCCACGATGATA"
MEANING = {"A": "rest", "C": ("walk", 2), "G": None, "T": 10**30}
BOUT = ["rest", "walk", "rest", "feed", "rest", "walk", "feed", "walk", "rest"]


def as_tokens(text):
    return tuple(MEANING[letter] for letter in text)


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(("k", "circular", "period"), [(1, False, 4), (2, False, 1), (2, True, 1), (2, False, 2)])
def test_shuffles_of_tokens_are_uniform(k, circular, period, method):
    text = "ACCAGATG" if circular else "ACCACAGACCATA"
    outcomes = [as_tokens(other) for other in all_shuffles(text, k, circular, period)]
    draws = shuffle(as_tokens(text), k, 30 * len(outcomes), seed=1, circular=circular, period=period, method=method)
    assert len(outcomes) > 1
    assert uniformity_p_value(draws, outcomes) > THRESHOLD


def test_the_check_rejects_tokens_that_keep_their_last_successors():
    draws, outcomes = map(as_tokens, biased_shuffles(LOPSIDED, 3000)), map(as_tokens, all_shuffles(LOPSIDED, 2))
    assert uniformity_p_value(draws, outcomes) < THRESHOLD


@pytest.mark.parametrize("kinds", [12, 60])
def test_last_successors_among_many_kinds_have_their_exact_law(kinds):
    steps = random.Random(0).choices([-1, 0, 1, 2], [3, 1, 2, 1], k=8 * kinds) + [1] * kinds
    tokens = [place % kinds * 1000 for place in itertools.accumulate(steps)]
    rows = np.array(shuffle(np.array(tokens), 2, 3000, seed=2))
    controls = []
    for token in sorted(set(tokens) - {tokens[-1]})[:: kinds // 6]:
        law, last = last_successor_law(tokens, token), len(tokens) - 1 - (rows[:, ::-1] == token).argmax(1)
        assert law_p_value(rows[np.arange(len(rows)), last + 1].tolist(), law) > THRESHOLD
        # The control takes any of the token's successors, as if the others' last exits did not matter.
        successors = [after for before, after in itertools.pairwise(tokens) if before == token and after in law]
        controls.append(law_p_value(random.Random(0).choices(successors, k=len(rows)), law))
    assert min(controls) < THRESHOLD


@pytest.mark.parametrize("k", [2, 3, 5])
def test_thousands_of_kinds_keep_their_counts(k):
    rng = random.Random(k)
    phrases = [[f"w{rng.randrange(5000)}" for _ in range(6)] for _ in range(600)]
    tokens = [token for phrase in rng.choices(phrases, k=2000) for token in phrase]
    (shuffled,) = shuffle(tokens, k, seed=3)
    assert shuffled != tokens
    before, after = (Counter(zip(*(text[i:] for i in range(k)), strict=False)) for text in (tokens, shuffled))
    assert before == after


def test_the_type_that_goes_in_comes_out():
    lists = shuffle(BOUT, n=3, seed=4)
    assert [type(tokens) for tokens in lists] == [list] * 3
    assert shuffle(tuple(BOUT), n=3, seed=4) == list(map(tuple, lists))
    for array in (np.array(BOUT), np.array(BOUT, object), pd.Series(BOUT), pd.Categorical(BOUT)):
        copies = shuffle(array, n=3, seed=4)
        assert [copy.tolist() for copy in copies] == lists
        assert copies[0].dtype == np.asarray(array).dtype
    assert shuffle([], n=2) == [[], []]


def test_tokens_have_no_case_and_all_nans_are_one_token():
    assert set(shuffle(("a", "A"), 1, 50, seed=5)) == {("a", "A"), ("A", "a")}
    draws = shuffle(np.array([np.nan, 1, np.nan, 2, np.nan]), 2, 50, seed=5)
    assert {(row[1], row[3]) for row in draws} == {(1, 2), (2, 1)}


@pytest.mark.parametrize("keep", ["gap", ["absent", "gap"], {"gap"}])
def test_tokens_can_be_held_in_place(keep):
    outcomes = [(*text[:5], "gap", *text[5:]) for text in all_shuffles_in_pieces(["ACAGA", "AGGTAGGT"], 2)]
    assert uniformity_p_value(shuffle(outcomes[0], 2, 600, seed=6, keep=keep), outcomes) > THRESHOLD


def test_dates_can_be_held_in_place():
    days = np.array([1, 2, 3, 4], "datetime64[D]").astype("datetime64[ns]")
    assert {row[1] for row in shuffle(days, 1, 30, seed=1, keep=[days[1]])} == {days[1]}


def test_a_list_of_whole_sequences_gets_a_notice(caplog):
    shuffle(BOUT)
    assert not caplog.messages
    shuffle(["ACGTTGCAGTCAGGTCA", "TTGACCAGTACGTGCAGG"])
    assert "each string in the list is one token" in caplog.text


@pytest.mark.parametrize("codes", [[-1, 0, 1, 2], [0, 256, 512, 2**40], np.array([0, 1, 2**63, 2**64 - 1], np.uint64)])
def test_a_batch_takes_any_whole_numbers(codes):
    code = dict(zip("ACGT", map(int, codes), strict=True))
    rows = np.tile(np.array([code[letter] for letter in LOPSIDED], np.asarray(codes).dtype), (3000, 1))
    (draws,) = shuffle_batch(rows, seed=7)
    assert draws.dtype == rows.dtype
    assert uniformity_p_value(draws, [tuple(map(code.get, text)) for text in all_shuffles(LOPSIDED, 2)]) > THRESHOLD
    (held,) = shuffle_batch(rows, 1, seed=7, keep=[code["T"]])
    assert ((held == codes[3]) == (rows == codes[3])).all()


@pytest.mark.parametrize(
    "content",
    ["\n".join(BOUT), " ".join(BOUT), ">bout\n10 2 10 11 10\n2 11 2 10\n", ">bout\n10,2, 10,11,10,2,11,2,10\n"],
)
def test_the_command_shuffles_tokens_uniformly(cli, tmp_path, content):
    (tmp_path / "in").write_text(content)
    printed = cli("shuffle", tmp_path / "in", "--tokens", "-n", 1500, "--seed", 8)
    draws = [tuple(line.replace(",", " ").split()) for line in printed.out.splitlines()[1::2]]
    meaning = dict(zip("RWF", ["10", "2", "11"] if ">" in content else ["rest", "walk", "feed"], strict=True))
    outcomes = [tuple(map(meaning.get, text)) for text in all_shuffles("RWRFRWFWR", 2)]
    assert (len(outcomes), printed.err, "," in printed.out) == (15, "", "," in content)
    assert uniformity_p_value(draws, outcomes) > THRESHOLD


def test_the_command_and_python_agree_on_tokens(cli, tmp_path):
    tokens = [*BOUT, "écart", *BOUT]
    (tmp_path / "in").write_text(f">other\nx y écart\n>empty\n>bout one\n{' '.join(tokens)}\n")
    options = "--tokens", "--keep", "écart,x", "--line-width", 10, "--seed", 9
    header, *lines = cli("shuffle", tmp_path / "in", *options).out.splitlines()[3:]
    (expected,) = shuffle(tokens, seed=9, record_id="bout", keep=["écart", "x"])
    assert (header, lines) == (">bout_shuf one", [" ".join(expected[:10]), " ".join(expected[10:])])


def test_case_can_tell_letters_apart(cli, tmp_path):
    text, outcomes = "xabxAcxabxAc", ["xabxAcxabxAc", "xabxabxAcxAc", "xAcxabxabxAc"]
    (tmp_path / "in").write_text(f">bout\n{text}\n")
    printed = cli("shuffle", tmp_path / "in", "--case-sensitive", "-n", 600, "--seed", 10).out.splitlines()[1::2]
    assert uniformity_p_value(printed, outcomes) > THRESHOLD
    assert printed == shuffle(text, n=600, seed=10, case_sensitive=True, record_id="bout")
    rows = shuffle_batch(np.frombuffer(text.encode(), "S1"), n=50, seed=10, case_sensitive=True)
    assert {row.tobytes().decode() for row in rows} == set(outcomes)
    assert set(shuffle("anNb", 1, 50, seed=10, case_sensitive=True, keep="n")) == {"anNb", "anbN"}


def test_text_may_hold_any_number_of_kinds_of_letter():
    text = "".join(map(chr, random.Random(0).choices(range(0x4E00, 0x5000), k=3000)))
    (shuffled,) = shuffle(text, seed=11)
    assert shuffled != text
    assert Counter(itertools.pairwise(shuffled)) == Counter(itertools.pairwise(text))
