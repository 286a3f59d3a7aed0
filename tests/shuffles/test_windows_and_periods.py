"""The law of local and phased shuffles, against enumeration."""

import itertools
import random
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import InputError, shuffle, shuffle_batch
from eulerray.methods import NAMES
from eulerray.shuffles import shuffler
from eulerray.shuffles.options import Shuffling
from tests.shuffles.naive import all_shuffles, all_shuffles_in_pieces, kmer_counts, parse_fasta
from tests.support.law import THRESHOLD, uniformity_p_value

PHASED = [
    ("AACGGTCAT", 1, False, 3),
    ("ACCGATGA", 1, False, 3),  # the last period is cut short
    ("ACCACAACCCAAC", 2, False, 2),
    ("ACGATGCCGACTATGACGC", 2, False, 3),
    ("AACCACAAACCCAACACCAAACAC", 3, False, 3),
    ("AAACAAAACAACAAACACAACAAAAC", 4, False, 2),
    ("ACCAGA", 1, True, 2),
    ("ACCAAGCAAC", 2, True, 2),
    ("ACAGACAG", 2, True, 2),  # periodic, and so are some of its shuffles
    ("AACACCAACCACAAC", 3, True, 3),
    ("AAACAACCAAAACAAC", 4, True, 2),
]


def windows(text, width):
    return [text[start : start + width] for start in range(0, len(text), width)]


def assert_uniform(text, k, outcomes, **options):
    assert len(outcomes) > 1
    assert uniformity_p_value(shuffle(text, k, max(4000, 20 * len(outcomes)), seed=1, **options), outcomes) > THRESHOLD


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(("text", "k", "circular", "period"), PHASED)
def test_phased_shuffles_are_uniform(text, k, circular, period, method):
    assert_uniform(text, k, all_shuffles(text, k, circular, period), circular=circular, period=period, method=method)


def test_the_check_rejects_phased_shuffles_that_keep_the_tree_of_last_exits():
    text, rng, draws = "ACCACAACCCAAC", random.Random(0), []
    for _ in range(4000):
        decks = {}
        for i, letter in enumerate(text[:-1]):
            decks.setdefault((i % 2, letter), []).append(text[i + 1])
        decks = {vertex: later[-1:] + rng.sample(later[:-1], len(later) - 1) for vertex, later in decks.items()}
        draws.append("".join(itertools.accumulate(range(12), lambda a, i, d=decks: d[i % 2, a].pop(), initial="A")))
    outcomes = all_shuffles(text, 2, period=2)
    assert set(draws) < set(outcomes)
    assert uniformity_p_value(draws, outcomes) < THRESHOLD


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(
    ("text", "k", "window", "period"),
    [
        ("ACGACGTT", 1, 3, 1),
        ("AGGTAGGTAGGTAGGTACAGA", 2, 8, 1),
        ("AACAACCACAACACCAAACCA", 3, 10, 1),
        ("ACCACAACCCAACCAAC", 2, 9, 2),  # the second window begins at an odd position
    ],
)
def test_windows_are_uniform_and_independent(text, k, window, period, method):
    outcomes = all_shuffles_in_pieces(windows(text, window), k, period)
    assert_uniform(text, k, outcomes, window=window, period=period, method=method)


def test_the_check_rejects_windows_that_share_a_stream():
    draws = [text + text for text in shuffle("AGGTAGGT", 2, 4000, seed=1)]
    outcomes = all_shuffles_in_pieces(["AGGTAGGT"] * 2, 2)
    assert set(draws) < set(outcomes)
    assert uniformity_p_value(draws, outcomes) < THRESHOLD


@pytest.mark.parametrize("circular", [False, True])
def test_windows_count_from_the_first_letter_and_kept_letters_cut_them(circular):
    outcomes = all_shuffles_in_pieces(["ACAGA", "N", "ACAGA", "AGGTAGGT", "N", "CA", "ACAGA"], 2)
    assert_uniform("ACAGANACAGAAGGTAGGTNCAACAGA", 2, outcomes, window=11, keep="N", circular=circular)


