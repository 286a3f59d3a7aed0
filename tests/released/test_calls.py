"""Programs written against 0.1.0."""

import logging
import math
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
import scipy.sparse

import eulerray
from eulerray import skew

pytestmark = pytest.mark.usefixtures("folder")

TRIANGLE = eulerray.Graph.from_arcs("aabbcc", "bcacab")
TOURS = {(0, 2, 1, 5, 3, 4), (0, 3, 4, 1, 5, 2), (0, 3, 5, 2, 1, 4)}
MATRIX = np.array([[0, 1, 0, 0], [-1, 0, 2, 0], [0, -2, 0, 1], [0, 0, -1, 0]])


def arcs_of(graph):
    return list(zip(graph.labels[graph.tails], graph.labels[graph.heads], strict=True))


def test_a_graph_and_its_attributes():
    graph, tour = TRIANGLE, [0, 2, 1, 5, 3, 4]
    assert repr(graph) == "Graph(3 vertices, 6 arcs)"
    assert (graph.num_vertices, graph.num_arcs, list(graph.labels)) == (3, 6, ["a", "b", "c"])
    assert list(graph.out_degrees) == list(graph.in_degrees) == [2, 2, 2]
    assert graph.vertices(tour) == list("abacbca")
    assert list(graph.vertex_numbers(tour)) == [graph.vertex(label) for label in "abacbca"]
    assert graph.edges(tour)[:2] == [("a", "b", 0), ("b", "a", 0)]
    assert graph.to_table().to_pylist()[1] == {"arc": 1, "source": "a", "target": "c"}
    assert graph.fingerprint == "be3fc5f6f622f07a74640db3d173ad99356e3c8db2f5f68a069f4dd4f53be3f9"


@pytest.mark.parametrize("kind", [dict, pa.table, pd.DataFrame, pl.DataFrame])
def test_a_graph_from_a_table(kind):
    table = kind({"event": ["go"], "x": ["a"], "y": ["b"], "times": [2]})
    graph = eulerray.Graph.from_table(table, source="x", target=3, multiplicity="times", both_ways=True)
    assert Counter(arcs_of(graph)) == {("a", "b"): 2, ("b", "a"): 2}
    assert graph.columns["event"].to_pylist() == ["go"] * 4


def test_graphs_from_networkx_and_matrices():
    keyed = nx.MultiDiGraph([("a", "b", "out", {}), ("b", "a", "home", {})])
    assert eulerray.Graph.from_networkx(keyed).edges([0, 1]) == [("a", "b", "out"), ("b", "a", "home")]
    undirected = nx.Graph([(1, 2, {"lanes": 2})])
    assert eulerray.Graph.from_networkx(undirected, multiplicity="lanes", both_ways=True).num_arcs == 4
    for kind in (np.array, scipy.sparse.csr_array):
        assert arcs_of(eulerray.Graph.from_sparse(kind([[0, 2], [1, 0]]))) == [(0, 1), (0, 1), (1, 0)]


def test_reading_a_graph(folder):
    (folder / "odd.txt").write_bytes("# note\nn:x:y\n2:ж:я\n".encode("cp1251"))
    dialect = {"header": True, "separator": ":", "comments": True, "encoding": "cp1251"}
    graph = eulerray.read_graph(folder / "odd.txt", source="x", target=3, multiplicity="n", both_ways=True, **dialect)
    assert Counter(arcs_of(graph)) == {("ж", "я"): 2, ("я", "ж"): 2}

    (folder / "g.gfa").write_text("S\t1\tA\nS\t2\tC\nL\t1\t+\t2\t+\t0M\nP\tp\t2-,1-\t*\n")
    assert arcs_of(eulerray.read_graph("g.gfa")) == [("1+", "2+")]
    assert arcs_of(eulerray.read_graph("g.gfa", gfa_path="p")) == [("2-", "1-")]

    nx.write_graphml(nx.DiGraph([("a", "b")]), "g.graphml.gz")
    assert arcs_of(eulerray.read_graph("g.graphml.gz")) == [("a", "b")]


def test_notices_go_to_the_logger(folder, caplog):
    (folder / "bare.csv").write_text("a,b,5\nb,a,7\n")
    with caplog.at_level(logging.WARNING, "eulerray"):
        eulerray.read_graph("bare.csv")
    assert {record.name.split(".")[0] for record in caplog.records} == {"eulerray"}


