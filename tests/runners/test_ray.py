"""Real Ray: embedded, and a cluster of several nodes on this machine."""

import ipaddress
import os
import platform
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest
import ray

import eulerray
from eulerray.runners.job import Lost
from eulerray.runners.ray import embedded
from eulerray.runners.ray import pool as ray_pool
from eulerray.runners.scheduler import schedule
from tests.support import commands, runs
from tests.support.clusters import started_head
from tests.support.commands import wait_until
from tests.support.graphs import SMALL
from tests.support.runs import GRAPH, REQUEST, TOURS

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


def test_embedded_ray_does_without_the_private_names_that_it_likes(monkeypatch):
    for name in ("ray._private.ray_constants", "ray._raylet"):
        monkeypatch.setitem(sys.modules, name, None)
    for name in ("init", "shutdown"):
        monkeypatch.setattr(ray, name, lambda *_, **__: None)
    monkeypatch.setattr(ray.util, "get_node_ip_address", lambda: "127.0.0.1")
    with embedded.embedded_ray(1):
        pass
    monkeypatch.setattr(ray.util, "get_node_ip_address", lambda: "192.0.2.1")
    with pytest.raises(eulerray.RunError, match=r"listens on 192\.0\.2\.1"), embedded.embedded_ray(1):
        pass


def test_a_ray_that_fails_to_start_is_an_error_of_ours(monkeypatch):
    monkeypatch.setattr(ray, "init", Mock(side_effect=Exception("The current node timed out")))
    with pytest.raises(eulerray.RunError, match="did not start: The current node"), embedded.embedded_ray(1):
        pass


def test_an_address_for_ray_client_is_refused_with_the_way_out(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server:
        client_address = f"ray://127.0.0.1:{server.getsockname()[1]}"
        monkeypatch.setenv("RAY_ADDRESS", client_address)
        for address in (None, "auto", client_address):
            with pytest.raises(eulerray.RunError, match=r"not the address of a Ray head.*ray job submit"):
                eulerray.sample(GRAPH, backend="ray", address=address)


@pytest.fixture(scope="class")
def bare_head(tmp_path_factory):
    with started_head(tmp_path_factory.mktemp("home"), num_cpus=0) as cluster:
        yield cluster


@pytest.fixture
def cluster(bare_head):
    """A head without CPUs, and a node with one."""
    if not bare_head.worker_nodes:
        bare_head.add_node(num_cpus=1)
    return bare_head


def job_whose_arrival_runs(code):
    """A job that workers run `code` to unpickle. They cannot run its chains."""

    class Job:
        root = warm_up = None

        def __reduce__(self):
            return exec, (code, {})

    return Job()


class TestCluster:
    def test_a_large_node_that_is_lost_counts_as_one_failure(self, bare_head, tmp_path):
        for node in list(bare_head.worker_nodes):
            bare_head.remove_node(node)
        gate = tmp_path / "gate"
        gate.mkdir()
        job = job_whose_arrival_runs(
            f"import os, time; os.mkdir(f'{tmp_path}/{{os.getpid()}}.here')\n"
            f"while os.path.exists('{gate}'): time.sleep(0.05)"
        )
        with ray_pool.ray_pool(job, 1, bare_head.address, None, 1) as pool:

            def run_until(condition):
                wait_until(lambda: (pool.make_room(6), pool.poll()) and condition())

            # The pool begins with no CPUs, and its first node dies while six actors start.
            assert pool.make_room(6) == 0
            node = bare_head.add_node(num_cpus=6)
            run_until(lambda: len(list(tmp_path.glob("*.here"))) == 6)
            bare_head.remove_node(node, allow_graceful=False)
            gate.rmdir()
            node = bare_head.add_node(num_cpus=6)
            run_until(lambda: pool.make_room(6) == 6)

            # The second dies while they are idle, and one chain must not be handed to each in turn.
            actors = runs.descendants(named="ray::ChainRunner")
            bare_head.remove_node(node, allow_graceful=False)
            runs.wait_until_ended(actors)
            pool.submit(0)
            assert wait_until(pool.poll) == [Lost(0, "its actor died")]
            assert pool.make_room(6) == 0

    def test_actors_that_always_die_at_the_start_stop_the_run(self, cluster):
        job = job_whose_arrival_runs("import os; os._exit(1)")
        with (
            ray_pool.ray_pool(job, 1, cluster.address, 1, 1) as pool,
            pytest.raises(eulerray.RunError, match="to start"),
        ):
            list(schedule(pool, 1))

    @pytest.mark.parametrize("other", [("2.0.0", platform.python_version()), (ray.__version__, "3.0.0")])
    def test_another_version_of_ray_or_python_is_refused_with_the_way_out(self, cluster, other, monkeypatch):
        monkeypatch.setattr(ray._private.utils, "compute_version_info", lambda: other)
        with pytest.raises(
            eulerray.RunError, match=rf"(?s)Ray: {other[0]}\s+Python: {other[1]}.*Install the cluster's"
        ):
            eulerray.sample(GRAPH, address=cluster.address)
        assert not ray.is_initialized()

    def test_an_open_client_connection_is_refused_with_the_way_out(self, bare_head):
        port = runs.free_port()
        serve = ["-m", "ray.util.client.server", "--mode=legacy", "--host=127.0.0.1", f"--port={port}"]
        program = (
            f"import eulerray, ray; ray.init('ray://127.0.0.1:{port}')\n"
            "eulerray.sample(eulerray.Graph.from_arcs([0], [0]), backend='ray')"
        )
        with psutil.Popen([sys.executable, *serve, "--address", bare_head.address]) as server:
            try:
                wait_until(lambda: any(link.laddr.port == port for link in server.net_connections()))
                client = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300)
            finally:
                server.kill()
        assert re.search(r"RunError: Ray Client.*ray job submit", client.stderr), client.stderr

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