def test_a_circle_within_one_window_stays_a_circle():
    assert_uniform("ACCAGATG", 2, all_shuffles("ACCAGATG", 2, circular=True), window=8, circular=True)


def test_phases_run_on_across_the_origin_of_a_circle_with_kept_letters():
    outcomes = [f"{text[4:]}N{text[:4]}" for text in all_shuffles("ACCACAACCCAAC", 2, period=2)]
    assert_uniform("CAACCCAACNACCA", 2, outcomes, period=2, keep="N", circular=True)


@given(
    st.text("ACGN", max_size=80),
    st.integers(1, 4),
    st.integers(1, 5),
    st.integers(4, 90),
    st.sampled_from(["", "N"]),
)
def test_each_stretch_of_each_window_keeps_its_counts_by_phase(text, k, period, window, keep):
    for shuffled in shuffle(text, k, 6, seed=1, period=period, window=window, keep=keep):
        assert kmer_counts(shuffled, k, period=period) == kmer_counts(text, k, period=period)
        for old, new in zip(windows(text, window), windows(shuffled, window), strict=True):
            for before, after in zip(*(re.split(keep or "-", piece) for piece in (old, new)), strict=True):
                assert (len(after), after[: k - 1]) == (len(before), before[: k - 1])
                assert kmer_counts(after, k, period=period) == kmer_counts(before, k, period=period)


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("alphabet", "length", "k"), [("ACG", 6, 1), ("ACG", 8, 2), ("AC", 12, 3)])
def test_having_no_other_phased_shuffle_is_recognised(alphabet, length, k, circular):
    sequences, kin = ["".join(text) for text in itertools.product(alphabet, repeat=length)], {}
    for text in sequences:
        key = frozenset(kmer_counts(text, k, circular, 2).items()), "" if circular else text[: k - 1]
        kin.setdefault(key, set()).add(text)

    def turns(text):
        return {text[i:] + text[:i] for i in range(0, length if circular else 1, 2)}

    alone = {text for family in kin.values() for text in family if family <= turns(text)}
    records = shuffler.named_records([b""] * len(sequences), [text.encode() for text in sequences])
    unique = shuffler.shuffle_records(records, range(1), Shuffling(k, 1, circular, period=2)).unique
    assert set(itertools.compress(sequences, unique)) == alone


def test_the_command_keeps_codon_usage(cli, tmp_path):
    gene = "".join(random.Random(0).choices("ACGT", k=900))
    (tmp_path / "in.fa").write_text(f">short\nACGTA\n>gene\n{gene}\n")
    printed = cli("shuffle", tmp_path / "in.fa", "-k", 3, "--period", 3, "--window", 600, "--seed", 1)
    (_, shuffled) = parse_fasta(printed.out)[1]
    assert shuffled != gene
    assert Counter(windows(shuffled, 3)) == Counter(windows(gene, 3))
    assert [shuffled] == shuffle(gene, 3, period=3, window=600, seed=1, record_id="gene")
    assert "1 of 2 records has no other shuffle for k = 3 in windows of 600 at a period of 3" in printed.err


def test_each_row_of_a_batch_has_its_own_windows_and_phases():
    rows = np.tile(np.frombuffer(b"ACCACAACCCAACCAAC", "S1"), (4000, 1))
    (draws,) = shuffle_batch(rows, 2, seed=1, window=9, period=2)
    outcomes = all_shuffles_in_pieces(["ACCACAACC", "CAACCAAC"], 2, 2)
    assert uniformity_p_value([row.tobytes().decode() for row in draws], outcomes) > THRESHOLD


def test_a_circle_must_hold_whole_periods(cli, tmp_path):
    with pytest.raises(InputError, match="7 letters, and a circle must hold a whole number of periods: drop circular="):
        shuffle("ACGTACG", period=3, circular=True)
    (tmp_path / "in.fa").write_text(">whole\nACGTAC\n>odd\nACGTACG\n")
    with pytest.raises(InputError, match=r"the record odd has 7 letters.*drop --circular"):
        cli("shuffle", tmp_path / "in.fa", "--period", 3, "--circular")
