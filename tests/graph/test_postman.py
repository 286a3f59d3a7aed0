import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import Graph, InputError, NoTourError, balance, read_graph
from tests.support.arcs import arcs, pairs
from tests.support.graphs import shared, walked


def least_cost(steps, costs):
    """By NetworkX's network simplex, which is exact in whole numbers."""
    network = nx.MultiDiGraph((tail, head, {"weight": cost}) for (tail, head), cost in zip(steps, costs, strict=True))
    for vertex, attributes in network.nodes(data=True):
        attributes["demand"] = network.out_degree(vertex) - network.in_degree(vertex)
    return nx.network_simplex(network)[0]


@given(st.lists(st.integers(0, 7), min_size=2, max_size=25), st.data(), st.sampled_from([1, 1e-12, 1e25]))
def test_the_repeats_are_the_fewest_or_the_cheapest(walk, data, unit):
    steps = list(zip(walk, walk[1:] + walk[:1], strict=True))
    steps += data.draw(st.lists(st.tuples(st.sampled_from(walk), st.sampled_from(walk)), min_size=1))
    costs = [data.draw(st.integers(0, 9) | st.integers(0, 10**9)) for _ in steps]
    tails, heads = zip(*steps, strict=True)
    graph = Graph.from_table({"u": tails, "v": heads, "exact": costs, "km": [cost * unit for cost in costs]})

    fewest, cheapest = balance(graph), balance(graph, cost="km")
    assert fewest.num_arcs - len(steps) == least_cost(steps, [1] * len(steps))
    assert sum(cheapest.columns["exact"].to_pylist()) - sum(costs) == least_cost(steps, costs)
    for balanced in (fewest, cheapest):
        assert nx.is_eulerian(nx.MultiDiGraph(arcs(balanced)))
        assert arcs(balanced)[: len(steps)] == steps
        assert set(arcs(balanced)) == set(steps)
        assert balanced.columns["repeat"].to_pylist() == [arc >= len(steps) for arc in range(balanced.num_arcs)]


def test_a_graph_in_parts_is_refused_or_cut(caplog):
    graph = walked("xyzx", "za", "ababa", "ab")
    with pytest.raises(NoTourError, match=r"(?s)not strongly connected.*largest_component=True.*4 arcs of 9"):
        balance(graph)
    assert arcs(balance(graph, largest_component=True)) == pairs("ab ba ab ba ab ba")
    assert "dropped 4 arcs of 9 and 3 vertices of 5: x, y, z" in caplog.text
    with pytest.raises(NoTourError, match="no cycle"):
        balance(walked("abc"), largest_component=True)


def test_a_column_called_repeat_is_kept():
    assert balance(balance(walked("abab"))).columns.to_pydict() == {
        "repeat": [False, False, False, True],
        "repeat_": [False] * 4,
    }


@pytest.mark.parametrize("cell", ["", "-1", "far", "inf", "1,200", "12 km", None])
def test_a_bad_cost_names_its_arc(cell):
    graph = Graph.from_table({"u": ["a", "b"], "v": ["b", "a"], "km": ["1", cell]})
    with pytest.raises(InputError, match=r"the arc from b to a has (no|the) cost"):
        balance(graph, cost="km")


def test_the_command_marks_repeats_and_keeps_columns(cli, tmp_path):
    (tmp_path / "g.csv").write_text("from;to;km\na;b;1\na;b;1\na;b;1\nb;a;2,5\nb;a;2,25\n")
    result = cli("balance", tmp_path / "g.csv", "--cost", "KM")
    assert result.out.splitlines()[0] == "source,target,km,repeat"
    assert result.out.splitlines()[-2:] == ['"b","a","2,25",false', '"b","a","2,25",true']
    assert result.err == "5 arcs and 1 repeat\n"
    with pytest.raises(InputError, match="no column miles; it has km"):
        cli("balance", tmp_path / "g.csv", "--cost", "miles")


def test_a_cost_column_without_a_header_goes_by_number(cli, tmp_path):
    (tmp_path / "g").write_text("a b 1\na b 1\na b 1\nb a 5\nb a 3\n")
    assert cli("balance", tmp_path / "g", "--cost", 3).out.endswith("b,a,3,true\n")


def test_the_command_leaves_its_input_alone(cli, tmp_path):
    (tmp_path / "g.csv").write_text("a,b\nb,a\n")
    with pytest.raises(InputError, match="is the input"):
        cli("balance", tmp_path / "g.csv", "-o", tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_text() == "a,b\nb,a\n"


def test_openflights_gets_the_fewest_repeats():
    balanced = balance(read_graph(shared("data/graphs/openflights-raw.csv")), largest_component=True)
    assert sum(balanced.columns["repeat"].to_pylist()) == 731  # as by NetworkX's network simplex, which takes longer


@pytest.mark.parametrize("walks", [["abc"], ["abcdc", "ac"]])
def test_a_graph_that_lacks_only_directions_is_pointed_to_both_ways_first(walks):
    with pytest.raises(NoTourError, match=r"a tour\.\nIf its edges have no direction, read it with both_ways=True"):
        balance(walked(*walks))


def test_both_ways_is_not_suggested_where_little_is_dropped():
    with pytest.raises(NoTourError) as refusal:
        balance(walked("abcad"))
    assert "both_ways" not in str(refusal.value)
