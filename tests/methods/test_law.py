"""The law of the tours, against full enumeration, through the public call."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import eulerray
from eulerray.methods import NAMES, method_named
from eulerray.methods.flip_repair import bounds
from tests.support import law
from tests.support.graphs import LOPSIDED, MEDIUM, SMALL, closed_walks, walked
from tests.support.last_exits import last_exits_p_value
from tests.support.law import THRESHOLD

SAMPLERS = {name: {"method": name} for name in NAMES}


@pytest.fixture(params=SAMPLERS)
def sample(request):
    return lambda graph, n, **options: eulerray.sample(
        graph, n, seed=1, workers=1, **SAMPLERS[request.param], **options
    )


@pytest.mark.parametrize("name", SMALL)
def test_tours_and_their_trees_are_uniform(sample, name):
    graph = SMALL[name]
    tours = law.all_tours(graph)
    drawn = sample(graph, max(20_000, 6 * len(tours)))
    assert law.uniformity_p_value(drawn, tours) > THRESHOLD
    # Dealing hides a biased walk among many tours, and the tree shows it.
    trees = Counter(law.last_exits(graph, tour) for tour in tours)
    assert law.law_p_value([law.last_exits(graph, tour) for tour in drawn.tolist()], trees) > THRESHOLD


@pytest.mark.parametrize("name", MEDIUM)
def test_every_last_exit_has_its_chance_by_the_matrix_tree_theorem(sample, name):
    assert last_exits_p_value(MEDIUM[name], sample(MEDIUM[name], 4_000)) > THRESHOLD


@pytest.mark.parametrize("name", ["expander", "streets"])
def test_the_test_of_last_exits_rejects_randomised_hierholzer(name):
    assert last_exits_p_value(MEDIUM[name], law.greedy_tours(MEDIUM[name], 4_000)) < THRESHOLD


def test_the_first_tour_of_a_chain_is_uniform(sample):
    drawn = sample(LOPSIDED, 700, tours_per_chain=1)
    assert law.uniformity_p_value(drawn, law.all_tours(LOPSIDED)) > THRESHOLD


def test_tours_from_a_given_start_are_uniform(sample):
    graph = SMALL["forced paths, degrees 1 to 3"]
    first_arc = graph.tails.tolist().index(graph.vertex("c"))
    assert law.uniformity_p_value(sample(graph, 5_000, start="c"), law.all_tours(graph, first_arc)) > THRESHOLD


@pytest.mark.parametrize(
    ("walk", "start"), [("abcabacbbc", None), ("xabcbacay", None), ("abcbacaab", "a"), ("abcbacaa", "b")]
)
def test_trails_are_uniform(sample, walk, start):
    graph = walked(walk)
    trails = law.all_trails(graph, graph.vertex(start or walk[0]))
    assert len(trails) > 1
    assert law.uniformity_p_value(sample(graph, 10_000, trail=True, start=start), trails) > THRESHOLD


@pytest.mark.parametrize("name", ["ring", "de Bruijn", "forced paths, degrees 1 to 3"])
def test_successive_tours_of_a_chain_are_independent(sample, name):
    drawn = sample(SMALL[name], 40_000, tours_per_chain=40_000)
    assert law.independence_p_value(drawn, law.all_tours(SMALL[name])) > THRESHOLD


@pytest.mark.parametrize("name", ["ring", "loops, degrees 1 to 4"])
@pytest.mark.parametrize("method", [name for name in NAMES if method_named(name).afresh])
def test_tours_drawn_afresh_do_not_depend_on_their_chains(method, name):
    one, other = (eulerray.sample(SMALL[name], 50, seed=1, method=method, tours_per_chain=k) for k in (7, 50))
    assert (one == other).all()


def test_the_tests_of_tours_and_trees_reject_randomised_hierholzer():
    tours, drawn = law.all_tours(LOPSIDED), law.greedy_tours(LOPSIDED, 20_000)
    assert law.are_tours(LOPSIDED, drawn)
    assert law.uniformity_p_value(drawn, tours) < THRESHOLD
    trees = Counter(law.last_exits(LOPSIDED, tour) for tour in tours)
    assert law.law_p_value([law.last_exits(LOPSIDED, tour) for tour in drawn.tolist()], trees) < THRESHOLD


def test_the_test_of_trails_rejects_randomised_hierholzer():
    graph, closed = walked("abcabacbbc"), walked("abcabacbbca")
    drawn = law.greedy_tours(closed, 10_000, first_arc=graph.num_arcs)[:, 1:]
    assert law.are_trails(graph, drawn)
    assert law.uniformity_p_value(drawn, law.all_trails(graph, graph.vertex("a"))) < THRESHOLD


def test_the_test_of_first_tours_rejects_a_short_burn_in(monkeypatch):
    monkeypatch.setattr(bounds, "burn_in_steps", lambda *_: 2)
    drawn = eulerray.sample(LOPSIDED, 700, seed=1, workers=1, tours_per_chain=1)
    assert law.uniformity_p_value(drawn, law.all_tours(LOPSIDED)) < THRESHOLD


def test_the_test_of_independence_rejects_short_thinning(monkeypatch):
    monkeypatch.setattr(bounds, "thin_steps", lambda *_: 2)
    drawn = eulerray.sample(LOPSIDED, 40_000, seed=1, workers=1, tours_per_chain=40_000)
    assert law.independence_p_value(drawn, law.all_tours(LOPSIDED)) < THRESHOLD


@pytest.mark.parametrize("walk", ["aa", "aba", "abcdea", "aaa", "abaca", "abccba", "aabbcca"])
def test_a_graph_with_one_tour_gives_it(sample, walk):
    graph = walked(walk)
    [only] = law.all_tours(graph)
    assert sample(graph, 3).tolist() == [list(only)] * 3


def test_one_vertex_with_many_loops(sample):
    few, many = walked("a" * 6), walked("a" * 101)
    assert law.uniformity_p_value(sample(few, 5_000), law.all_tours(few)) > THRESHOLD
    assert law.are_tours(many, sample(many, 2))


@pytest.mark.parametrize("trail", [False, True])
@pytest.mark.parametrize("sampler", SAMPLERS)
@given(graph=closed_walks())
def test_any_eulerian_multigraph_yields_tours(sampler, trail, graph):
    start = graph.label(graph.heads[0])
    drawn = eulerray.sample(graph, 3, seed=2, start=start, trail=trail, **SAMPLERS[sampler])
    assert drawn.dtype == np.int32
    assert law.are_tours(graph, drawn)
    assert {graph.vertices(tour)[0] for tour in drawn} == {start}
