"""Real Ray clusters on this machine."""

import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import ray
from ray.cluster_utils import Cluster

from eulerray.base import kernel_cache
from eulerray.runners.ray import embedded
from tests.support.ray_nodes import agent_ports_chosen
from tests.support.runs import free_port


@contextmanager
def ray_environment(home):
    (home / "ray_bootstrap_config.yaml").write_text("{}")  # keeps Ray from asking the clouds where it is
    scratch = tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True)  # sockets need a short path
    with pytest.MonkeyPatch.context() as patch, scratch:
        patch.setenv("RAY_TMPDIR", scratch.name)  # a job joins the newest head there, which must not be another test's
        patch.setenv("NUMBA_CACHE_DIR", str(kernel_cache._cache_folder().parent))  # for a job's copy of the checkout
        patch.setenv("HOME", str(home))
        patch.setenv("RAY_AUTH_TOKEN", "a-token-for-tests")
        patch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
        patch.setenv("RAY_health_check_initial_delay_ms", "0")  # so that a killed node is soon missed
        patch.setenv("RAY_health_check_period_ms", "300")
        try:
            yield patch
        finally:
            ray.shutdown()
            embedded._forget_token()


@contextmanager
def started_head(home, num_cpus, takes_jobs=False):
    options = {"num_cpus": num_cpus, "include_dashboard": takes_jobs, "dashboard_port": free_port()}
    with ray_environment(home), agent_ports_chosen():
        cluster = Cluster(initialize_head=True, head_node_args=options)
        try:
            yield cluster
        finally:
            ray.shutdown()
            cluster.shutdown()
