"""Real Ray: embedded, and a cluster of several nodes on this machine."""

import ipaddress
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
import ray
from ray.cluster_utils import Cluster

import eulerray
from eulerray.runners.ray import pool as ray_pool
from tests.support import commands, runs
from tests.support.commands import wait_until
from tests.support.graphs import SMALL
from tests.support.runs import GRAPH, REQUEST, TOURS

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.xdist_group("ray")


def addresses(processes):
    found = set()
    for process in processes:
        with suppress(psutil.Error):
            found |= {end.ip for link in process.net_connections() for end in (link.laddr, link.raddr) if end}
    return {ipaddress.ip_address(address.removeprefix("::ffff:")) for address in found}


def test_embedded_ray_stays_on_loopback_and_ends_with_its_driver(graph_file, tmp_path, unbroken):
    out = tmp_path / "out"
    # The product must hold Ray to loopback by itself.
    environment = {name: value for name, value in os.environ.items() if name != "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"}
    for stop, status in [(signal.SIGINT, 130), (signal.SIGKILL, -9), (None, 0)]:
        before = len(runs.shards(out))
        command = [*runs.sample_command(graph_file, out), "--backend", "ray", "--workers", 1 if stop else 2]
        with commands.start(*command, env=environment, stderr=subprocess.DEVNULL) as driver:
            wait_until(lambda before=before: len(runs.shards(out)) > before or driver.poll() is not None)
            with runs.paused(driver):
                started = runs.descendants(driver.pid)
                in_use = addresses([psutil.Process(driver.pid), *started])
                if stop:
                    driver.send_signal(stop)
        assert driver.returncode == status
        assert in_use
        assert all(address.is_loopback for address in in_use)
        runs.wait_until_ended(started)
    assert (runs.stored(out) == unbroken).all()


def test_embedded_ray_can_start_twice_and_leaves_the_process_as_it_was():
    environment, handler = dict(os.environ), signal.getsignal(signal.SIGTERM)
    for options in ({"gadget": "pointwise"}, {"method": "exact"}):
        request = {"seed": 1, "tours_per_chain": 2, **options}
        on_ray, here = (eulerray.sample(SMALL["torus"], 3, backend=end, **request) for end in ("ray", "local"))
        assert (on_ray == here).all()
    assert not ray.is_initialized()
    assert (os.environ.get("HOME"), signal.getsignal(signal.SIGTERM)) == (environment.get("HOME"), handler)
    assert "RAY_AUTH_TOKEN" not in os.environ.keys() - environment.keys()


@contextmanager
def started_head(home, **options):
    (home / "ray_bootstrap_config.yaml").write_text("{}")  # keeps Ray from asking the clouds where it is
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(home))
        patch.setenv("RAY_AUTH_TOKEN", "a-token-for-tests")
        patch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
        cluster = Cluster(initialize_head=True, head_node_args=options)
        try:
            yield cluster
        finally:
            ray.shutdown()
            cluster.shutdown()


@pytest.fixture(scope="class")
def cluster(tmp_path_factory):
    """A head without CPUs, and a node with one."""
    with started_head(tmp_path_factory.mktemp("home"), num_cpus=0, include_dashboard=False) as cluster:
        cluster.add_node(num_cpus=1)
        yield cluster


@pytest.fixture(scope="class")
def head(tmp_path_factory):
    """One node: two on one disk would unpack a job's files over each other."""
    options = {"num_cpus": 2, "include_dashboard": True, "dashboard_port": runs.free_port()}
    with started_head(tmp_path_factory.mktemp("home"), **options) as head:
        yield head


