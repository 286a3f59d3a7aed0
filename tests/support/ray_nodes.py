"""Ray nodes that start on a busy machine too. Run as a program, this is the command `ray` with such nodes."""

import re
from contextlib import contextmanager
from unittest.mock import patch

from ray._private.parameter import RayParams
from ray._private.services import start_ray_process
from ray.autoscaler._private.fake_multi_node.node_provider import FakeMultiNodeProvider

from tests.support.runs import free_port

AGENT_PORTS = ["dashboard_agent_listen_port", "metrics_agent_port", "metrics_export_port", "runtime_env_agent_port"]


@contextmanager
def agent_ports_chosen():
    """A raylet that has to learn its agents' ports from them ends if they take 15 seconds to load."""

    def with_ports(**options):
        return RayParams(**options | {name: free_port() for name in AGENT_PORTS})

    def start(command, *arguments, **options):
        if port := re.search(r"--listen-port=(\d+)", " ".join(command)):  # the one that Ray does not pass on
            command = [*command, f"--dashboard_agent_listen_port={port[1]}"]
        return start_ray_process(command, *arguments, **options)

    with patch("ray._private.parameter.RayParams", with_ports), patch("ray._private.services.start_ray_process", start):
        yield


class Provider(FakeMultiNodeProvider):
    def create_node_with_resources_and_labels(self, node_config, tags, count, resources, labels):
        # The autoscaler must know a node's memory to choose it for our actors, but this provider refuses the figure.
        resources = {name: amount for name, amount in resources.items() if name != "memory"}
        with agent_ports_chosen():
            return super().create_node_with_resources_and_labels(node_config, tags, count, resources, labels)


if __name__ == "__main__":
    from ray.scripts.scripts import main

    with agent_ports_chosen():
        main()
