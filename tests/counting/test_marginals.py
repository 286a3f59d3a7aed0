"""The chances of last exits, against enumeration."""

from collections import Counter

import numpy as np
import pytest

from eulerray.counting import marginals
from eulerray.counting.factorisation import factorise
from eulerray.counting.laplacian import adjacency
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from tests.support import law
from tests.support.graphs import SMALL


def solved(skeleton, vertices, direct):
    weights = adjacency(skeleton)
    return marginals.last_exit_marginals(skeleton, weights, factorise(weights) if direct else None, vertices)


@pytest.mark.parametrize("direct", [True, False])
@pytest.mark.parametrize("name", SMALL)
def test_chances_match_enumeration(name, direct):
    graph = SMALL[name]
    skeleton = skeleton_of(eulerian(graph))
    if skeleton.vertices == 1:
        assert solved(skeleton, [], direct) is None
        return
    arcs = skeleton.path_arcs[skeleton.path_start[:-1]]
    tours = law.all_tours(graph, int(arcs[0]))
    last = Counter(arc for tour in tours for arc in law.last_exits(graph, tour))
    found = solved(skeleton, np.arange(1, skeleton.vertices), direct)
    assert found.chances == pytest.approx([last[arc] / len(tours) for arc in arcs[found.exits]], abs=1e-7)


def test_iteration_and_factors_agree_within_their_stated_errors(monkeypatch):
    skeleton, vertices = skeleton_of(eulerian(families.random(2_000, 3))), np.arange(1, 2_000, 200)
    direct = solved(skeleton, vertices, direct=True)
    monkeypatch.setattr(marginals, "_TOLERANCE", 1e-5)
    rough = solved(skeleton, vertices, direct=False)
    assert direct.error < 1e-10 < np.abs(rough.chances - direct.chances).max() <= rough.error


def test_the_budget_cuts_the_vertices_short_and_never_the_accuracy(monkeypatch):
    skeleton, vertices = skeleton_of(eulerian(families.random(2_000, 3))), np.arange(1, 100)
    monkeypatch.setattr(marginals, "MAX_WORK", 1_000_000)
    assert 0 < len(solved(skeleton, vertices, direct=False).starts) < len(vertices)
    monkeypatch.setattr(marginals, "MAX_WORK", 10_000)
    assert solved(skeleton, vertices, direct=False) is None
