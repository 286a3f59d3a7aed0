"""The size of shards, and of a corpus on its disk."""

import json
import math
import shutil
from functools import partial
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import eulerray
from eulerray.base.errors import TooLargeError
from eulerray.graph import families
from eulerray.planning import disk, sharding
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run
from eulerray.runners.writing import plan_corpus
from tests.support import runs
from tests.support.corpora import drawn_by, interrupted, released, repeat
from tests.support.runs import check_integrity

SMALL, LARGE = families.torus(4, 4), families.torus(180, 180)
EXACT = Sampling(method="exact")


@pytest.mark.parametrize(
    ("graph", "tours", "fewest", "most"),
    [
        (SMALL, 1000, 1, 1),
        (SMALL, 10**9, 1000, 10**4),
        (SMALL, 10**12, 10**4, 10**5),
        (LARGE, 1000, 8, 32),
        (LARGE, 10**9, 10**4, 10**5),
        (LARGE, 10**12, 10**7, 10**8),
    ],
)
def test_there_are_enough_shards_and_not_too_many(graph, tours, fewest, most):
    manifest = plan_run(graph, tours, 1, EXACT).manifest
    assert fewest <= manifest.chains <= most
    assert len(manifest.tours_of(0)) * graph.num_arcs <= 2**30


def test_the_manual_has_the_sizes_right():
    page = (Path(__file__).parents[2] / "docs/corpus.md").read_text()
    for graph, (tours, shown) in product([SMALL, LARGE], [(1000, "1,000"), (10**9, "10^9")]):
        manifest = plan_run(graph, tours, 1, EXACT).manifest
        assert f"| {shown} | {graph.num_arcs:,} | {len(manifest.tours_of(0)):,} | {manifest.chains:,} |" in page


def test_a_small_corpus_that_is_extended_hugely_gets_large_shards(tmp_path):
    eulerray.write_corpus(LARGE, tmp_path / "new", 10, method="exact")
    old = released("exact", tmp_path)
    for out, tours in [(tmp_path / "new", 10**9), (old, 10**12)]:
        corpus = eulerray.Corpus(out)
        fresh = plan_run(corpus.graph, tours, 1, EXACT).manifest
        extended = plan_corpus(corpus.graph, out, tours, None, EXACT).plan.manifest
        assert extended.chains <= fresh.chains + corpus.manifest.chains
        assert extended.tours_of(0).stop == corpus.manifest.schedule.tours_per_chain


def test_a_size_that_was_asked_for_stays(tmp_path):
    eulerray.write_corpus(SMALL, tmp_path / "new", 10, method="exact", tours_per_chain=10)
    for out in (tmp_path / "new", released("holes", tmp_path)):
        graph = eulerray.Corpus(out, partial=True).graph
        assert plan_corpus(graph, out, 10**9, None, EXACT).plan.manifest.chains == 10**8


def test_shards_of_several_sizes_hold_the_tours_of_one_request(tmp_path, monkeypatch, cli):
    monkeypatch.setattr(sharding, "_SMALLEST", 3 * SMALL.num_arcs)
    write = partial(eulerray.write_corpus, SMALL, tmp_path, seed=1, method="exact", workers=1)
    write(7)
    write(200)
    interrupted(partial(write, 1000), after=400)
    corpus, tours = write(), eulerray.sample(SMALL, 1000, seed=1, method="exact")
    assert [sizing.tours_per_chain for sizing in corpus.manifest.sizings] == [3, 13, 63]
    assert np.array_equal(corpus[:], tours)
    assert np.array_equal(corpus[::-7], tours[::-7])
    assert "1,000 valid tours" in cli("verify", tmp_path).out
    assert drawn_by(tmp_path) == [(eulerray.__version__, [(0, 1000)])]

    runs.shards(tmp_path)[3].unlink()
    assert np.array_equal(eulerray.Corpus(tmp_path, partial=True)[:], np.delete(tours, range(9, 22), axis=0))
    (tmp_path / "manifest.json").unlink()
    assert write().manifest == corpus.manifest
    assert check_integrity(tmp_path).faults == []


def test_plan_foresees_the_shards(graph_file, tmp_path, cli):
    foreseen = json.loads(cli("plan", graph_file, "-n", 700, "--json").out)["methods"]["exact"]["chains"]
    cli("sample", graph_file, "-n", 700, "--method", "exact", "-o", tmp_path / "out")
    assert len(runs.shards(tmp_path / "out")) == foreseen == 3


def free_space(monkeypatch, free):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**13, free=free))


@pytest.mark.parametrize("graph", [SMALL, LARGE])
@pytest.mark.parametrize("method", ["exact", "flip-repair"])
def test_a_request_that_cannot_fit_is_refused_with_nothing_written(graph, method, tmp_path, monkeypatch):
    free_space(monkeypatch, 10**12)
    with pytest.raises(TooLargeError, match=r"would take at least .* has 1\.0 TB free"):
        eulerray.write_corpus(graph, tmp_path / "out", 10**12, method=method)
    assert not (tmp_path / "out").exists()


def test_so_is_an_extension_but_not_a_rerun_on_a_full_disk(tmp_path, monkeypatch):
    out = released("walk", tmp_path)
    before = runs.snapshot(out)
    free_space(monkeypatch, 0)
    with pytest.raises(TooLargeError):
        repeat("walk", out, 100)
    assert len(repeat("walk", out)) == 25
    assert runs.snapshot(out) == before


RING = eulerray.Graph.from_arcs(range(500), [*range(1, 500), 0])


@pytest.mark.parametrize("graph", [RING, SMALL, families.torus(40, 40), eulerray.Graph.from_arcs([0] * 250, [0] * 250)])
def test_a_request_that_just_fits_is_never_refused(graph, tmp_path, monkeypatch):
    write = partial(eulerray.write_corpus, graph, n=10**6 // graph.num_arcs, seed=1, method="exact")
    write(tmp_path / "first")
    free_space(monkeypatch, sum(shard.stat().st_size for shard in runs.shards(tmp_path / "first")))
    assert write(tmp_path / "second").manifest.complete


@pytest.mark.parametrize("graph", [SMALL, families.torus(40, 40)])
def test_the_least_size_is_below_what_the_count_allows_and_not_far_below(graph):
    allowed = eulerray.count_log10(graph) / math.log10(256)
    least = disk.least_bytes(plan_run(graph, 1, 1, EXACT).costs.skeleton, 10**9, 1) / 10**9
    assert allowed / 2 < least < allowed


def test_a_request_that_will_hardly_fit_is_warned_of_after_one_shard(tmp_path, monkeypatch, caplog):
    free_space(monkeypatch, 8000)
    eulerray.write_corpus(SMALL, tmp_path, 1000, method="exact", tours_per_chain=100)
    assert "and its disk has 8.0 kB free" in caplog.text
