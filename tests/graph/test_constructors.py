import inspect
import pickle
from itertools import product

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


DAYS = pd.date_range("2026-01-01", periods=2, unit="ns")
TYPED = {
    "periods": pd.Series(DAYS.to_period("D")),
    "timestamps": pd.Series(DAYS),
    "an index of periods": DAYS.to_period("D"),
    "bins without a series": pd.cut([1, 9], 2),
    "zoned timestamps": pd.Series(DAYS.tz_localize("UTC")),
    "durations": pd.Series(DAYS - DAYS[0]),
    "bins": pd.Series(pd.cut([1, 9], 2)),
    "periods as categories": pd.Series(DAYS.to_period("D")).astype("category"),
    "datetime64": DAYS.to_numpy(),
    "timedelta64": np.array([1, 2], "m8[ns]"),
    "tuples": [(0, 1), (1, 0)],
}


@pytest.mark.parametrize("kind", TYPED)
def test_labels_keep_their_types(kind):
    tails, labels = TYPED[kind], list(TYPED[kind])
    heads = tails[::-1].reset_index(drop=True) if isinstance(tails, pd.Series) else tails[::-1]
    columns = {"u": tails, "v": heads, "note": tails}
    graphs = [Graph.from_arcs(tails, heads), Graph.from_table(columns)]
    for graph in graphs + [Graph.from_table(pd.DataFrame(columns))] * isinstance(tails, pd.Series):
        assert [(label, type(label)) for label in graph.labels] == [(label, type(label)) for label in labels]
        assert graph.vertex(labels[1]) == 1
        assert eulerray.balance(graph).to_table().num_rows == 2


def test_times_of_any_resolution_stay_apart_and_pandas_own():
    ticks = pl.Series([1, 2]).cast(pl.Datetime("ns"))
    assert Graph.from_arcs(ticks, ticks[::-1]).num_vertices == 2
    days = DAYS.as_unit("s")
    assert {type(day) for day in Graph.from_table(pd.DataFrame({"u": days, "v": days})).labels} == {pd.Timestamp}


def test_a_time_has_one_fingerprint_in_numpy_and_python():
    times = DAYS.to_numpy().astype("M8[s]")
    assert Graph.from_arcs(times, times).fingerprint == Graph.from_arcs(times.tolist(), times.tolist()).fingerprint


def test_the_ends_may_be_in_the_index():
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 1], "key": [3, 0], "km": [5, 6]})
    assert Graph.from_table(frame.set_index(["u", "v", "key"])).edges([0, 1]) == [(1, 2, 3), (2, 1, 0)]
    assert arcs(Graph.from_table(frame.set_index("u"), source="v", target="u")) == [(2, 1), (1, 2)]
    assert arcs(Graph.from_table(frame.groupby(["u", "v"])["key"].sum(), multiplicity="key")) == [(1, 2)] * 3


def test_a_frame_of_counts_goes_by_its_labels():
    counts = pd.crosstab(pd.Series(list("abbc")), pd.Series(list("bccz")))
    frames = [counts, counts.iloc[:, ::-1], counts.reset_index(), counts.mask(counts == 0)]
    frames += [pd.crosstab(pd.Series(list("abbc")), pd.Series(list("bccz")), margins=True)]
    for frame in [*frames, pl.from_pandas(counts.reset_index())]:
        assert arcs(Graph.from_sparse(frame)) == pairs("ab bc bc cz")
    assert arcs(Graph.from_sparse(pd.DataFrame([[1, 0], [0, 1]], [5, 6], ["6", "5"]))) == [(5, 6), (6, 5)]
    assert arcs(Graph.from_sparse(pd.DataFrame([[0, 1], [1, 0]], columns=["x", "y"]))) == [(0, 1), (1, 0)]


def test_a_repeat_has_the_key_of_the_arc_that_it_repeats():
    graph = Graph.from_table({"u": list("aaabb"), "v": list("bbbaa"), "km": [1, 1, 1, 5, 2]})
    assert eulerray.balance(graph, cost="km").edges([5]) == [("b", "a", 1)]


def test_messages_tell_a_number_from_its_text():
    graph = Graph.from_arcs([1], ["1"])
    with pytest.raises(InputError, match='  1  0 in, 1 out\n  "1"  1 in, 0 out'):
        eulerray.count(graph)
    with pytest.raises(InputError, match='no Eulerian trail from "1": every trail starts at 1,'):
        eulerray.count(graph, start="1", trail=True)
    with pytest.raises(InputError, match='no arc at a vertex "3"'):
        eulerray.count(Graph.from_arcs([1], [1]), start="3")
    with pytest.raises(InputError, match=r'1 vertex of 2: "1"'):
        eulerray.balance(Graph.from_arcs([1, 1], [1, "1"]))


WRONG = [None, -1, 1.5, 10**5000, "\0", "\ud800", b"x", [[1], 2], {"u": 1}, {"u": [10**30], "v": [[]]}, object(), dict]
WRONG += [np.arange(4), np.array(1), np.float32("nan"), range(10**12), range(10**30), pd.NA, nx.DiGraph, pd.DataFrame]
WRONG += [pd.DataFrame(), pd.Series([1]), pl.DataFrame(), ([],)]


def test_no_wrong_argument_gives_a_raw_error(tmp_path):
    (tmp_path / "g").write_text("u,v,n\na,b,1\nb,a,1\n")
    graph = eulerray.read_graph(tmp_path / "g")
    calls = [
        (eulerray.read_graph, {"path": tmp_path / "g"}),
        (Graph, {"tails": None, "heads": None, "_labels": []}),
        (Graph.from_arcs, {"tails": [1], "heads": [1]}),
        (Graph.from_table, {"table": COLUMNS}),
        (Graph.from_networkx, {"graph": nx.DiGraph([(1, 1)])}),
        (graph.take, {"arcs": [0]}),
        *((call, {"graph": graph}) for call in (eulerray.balance, eulerray.count, eulerray.count_log10)),
        *((call, {}) for call in (Graph.from_sparse, Graph.from_stored, graph.label, graph.vertex, graph.edges)),
    ]
    raw = []
    for call, sound in calls:
        for keyword, (number, wrong) in product(inspect.signature(call).parameters, enumerate(WRONG)):
            try:
                call(**{**sound, keyword: wrong})
            except InputError:
                pass
            except Exception as error:
                raw.append((call.__name__, keyword, number, type(error).__name__))
    assert not raw, str(raw)
