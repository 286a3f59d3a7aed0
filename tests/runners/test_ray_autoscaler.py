"""A job under Ray's real autoscaler, whose `fake_multinode` provider starts nodes as processes of this machine.

Ray's `AutoscalingCluster` sets up the same, but first ends every other Ray on the machine.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from ray.autoscaler._private.fake_multi_node import node_provider as fake

from tests.support import runs
from tests.support.clusters import ray_environment
from tests.support.commands import wait_until
from tests.support.runs import free_port

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.xdist_group("ray jobs")
SETTINGS = {
    "RAY_FAKE_CLUSTER": "1",
    "RAY_enable_autoscaler_v2": "1",
    "AUTOSCALER_UPDATE_INTERVAL_S": "1",
    "RAY_NODE_TYPE_NAME": fake.FAKE_HEAD_NODE_TYPE,
    "RAY_CLOUD_INSTANCE_ID": fake.FAKE_HEAD_NODE_ID,
    "RAY_OVERRIDE_NODE_ID_FOR_TESTING": fake.FAKE_HEAD_NODE_ID,
}


def configure(folder, address, idle_minutes):
    """One worker at most. The autoscaler reads the file anew at each turn."""
    # By its own name, the provider needs a file of defaults that Ray's wheel lacks.
    provider = {"type": "external", "module": "tests.support.ray_nodes.Provider", "gcs_address": address}
    provider |= dict.fromkeys(["use_node_id_as_ip", "disable_node_updaters", "disable_launch_config_check"], True)
    config = {
        "cluster_name": "test",
        "provider": provider,
        **{f"{kind}_commands": [] for kind in ("setup", "head_setup", "worker_setup", "worker_start_ray")},
        "cluster_synced_files": [],
        "file_mounts": {},
        "max_workers": 1,
        "idle_timeout_minutes": idle_minutes,
        "head_node_type": fake.FAKE_HEAD_NODE_TYPE,
        "available_node_types": {
            fake.FAKE_HEAD_NODE_TYPE: {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
            "worker": {"resources": {"CPU": 1, "memory": 2**31}, "node_config": {}, "min_workers": 0},
        },
    }
    (folder / "draft").write_text(json.dumps(config))
    (folder / "draft").replace(folder / "autoscaler.json")


@pytest.fixture
def head(tmp_path):
    """The process of a head without CPUs. RAY_ADDRESS names it."""
    port = free_port()
    configure(tmp_path, f"127.0.0.1:{port}", idle_minutes=10)  # or a slow node is ended before its actor starts
    command = [sys.executable, "-m", "tests.support.ray_nodes", "start", "--head", "--block", "--num-cpus=0"]
    command += ["--autoscaling-config=autoscaler.json", "--include-dashboard=false", f"--port={port}"]
    command += [f"--ray-client-server-port={free_port()}", "--min-worker-port=0", "--max-worker-port=0"]
    with ray_environment(tmp_path) as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        folder = Path(os.environ["RAY_TMPDIR"], "ray")
        with subprocess.Popen(command, cwd=tmp_path, env=os.environ | SETTINGS) as head:
            try:
                wait_until(lambda: head.poll() is not None or (folder / "ray_current_cluster").exists())
                assert head.poll() is None
                patch.setenv("RAY_ADDRESS", f"127.0.0.1:{port}")
                yield head
            finally:
                started = runs.descendants(head.pid) if head.poll() is None else []
                head.terminate()
                head.wait()
                for process in started:
                    with suppress(psutil.Error):
                        process.kill()
                for log in folder.glob("session_latest/logs/monitor.*"):  # shown if the test fails
                    print(*(line for line in log.open() if " util.py:" not in line), sep="")


def worker_nodes(head):
    """Their raylets, which the autoscaler's process starts."""
    time.sleep(0.2)  # looking is costly
    raylets = runs.descendants(head.pid, named="raylet/raylet ")
    return {raylet for raylet in raylets if raylet not in psutil.Process(head.pid).children()}


def test_the_autoscaler_adds_a_node_replaces_it_when_it_is_lost_and_ends_it(head, graph_file, tmp_path, unbroken):
    assert not worker_nodes(head)
    out = tmp_path / "out"
    command = [sys.executable, ROOT / "jobs/sample.py", *map(str, runs.sample_command(graph_file, out)[1:])]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as job:
        try:
            wait_until(lambda: runs.shards(out) or job.poll() is not None or head.poll() is not None)
            with runs.paused(job):
                [first] = worker_nodes(head)
                runs.kill_all([*first.children(), first])
            wait_until(lambda: worker_nodes(head) - {first})
            said = job.communicate(timeout=300)[1]
        finally:
            job.kill()
    assert job.returncode == 0, said
    assert "will run again" in said
    assert (runs.stored(out) == unbroken).all()
    configure(tmp_path, os.environ["RAY_ADDRESS"], idle_minutes=0.02)
    wait_until(lambda: not worker_nodes(head))
    assert head.poll() is None
