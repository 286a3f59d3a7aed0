"""The files that describe clusters, which cannot be run here, agree with Ray and with each other."""

import re
from pathlib import Path

import pytest
import yaml

import eulerray

ROOT = Path(__file__).parents[1]
RAY = re.search(r"^ray==(.+)$", (ROOT / "constraints.txt").read_text(), re.MULTILINE)[1]


def test_cluster_yaml_passes_rays_validation():
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = prepare_config(yaml.safe_load((ROOT / "cluster.yaml").read_text()))
    validate_config(config)
    with pytest.raises(Exception, match="max_wrokers"):
        validate_config({**config, "max_wrokers": 1})

    worker = config["available_node_types"]["worker"]["node_config"]
    assert worker["InstanceMarketOptions"] == {"MarketType": "spot"}
    assert worker["IamInstanceProfile"]
    assert config["provider"]["cache_stopped_nodes"] is False
    assert "--dashboard-host=127.0.0.1" in config["head_start_ray_commands"][-1]
    assert f":{RAY}-" in config["docker"]["image"]
    for commands in (config["head_setup_commands"], config["worker_setup_commands"]):
        assert f"ray[default]=={RAY}" in commands[0]
        assert "http" not in " ".join(commands)  # no nightly build


def test_the_rayjob_runs_our_entry_point_on_the_pinned_versions():
    job, dockerfile = yaml.safe_load((ROOT / "jobs/rayjob.yaml").read_text()), (ROOT / "jobs/Dockerfile").read_text()
    assert (job["apiVersion"], job["kind"]) == ("ray.io/v1", "RayJob")
    spec, cluster = job["spec"], job["spec"]["rayClusterSpec"]
    folder = re.search(r"WORKDIR (.+)", dockerfile)[1]
    assert (ROOT / Path(spec["entrypoint"].split()[1]).relative_to(folder)).is_file()
    assert "env_vars" in yaml.safe_load(spec["runtimeEnvYAML"])
    assert cluster["rayVersion"] == RAY
    assert f"FROM rayproject/ray:{RAY}-" in dockerfile
    for group in [cluster["headGroupSpec"], *cluster["workerGroupSpecs"]]:
        assert group["template"]["spec"]["containers"][0]["image"].endswith(f":{eulerray.__version__}")
