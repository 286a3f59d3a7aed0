import math
import random

import numpy as np
import pyarrow.parquet as pq
import pytest

from eulerray import Graph, InputError, sample
from eulerray.shuffles.graphs import is_circular, is_sequence_graph, kmer_counts, sequence_graph, spell
from tests.shuffles import naive
from tests.support.law import THRESHOLD, all_tours, all_trails, uniformity_p_value


@pytest.fixture
def graph_of(tmp_path):
    def build(text, k, **options):
        (tmp_path / "in.fa").write_text(text if text.startswith(">") else f">only one\n{text}\n")
        return sequence_graph(tmp_path / "in.fa", k, **options)

    return build


def draw(graph, n):
    ends = {} if is_circular(graph) else {"trail": True, "start": graph.label(graph.tails[0])}
    return sample(graph, n, seed=1, method="exact", workers=1, **ends)


def test_arcs_are_the_kmers_in_order(graph_of):
    assert graph_of("ACgtA", 3).vertices(range(3)) == ["AC", "CG", "GT", "TA"]
    assert graph_of("ACgtA", 3, circular=True).vertices(range(5)) == ["AC", "CG", "GT", "TA", "AA", "AC"]


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("k", [1, 2, 5, 65, 66, 150])
def test_a_stored_graph_spells_masked_shuffles(graph_of, tmp_path, k, circular):
    rng = random.Random(k)
    repeat = "".join(rng.choices("ACGT", k=160))
    text = "".join(repeat + "".join(rng.choices("acgtn", k=9)) for _ in range(8))
    made = graph_of(text, k, circular=circular)
    pq.write_table(made.to_table(), tmp_path / "graph.parquet", row_group_size=100)
    graph = Graph.from_stored(pq.read_table(tmp_path / "graph.parquet"))
    assert (is_sequence_graph(graph), is_circular(graph), graph.metadata["sequence.id"]) == (True, circular, "only")
    assert (graph.fingerprint, graph.num_vertices) == (made.fingerprint, made.num_vertices)
    assert spell(graph, [np.arange(graph.num_arcs)]) == [text]
    for shuffled in spell(graph, draw(made, 2)):
        assert shuffled != text
        assert naive.kmer_counts(shuffled, k, circular) == naive.kmer_counts(text, k, circular)
        assert list(map(str.islower, shuffled)) == list(map(str.islower, text))


@pytest.mark.parametrize(("text", "k"), [("AACG", 1), ("ACCCACGATGATA", 2), ("AACAACCACA", 3)])
def test_every_shuffle_is_spelled_by_as_many_trails(graph_of, text, k):
    graph = graph_of(text, k)
    spelled = spell(graph, all_trails(graph, int(graph.tails[0])))
    each = math.prod(map(math.factorial, kmer_counts(graph)))
    assert sorted(spelled) == sorted(naive.all_shuffles(text, k) * each)


def test_a_circle_spells_evenly_the_strings_that_begin_with_its_first_kmer(graph_of):
    graph = graph_of("AACGAACG", 2, circular=True)
    outcomes = [text for text in naive.all_shuffles("AACGAACG", 2, circular=True) if text.startswith("AA")]
    spelled = spell(graph, all_tours(graph))
    assert sorted(spelled) == sorted(outcomes * (len(spelled) // len(outcomes)))
    assert uniformity_p_value(spell(graph, draw(graph, 3000)), outcomes) > THRESHOLD


def test_a_record_is_chosen_by_its_id(graph_of):
    assert spell(graph_of(">a\nACGT\n>b x\nTTG\n>c\nA\n", 2, record="b"), [[0, 1]]) == ["TTG"]


@pytest.mark.parametrize(
    ("text", "k", "record", "complaint"),
    [
        (">a\nACGT\n>b\nAC\n", 2, None, "choose one with record=. Its ids are a, b$"),
        ("".join(f">{i}\nAC\n" for i in range(9)), 2, "x", r"no record x. Its ids are 0, 1, 2, 3, 4, \.\.\.$"),
        (">a\nACGT\n>a\nAC\n", 2, "a", "several records with the id a"),
        ("ACG", 4, None, "3 letters, and so no k-mer"),
        ("ACG", 0, None, "k must be"),
    ],
)
def test_bad_requests_are_explained(graph_of, text, k, record, complaint):
    with pytest.raises(InputError, match=complaint):
        graph_of(text, k, record=record)


def test_only_rows_that_spell_a_shuffle_are_spelled(graph_of):
    plain = Graph.from_arcs("ab", "ba")
    assert not is_sequence_graph(plain)
    for graph, rows, complaint in [
        (plain, [[0, 1]], "not made from a sequence"),
        (graph_of("ACA", 2), [0, 1], "expected rows"),
        (graph_of("ACA", 2), [[0, 2]], "run from 0 to 1"),
        (graph_of("ACA", 2), [[1, 0]], "tail of arc 0"),
    ]:
        with pytest.raises(InputError, match=complaint):
            spell(graph, rows)
