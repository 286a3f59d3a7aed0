"""The law at every depth, the lifting and the bound on rounding in rationals, and where the depth ends."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eulerray
from eulerray import Graph, InputError
from eulerray.base.rng import stream
from eulerray.counting.laplacian import exit_owners
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.elimination import depth
from eulerray.methods.elimination.lifting import lift, new_tree
from eulerray.methods.elimination.reduction import DEAREST
from eulerray.methods.elimination.workshop import Workshop
from tests.methods.elimination import twin
from tests.support import law
from tests.support.graphs import MEDIUM, SMALL, closed_walks, shared, strip, walked
from tests.support.last_exits import counts_p_value, last_exit_chances, last_exits_p_value
from tests.support.law import THRESHOLD

DEPTHS = [0, 4, 16, DEAREST]
TINY = [SMALL[name] for name in ("ring", "de Bruijn", "complete", "loops, degrees 1 to 4", "degree 5")]
TINY += [families.random(6, 3, seed=4), walked("abcdacebdeaffgfa")]


def skeleton(graph):
    return skeleton_of(eulerian(graph))


def sampler_at(graph, deepest):
    workshop = Workshop(skeleton(graph))
    for cap in depth.CAPS:
        if cap <= deepest:
            assert workshop.eliminate(cap, 10**9)
    return workshop.finish()[0]


def drawn(sampler, n):
    chain, tours, filled = sampler.chain(stream(1)), np.empty((n, sampler.arcs), np.int32), 0
    while filled < n:
        filled += chain.draw(tours[filled:])
    return tours


def distance(one, other):
    return sum(abs(one.get(tree, 0) - other.get(tree, 0)) for tree in one | other) / 2


def uniform_on_trees(of):
    """Nothing is eliminated, so every choice of exits is tried."""
    trees = twin.exact_law(twin.eliminate(of, []))
    assert set(trees.values()) == {Fraction(1, len(trees))}
    return trees


@pytest.mark.parametrize("deepest", DEPTHS)
@pytest.mark.parametrize("name", SMALL)
def test_tours_are_uniform_at_every_depth(name, deepest):
    tours = law.all_tours(SMALL[name])
    assert (
        law.uniformity_p_value(drawn(sampler_at(SMALL[name], deepest), max(10_000, 6 * len(tours))), tours) > THRESHOLD
    )


@pytest.mark.parametrize("deepest", DEPTHS)
@pytest.mark.parametrize("name", MEDIUM)
def test_every_last_exit_has_its_chance_at_every_depth(name, deepest):
    assert last_exits_p_value(MEDIUM[name], drawn(sampler_at(MEDIUM[name], deepest), 20_000)) > THRESHOLD


def test_the_depths_differ():
    cores = [len(sampler_at(MEDIUM["degree 3"], deepest).core.vertex) for deepest in DEPTHS]
    assert 40 == cores[0] > cores[1] > cores[2] > cores[3] == 1


@pytest.mark.parametrize(
    ("leader", "is_fair"),
    [(twin.first_by_number, True), (twin.first_to_join, False), (twin.first_without_search, False)],
)
def test_the_test_of_last_exits_rejects_an_order_that_follows_the_draws(leader, is_fair):
    graph, rng, trials = MEDIUM["expander"], random.Random(1), 5_000
    of, order = skeleton(graph), sampler_at(graph, DEAREST).tables.steps["vertex"][:-1].tolist()
    eliminated = twin.eliminate(of, [*(set(range(1, of.vertices)) - set(order)), *order])
    floats = {}

    def choose(draw):
        chances = floats.get(id(draw)) or floats.setdefault(id(draw), [float(chance) for chance, _ in draw])
        return rng.choices(draw, chances)[0][1]

    counts = np.bincount(np.ravel([twin.lifted(eliminated, choose, leader) for _ in range(trials)]), minlength=60)
    assert (counts_p_value(counts, trials, last_exit_chances(exit_owners(of), of.target, 0)) > THRESHOLD) == is_fair


@given(graph=closed_walks(vertices=5, arcs=12), data=st.data())
def test_lifting_is_exact_in_rationals(graph, data):
    of = skeleton(graph)
    order = data.draw(st.permutations(range(1, of.vertices)))[data.draw(st.integers(0, 2)) :]
    assert twin.exact_law(twin.eliminate(of, order)) == uniform_on_trees(of)


def test_lifting_without_the_search_is_not():
    of = skeleton(SMALL["complete"])
    assert (
        distance(twin.exact_law(twin.eliminate(of, [1, 2, 3]), twin.first_without_search), uniform_on_trees(of)) > 0.01
    )


@pytest.mark.parametrize("deepest", [0, 4, DEAREST])
def test_the_compiled_tables_are_within_their_bound_of_uniform(deepest):
    shares = []
    for graph in TINY:
        sampler = sampler_at(graph, deepest)
        trees = twin.exact_law(twin.as_compiled(sampler))
        shares.append(distance(trees, uniform_on_trees(sampler.skeleton)) / Fraction(sampler.error))
    assert 0 < max(shares) <= 1


@given(graph=closed_walks())
def test_a_search_can_pass_through_every_vertex(graph):
    sampler = sampler_at(graph, DEAREST)
    target = sampler.skeleton.target
    tree = new_tree(sampler.tables, sampler.fixed_exit.copy(), target)
    with np.errstate(over="ignore"):  # the generator's arithmetic wraps on purpose
        lift(sampler.tables, sampler.core, np.zeros(1, np.int32), tree, stream(1))
    assert (tree.parent == target[tree.term])[1:].all()


def test_weights_that_would_underflow_keep_their_vertex_in_the_core():
    """Against a drift of two to one, the chance of getting back across k vertices is 2^-k."""
    here = np.arange(5_000)
    there = (here + 1) % len(here)
    graph = Graph.from_arcs(np.r_[here, here, there], np.r_[there, there, here])
    workshop = Workshop(skeleton(graph))
    assert not workshop.eliminate(DEAREST, term_limit=8_000)
    sampler, weights = workshop.finish()
    assert np.diff(sampler.core.vertex).max() < 1_000 < workshop.terms / 2
    assert 0 < weights.min() < 2.0**-890
    assert law.are_tours(graph, drawn(sampler, 5))


def test_a_wide_graph_is_hardly_eliminated_and_a_thin_one_nearly_whole():
    wide, thin = (depth.Preparation(skeleton(graph)) for graph in (families.random(5_000, 4), strip(2_000, 4)))
    assert len(wide.result().sampler.core.vertex) > 4_900
    assert len(thin.result().sampler.core.vertex) < 100


def test_a_spent_budget_leaves_a_larger_core_and_the_same_law(monkeypatch):
    graph = MEDIUM["strip"]
    monkeypatch.setattr(depth, "term_budget", lambda _: 50)
    preparation = depth.Preparation(skeleton(graph))
    assert last_exits_p_value(graph, drawn(preparation.result().sampler, 10_000)) > THRESHOLD
    assert 50 <= preparation.terms < 60


def test_hubs_joined_by_many_streets_take_linear_work():
    graph = walked(*([f"hub {i % 3}", i, f"hub {(i + 1) % 3}", i, f"hub {i % 3}"] for i in range(30_000)))
    sampler = sampler_at(graph, DEAREST)
    assert len(sampler.tables.choices) < 2 * graph.num_arcs
    assert law.are_tours(graph, drawn(sampler, 2))


def test_an_epsilon_below_the_rounding_is_refused_with_another_method(tmp_path):
    with pytest.raises(InputError, match=r"rounding error may reach [\d.]+e-1\d.*epsilon 1e-15.*method='exact'"):
        eulerray.write_corpus(MEDIUM["streets"], tmp_path / "out", method="elimination", epsilon=1e-15)
    assert not (tmp_path / "out").exists()
    with pytest.raises(InputError, match=r"rounding error.*method='exact'"):
        eulerray.shuffle("ACCCACGATGATA", method="elimination", epsilon=1e-18)


def test_the_bound_is_planned_recorded_and_allowed_for(cli, tmp_path):
    streets = shared("data/graphs/roads-west-oakland.csv")
    bound = json.loads(cli("plan", streets, "--json").out)["rounding_error"]
    assert 0 < bound < 1e-9
    assert f"rounding error at most {bound:.2g}" in cli("plan", streets).out
    options = ["--method", "elimination", "--seed", 1, "--tours-per-chain", 200, "--workers", 2]
    cli("sample", streets, "-n", 400, "-o", tmp_path, *options)
    assert json.loads((tmp_path / "manifest.json").read_text())["schedule"]["error"] == bound
    audit = json.loads(cli("verify", tmp_path, "--json").out)["audit"]
    assert (audit["verdict"], audit["epsilon"]) == ("consistent with uniform", bound)
    alone = eulerray.sample(eulerray.read_graph(streets), 400, seed=1, method="elimination", workers=1)
    assert (eulerray.Corpus(tmp_path)[:] == alone).all()
