"""The paper's gadget: its size, its exact law, and the tours that it gives."""

import itertools
import math
from decimal import Decimal

import numpy as np
import pytest

import eulerray
from eulerray.base.errors import TooLargeError
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair import bounds, design
from eulerray.methods.flip_repair.blocks import whole
from eulerray.methods.flip_repair.character_sum import (
    SUMMED_UP_TO,
    character_sum,
    proven_transpositions,
    transpositions,
)
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.expansion import expand
from eulerray.methods.flip_repair.pointwise import pointwise, pointwise_size
from tests.support import law
from tests.support.graphs import SMALL, walked
from tests.support.law import THRESHOLD


def sample(graph, n, seed=1, **options):
    return eulerray.sample(graph, n, seed=seed, gadget="pointwise", workers=1, **options)


def design_of(graph, epsilon=1e-3):
    return WalkDesign(skeleton_of(eulerian(graph)), "pointwise", epsilon)


def swaps(wires):
    """For each pair of wires, what exchanging them does to the numbers of the permutations."""
    number = {order: place for place, order in enumerate(itertools.permutations(range(wires)))}
    return {
        (a, b): np.array([number[tuple({a: b, b: a}.get(wire, wire) for wire in order)] for order in number])
        for a, b in itertools.permutations(range(wires), 2)
    }


def pointwise_errors(wires, networks):
    """Each network's largest |ln(D! P(permutation))|, under fair settings of its switches."""
    swapped, errors = swaps(wires), []
    for network in networks.tolist():
        chances = np.eye(1, math.factorial(wires))[0]
        for a, b in network:
            chances = (chances + chances[swapped[a, b]]) / 2
        errors.append(np.abs(np.log(chances * len(chances))).max() if chances.all() else math.inf)
    return np.array(errors)


@pytest.mark.parametrize(("arcs", "sizes"), [(100, [92, 159, 439, 1321]), (10**4, [118, 205, 557, 1661])])
def test_sizes(arcs, sizes):
    assert [pointwise_size(degree, arcs, 1e-3) for degree in (1, 2, 3, 4, 8, 20)] == [0, 3, *sizes]


@pytest.mark.parametrize("wires", range(2, 7))
def test_the_character_sum_is_the_excess_chance_that_lazy_transpositions_cancel(wires):
    swapped, chances = list(swaps(wires).values()), np.eye(1, math.factorial(wires))[0]
    for k in range(1, 15):
        chances = (chances + chances[swapped].mean(axis=0)) / 2
        assert float(character_sum(wires, k)) == pytest.approx(len(chances) * chances[0] - 1)


@pytest.mark.parametrize("wires", [3, 4, 5, 9, SUMMED_UP_TO, SUMMED_UP_TO + 1, 27])
@pytest.mark.parametrize("tolerance", ["0.9", "5e-5", "1e-9", "1e-40", "1e-700"])
def test_the_proven_bound_holds_and_the_summed_one_is_least(wires, tolerance):
    tolerance = Decimal(tolerance)
    proven, chosen = proven_transpositions(wires, tolerance), transpositions(wires, tolerance)
    assert character_sum(wires, proven) <= character_sum(wires, chosen) <= tolerance
    if wires <= SUMMED_UP_TO:
        assert character_sum(wires, chosen - 1) > tolerance
    elif tolerance < 1e-4:
        assert character_sum(wires, int(0.9 * chosen)) > tolerance


@pytest.mark.parametrize("wires", range(2, 7))
@pytest.mark.parametrize(("arcs", "epsilon"), [(6, 0.5), (100, 1e-3)])
def test_the_exact_law_of_a_network_is_pointwise_close_to_uniform(wires, arcs, epsilon):
    networks = pointwise(wires, 20, pointwise_size(wires, arcs, epsilon), seed=1)
    assert pointwise_errors(wires, networks).max() <= epsilon / (16 * arcs)


