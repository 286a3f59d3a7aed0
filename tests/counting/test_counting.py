"""Counts against published ones, closed forms and enumeration."""

import math

import pytest
from flint import fmpz, fmpz_mat
from hypothesis import given

import eulerray
from eulerray.base.errors import NoTourError, OptionError, TooLargeError
from eulerray.counting import best, determinant, factorisation
from eulerray.graph.families import complete, de_bruijn, random, ring, torus
from tests.support import law
from tests.support.graphs import closed_walks, shared, strip, walked

KNOWN = [
    *((de_bruijn, (2, k), n) for k, n in enumerate([1, 1, 2, 16, 2048, 67108864], 1)),
    (de_bruijn, (3, 2), 24),
    (de_bruijn, (4, 2), 20736),
    *((complete, (k,), n) for k, n in enumerate([1, 3, 256, 972000, 247669456896], 2)),
    *((torus, (k, k), n) for k, n in enumerate([1, 4, 108, 12800, 6050000, 11218701312], 1)),
    (torus, (2, 3), 13),
    (torus, (3, 4), 793),
    (torus, (4, 5), 193721),
    # Closed forms, at sizes that need both the elimination and the core.
    (de_bruijn, (2, 11), 2 ** (2**10 - 11)),
    (de_bruijn, (3, 6), 6 ** (3**5) // 3**6),
    (complete, (40,), 40**38 * math.factorial(38) ** 40),
    (ring, (10_000,), 10_000),
]


def assert_counts(graph, expected, **options):
    counted = eulerray.count(graph, **options)
    assert type(counted) is int
    assert counted == expected
    assert eulerray.count_log10(graph, **options) == pytest.approx(math.log10(expected), abs=1e-9)


def edge_list(folder, graph):
    rows = (f"{graph.label(tail)},{graph.label(head)}\n" for tail, head in zip(graph.tails, graph.heads, strict=True))
    (folder / "graph.csv").write_text("source,target\n" + "".join(rows))
    return folder / "graph.csv"


@pytest.mark.parametrize(("family", "sizes", "expected"), KNOWN, ids=[f"{f.__name__}{s}" for f, s, _ in KNOWN])
def test_known_counts(family, sizes, expected):
    assert_counts(family(*sizes), expected)


@pytest.mark.parametrize(
    ("name", "expected"), [("roads-west-oakland", "27.759639"), ("openflights-eulerian", "100317.498466")]
)
def test_known_logarithms(cli, name, expected):
    assert cli("count", shared(f"data/graphs/{name}.csv"), "--log10").out == f"{expected}\n"


@given(closed_walks(vertices=5, arcs=9))
def test_counts_match_enumeration(graph):
    start = int(graph.heads[0])
    assert_counts(graph, len(law.all_tours(graph)))
    assert_counts(graph, len(law.all_tours(graph)), start=graph.label(start))
    assert_counts(graph, len(law.all_trails(graph, start)), start=graph.label(start), trail=True)


@pytest.mark.parametrize("walk", ["ab", "abcabacbbc", "xabcbacay", "aab", "abababab"])
def test_open_trails_match_enumeration(walk):
    graph = walked(walk)
    assert_counts(graph, len(law.all_trails(graph, graph.vertex(walk[0]))), trail=True)


@pytest.mark.parametrize("graph", [random(260, 2), random(230, 3), torus(15, 16), strip(60, 4)], ids=repr)
def test_the_reductions_match_the_plain_determinant(graph):
    laplacian = [[0] * graph.num_vertices for _ in range(graph.num_vertices)]
    for tail, head in zip(graph.tails, graph.heads, strict=True):
        laplacian[tail][tail] += 1
        laplacian[tail][head] -= 1
    trees = int(fmpz_mat([row[1:] for row in laplacian[1:]]).det())
    assert_counts(graph, trees * math.factorial(graph.num_arcs // graph.num_vertices - 1) ** graph.num_vertices)


def test_the_logarithm_keeps_its_digits_on_a_long_ring():
    assert eulerray.count_log10(ring(200_000)) == pytest.approx(math.log10(200_000), abs=1e-10)


def test_the_command_prints_every_digit(cli, tmp_path):
    printed = cli("count", edge_list(tmp_path, walked("a" * 2_002))).out.strip()
    assert len(printed) > 4_300  # where Python's own conversion stops
    assert fmpz(printed) == math.factorial(2_000)


def test_the_command_counts_trails(cli, tmp_path):
    path = edge_list(tmp_path, ring(5))
    assert cli("count", path).out == "5\n"
    assert cli("count", path, "--trail", "--start", "2").out == "10\n"
    assert cli("count", path, "--trail", "--start", "2", "--log10").out == "1.000000\n"


def test_one_tour_has_the_logarithm_zero(cli, tmp_path):
    assert cli("count", edge_list(tmp_path, walked("abcdcba")), "--log10").out == "0.000000\n"


@pytest.mark.parametrize(
    ("module", "limits"),
    [
        (determinant, {"MAX_ENTRIES": 100}),
        (determinant, {"MAX_CORE": 10}),
        (determinant, {"MAX_WORK": 100}),
        (best, {"MAX_DIGITS": 10}),
    ],
)
def test_an_exact_count_out_of_reach_is_refused_and_never_rounded(monkeypatch, module, limits):
    monkeypatch.setattr(determinant, "MAX_WORK", 10_000)
    assert eulerray.count(random(150, 3))
    for name, value in limits.items():
        monkeypatch.setattr(module, name, value)
    with pytest.raises(TooLargeError, match="count_log10"):
        eulerray.count(random(150, 3))


@pytest.mark.parametrize("limit", ["MAX_ENTRIES", "MAX_WORK"])
def test_a_logarithm_out_of_reach_is_refused(monkeypatch, limit):
    monkeypatch.setattr(factorisation, "MAX_CORE", 300)
    assert eulerray.count_log10(torus(30, 30)) > 0
    monkeypatch.setattr(factorisation, limit, 1_000)
    with pytest.raises(TooLargeError, match="900 branching vertices down to the limit of 300"):
        eulerray.count_log10(torus(30, 30))


@pytest.mark.parametrize("count", [best.count, best.count_log10])
def test_a_graph_without_tours_is_refused_with_the_cause(count):
    with pytest.raises(NoTourError, match="trail=True"):
        count(walked("abc"))
    with pytest.raises(OptionError, match="start="):
        count(ring(3), trail=True)
