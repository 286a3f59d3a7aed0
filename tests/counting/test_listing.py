"""Listing, against brute force and `count`."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eulerray
from eulerray.counting import factorisation
from eulerray.graph import families
from eulerray.shuffles.graphs import spell
from tests.support import law
from tests.support.graphs import SMALL, closed_walks, walked


def listed(graph, **options):
    return [tuple(tour.tolist()) for tour in eulerray.all_tours(graph, **options)]


def check_distinct(graph, everything, **options):
    """`everything` is in order, so the first with the same vertices has its parallel arcs in order."""
    firsts = {}
    for tour in everything:
        firsts.setdefault(tuple(graph.vertices(tour)), tour)
    assert sorted(listed(graph, distinct=True, **options)) == list(firsts.values())


@given(graph=closed_walks(vertices=4, arcs=8), place=st.integers(0, 7))
def test_tours_and_closed_trails_are_those_of_brute_force(graph, place):
    vertex = int(graph.tails[place % graph.num_arcs])
    start = graph.label(vertex)
    for trail, expected in [
        (False, law.all_tours(graph, int(np.argmax(graph.tails == vertex)))),
        (True, law.all_trails(graph, vertex)),
    ]:
        assert listed(graph, start=start, trail=trail) == expected
        check_distinct(graph, expected, start=start, trail=trail)


@given(walk=st.lists(st.integers(0, 5), min_size=2, max_size=13).filter(lambda walk: max(Counter(walk).values()) < 5))
def test_open_trails_are_those_of_brute_force(walk):
    graph = walked(walk)
    expected = law.all_trails(graph, graph.vertex(walk[0]))
    assert listed(graph, start=walk[0], trail=True) == expected
    check_distinct(graph, expected, start=walk[0], trail=True)


@pytest.mark.parametrize("graph", [*SMALL.values(), families.torus(4, 4), families.de_bruijn(4, 2), families.ring(60)])
def test_there_are_as_many_as_count_says(graph):
    tours = listed(graph)
    assert len(tours) == len(set(tours)) == eulerray.count(graph)
    assert law.are_trails(graph, np.array(tours))


def test_no_choice_is_a_dead_end():
    """Plain backtracking takes the lowest arc, over the bridge, and then tries every way to be stuck beyond it."""
    beyond = families.complete(12)
    graph = eulerray.Graph.from_arcs([-1, -2, -1, -2, *beyond.tails], [0, -1, -2, -1, *beyond.heads])
    first = np.array(list(itertools.islice(eulerray.all_tours(graph, trail=True), 5_000)))
    assert law.are_trails(graph, first)
    assert len(np.unique(first, axis=0)) == 5_000


def test_parallel_arcs_are_not_tried_in_every_order():
    assert len(listed(walked("ab" * 500 + "ac" + "a"), distinct=True)) == 500


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("text", "k"), [("AACAGAC", 1), ("AACAGACA", 2), ("ACACACAC", 2), ("AACAACCA", 3)])
def test_a_sequence_lists_each_string_with_its_kmers(cli, tmp_path, text, k, circular):
    def kmers(string):
        string += string[: k - 1] * circular
        return sorted(string[i : i + k] for i in range(len(string) - k + 1)), string[: k - 1] * (not circular)

    (tmp_path / "s.fa").write_text(f">s\n{text}\n")
    expected = sorted(s for s in map("".join, set(itertools.permutations(text))) if kmers(s) == kmers(text))
    graph = eulerray.sequence_graph(tmp_path / "s.fa", k, circular=circular)
    assert sorted(spell(graph, np.array(listed(graph, distinct=True)))) == expected
    assert len(expected) == eulerray.count_shuffles(graph)
    printed = cli("list", tmp_path / "s.fa", "-k", k, "--distinct", *["--circular"] * circular).out
    assert sorted(printed.split()) == expected


def written(folder, graph):
    (folder / "g.csv").write_text(
        "from,to\n" + "".join(f"{a},{b}\n" for a, b in zip(graph.tails, graph.heads, strict=True))
    )
    return folder / "g.csv"


def test_the_command_prints_as_sample_does_and_stops_at_the_limit(cli, tmp_path):
    path = written(tmp_path, walked("abacba"))
    assert cli("list", path) == ("0\t1\t0\t2\t1\t0\n" * 2, "")
    assert cli("list", path, "--print", "arcs").out == "0\t1\t2\t3\t4\n0\t4\t2\t3\t1\n"
    assert cli("list", path, "--distinct", "--trail", "--start", 2).out == "2\t1\t0\t1\t0\t2\n"
    path = written(tmp_path, families.de_bruijn(2, 6))
    for limit in (0, 1, 1024, 2500):
        output = cli("list", path, "--limit", limit)
        assert (len(set(output.out.splitlines())), output.out.count("\n"), output.err) == (limit, limit, "")


@pytest.mark.parametrize(
    ("graph", "flags", "notice"),
    [
        (families.de_bruijn(2, 6), [], "listing 67,108,864 tours"),
        (families.de_bruijn(2, 9), [], "listing about 2.3e74 tours"),
        (families.complete(5), [], ""),
        (families.complete(5), ["--trail", "--start", 0], "listing 3,888,000 trails"),
        (walked("ab" * 14 + "ac" * 12 + "a"), ["--distinct"], "listing 5,200,300 tours"),  # 25 choose 12
        (walked("ab" * 14 + "a"), ["--distinct"], ""),
    ],
)
def test_the_number_is_said_first_if_it_is_over_a_million(cli, tmp_path, monkeypatch, graph, flags, notice):
    monkeypatch.setattr("eulerray.cli.listing.print_tours", lambda *_: None)
    assert cli("list", written(tmp_path, graph), *flags).err.partition(";")[0] == notice


def test_a_graph_too_large_to_count_is_listed_with_a_notice(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("eulerray.cli.listing.print_tours", lambda _, batches, form: print(len(next(batches))))
    monkeypatch.setattr(factorisation, "MAX_CORE", 10)
    output = cli("list", written(tmp_path, families.random(400, 2)))
    assert "an unknown number of tours" in output.err
    assert int(output.out) > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("ab",), "expected a Graph"),
        ((walked("abc"),), "no Eulerian tour"),
        ((walked("aba"), ["a"]), "start= must be the label"),
        ((walked("aba"), None, "no"), "trail must be True or False"),
        ((walked("aba"), None, False, np.ones(2)), "distinct must be True or False"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(arguments, message):
    with pytest.raises(eulerray.InputError, match=message):
        eulerray.all_tours(*arguments)
