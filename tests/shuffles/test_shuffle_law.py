"""The law of the shuffles, against enumeration."""

import itertools
import random

import numpy as np
import pytest

from eulerray import shuffle, shuffle_batch
from eulerray.base.rng import stream
from eulerray.methods import NAMES
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.shuffles import by_tours, shuffler
from eulerray.shuffles.kernels.batch import new_batch, shuffle_stretches
from eulerray.shuffles.kernels.stretches import stretches_of
from eulerray.shuffles.kernels.words import Words
from eulerray.shuffles.options import Shuffling
from tests.shuffles.naive import all_shuffles, biased_shuffles, kmer_counts, rotations
from tests.support.law import THRESHOLD, independence_p_value, uniformity_p_value

LOPSIDED = "ACCCACGATGATA"
CASES = [
    ("AACGGT", 1, False),
    (LOPSIDED, 2, False),
    ("ACGTTGCAGTCA", 2, False),
    ("AACAACCACACCAAAC", 3, False),
    ("AAACAACCAAACACCAACAC", 4, False),
    ("ACGACGTACGGACTACGTTACG", 4, False),
    ("AACGG", 1, True),
    ("ACACAC", 1, True),
    ("ACCAGATG", 2, True),
    ("AACGAACG", 2, True),  # periodic, and so are some of its shuffles
    ("ACGACGACG", 2, True),
    ("AACACCAACC", 3, True),
    ("AAACAAACAAAC", 3, True),
    ("AAACAACCACAACC", 4, True),
    ("AAACACAAACAC", 4, True),
]


def rows_of(text, count):
    return np.tile(np.frombuffer(text.encode(), "S1"), (count, 1))


def texts(rows):
    return [row.tobytes().decode() for row in rows]


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(("text", "k", "circular"), CASES)
def test_shuffles_are_uniform(text, k, circular, method):
    outcomes = all_shuffles(text, k, circular)
    assert len(outcomes) > 1
    draws = shuffle(text, k, max(10_000, 20 * len(outcomes)), seed=1, circular=circular, method=method)
    assert uniformity_p_value(draws, outcomes) > THRESHOLD


@pytest.mark.parametrize(("text", "k", "circular"), CASES)
def test_the_first_shuffles_of_many_streams_are_uniform(text, k, circular):
    (draws,) = shuffle_batch(rows_of(text, 20_000), k, seed=2, circular=circular)
    assert uniformity_p_value(texts(draws), all_shuffles(text, k, circular)) > THRESHOLD


def test_the_check_rejects_a_shuffle_that_keeps_the_tree_of_last_exits():
    outcomes, draws = all_shuffles(LOPSIDED, 2), biased_shuffles(LOPSIDED, 3000)
    assert set(draws) < set(outcomes)
    assert uniformity_p_value(draws, outcomes) < THRESHOLD


def test_the_check_rejects_circles_drawn_evenly_when_some_are_periodic():
    outcomes, rng = all_shuffles("AACGAACG", 2, circular=True), random.Random(0)
    circles = sorted({min(rotations(text)) for text in outcomes})
    draws = [rng.choice(sorted(rotations(rng.choice(circles)))) for _ in range(10_000)]
    assert set(draws) == set(outcomes)
    assert uniformity_p_value(draws, outcomes) < THRESHOLD


def test_copies_and_rows_are_independent():
    text = "ACCCACGATGATG"
    outcomes = all_shuffles(text, 2)
    assert independence_p_value(shuffle(text, 2, 40_000, seed=3), outcomes) > THRESHOLD
    assert independence_p_value(texts(shuffle_batch(rows_of(text, 40_000), seed=3)[0]), outcomes) > THRESHOLD


def test_blocks_of_copies_are_independent(monkeypatch):
    monkeypatch.setattr(shuffler, "_LETTERS_A_BLOCK", 1)
    assert independence_p_value(shuffle("AGGTAGGT", 2, 600, seed=4), all_shuffles("AGGTAGGT", 2)) > THRESHOLD


@pytest.mark.parametrize(
    ("text", "count"), [(LOPSIDED, 72), ("ACCCACGATGATG", 27), ("ACAGA", 2), ("AGGTAGGT", 3), ("ACTGACTGACTG", 1)]
)
def test_known_answers(text, count):
    draws = shuffle(text, 2, 20_000, seed=5)
    assert len(set(draws)) == count
    assert uniformity_p_value(draws, all_shuffles(text, 2)) > THRESHOLD


