import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib.image import imread

import eulerray
from eulerray import Graph, InputError
from eulerray.formats.pictures.lanes import lanes
from eulerray.formats.pictures.places import places
from eulerray.graph import families

TRIANGLE = Graph.from_arcs("aabbcc", "bcacab")
STREETS = {
    "from": ["a", "b", "b"],
    "to": ["b", "c", "d"],
    "x1": [0, 4, 4],
    "y1": [0] * 3,
    "x2": [4, 4, 9],
    "y2": [0, 3, 0],
}
SHAPES = {
    "one loop": Graph.from_arcs("a", "a"),
    "loops and parallel arcs": Graph.from_arcs("aaaabbb", "aabbaab"),
    "star": Graph.from_networkx(nx.star_graph(7), both_ways=True),
    "path": Graph.from_networkx(nx.path_graph(9), both_ways=True),
    "de Bruijn": families.de_bruijn(2, 4),
    "complete": families.complete(7),
}


@pytest.fixture
def show(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(graph, *arguments, n=3, **options):
        eulerray.write_corpus(graph, "corpus", n, seed=1, method="exact", **options)
        return cli("show", "corpus", *arguments)

    return run


def texts(name):
    return ["".join(text.itertext()) for text in ElementTree.parse(name).iterfind(".//{*}text")]


def test_the_chosen_tours_are_drawn_and_still_printed(show):
    assert show(TRIANGLE, "--tours", "1:", "--plot", "two.svg").out == show(TRIANGLE, "--tours", "1:").out
    assert sorted(texts("two.svg")) == sorted(["tour 1", "tour 2", "first arc", "last arc", *"abcabc"])
    show(TRIANGLE, "--plot", "all.PDF")
    assert Path("all.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("east", [1, -1])
def test_colour_runs_from_the_first_arc_to_the_last(show, east):
    x = east * np.arange(9)
    road = Graph.from_table({"from": x[:-1], "to": x[1:], "x1": x[:-1], "x2": x[1:], "y1": [0] * 8, "y2": [0] * 8})
    show(road, "--plot", "road.png", n=1, trail=True)
    pixels = imread("road.png")[..., :3]
    coloured = np.ptp(pixels, axis=2) > 0.4
    row = coloured.sum(axis=1).argmax()
    assert coloured[row].mean() > 0.7  # the road, not the shorter key
    brightness = [part.mean() for part in np.array_split(pixels[row, coloured[row], :2], 8)]
    assert (east * np.diff(brightness) > 0).all()


@pytest.mark.parametrize("graph", SHAPES.values(), ids=SHAPES)
def test_a_route_is_one_line_with_a_lane_for_each_arc(graph):
    points = places(graph)
    plan = lanes(graph, points)
    assert (abs(plan.lines[:, 0, np.newaxis] - points).argmin(axis=1) == graph.tails).all()
    assert (abs(plan.lines[:, -1, np.newaxis] - points).argmin(axis=1) == graph.heads).all()
    assert len({line.round(2).tobytes() for line in np.sort(plan.lines)}) == graph.num_arcs

    route = plan.route(eulerray.sample(graph, seed=1, method="exact")[0])
    assert [line[-1] for line in route[:-1]] == pytest.approx([line[0] for line in route[1:]])


def test_a_lane_bends_around_a_vertex_in_its_way():
    ends = {"x1": [0, 1, 2], "x2": [1, 2, 0], "y1": [0] * 3, "y2": [0] * 3}
    graph = Graph.from_table({"from": list("abc"), "to": list("bca"), **ends})
    points = places(graph)
    assert abs(lanes(graph, points).lines[2] - points[1]).min() > 0.3


def test_a_grid_is_laid_out_as_one():
    graph = Graph.from_networkx(nx.grid_2d_graph(4, 6), both_ways=True)
    points = places(graph)
    steps = points[graph.heads] - points[graph.tails]
    assert abs(np.angle(steps**4)).max() / 4 < 0.15
    assert abs(steps).max() / abs(steps).min() < 1.3


@pytest.mark.parametrize("kind", [int, str])
def test_coordinates_place_the_vertices_even_of_reversed_arcs(kind):
    table = {name: cells if name in ("from", "to") else list(map(kind, cells)) for name, cells in STREETS.items()}
    a, b, c, d = places(Graph.from_table(table, both_ways=True))
    assert np.array([b - a, c - a, d - a]) / abs(b - a) == pytest.approx(np.array([4, 4 + 3j, 9]) / 4)


@pytest.mark.parametrize("y2", [["0", "north", "0"], [0, None, 0], [0, float("inf"), 0], [0, 0, 0]], ids=str)
def test_useless_coordinates_get_a_notice(y2, caplog):
    points = places(Graph.from_table({**STREETS, "y2": y2}, both_ways=True))
    assert "are not used" in caplog.text
    assert np.isfinite(points).all()
    assert len(set(points.round(1))) == 4


def test_labels_stay_text(show, caplog):
    labels = [r"$\frac{$", "<b>&amp;", "two\nlines\x1b", "東京", "x" * 99]
    graph = Graph.from_arcs(labels, labels[1:] + labels[:1])
    with matplotlib.rc_context({"text.usetex": True}):
        show(graph, "--plot", "odd.svg", n=1)
    assert {r"$\frac{$", "<b>&amp;", r'"two\nlines\u001b"', "東京", "x" * 17 + "…"} <= set(texts("odd.svg"))
    assert "font" not in caplog.text
    show(graph, "--plot", "odd.png", n=1)
    assert "the font lacks" in caplog.text


@pytest.mark.parametrize(
    ("graph", "arguments", "message"),
    [
        (families.ring(201), ["--plot", "a.png"], "up to 200 vertices and 600 arcs, and this one has 201 vertices"),
        (families.complete(26), ["--plot", "a.png"], "26 vertices and 650 arcs"),
        (TRIANGLE, ["--plot", "a.png", "--tours", ":"], "1 to 16 tours, not 17; choose, as in --tours 0:4"),
        (TRIANGLE, ["--plot", "a.png", "--tours", "2:2"], "not 0"),
        (TRIANGLE, ["--plot", "a.gif"], "--plot needs a name that ends in .png"),
        (TRIANGLE, ["--plot", "nowhere/a.png", "--tours", "0"], "cannot write nowhere/a.png"),
    ],
)
def test_refusals_print_and_write_nothing(show, graph, arguments, message, capsys, tmp_path):
    with pytest.raises(InputError, match=message):
        show(graph, *arguments, n=17)
    assert (capsys.readouterr().out, [path.name for path in tmp_path.iterdir()]) == ("", ["corpus"])


def test_without_matplotlib(show, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="needs the extra `plot`"):
        show(TRIANGLE, "--plot", "a.png")
