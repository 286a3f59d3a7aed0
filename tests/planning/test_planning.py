import json
import math
from types import SimpleNamespace

import numpy as np
import pytest

import eulerray
from eulerray import Graph, InputError
from eulerray.base.rng import stream
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods import NAMES
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.methods.protocols import Load
from eulerray.planning import costs, forecast
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run
from tests.support.graphs import beads, shared, strip, walked


def planned(graph, n, **options):
    return plan_run(graph, n, 1, Sampling(**options))


def wilson_steps(graph):
    exact = planned(graph, 1, method="exact").costs.method("exact")
    exact.work(Load(1, 1), rival=math.inf)
    return exact.facts()["wilson_steps"]


@pytest.mark.parametrize("n", [300, 50_000])
def test_the_pilot_finds_the_known_time_of_the_ring(n):
    assert wilson_steps(families.ring(n)) == pytest.approx(n * n / 3, rel=0.35)


def test_the_pilot_is_not_fooled_by_a_bottleneck():
    """Short walks in the dense half see no trouble, and none starts on the thin ring."""
    dense, ring = families.random(2_000, 2_000), families.ring(1_000)
    tails, heads = (np.concatenate([a, b + 1_999]) for a, b in [(dense.tails, ring.tails), (dense.heads, ring.heads)])
    assert wilson_steps(Graph.from_arcs(tails, heads)) > 100_000


def test_the_pilot_finds_the_time_of_a_street_map():
    """Its walks spread faster than on a ring, and a tree takes too long to average many."""
    graph = eulerray.read_graph(shared("data/graphs/roads-andorra.csv.gz"))
    chain = ExactSampler(skeleton_of(eulerian(graph))).chain(stream(1))
    tours, drawn = np.empty((12, graph.num_arcs), np.int32), 0
    while drawn < len(tours):
        drawn += chain.draw(tours[drawn:])
    assert 0.5 < wilson_steps(graph) / (chain.steps / drawn) < 2


def test_loops_and_forced_paths_cost_the_random_walk_nothing():
    def steps(graph):
        chain = ExactSampler(skeleton_of(eulerian(graph))).chain(stream(1))
        assert chain.draw(np.empty((1, graph.num_arcs), np.int32)) == 1
        return chain.steps

    assert steps(walked(["a"] * 500 + list(range(1000)) + ["b"] * 400 + ["a"])) == 1


def test_a_slow_exact_draw_keeps_coming_back():
    chain = ExactSampler(skeleton_of(eulerian(families.ring(200_000)))).chain(stream(1))
    assert chain.draw(np.empty((1, 400_000), np.int32)) == 0
    assert 0 < chain.effort < 1


@pytest.mark.parametrize(
    ("graph", "method"),
    [
        (families.random(20_000, 2), "exact"),
        (families.torus(20_000, 2), "exact"),  # thin, but the walk drifts around it
        (strip(600, 32), "exact"),
        (families.ring(10), "exact"),
        (families.ring(500), "elimination"),
        (families.ring(100_000), "elimination"),
        (strip(6_000, 4), "elimination"),
        (beads(100, 30), "elimination"),
        (walked("aa"), "exact"),
    ],
)
def test_auto_picks_the_faster_method(graph, method):
    assert planned(graph, 16, method="auto").method == method


def test_auto_gives_the_tours_of_its_choice_and_records_it(tmp_path):
    graph = families.torus(5, 5)
    corpus = eulerray.write_corpus(graph, tmp_path, 5, seed=1, method="auto")
    assert (corpus.manifest.request.method, corpus.manifest.schedule.method) == ("auto", "exact")
    assert (corpus[:] == eulerray.sample(graph, 5, seed=1, method="exact")).all()


def test_auto_spends_nothing_on_elimination_where_a_walk_is_quick():
    costs = planned(families.random(20_000, 2), 10_000, method="auto").costs
    assert costs.method("elimination").facts()["core_vertices"] is None


def test_auto_turns_to_flip_repair_where_elimination_is_too_coarse_and_a_walk_too_slow():
    assert planned(families.ring(300_000), 8, method="auto", epsilon=1e-10).method == "flip-repair"


def test_advice_names_the_best_method_and_only_before_a_long_run():
    expander, ring = families.random(20_000, 2), families.ring(100_000)
    assert "method='exact'" in planned(expander, 1000).advice()
    assert "method='elimination'" in planned(ring, 100).advice()
    assert "method='elimination'" in planned(ring, 2, method="exact").advice()
    assert planned(expander, 1).advice() is None
    assert planned(families.ring(5_000), 1, method="exact").advice() is None
    assert planned(expander, 10**6, method="exact").advice() is None
    assert planned(ring, 10**6, method="elimination").advice() is None