class TestCluster:
    def test_a_killed_actor_costs_only_its_chain(self, cluster, tmp_path, unbroken, caplog):
        killer = runs.OnceUnderWay(lambda: runs.kill_all(runs.descendants(named="ray::ChainRunner")))
        eulerray.write_corpus(GRAPH, tmp_path, TOURS, address=cluster.address, progress=killer, **REQUEST)
        assert caplog.text.count("will run again") == 1
        assert (runs.stored(tmp_path) == unbroken).all()

    def test_a_run_outlasts_its_only_node_and_goes_on_when_another_joins(self, cluster, unbroken, caplog, monkeypatch):
        monkeypatch.setattr(ray_pool, "_PATIENCE_SECONDS", 3)
        demand = []

        def remove_node():
            caplog.clear()
            cluster.remove_node(next(iter(cluster.worker_nodes)), allow_graceful=False)

        def add_node_once_we_wait(record):
            if "waiting for the cluster" in record.getMessage() and not cluster.worker_nodes:
                actors = ray._private.state.actors().values()
                demand.extend(actor for actor in actors if actor["State"] == "PENDING_CREATION")
                cluster.add_node(num_cpus=1)
            return True

        monkeypatch.setattr(ray_pool.log, "filters", [add_node_once_we_wait])
        tours = eulerray.sample(
            GRAPH, TOURS, address=cluster.address, progress=runs.OnceUnderWay(remove_node), **REQUEST
        )
        assert "will run again" in caplog.text
        assert demand
        assert (tours == unbroken).all()

    def test_an_output_folder_that_workers_do_not_share_is_refused(self, cluster, tmp_path, monkeypatch):
        if not Path("/proc/self/cwd").exists():
            pytest.skip("needs a path that means another folder to each process")
        monkeypatch.chdir(tmp_path)
        with pytest.raises(eulerray.InputError, match=r"does not see the output folder.*s3://"):
            eulerray.write_corpus(GRAPH, "/proc/self/cwd/out", address=cluster.address)
        assert list(tmp_path.iterdir()) == []

    def test_a_worker_with_another_version_is_refused(self, cluster, monkeypatch):
        monkeypatch.setattr(ray_pool, "__version__", "0.0.1")
        monkeypatch.setenv("RAY_ADDRESS", cluster.address)
        with pytest.raises(eulerray.InputError, match=f"has eulerray {eulerray.__version__}, and the driver has 0.0.1"):
            eulerray.sample(GRAPH, backend="ray")

    def test_an_error_in_an_actor_stops_the_run_with_its_cause(self, cluster, tmp_path):
        break_folder = runs.OnceUnderWay(lambda: (tmp_path / "tours").rename(tmp_path / "elsewhere"))
        with pytest.raises(eulerray.RunError, match=r"cannot write to .*No such file or directory"):
            eulerray.write_corpus(GRAPH, tmp_path, TOURS, address=cluster.address, progress=break_folder, **REQUEST)


class TestJobs:
    @staticmethod
    def submit(head, *entry_point):
        command = ["ray", "job", "submit", "--address", f"http://{head.webui_url}"]
        command += ["--runtime-env", "jobs/runtime-env.yaml", "--", "python", *map(str, entry_point)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False, timeout=400)

    def test_the_entry_point(self, head, graph_file, tmp_path):
        # A job compiles its own copy of the kernels, and those of the exact method are quicker to compile.
        request = runs.sample_command(graph_file, tmp_path / "out", n=100)[1:]
        job = self.submit(head, "jobs/sample.py", *request, "--method", "exact")
        assert job.returncode == 0, job.stdout + job.stderr
        assert (runs.stored(tmp_path / "out") == eulerray.sample(GRAPH, 100, method="exact", **REQUEST)).all()

        job = self.submit(head, "jobs/sample.py", graph_file, "-o", "out")
        assert job.returncode == 1
        assert "out is relative" in job.stdout

    def test_ray_data_reads_the_shards(self, head, tmp_path, monkeypatch, capsys):
        eulerray.write_corpus(GRAPH, tmp_path / "tours", 50, **REQUEST)
        [snippet] = re.findall(r"```python\n(import os\n.*?)```", (ROOT / "docs/corpus.md").read_text(), re.DOTALL)
        monkeypatch.chdir(tmp_path)
        with ray.init(head.address):
            exec(snippet, {})
        assert "50" in capsys.readouterr().out.splitlines()

    def test_a_sweep_goes_on_past_a_bad_graph(self, head, graph_file, tmp_path):
        (tmp_path / "path.csv").write_text("source,target\na,b\n")
        (tmp_path / "loops.csv").write_text("source,target\na,a\na,a\na,a\n")
        graphs = [tmp_path / "path.csv", graph_file, tmp_path / "loops.csv"]
        job = self.submit(head, "jobs/sweep.py", *graphs, "-n", 5, "--seed", 1, "-o", tmp_path / "sweep")
        assert job.returncode == 1
        assert "has no Eulerian tour" in job.stdout, job.stdout
        assert runs.check_integrity(tmp_path / "sweep" / "loops").tours == 5
        assert (runs.stored(tmp_path / "sweep" / "torus") == eulerray.sample(GRAPH, 5, seed=1, method="auto")).all()
