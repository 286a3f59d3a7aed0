"""`sample`, `plan`, `count` and `show` on a sequence."""

import itertools
import json
import math
from collections import Counter

import pytest

import eulerray
from tests.support.law import THRESHOLD, uniformity_p_value


def shuffles(sequence, k, circular):
    def counts(text):
        text += text[: k - 1] * circular
        return Counter(text[i : i + k] for i in range(len(text) - k + 1))

    orders = {"".join(order) for order in itertools.permutations(sequence)}
    return {s for s in orders if counts(s) == counts(sequence) and (circular or s[: k - 1] == sequence[: k - 1])}


@pytest.fixture
def fasta(tmp_path):
    def write(sequence):
        (tmp_path / "dna.fa").write_text(f">other\nAC\n>one\n{sequence}\n")
        return [tmp_path / "dna.fa", "--record", "one"]

    return write


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("sequence", "k"), [("ACAGA", 1), ("ACAGAACG", 2), ("ACACAGAG", 2), ("AACAAGAA", 3)])
def test_count_counts_distinct_shuffles(cli, fasta, sequence, k, circular):
    command, expected = (
        ["count", *fasta(sequence), "-k", k, *["--circular"] * circular],
        shuffles(sequence, k, circular),
    )
    assert cli(*command).out == f"{len(expected)}\n"
    assert float(cli(*command, "--log10").out) == pytest.approx(math.log10(len(expected)), abs=1e-6)


def test_the_known_count(cli, fasta):
    assert cli("count", *fasta("ACCCACGATGATA"), "-k", 2).out == "72\n"


@pytest.mark.parametrize("method", ["flip-repair", "exact"])
def test_a_corpus_of_shuffles_is_uniform_and_spells_them(cli, fasta, tmp_path, method):
    request = [*fasta("ACAGAACG"), "-k", 2, "-n", 2000, "--seed", 1, "--method", method]
    cli("sample", *request, "-o", tmp_path / "out")
    shown = cli("show", tmp_path / "out", "--tours", ":").out
    assert shown == cli("sample", *request).out
    assert uniformity_p_value(shown.split(), shuffles("ACAGAACG", 2, False)) > THRESHOLD
    assert eulerray.Corpus(tmp_path / "out").sequence(7) == shown.split()[7]
    assert json.loads(cli("verify", tmp_path / "out", "--json").out)["verified"]


def test_plan_takes_a_sequence(cli, fasta):
    assert json.loads(cli("plan", *fasta("ACAGAACG"), "-k", 3, "--json").out)["arcs"] == 6


def test_another_sequence_with_the_same_graph_cannot_continue_a_corpus(cli, fasta, tmp_path):
    cli("sample", *fasta("ACGT"), "-k", 1, "-o", tmp_path / "out")
    with pytest.raises(eulerray.CorpusError, match="fingerprint"):
        cli("sample", *fasta("AAGT"), "-k", 1, "-o", tmp_path / "out", "-n", 2)


@pytest.mark.parametrize("options", [[], ["-k", 2, "--start", "C"], ["-k", 2, "--header"], ["-k", 0]])
def test_options_at_odds_with_a_sequence_are_refused(cli, fasta, options):
    with pytest.raises(eulerray.InputError, match=r"-k|the sequence decides"):
        cli("sample", *fasta("ACAGA"), *options)
