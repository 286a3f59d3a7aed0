"""The butterfly claim in exact rationals, on the expansion that the sampler really builds."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.blocks import UNNAMED, whole
from eulerray.methods.flip_repair.butterfly import butterfly, butterfly_size
from eulerray.methods.flip_repair.expansion import expand
from tests.support import law
from tests.support.graphs import walked


def projected_tours(graph, network):
    """Each tour of the expansion, found by trying every setting of the switches, as arcs of the graph."""
    skeleton = skeleton_of(eulerian(graph))
    label, mate, _ = expand(whole(skeleton), lambda degree, _: network(degree)[np.newaxis])
    ends = len(mate)
    switch = np.unique(np.minimum(np.arange(ends), mate), return_inverse=True)[1]
    settings = np.arange(2 ** (ends // 2))
    visits = [np.full(len(settings), np.argmax(label == 0))]
    for _ in range(ends - 1):
        end = (visits[-1] + 1) % ends
        visits.append(np.where(settings >> switch[end] & 1, mate[end], end))
    visits = np.column_stack(visits)
    labels = label[visits[(visits[:, 1:] != visits[:, :1]).all(axis=1)]]
    paths = [path.tolist() for path in np.split(skeleton.path_arcs, skeleton.path_start[1:-1])]
    return [tuple(arc for exit_ in row if exit_ != UNNAMED for arc in paths[exit_]) for row in labels.tolist()]


def distance(one, other):
    one, other = Counter(one), Counter(other)
    return sum(abs(Fraction(one[x], one.total()) - Fraction(other[x], other.total())) for x in one | other) / 2


def tree_distance(graph, network):
    projected = projected_tours(graph, network)
    uniform = law.all_tours(graph, projected[0][0])
    return distance(*([law.last_exits(graph, tour) for tour in tours] for tours in (projected, uniform)))


@pytest.mark.parametrize(
    "walk", ["ababababa", "abcacbabca", "abcdacbdbaca", "xabbcadcbcaacx", "abacabcadbaa", "abacbadaeafagaaa"]
)
def test_the_tree_of_last_exits_is_exactly_uniform(walk):
    assert tree_distance(walked(walk), butterfly) == 0


def test_the_projected_tour_is_not_uniform_so_exits_must_be_dealt():
    graph = walked("ababababa")
    projected = projected_tours(graph, butterfly)
    assert distance(projected, law.all_tours(graph, projected[0][0])) == Fraction(5, 9)


def test_a_butterfly_short_of_a_switch_biases_the_tree():
    assert tree_distance(walked("abcacbabca"), lambda degree: butterfly(degree)[:-1]) > Fraction(1, 100)


def test_sizes():
    assert [butterfly_size(degree) for degree in (1, 2, 3, 4, 5, 8, 9)] == [0, 1, 4, 4, 12, 12, 32]
    assert all(len(butterfly(degree)) == butterfly_size(degree) for degree in range(1, 70))
