import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import eulerray
from eulerray import Graph, InputError
from eulerray.base.errors import FormatError, TooLargeError
from eulerray.graph.arrow import from_numpy, to_numpy
from tests.support.arcs import arcs, pairs

COLUMNS = {"n": [2, 1], "To": ["b", "a"], "From": ["a", "b"], "note": ["x", None]}
TABLES = {
    "dictionary": lambda: COLUMNS,
    "Arrow": lambda: pa.table(COLUMNS),
    "Arrow batch": lambda: pa.record_batch(COLUMNS),
    "pandas": lambda: pd.DataFrame(COLUMNS, index=[7, 3]),
    "pandas objects": lambda: pd.DataFrame(COLUMNS, dtype=object),
    "pandas categories": lambda: pd.DataFrame(COLUMNS).astype("category"),
    "Polars": lambda: pl.DataFrame(COLUMNS),
    "Polars categories": lambda: pl.DataFrame(COLUMNS).cast({pl.String: pl.Categorical}),
}


@pytest.mark.parametrize("kind", TABLES)
def test_tables(kind):
    graph = Graph.from_table(TABLES[kind](), multiplicity="n")
    assert arcs(graph) == pairs("ab ab ba")
    assert graph.columns.to_pydict() == {"note": ["x", "x", None]}
    assert arcs(Graph.from_table(TABLES[kind](), source="to", target=3)) == pairs("ba ab")


def test_nested_polars_columns_can_be_repeated():
    table = pl.DataFrame({"u": [1], "v": [2], "tags": [["x"]], "place": [{"name": "y"}]})
    assert Graph.from_table(table, both_ways=True).columns.to_pylist() == [{"tags": ["x"], "place": {"name": "y"}}] * 2


def test_a_pandas_table_may_hold_any_labels():
    assert arcs(Graph.from_table(pd.DataFrame({"u": [(0, 1), 2], "v": [2, (0, 1)]}))) == [((0, 1), 2), (2, (0, 1))]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"u": [1, 2], "v": [2, None]}), "row 1 .* has no head"),
        (pd.DataFrame({"u": ["a", None], "v": ["b", "a"]}), "row 1 .* has no tail"),
        (pd.DataFrame({"u": [], "v": []}), "no arcs"),
        (pl.DataFrame({"x": [1], "y": [2]}), "has the columns x, y"),
        ([(1, 2)], "expected a pandas, Polars or Arrow table"),
        (None, "expected a pandas, Polars or Arrow table"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(InputError, match=message):
        Graph.from_table(table)


def test_networkx_tours_come_back_as_its_edges():
    streets = nx.MultiDiGraph([((0, 0), 1, "x", {"km": 2}), ((0, 0), 1, (5, 5), {}), (1, (0, 0)), (1, (0, 0))])
    streets.add_edge(1, 1, shape=object(), km="far")
    streets.add_node("alone")
    graph = pickle.loads(pickle.dumps(Graph.from_networkx(streets)))
    tour = graph.edges(eulerray.sample(graph, 1, seed=1, method="exact", workers=1)[0])
    assert len(tour) == 5
    assert set(tour) == set(streets.edges(keys=True))
    assert [head for _, head, _ in tour] == [tail for tail, _, _ in tour[1:] + tour[:1]]
    assert graph.to_table()["km"].to_pylist() == ["2", None, None, None, "far"]


def test_repeats_keep_their_keys():
    graph = eulerray.balance(Graph.from_networkx(nx.MultiDiGraph([(1, 2, "p", {}), (1, 2, "q", {}), (2, 1, "r", {})])))
    assert graph.edges([0, 2, 1, 3]) == [(1, 2, "p"), (2, 1, "r"), (1, 2, "q"), (2, 1, "r")]


def test_other_graphs_number_parallel_arcs_as_networkx_would():
    graph = Graph.from_arcs("abab", "baba")
    assert graph.edges([2, 1, 0, 3]) == [("a", "b", 1), ("b", "a", 0), ("a", "b", 0), ("b", "a", 1)]


def test_networkx_multiplicities_and_undirected_graphs():
    weighted = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 1})])
    assert arcs(Graph.from_networkx(weighted)) == pairs("ab ba")
    assert arcs(Graph.from_networkx(weighted, multiplicity="weight")) == pairs("ab ab ba")
    with pytest.raises(InputError, match="no edge has the attribute 'count'; they have weight"):
        Graph.from_networkx(weighted, multiplicity="count")
    with pytest.raises(FormatError, match=r"(?s)undirected.*both_ways=True.*different problem"):
        Graph.from_networkx(nx.path_graph("abc"))
    assert arcs(Graph.from_networkx(nx.path_graph("abc"), both_ways=True)) == pairs("ab ba bc cb")


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.csc_matrix, sparse.dok_array, np.array, list])
def test_matrices_give_arcs_row_by_row(form):
    rows = [[0, 0, 2], [0, 0, 0], [1, 0, 1]]
    matrix = form(rows if form is list else np.array(rows))
    assert arcs(Graph.from_sparse(matrix)) == [(0, 2), (0, 2), (2, 0), (2, 2)]


def test_stored_zeros_and_duplicates_in_a_matrix():
    matrix = sparse.coo_array((np.array([200, 200, 0], np.uint8), ([0, 0, 1], [0, 0, 1])))
    assert arcs(Graph.from_sparse(matrix)) == [(0, 0)] * 400
    assert matrix.nnz == 3


@pytest.mark.parametrize(
    ("matrix", "error", "message"),
    [
        ([[0, 0.5], [1, 0]], FormatError, r"entry \[0, 1\] has the multiplicity 0.5"),
        ([[0, 1], [-1, 0]], FormatError, r"entry \[1, 0\]"),
        ([[np.nan]], FormatError, "multiplicity nan"),
        ([[1, 1, 1]], FormatError, "square"),
        ([[0]], FormatError, "no arcs"),
        ([[10**12]], TooLargeError, "past 200,000,000 arcs"),
        ("ab", InputError, "matrix"),
    ],
)
def test_bad_matrices(matrix, error, message):
    with pytest.raises(error, match=message):
        Graph.from_sparse(matrix)


@pytest.mark.parametrize("dtype", ["?", "u1", ">i4", "i8", "f8"])
def test_arrays_pass_to_arrow_and_back(dtype):
    values = np.arange(20).astype(dtype)[::2]
    assert from_numpy(values).to_pylist() == values.tolist()
    assert to_numpy(from_numpy(values).slice(3)).tolist() == values[3:].tolist()


def test_a_number_that_names_a_column_means_that_column():
    table = pd.DataFrame([[2, "a", "b"], [1, "b", "c"]])
    assert arcs(Graph.from_table(table, source=1, target=2, multiplicity=0)) == [("a", "b"), ("a", "b"), ("b", "c")]
