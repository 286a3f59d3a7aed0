"""Blocks are those of the textbook, and walking them apart keeps the law of the whole tour."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import eulerray
from eulerray.corpus import first_release
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair import bounds
from eulerray.methods.flip_repair.blocks import blocks_of, tails_of
from eulerray.methods.flip_repair.design import WalkDesign
from tests.support import law
from tests.support.graphs import closed_walks, walked
from tests.support.law import THRESHOLD

TINY = {
    "two blocks at the root": walked("abcacba", "adeda", "aeda"),
    "a block beyond a bridge": walked("abcacba", "cdc", "defdfed", "aaaa"),
    "a chain of blocks with loops": walked("ababa", "bcbcb", "cdcdc", "bb", "dd"),
    "a one-way cycle between blocks": walked("ababa", "bxcyb", "cdecedc", "ee"),
    "dead ends on a ring": walked("abcda", "adcba", "bxyxb", "dzd"),
}


def sample(graph, tours, **options):
    return eulerray.sample(graph, tours, seed=1, workers=1, method="flip-repair", **options)


def design_of(graph):
    return WalkDesign(skeleton_of(eulerian(graph)), "butterfly", 1e-3)


@given(graph=closed_walks(vertices=14, arcs=24))
def test_blocks_are_the_biconnected_components(graph):
    skeleton = skeleton_of(eulerian(graph))
    exits = zip(tails_of(skeleton.first_exit).tolist(), skeleton.target.tolist(), strict=True)
    arcs = [(v, w) for v, w in exits if v != w]
    expected = [(len(part), sum({v, w} <= part for v, w in arcs)) for part in nx.biconnected_components(nx.Graph(arcs))]
    blocks = blocks_of(skeleton)
    block = blocks.block[1:]  # the graph's root has only its copies
    found = zip(np.bincount(block), np.bincount(block, blocks.degrees[1:]), strict=True)
    assert sorted(found) == sorted(expected)


def test_loops_and_dead_ends_need_no_switch():
    assert design_of(walked("abcbdba", "aa", "cc", "dd")).switches == 0
    assert design_of(TINY["dead ends on a ring"]).sizes == {4: 1}
    assert design_of(TINY["a chain of blocks with loops"]).sizes == {2: 3}


@pytest.mark.parametrize("name", TINY)
def test_tours_and_their_trees_are_uniform(name):
    graph = TINY[name]
    tours = law.all_tours(graph)
    drawn = sample(graph, max(5_000, 6 * len(tours)))
    assert law.uniformity_p_value(drawn, tours) > THRESHOLD
    trees = Counter(law.last_exits(graph, tour) for tour in tours)
    assert law.law_p_value([law.last_exits(graph, tour) for tour in drawn[:5_000].tolist()], trees) > THRESHOLD


def town():
    """Some dozens of vertices: districts of several kinds that hang together by cut vertices and bridges."""
    rng, walks, known = np.random.default_rng(1), [], [0]
    for size in (9, 2, 14, 3, 6, 11, 4):
        gate = known[rng.integers(len(known))]
        if size % 2:  # over a bridge
            walks.append([gate, len(known), gate])
            known.append(gate := len(known))
        district = [gate, *range(len(known), len(known) + size - 1)]
        known += district[1:]
        some = rng.permutation(district)[: size // 2 + 1].tolist()
        ring = [*district, gate]
        walks += [ring, ring[::-1], [*some, some[0]], [some[0], some[0]]]
    return walked(*walks)


def last_exit_chances(graph, root):
    """By the matrix-tree theorem: arc v -> w is in the tree with chance G[v, v] - G[w, v]."""
    laplacian = np.zeros((graph.num_vertices,) * 2)
    np.add.at(laplacian, (graph.tails, graph.tails), 1)
    np.add.at(laplacian, (graph.tails, graph.heads), -1)
    others, green = np.ix_(*[np.arange(graph.num_vertices) != root] * 2), np.zeros_like(laplacian)
    green[others] = np.linalg.inv(laplacian[others])
    return (green[graph.tails, graph.tails] - green[graph.heads, graph.tails]).round(12)


def trees_p_value(graph, tours):
    """The least p-value, corrected, of each arc's frequency in the tree, and of its repeating from tour to tour."""
    chances = last_exit_chances(graph, graph.tails[tours[0, 0]])
    used = np.zeros(tours.shape, bool)
    for row, tour in zip(used, tours.tolist(), strict=True):
        row[list(law.last_exits(graph, tour))] = True
    tails = [
        np.minimum(stats.binom.cdf(rows.sum(axis=0), len(rows), p), stats.binom.sf(rows.sum(axis=0) - 1, len(rows), p))
        for rows, p in [(used, chances), (used[::2] & used[1::2], chances**2)]
    ]
    return 2 * np.min(tails) * np.size(tails)


@pytest.mark.parametrize(("tours", "tours_per_chain"), [(6_000, 6_000), (1_000, 1)], ids=["one chain", "first tours"])
def test_last_exits_in_a_town_follow_the_matrix_tree_theorem(tours, tours_per_chain):
    graph = town()
    assert graph.num_vertices > 40
    assert sum(design_of(graph).sizes.values()) == 7
    drawn = sample(graph, tours, tours_per_chain=tours_per_chain)
    assert law.are_tours(graph, drawn)
    assert trees_p_value(graph, drawn) > THRESHOLD


def test_the_test_of_the_town_rejects_randomised_hierholzer():
    assert trees_p_value(town(), law.greedy_tours(town(), 6_000)) < THRESHOLD


def test_the_test_of_the_town_rejects_blocks_that_are_walked_too_little(monkeypatch):
    monkeypatch.setattr(bounds, "thin_steps", lambda switches, _: switches // 3)
    assert trees_p_value(town(), sample(town(), 6_000, tours_per_chain=6_000)) < THRESHOLD


def test_the_first_release_is_still_taken_to_have_expanded_the_graph_whole():
    design = design_of(TINY["a chain of blocks with loops"])
    assert first_release.butterfly_switches(design.skeleton.degrees.tolist()) == design.whole_switches == 21
