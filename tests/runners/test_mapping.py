"""`iter_tours`, `map_tours` and `Corpus.map`, in this process and on local workers."""

import os
import signal
import subprocess
import sys
import threading
import traceback
from contextlib import suppress

import numpy as np
import pytest

import eulerray
from eulerray.base.errors import TooLargeError
from eulerray.runners import chains, mapping
from tests.support import runs
from tests.support.graphs import SMALL

GRAPH = SMALL["torus"]
EXACT = {"seed": 1, "method": "exact"}


def workers():
    return runs.descendants(named="local.worker")


def place_of_arc_5(tours):
    return np.argmax(tours == 5, axis=1)


@pytest.fixture
def small_batches(monkeypatch):
    """In this process."""
    monkeypatch.setattr(chains, "rows_per_group", lambda arcs: 7)
    monkeypatch.setattr(mapping, "_BYTES_A_MESSAGE", 100)


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize(
    "options", [EXACT, {"seed": 2, "tours_per_chain": 30}, {**EXACT, "start": 4, "trail": True}], ids=str
)
def test_every_way_of_asking_agrees(options, tmp_path):
    tours = eulerray.sample(GRAPH, 100, **options)
    batches = list(eulerray.iter_tours(GRAPH, 100, **options))
    assert len(batches) > 1
    assert np.array_equal(np.concatenate(batches), tours)
    assert np.array_equal(eulerray.map_tours(lambda batch: batch, GRAPH, 100, **options), tours)
    assert np.array_equal(eulerray.write_corpus(GRAPH, tmp_path, 100, **options).map(lambda batch: batch), tours)


def sort_in_place(tours):
    tours[:, 3:].sort()
    return tours


def into_one_buffer(tours, buffer=np.zeros(100, int)):  # noqa: B008
    return np.add(tours[:, 5], 1, out=buffer[: len(tours)])


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize(
    "function",
    [
        sort_in_place,
        into_one_buffer,
        lambda tours: tours.reshape(-1, 2, 9) / 2,
        lambda tours: ["x" * int(tour[9]) for tour in tours],
        lambda tours: [0.5 if tour[9] == 3 else 1 for tour in tours],
        lambda tours: [{"second": int(tour[1])} for tour in tours],
        lambda tours: np.ma.masked_less(tours[:, 9], 9),
        lambda tours: np.rec.fromarrays([tours[:, 2], tours[:, 3] / 2], names="a,b"),
    ],
)
def test_results_of_any_kind_equal_those_for_the_whole_sample(function, tmp_path):
    expected = np.asanyarray(function(eulerray.sample(GRAPH, 60, **EXACT))).copy()
    corpus = eulerray.write_corpus(GRAPH, tmp_path, 60, tours_per_chain=25, **EXACT)
    for results in (eulerray.map_tours(function, GRAPH, 60, **EXACT), corpus.map(function)):
        assert (results.dtype, results.tolist()) == (expected.dtype, expected.tolist())