def test_a_network_of_a_fifth_the_size_is_not():
    networks = pointwise(6, 20, pointwise_size(6, 100, 1e-3) // 5, seed=1)
    assert pointwise_errors(6, networks).min() > 1e-3 / 1600


def test_a_network_is_a_guard_layer_and_then_independent_uniform_pairs():
    networks = pointwise(4, 50, 203, seed=1)
    assert (networks[:, :3] == [[0, 1], [1, 2], [2, 3]]).all()
    pairs = list(itertools.combinations(range(4), 2))
    drawn = np.sort(networks[:, 3:])
    assert law.independence_p_value(drawn.reshape(-1, 2), pairs) > THRESHOLD
    assert law.independence_p_value(drawn.swapaxes(0, 1).reshape(-1, 2), pairs) > THRESHOLD


def test_the_seed_alone_fixes_the_networks():
    walk = design_of(SMALL["degree 5"])
    first, again, other = (walk.sampler(seed).course.expansion.mate.tolist() for seed in (1, 1, 2))
    assert first == again != other
    assert len(first) == 2 * walk.switches


def test_the_walk_gets_half_of_epsilon_and_exits_are_not_dealt():
    walk = design_of(walked("pqarbsactbucap"), epsilon=0.01)
    assert walk.switches == sum(pointwise_size(degree, 13, 0.01) for degree in (3, 2, 2))
    sampler = walk.sampler(1)
    assert sampler.burn_in_steps == bounds.burn_in_steps(walk.switches, 0.005)
    assert sampler.thin_steps == bounds.thin_steps(walk.switches, 0.005)
    assert not sampler.course.deals


@pytest.mark.parametrize("walk", ["abababa", "aaaaa", "pqarbsactbucap", "abcacbabca", "abacabcadbaa"])
def test_tours_are_uniform(walk):
    graph = walked(walk)
    tours = law.all_tours(graph)
    assert law.uniformity_p_value(sample(graph, max(1_500, 6 * len(tours))), tours) > THRESHOLD


def test_successive_tours_are_independent():
    graph = walked("aaaaa")
    assert law.independence_p_value(sample(graph, 1_500, tours_per_chain=1_500), law.all_tours(graph)) > THRESHOLD


def test_first_trails_of_chains_are_uniform():
    graph = walked("xabcbacay")
    trails = law.all_trails(graph, graph.vertex("x"))
    assert law.uniformity_p_value(sample(graph, 300, trail=True, tours_per_chain=1), trails) > THRESHOLD


def test_the_test_of_tours_rejects_a_short_network(monkeypatch):
    monkeypatch.setattr(design, "pointwise_size", lambda degree, *_: degree + 1)
    graph = walked("abababa")
    drawn = sample(graph, 1_500)
    assert law.are_tours(graph, drawn)
    assert law.uniformity_p_value(drawn, law.all_tours(graph)) < THRESHOLD


def test_a_degree_beyond_the_exact_sum_yields_tours():
    graph = walked("ab" * 3 + "a" * SUMMED_UP_TO)
    assert law.are_tours(graph, sample(graph, 2, epsilon=0.5))


@pytest.mark.parametrize("name", SMALL)
def test_the_guard_layer_alone_connects_the_expansion(name):
    skeleton = skeleton_of(eulerian(SMALL[name]))
    assert expand(whole(skeleton), lambda degree, vertices: pointwise(degree, vertices, degree - 1, seed=1)) is not None


def test_an_expansion_in_pieces_falls_back_on_one_tour_and_says_so(monkeypatch, caplog):
    monkeypatch.setattr(design, "pointwise_size", lambda *_: 2)
    monkeypatch.setattr(design, "pointwise", lambda *_: np.array([[[0, 1], [2, 3]]], np.int32))
    graph = walked("aaaaa")
    drawn = sample(graph, 5)
    assert law.are_tours(graph, drawn)
    assert (drawn == drawn[0]).all()
    assert "not connected" in caplog.text


def test_a_cycle_needs_no_gadget_and_no_warning(caplog):
    assert sample(walked("abca"), 2).tolist() == [[0, 1, 2]] * 2
    assert not caplog.text


def test_a_huge_expansion_is_sized_but_not_built():
    loops = np.zeros(10**6, np.int32)
    graph = eulerray.Graph.from_arcs(loops, loops)
    walk = design_of(graph, epsilon=5e-324)
    assert 2**31 < walk.switches < walk.thin_steps
    with pytest.raises(TooLargeError):
        sample(graph, 1, epsilon=5e-324)