def test_balancing():
    streets = eulerray.read_graph("streets.csv")
    for cost, repeats in [(None, 1), ("km", 2)]:
        balanced = eulerray.balance(streets, cost=cost, largest_component=True)
        assert balanced.columns["repeat"].to_pylist() == [False] * 7 + [True] * repeats


def test_counting():
    assert (eulerray.count(TRIANGLE), eulerray.count(TRIANGLE, start="a", trail=True)) == (3, 6)
    assert type(eulerray.count(TRIANGLE)) is int
    assert eulerray.count_log10(TRIANGLE, start="a", trail=True) == pytest.approx(math.log10(6))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "exact"},
        {"method": "auto"},
        {"method": "flip-repair", "gadget": "pointwise", "epsilon": 1e-6},
        {"gadget": "butterfly", "tours_per_chain": 7, "backend": "local", "address": None, "workers": 1},
    ],
    ids=str,
)
def test_sampling(options):
    news = []
    tours = eulerray.sample(TRIANGLE, 60, seed=1, progress=lambda share, done: news.append((share, done)), **options)
    assert (type(tours), tours.dtype, tours.shape) == (np.ndarray, np.int32, (60, 6))
    assert set(map(tuple, tours.tolist())) == TOURS
    assert news[-1] == (1.0, 60)
    assert (eulerray.write_corpus(TRIANGLE, "corpus", 60, seed=1, **options)[:] == tours).all()


def test_starts_and_trails():
    assert eulerray.sample(TRIANGLE).shape == (1, 6)
    assert set(eulerray.sample(TRIANGLE, 60, seed=1, start="b")[:, 0]) == {2}
    assert set(eulerray.sample(TRIANGLE, 60, seed=1, start="b", trail=True)[:, 0]) == {2, 3}


def test_writing_extending_and_reading_a_corpus(folder):
    first = eulerray.write_corpus(TRIANGLE, folder / "corpus", 5, seed=1, tours_per_chain=4)[:]
    assert isinstance(eulerray.write_corpus(TRIANGLE, "corpus", 10), eulerray.Corpus)
    assert len(eulerray.write_corpus(TRIANGLE, "corpus")) == 10

    corpus = eulerray.Corpus("corpus")
    assert (corpus[:5] == first).all()
    assert (len(corpus), corpus[-1].shape, corpus[2:8].shape, corpus[0].dtype) == (10, (6,), (6, 6), np.int32)
    assert (np.array(list(corpus)) == corpus[:]).all()
    assert corpus.vertices(3) == corpus.graph.vertices(corpus[3]) == TRIANGLE.vertices(first[3])
    assert [len(batch) for batch in corpus.batches(4, start=1, stop=8)] == [4, 3]
    assert isinstance(corpus.dataset(), pyarrow.dataset.Dataset)
    assert corpus.dataset().count_rows() == 10
    with pytest.raises(IndexError):
        corpus[10]

    (folder / "corpus/tours/part-000000.parquet").unlink()
    assert len(eulerray.Corpus("corpus", partial=True)) == 6


def test_errors():
    eulerray.write_corpus(TRIANGLE, "corpus")
    with pytest.raises(eulerray.NoTourError):
        eulerray.sample(eulerray.read_graph("path.csv"))
    with pytest.raises(eulerray.CorpusError):
        eulerray.Corpus("nowhere")
    with pytest.raises(eulerray.CorpusError):
        eulerray.write_corpus(eulerray.Graph.from_arcs("ab", "ba"), "corpus")
    with pytest.raises(eulerray.InputError):
        eulerray.sample(TRIANGLE, epsilon=2)


@pytest.mark.parametrize("method", ["auto", "exact", "flip-repair"])
def test_shuffling(method):
    def drawn(sequence, k=2, **options):
        shuffles = eulerray.shuffle(sequence, k, 100, seed=1, method=method, epsilon=1e-4, **options)
        assert (type(shuffles), len(shuffles)) == (list, 100)
        return set(shuffles)

    assert drawn("ACAGA") == {"ACAGA", "AGACA"}
    assert drawn(b"ACAGA", record_id="x") == {b"ACAGA", b"AGACA"}
    assert drawn("AcAGA") == {"AcAGA", "AgACA"}
    assert drawn("ACG", circular=True) == {"ACG", "CGA", "GAC"}
    assert drawn("ACNGT", 1, keep="N") == {"ACNGT", "CANGT", "ACNTG", "CANTG"}