def test_equal_stretches_between_kept_letters_are_shuffled_independently():
    stretch = all_shuffles("AGGTAGGT", 2)
    outcomes = [f"N{left}-N{right}NC" for left, right in itertools.product(stretch, repeat=2)]
    draws = shuffle("NAGGTAGGT-NAGGTAGGTNC", 2, 5000, seed=6, keep="n-")
    assert uniformity_p_value(draws, outcomes) > THRESHOLD


def test_a_stretch_may_span_the_origin_of_a_circle():
    outcomes = [f"{text[5:]}NN{text[:5]}" for text in all_shuffles(LOPSIDED, 2)]
    draws = shuffle(f"{LOPSIDED[5:]}NN{LOPSIDED[:5]}", 2, 10_000, seed=7, circular=True, keep="N")
    assert uniformity_p_value(draws, outcomes) > THRESHOLD


def test_trees_that_beat_a_step_limit_are_still_uniform():
    text, count = "ACGTTGCAGTCA", 60_000
    records = shuffler.named_records([b"%d" % i for i in range(count)], [text.encode()] * count)
    batch = new_batch(records.letters, stretches_of(records, 2, b"", False), Words(1, 1), np.full(count, 4), 1)
    shuffle_stretches(batch, stream(8))
    copies, in_time = batch.copies, batch.outcome.drawn == 1
    assert 0.2 < in_time.mean() < 0.8
    assert uniformity_p_value(texts(copies.reshape(count, -1)[in_time]), all_shuffles(text, 2)) > THRESHOLD


@pytest.mark.parametrize("circular", [False, True])
def test_the_general_exact_sampler_takes_over_uniformly(monkeypatch, circular):
    monkeypatch.setattr(shuffler, "step_limits", lambda lengths: np.full_like(lengths, 8))
    draws = shuffle("ACCAGATGC", 2, 8000, seed=9, circular=circular)
    assert uniformity_p_value(draws, all_shuffles("ACCAGATGC", 2, circular)) > THRESHOLD


@pytest.mark.parametrize(("method", "walks"), [("auto", 1), ("exact", 0)])
def test_only_auto_turns_to_flip_repair_and_only_past_its_limits(monkeypatch, method, walks):
    built, sampler = [], WalkDesign.sampler
    monkeypatch.setattr(WalkDesign, "sampler", lambda *arguments: built.append(1) or sampler(*arguments))
    monkeypatch.setattr(shuffler, "step_limits", np.zeros_like)
    # There and back along distinct words makes a ring, on which Wilson's algorithm takes millions of steps.
    words = [f"{i:04d}=" + "".join(chr(ord("A") + int(digit)) for digit in f"{i:04d}") for i in range(1500)]
    ring = "".join(words + words[:1] + words[::-1])
    shuffle(LOPSIDED, 2, 100, seed=10, method=method)
    assert not built
    monkeypatch.setattr(by_tours, "patience", lambda _: 0)
    shuffles = shuffle(ring, 10, 3, seed=10, method=method)
    assert len(built) == walks
    assert [kmer_counts(text, 10) for text in shuffles] == [kmer_counts(ring, 10)] * 3


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("alphabet", "longest", "k"), [("ACG", 5, 1), ("ACGT", 7, 2), ("AC", 11, 3), ("AC", 12, 4)])
def test_having_no_other_shuffle_is_recognised_in_every_short_sequence(alphabet, longest, k, circular):
    sequences = ["".join(text) for n in range(k, longest + 1) for text in itertools.product(alphabet, repeat=n)]
    kin = {}
    for text in sequences:
        key = frozenset(kmer_counts(text, k, circular).items()), "" if circular else text[: k - 1]
        kin.setdefault(key, set()).add(text)
    alone = {text for family in kin.values() for text in family if family <= (rotations(text) if circular else {text})}
    records = shuffler.named_records([b""] * len(sequences), [text.encode() for text in sequences])
    unique = shuffler.shuffle_records(records, range(1), Shuffling(k, 1, circular)).unique
    assert set(itertools.compress(sequences, unique)) == alone
