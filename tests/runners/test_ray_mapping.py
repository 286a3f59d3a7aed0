"""`iter_tours`, `map_tours`, `Corpus.map` and `verify` on a real Ray."""

import importlib
import os
import signal
import traceback
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import eulerray
from eulerray.runners.ray.session import ray_session
from tests.support import runs
from tests.support.graphs import SMALL

GRAPH = SMALL["torus"]
EXACT = {"seed": 1, "method": "exact"}
pytestmark = pytest.mark.xdist_group("ray mapping")


@pytest.fixture(scope="module", autouse=True)
def _one_ray_for_all():
    with ray_session(None, 2, lambda: None):
        yield


def test_a_closure_and_its_module_reach_the_actors_and_a_lost_one_changes_nothing(tmp_path, monkeypatch, caplog):
    (tmp_path / "only_here.py").write_text("def column(tours, place): return tours[:, place]")
    monkeypatch.syspath_prepend(tmp_path)
    column, place = importlib.import_module("only_here").column, 7
    (tmp_path / "only_here.py").unlink()

    def fatal_once(tours):
        with suppress(FileExistsError):
            (tmp_path / "died").touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)
        return column(tours, place)

    results = eulerray.map_tours(fatal_once, GRAPH, 200, backend="ray", workers=1, **EXACT)
    assert np.array_equal(results, eulerray.sample(GRAPH, 200, **EXACT)[:, place])
    assert caplog.text.count("will run again") == 1


def test_an_exception_has_its_class_and_traceback_and_is_not_retried(tmp_path):
    def fail(tours):
        with (tmp_path / "calls").open("a") as calls:
            calls.write("x")
        return {}["depot"]

    corpus = eulerray.write_corpus(GRAPH, tmp_path / "out", 10, **EXACT)
    with pytest.raises(KeyError, match="depot") as caught:
        corpus.map(fail, backend="ray")
    assert traceback.extract_tb(caught.tb)[-1].line == 'return {}["depot"]'
    assert (tmp_path / "calls").read_text() == "x"


def test_a_slow_loop_holds_actors_back_and_leaving_it_stops_them():
    for batch in eulerray.iter_tours(runs.GRAPH, 10**12, backend="ray", workers=1, **EXACT):
        assert np.array_equal(batch[:50], eulerray.sample(runs.GRAPH, 50, **EXACT))
        batch[:] = 0  # it is the caller's own
        started = runs.descendants(named="ray::ChainRunner")
        assert started
        runs.wait_until_still(started)
        break
    runs.wait_until_ended(started)


def test_verify_reports_the_same_as_in_one_process(cli, tmp_path):
    eulerray.write_corpus(GRAPH, tmp_path, 600, tours_per_chain=50, **EXACT)
    assert cli("verify", tmp_path, "--json", "--backend", "ray").out == cli("verify", tmp_path, "--json").out


def test_a_corpus_that_the_actors_do_not_see_is_not_called_damaged(tmp_path, monkeypatch):
    if not Path("/proc/self/cwd").exists():
        pytest.skip("needs a path that means another folder to each process")
    monkeypatch.chdir(tmp_path)
    corpus = eulerray.write_corpus(GRAPH, "/proc/self/cwd/out", 5, **EXACT)
    with pytest.raises(eulerray.InputError, match=r"does not see .*s3://"):
        corpus.map(lambda tours: tours, backend="ray")