def test_shuffling_arrays():
    def drawn(rows, **options):
        copies = eulerray.shuffle_batch(rows, 1, 50, seed=1, circular=False, method="exact", epsilon=0.1, **options)
        assert (copies.dtype, copies.shape) == (rows.dtype, (50, *rows.shape))
        return copies

    numbers, kept = np.array([[0, 1, 2, 3]], np.uint8), {(0, 1, 2, 3), (1, 0, 2, 3)}
    assert set(map(tuple, drawn(numbers, keep=[2])[:, 0])) == kept
    assert set(map(tuple, drawn(numbers.T, length_axis=0, keep=[2])[:, :, 0])) == kept
    one_hot = np.eye(4, dtype=np.float32)[numbers].transpose(0, 2, 1)
    assert set(map(tuple, drawn(one_hot, alphabet_axis=1, length_axis=2, keep=[2, None])[:, 0].argmax(1))) == kept
    assert {row.tobytes() for row in drawn(np.array([list("ACNT")], "S1"), keep="N")} == {b"ACNT", b"CANT"}


def test_a_corpus_of_shuffles():
    graph = eulerray.sequence_graph("sites.fa", 2, "short")
    assert (graph.columns["letter"].to_pylist(), eulerray.count_shuffles(graph)) == (list("ACAG"), 2)
    corpus = eulerray.write_corpus(graph, "corpus", 40, seed=1)
    assert {corpus.sequence(index) for index in range(40)} == {"ACAGA", "AGACA"}
    assert eulerray.sequence_graph("sites.fa", k=2, record="short", circular=True).num_arcs == 5


def test_skew_measures():
    assert skew.weight(MATRIX, [1, 2]) == skew.weight(MATRIX, {1, 2}) == pytest.approx(4)
    assert skew.weight(MATRIX, [False, True, True, False], log=True) == pytest.approx(math.log(4))
    assert (skew.normaliser(MATRIX), skew.normaliser(MATRIX, log=True)) == pytest.approx((8, math.log(8)))
    assert skew.marginals(MATRIX) == pytest.approx([0.25, 0.75, 0.75, 0.25])
    subsets = skew.sample(MATRIX, 5, seed=1, epsilon=0.01)
    assert (subsets.shape, subsets.dtype) == ((5, 4), bool)
    with pytest.raises(eulerray.InputError):
        skew.marginals(np.eye(2))


def test_skew_tours():
    graph, tour = eulerray.Graph.from_arcs("abcabc", "bcabca"), [0, 1, 2, 3, 4, 5]
    assert skew.normaliser(skew.interlace_matrix(graph, tour)) == pytest.approx(4)
    assert skew.flipped_tour(graph, tour, [0, 1]).tolist() == [0, 4, 5, 3, 1, 2]
    with pytest.raises(eulerray.NoTourError):
        skew.flipped_tour(graph, tour, [0])


def test_skew_measures_in_full():
    measure = skew.Measure.from_matrix(MATRIX)
    assert measure.sets.shape == (5, 4)
    assert measure.probabilities @ measure.transition_matrix() == pytest.approx(measure.probabilities)
    assert measure.spectral_gap() >= 2 / 4
    absent, present, probabilities = coupling = measure.coupling(0)
    assert isinstance(coupling, skew.Coupling)
    assert (coupling.absent != coupling.present).sum(axis=1).tolist() == [2] * len(coupling.probabilities)
    assert (absent[:, 0].any(), present[:, 0].all(), probabilities.sum()) == (False, True, pytest.approx(1))
    assert skew.Measure.from_weights(4, {(): 10, frozenset([0, 1]): 1, (0, 1, 2, 3): 10}).coupling(0) is None


@pytest.mark.parametrize("value", ["yes", "True", "1", 1.0, ["x"], "", 0.0, None])
def test_a_switch_takes_any_truth_value(value):
    assert eulerray.count(TRIANGLE, start="a", trail=value) == (6 if value else 3)
