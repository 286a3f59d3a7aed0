"""Local workers: the same tours, whatever happens to them."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

import eulerray
from eulerray.runners.local import sharing
from tests.support import commands, runs
from tests.support.commands import wait_until
from tests.support.graphs import SMALL
from tests.support.runs import GRAPH, REQUEST, TOURS


def workers(pid=None):
    return runs.descendants(pid, named="local.worker")


@pytest.mark.parametrize("options", [{"method": "exact"}, {"gadget": "pointwise"}], ids=str)
def test_one_and_two_workers_agree(options):
    one, two = (eulerray.sample(SMALL["torus"], 5, seed=3, tours_per_chain=2, workers=w, **options) for w in (1, 2))
    assert (one == two).all()


def test_a_small_request_runs_in_process():
    seen = []
    eulerray.sample(GRAPH, 4, tours_per_chain=1, progress=lambda *_: seen.append(workers()))
    assert seen
    assert not any(seen)


def test_shared_arrays_are_mapped_and_not_copied():
    with sharing.shared({"tails": GRAPH.tails}) as file:
        tails = sharing.attach(file.fileno())["tails"]
    assert (tails == GRAPH.tails).all()
    assert not tails.flags.owndata
    assert not tails.flags.writeable


def test_a_script_needs_no_main_guard(tmp_path):
    script = "import eulerray as e\ng = e.Graph.from_arcs('aab', 'aba')\nprint('once')\n"
    (tmp_path / "script.py").write_text(script + "print(e.sample(g, 2, tours_per_chain=1, workers=2).tolist())")
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert printed == "once\n[[0, 1, 2], [0, 1, 2]]\n"


def test_killed_workers_cost_only_their_chains(unbroken, caplog):
    killer = runs.OnceUnderWay(lambda: runs.kill_all(workers()))
    assert (eulerray.sample(GRAPH, TOURS, workers=2, progress=killer, **REQUEST) == unbroken).all()
    assert 1 <= caplog.text.count("killed by signal 9") <= 2
    assert not workers()


def test_a_driver_killed_at_several_moments_resumes_to_the_same_tours(graph_file, tmp_path, unbroken):
    out = tmp_path / "out"
    command = [*runs.sample_command(graph_file, out), "--workers", 2]
    moments = [out.exists, (out / "manifest.json").exists, lambda: runs.shards(out), lambda: len(runs.shards(out)) > 4]
    for moment in moments:
        with commands.start(*command) as driver:
            wait_until(moment)
            with runs.paused(driver):
                orphans = workers(driver.pid)
                driver.kill()
        runs.wait_until_ended(orphans)
    with pytest.raises(eulerray.CorpusError, match="unfinished"):
        eulerray.Corpus(out)
    kept = {shard: shard.stat().st_mtime_ns for shard in runs.shards(out)}
    assert f"{len(kept)} kept from before" in commands.eulerray(*command).stderr
    assert kept == {shard: shard.stat().st_mtime_ns for shard in kept}
    assert (runs.stored(out) == unbroken).all()
    assert sorted(path.name for path in out.iterdir()) == ["graph.parquet", "manifest.json", "tours"]


@pytest.mark.parametrize(("stop", "count"), [(signal.SIGINT, 1), (signal.SIGTERM, 2)])
def test_a_signal_ends_the_run_and_keeps_whole_shards(graph_file, tmp_path, stop, count):
    out = tmp_path / "out"
    with commands.start(*runs.sample_command(graph_file, out, n=10**6), "--workers", count) as driver:
        wait_until(lambda: len(runs.shards(out)) > 1)
        with pytest.raises(eulerray.CorpusError, match="another run is writing"):
            eulerray.write_corpus(eulerray.read_graph(graph_file), out, 10**6)
        started = workers(driver.pid)
        driver.send_signal(stop)
        assert "Traceback" not in driver.communicate()[1]
    assert driver.returncode == 130
    runs.wait_until_ended(started)
    assert runs.check_integrity(out).shards == len(runs.shards(out))
    numbers, tours = runs.stored_by_number(out)
    assert len(tours) == len(runs.shards(out)) * REQUEST["tours_per_chain"]
    assert (tours == eulerray.sample(GRAPH, numbers[-1] + 1, workers=1, **REQUEST)[numbers]).all()


@pytest.mark.parametrize("count", [1, 2])
def test_a_failing_write_stops_the_run_with_its_cause(graph_file, tmp_path, count):
    """A limit on the size of files fails a write as a full disk does."""
    out = tmp_path / "out"
    command = ["sample", graph_file, "-n", 4000, "-o", out, "--method", "exact", "--tours-per-chain", 2000]
    command += ["--seed", 1, "--workers", count]
    expected = eulerray.sample(GRAPH, 4000, seed=1, method="exact", tours_per_chain=2000)
    limited = ["bash", "-c", 'ulimit -f 200; exec "$@"', "-", *commands.EULERRAY, *map(str, command)]
    failed = subprocess.run(limited, capture_output=True, text=True, check=False)
    assert failed.returncode == 1
    assert f"error: cannot write to {out}" in failed.stderr
    assert "File too large" in failed.stderr
    assert runs.shards(out) == []
    assert (eulerray.write_corpus(GRAPH, out, 4000, method="exact")[:] == expected).all()


@pytest.mark.parametrize("closed", [".", "tours"])
def test_a_missing_permission_stops_the_run_with_its_cause(graph_file, tmp_path, unbroken, closed):
    as_user = ["setpriv", "--inh-caps=-dac_override", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and not shutil.which("setpriv"):
        pytest.skip("permissions do not bind root, and setpriv is absent")
    out = tmp_path / "out"
    eulerray.write_corpus(GRAPH, out, 40, **REQUEST)
    (out / closed).chmod(0o555)
    command = [*as_user, *commands.EULERRAY, *map(str, runs.sample_command(graph_file, out, n=120)), "--workers", "2"]
    failed = subprocess.run(command, capture_output=True, text=True, check=False)
    (out / closed).chmod(0o755)
    assert failed.returncode == 1, failed.stderr
    assert f"error: cannot write to {out}" in failed.stderr
    assert "Permission denied" in failed.stderr
    assert (eulerray.write_corpus(GRAPH, out, 120, **REQUEST)[:] == unbroken[:120]).all()