def test_an_expansion_of_2_to_the_31_arcs_is_refused():
    loops = np.zeros(2 * 10**6, np.int32)
    with pytest.raises(InputError, match=r"have [\d,]{13,} arcs.*2\^31.*method='exact'.*gadget.*butterfly"):
        eulerray.sample(Graph.from_arcs(loops, loops), gadget="pointwise", epsilon=1e-250)


def test_a_request_beyond_memory_is_refused_before_anything_is_made(monkeypatch, tmp_path):
    monkeypatch.setattr(costs, "usable_memory", lambda: 300 * 10**6)
    with pytest.raises(InputError, match=r"needs [\d.]+ MB of memory.*allows 300.0 MB.*method='exact'"):
        eulerray.write_corpus(families.complete(500), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    with pytest.raises(InputError, match=r"take at least 80,000.0 TB.*write_corpus"):
        eulerray.sample(families.ring(10), 10**15)


def test_the_plan_counts_only_the_workers_that_memory_holds(cli, graph_file, monkeypatch):
    monkeypatch.setattr(costs, "usable_memory", lambda: 850 * 10**6)
    plan = json.loads(cli("plan", graph_file, "-n", 64, "--tours-per-chain", 1, "--workers", 64, "--json").out)
    for figures in plan["methods"].values():
        assert figures["workers"] == 3
        assert figures["memory_bytes"] <= 850 * 10**6


def test_the_plan_is_what_a_run_then_does(cli, graph_file, tmp_path):
    plan = json.loads(cli("plan", graph_file, "-n", 300, "--tours-per-chain", 100, "--json").out)
    cli("sample", graph_file, "-n", 300, "--tours-per-chain", 100, "-o", tmp_path / "out", "--seed", 1)
    schedule = eulerray.Corpus(tmp_path / "out").manifest.schedule
    assert (plan["arcs"], plan["switches"], plan["auto"]) == (800, 400, "exact")
    assert (plan["burn_in_steps"], plan["thin_steps"]) == (schedule.burn_in_steps, schedule.thin_steps)
    figures, files = plan["methods"]["flip-repair"], list((tmp_path / "out").rglob("*.parquet"))
    assert figures["chains"] == len(files) - 1
    assert 0.5 < figures["disk_bytes"] / sum(file.stat().st_size for file in files) < 2


@pytest.mark.parametrize(
    "options",
    [
        {"n": -1},
        {"n": 1.5},
        {"epsilon": 0},
        {"epsilon": 1},
        {"epsilon": float("nan")},
        {"method": "wilson"},
        {"gadget": "benes"},
        {"tours_per_chain": 0},
        {"workers": 0},
        {"backend": "mpi"},
        {"backend": "local", "address": "auto"},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        eulerray.sample(families.ring(3), **options)


@pytest.mark.parametrize("method", NAMES)
def test_a_larger_request_begins_with_the_tours_of_a_smaller(method):
    graph = families.torus(4, 4)
    many = eulerray.sample(graph, 50, seed=1, method=method)
    for n in (0, 1, 7):
        assert np.array_equal(eulerray.sample(graph, n, seed=1, method=method), many[:n])
    assert not np.array_equal(eulerray.sample(graph, 50, seed=2, method=method), many)


def test_progress_moves_during_burn_in(monkeypatch):
    monkeypatch.setattr("eulerray.runners.local.pool.REPORT_SECONDS", 0)
    reports = []
    eulerray.sample(families.random(10_000, 2), 1, seed=1, progress=lambda *report: reports.append(report))
    assert reports == sorted(reports)
    assert len({share for share, tours in reports if not tours}) > 2
    assert reports[-1] == (pytest.approx(1), 1)


def test_a_forecast_does_not_charge_every_tour_for_a_slow_first_write(monkeypatch):
    readings = iter([0, 100, 100, 102, 102, 104])
    monkeypatch.setattr(forecast, "time", SimpleNamespace(perf_counter=lambda: next(readings)))
    _, seconds_a_tour = forecast._try_writing(np.zeros((4, 10), np.int32))
    assert seconds_a_tour == 0.5


@pytest.mark.parametrize(("tours", "searched"), [(1, False), (10**5, True)])
def test_auto_looks_for_blocks_only_where_that_is_a_small_part_of_the_run(tours, searched):
    plan = plan_run(families.ring(5_000), tours, 1, Sampling(method="auto"))
    assert plan.method == "elimination"
    assert plan.costs.method("flip-repair").design.is_sized == searched