def test_no_tours_give_no_results(tmp_path):
    assert list(eulerray.iter_tours(GRAPH, 0)) == []
    assert eulerray.map_tours(lambda tours: tours[:, :3], GRAPH, 0).shape == (0, 3)
    assert eulerray.write_corpus(GRAPH, tmp_path, 0, **EXACT).map(lambda tours: tours[:, :3]).shape == (0, 3)


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eulerray.map_tours(GRAPH, len, 3), "a Graph cannot be called"),
        (lambda: eulerray.map_tours(len, GRAPH, 3), "one row for each tour, .* one int"),
        (lambda: eulerray.map_tours(lambda tours: tours.sum(axis=0), GRAPH, 3), r"3 tours .* \(18,\)"),
        (lambda: eulerray.map_tours(lambda tours: [[1], [1, 2]], GRAPH, 2), "different lengths"),
        (lambda: eulerray.map_tours(lambda tours: tours[:, : len(tours)], GRAPH, 9), "for one batch, and"),
        (lambda: eulerray.iter_tours(GRAPH, -1), "whole number"),
        (lambda: eulerray.iter_tours(GRAPH, workers=0), "workers must be"),
        (lambda: eulerray.map_tours(lambda tours: (tours[:, 1], tours[:, 2]), GRAPH, 2), "a tuple of arrays"),
        (lambda: eulerray.map_tours(lambda tours, graph: 0, GRAPH), "of a batch of tours: missing .* 'graph'"),
        (lambda: eulerray.iter_tours(GRAPH, progress=len), "of the share done and the finished tours: too many"),
        (lambda: eulerray.iter_tours(GRAPH, method=np.ones(2)), "method must be one of"),
        (lambda: eulerray.iter_tours(GRAPH, address=6379), "address= must be a string"),
        (lambda: eulerray.iter_tours(GRAPH, address="auto", backend="local"), "cannot go with backend='local'"),
        (lambda: eulerray.iter_tours(GRAPH, start=np.ones(2)), "start= must be the label"),
        (lambda: eulerray.iter_tours(GRAPH, trail="no"), "trail must be True or False"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(eulerray.InputError, match=message):
        call()


def test_results_that_cannot_fit_are_refused_early():
    with pytest.raises(TooLargeError, match=r"results for 10,000,000,000,000 tours would take at least 720\.0 TB"):
        eulerray.map_tours(lambda tours: tours, GRAPH, 10**13, workers=1, **EXACT)


def test_a_sample_that_the_system_refuses_is_too_large(monkeypatch):
    monkeypatch.setattr("eulerray.base.machine.usable_memory", lambda: 2**62)
    with pytest.raises(TooLargeError, match="iter_tours"):
        eulerray.sample(GRAPH, 2**55, **EXACT)


def test_a_function_that_cannot_travel_is_refused_with_the_way_out():
    lock = threading.Lock()
    with pytest.raises(eulerray.InputError, match=r"cannot be sent to workers: .*lock.*workers=1"):
        eulerray.map_tours(lambda tours: [lock.locked()] * len(tours), GRAPH, 9, workers=2, **EXACT)


def test_a_stored_corpus_is_checked_and_may_be_partial(tmp_path):
    corpus = eulerray.write_corpus(GRAPH, tmp_path, 50, tours_per_chain=10, **EXACT)
    expected, shard = place_of_arc_5(corpus[:]), runs.shards(tmp_path)[2]
    whole = shard.read_bytes()
    for place in (5, len(whole) // 4, len(whole) - 20):
        shard.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        with pytest.raises(eulerray.CorpusError, match=f"{shard.name} is damaged"):
            corpus.map(place_of_arc_5)
    runs.shards(tmp_path)[0].unlink()
    news = []
    results = eulerray.Corpus(tmp_path, partial=True).map(place_of_arc_5, progress=lambda *item: news.append(item))
    assert results.tolist() == [*expected[10:20], *expected[30:]]
    assert news[-1] == (1.0, 30)


def test_a_corpus_that_has_grown_since_it_was_opened_is_not_called_damaged(tmp_path):
    corpus = eulerray.write_corpus(GRAPH, tmp_path, 5, **EXACT)
    eulerray.write_corpus(GRAPH, tmp_path, 8, **EXACT)
    with pytest.raises(eulerray.CorpusError, match="open it again"):
        corpus.map(place_of_arc_5)


def test_a_lost_worker_changes_nothing(tmp_path, caplog):
    def fatal_once(tours):
        with suppress(FileExistsError):
            (tmp_path / "died").touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)
        return np.column_stack([place_of_arc_5(tours), np.full(len(tours), os.getpid())])

    results = eulerray.map_tours(fatal_once, GRAPH, 200, workers=2, **EXACT)
    assert np.array_equal(results[:, 0], place_of_arc_5(eulerray.sample(GRAPH, 200, **EXACT)))
    assert os.getpid() not in results[:, 1]
    assert caplog.text.count("killed by signal 9") == 1


def test_an_exception_in_a_worker_has_its_traceback_and_is_not_retried(tmp_path, caplog):
    def leave(tours):
        sys.exit("that will do")

    corpus = eulerray.write_corpus(GRAPH, tmp_path, 20, tours_per_chain=10, **EXACT)
    with pytest.raises(SystemExit, match="that will do") as caught:
        corpus.map(leave, workers=2)
    last = traceback.extract_tb(caught.tb)[-1]
    assert (last.name, last.line) == ("leave", 'sys.exit("that will do")')
    assert "again" not in caplog.text
    assert not workers()


SCRIPT = """
import eulerray, helpers
helpers.COLUMN = 3
class Second(int): ...
def statistic(tours):
    print("in a worker")
    return [{"value": Second(value)} for value in helpers.column(tours)]
graph, request = eulerray.Graph.from_arcs("aabbcc", "bcacab"), {"seed": 1, "method": "exact", "tours_per_chain": 10}
results = eulerray.map_tours(statistic, graph, 20, workers=2, **request)
assert [result["value"] for result in results] == eulerray.sample(graph, 20, **request)[:, 3].tolist()
assert type(results[0]["value"]) is Second
"""


def test_a_script_and_its_own_modules_reach_the_workers_as_they_are(tmp_path):
    (tmp_path / "helpers.py").write_text("COLUMN = 0\ndef column(tours): return tours[:, COLUMN]")
    (tmp_path / "script.py").write_text(SCRIPT)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True).count("in a worker") == 2


def test_a_slow_loop_holds_long_chains_back_and_leaving_it_stops_them():
    for _ in eulerray.iter_tours(runs.GRAPH, 10**12, tours_per_chain=10**9, workers=2, **EXACT):
        started = workers()
        assert len(started) == 2
        runs.wait_until_still(started)
        break
    assert not any(map(runs.is_alive, started))


def test_a_worker_that_reads_a_corpus_imports_no_heavy_library(tmp_path):
    script = (
        "import sys, eulerray; names = 'pyarrow', 'numba', 'pandas', 'scipy';"
        "loaded = lambda tours: [[name in sys.modules for name in names]] * len(tours);"
        "print(*eulerray.Corpus(sys.argv[1]).map(loaded, workers=2).any(axis=0))"
    )
    eulerray.write_corpus(GRAPH, tmp_path, 4, tours_per_chain=2, **EXACT)
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True) == "True False False False\n"
