"""Tours of a 2-in/2-out graph are a flat skew-determinantal measure."""

import numpy as np
import pytest

from benchmarks.paper_measures import random_tour
from eulerray import Graph, InputError, NoTourError, skew
from eulerray.graph import families
from eulerray.skew.interlace import circuits
from eulerray.skew.pfaffians import exact_pfaffians
from tests.support import chords, law
from tests.support.graphs import walked

GRAPHS = {
    "ring": families.ring(7),
    "torus": families.torus(3, 3),
    "de Bruijn": families.de_bruijn(2, 4),
    "two loops": walked("aaa"),
    "all chords cross": walked("abcdefabcdefa"),
    **{f"random {size}": random_tour(size, size) for size in range(2, 10)},
}


def nullity_mod_2(matrix):
    basis = []
    for row in np.abs(matrix).astype(int) @ 2 ** np.arange(len(matrix)):
        for known in basis:
            row = min(row, row ^ known)
        basis.append(row)
    return basis.count(0)


@pytest.mark.parametrize("name", GRAPHS)
def test_minors_tell_tours_and_nullity_counts_circuits(name):
    graph = GRAPHS[name]
    tours = law.all_tours(graph)
    reference, found = tours[len(tours) // 2], []
    matrix = skew.interlace_matrix(graph, reference)
    for bits, pfaffian in enumerate(exact_pfaffians(matrix)):
        flips = [vertex for vertex in range(graph.num_vertices) if bits >> vertex & 1]
        minor, parts = matrix[np.ix_(flips, flips)], circuits(graph, reference, flips)
        assert round(np.linalg.det(minor)) == pfaffian**2 == (len(parts) == 1)
        assert len(parts) == 1 + nullity_mod_2(minor)
        if pfaffian:
            found.append(tuple(skew.flipped_tour(graph, reference, flips).tolist()))
    assert sorted(found) == sorted(tours)
    assert skew.normaliser(matrix) == pytest.approx(len(tours))


def test_one_wrong_sign_gives_a_minor_of_nine():
    matrix = skew.interlace_matrix(walked("dabcdabcd"), range(8))
    assert matrix[1].tolist() == [1, 0, 1, 1]  # d is vertex 0, and is entered last
    matrix[[1, 3], [3, 1]] *= -1
    assert skew.weight(matrix, range(4)) == pytest.approx(9)


def test_minors_of_a_large_tour():
    graph, tour = random_tour(60, 1), np.arange(120)
    matrix = skew.interlace_matrix(graph, tour)
    assert law.are_tours(graph, [skew.flipped_tour(graph, tour, flips) for flips in skew.sample(matrix, 20, seed=1)])
    for flips in np.random.default_rng(1).random((40, 60)) < 0.5:
        assert skew.weight(matrix, flips) == pytest.approx(int(len(circuits(graph, tour, flips)) == 1), abs=1e-6)


@pytest.mark.parametrize("word", [chords.ring_word(6), *(chords.random_word(n, n) for n in range(1, 10))])
def test_the_walk_on_the_matrix_is_the_chord_walk(word):
    visited = [end // 2 for end in word]
    graph, tour = Graph.from_arcs(visited[-1:] + visited[:-1], visited), np.arange(len(word))
    measure = skew.Measure.from_matrix(skew.interlace_matrix(graph, tour))
    words, transitions = chords.transition_matrix(word)
    order = [words.index(tuple(word[arc] for arc in skew.flipped_tour(graph, tour, flips))) for flips in measure.sets]
    assert sorted(order) == list(range(len(words)))
    np.testing.assert_allclose(measure.transition_matrix(), transitions[np.ix_(order, order)], atol=1e-14)


def test_flips_that_split_the_tour_are_refused():
    with pytest.raises(NoTourError, match="3 circuits"):
        skew.flipped_tour(walked("aabba"), range(4), [0, 1])


@pytest.mark.parametrize(
    ("graph", "tour", "message"),
    [
        (walked("abaca"), range(4), "b has 1 in and 1 out"),
        (walked("ababa"), [0, 1, 0, 1], "arc 0 2 times"),
        (walked("ababa"), [0, 1], "arc 2 0 times"),
        (walked("ababa"), [0, 2, 1, 3], "arc 2 does not begin where arc 0 ends"),
        (walked("ababa"), [0, 1, 2, 4], "from 0 to 3"),
        (walked("ababa"), [[0, 1, 2, 3]], "one row"),
        ("graph.csv", range(4), "eulerray.Graph"),
    ],
)
def test_a_bad_graph_or_tour_is_refused(graph, tour, message):
    with pytest.raises(InputError, match=message):
        skew.interlace_matrix(graph, tour)
    with pytest.raises(InputError, match=message):
        skew.flipped_tour(graph, tour, [])
