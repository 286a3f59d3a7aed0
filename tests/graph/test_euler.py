import numpy as np
import pytest

import eulerray
from eulerray import Graph, InputError, NoTourError
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from tests.support.graphs import walked


def test_unbalanced_vertices_are_named_with_their_degrees():
    with pytest.raises(NoTourError, match=r"2 of 3 vertices.*\n  0  0 in, 2 out\n  2  2 in, 0 out\n.*balance"):
        eulerian(Graph.from_arcs([0, 1, 0], [1, 2, 2]))


def test_the_refusal_points_to_trails_only_where_they_exist():
    with pytest.raises(NoTourError, match="trail=True draws open trails, from a to c"):
        eulerian(walked("abc"))
    with pytest.raises(NoTourError) as refusal:
        eulerian(walked("abc", "xyx"))
    assert "trail=True" not in str(refusal.value)


@pytest.mark.parametrize("trail", [False, True])
def test_separate_components_are_named(trail):
    with pytest.raises(
        NoTourError, match=r"2 separate components.\n  3 arcs on 3 vertices, with p\n  1 arc on 1 vertex"
    ):
        eulerian(walked("aa", "pqrp"), start="a", trail=trail)


def test_a_long_list_of_causes_is_cut_short():
    with pytest.raises(NoTourError, match="and 92 more"):
        eulerian(Graph.from_arcs(range(100), range(100)))


def test_a_trail_must_start_at_the_spare_exit():
    graph = Graph.from_arcs([1, 2, 2, 3, 4], [2, 1, 3, 4, 3])
    with pytest.raises(NoTourError, match="every trail starts at 2"):
        eulerian(graph, start=4, trail=True)
    assert graph.vertices(eulerray.sample(graph, trail=True)[0]) == [2, 1, 2, 3, 4, 3]


def test_a_closed_trail_needs_a_start_and_a_start_must_exist():
    with pytest.raises(InputError, match="start="):
        eulerian(walked("aba"), trail=True)
    with pytest.raises(InputError, match="no arc at a vertex z"):
        eulerian(walked("aba"), start="z")


def test_a_label_cannot_break_a_message():
    with pytest.raises(NoTourError, match=r'  "two\\nlines\\u001b\[2J"  0 in'):
        eulerian(Graph.from_arcs(["two\nlines\x1b[2J"], ["b"]))


def test_tours_depend_on_the_arcs_and_not_on_their_labels():
    graph = families.random(30, 3)
    renamed = Graph.from_arcs([("v", -v) for v in graph.tails.tolist()], [("v", -v) for v in graph.heads.tolist()])
    assert (eulerray.sample(graph, 3, seed=1) == eulerray.sample(renamed, 3, seed=1)).all()


@pytest.mark.parametrize(
    ("tails", "heads", "cause"),
    [
        ([], [], "no arcs"),
        ([1], [1, 2], "both ends"),
        ([1, None], [1, 1], "arc 1 has no tail"),
        (np.array([1.0]), np.array([np.nan]), "arc 0 has no head"),
        ([[1]], [[1]], "hashable"),
        (np.zeros((2, 2), int), np.zeros((2, 2), int), "one dimension"),
        (1, 1, "sequences"),
    ],
)
def test_bad_arrays_are_refused(tails, heads, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_arcs(tails, heads)


@pytest.mark.parametrize(
    ("family", "sizes", "vertices", "arcs"),
    [
        ("de-bruijn", [3, 4], 27, 81),
        ("de-bruijn", [2, 1], 1, 2),
        ("complete", [5], 5, 20),
        ("torus", [1, 1], 1, 2),
        ("torus", [3, 4], 12, 24),
        ("ring", [2], 2, 4),
        ("random", [50, 3], 50, 150),
    ],
)
def test_families_are_eulerian(family, sizes, vertices, arcs):
    closed = eulerian(families.generate(family, sizes))
    assert (closed.vertices, closed.arcs) == (vertices, arcs)


@pytest.mark.parametrize(
    ("family", "sizes"), [("cube", [3]), ("ring", [0]), ("torus", [3]), ("complete", [1]), ("de-bruijn", [10, 10**9])]
)
def test_bad_families_are_refused(family, sizes):
    with pytest.raises(InputError):
        families.generate(family, sizes)


def test_the_refusal_points_to_a_column_that_may_count_arcs():
    with pytest.raises(NoTourError, match="column Count counts arcs, say so with multiplicity="):
        eulerian(Graph.from_table({"from": [*"abb"], "to": [*"baa"], "Count": [2, 1, 1]}))


def test_arcs_that_do_not_join_have_no_vertices():
    graph = walked("abca")
    assert graph.vertices([1, 2]) == [*"bca"]
    for spell in (graph.vertices, graph.edges):
        with pytest.raises(InputError, match="arc 0 does not begin where arc 1 ends"):
            spell([0, 1, 0])
