"""The files that describe clusters, which cannot be run here, agree with Ray and with each other."""

import ast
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


# From `RayJobSpec` and the types below it in KubeRay's ray-operator/apis/ray/v1, as far as we use them.
# Kubernetes drops or refuses any other field. A name with a star is required.
POD = {"spec*": {"serviceAccountName": str, "containers*": [{"name*": str, "image*": str, "resources": dict}]}}
RAY_JOB_SPEC = {
    "entrypoint": str,
    "runtimeEnvYAML": str,
    "backoffLimit": int,
    "shutdownAfterJobFinishes": bool,
    "rayClusterSpec": {
        "rayVersion": str,
        "authOptions": {"mode": str},
        "enableInTreeAutoscaling": bool,
        "headGroupSpec*": {"rayStartParams": {"num-cpus": str}, "template*": POD},
        "workerGroupSpecs": [
            {
                "groupName*": str,
                "replicas": int,
                "minReplicas*": int,
                "maxReplicas*": int,
                "rayStartParams": {},
                "template*": POD,
            }
        ],
    },
}


def fits(value, shape):
    if isinstance(shape, list):
        return isinstance(value, list) and all(fits(item, shape[0]) for item in value)
    if isinstance(shape, dict):
        fields = {name.rstrip("*"): inner for name, inner in shape.items()}
        required = {name[:-1] for name in shape if name.endswith("*")}
        return required <= value.keys() <= fields.keys() and all(fits(value[name], fields[name]) for name in value)
    return type(value) is shape


def test_the_rayjob_has_kuberays_fields_and_asks_for_a_token():
    spec = yaml.safe_load((ROOT / "jobs/rayjob.yaml").read_text())["spec"]
    assert fits(spec, RAY_JOB_SPEC)
    assert not fits({**spec, "authOptions": {"mode": "token"}}, RAY_JOB_SPEC)
    assert spec["rayClusterSpec"]["authOptions"] == {"mode": "token"}


@pytest.mark.parametrize("script", sorted(ROOT.glob("jobs/*.py")), ids=lambda script: script.name)
def test_scripts_that_users_copy_use_only_public_names(script):
    nodes = list(ast.walk(ast.parse(script.read_text())))
    names = [ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)]
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            names += [f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for alias in node.names]
    assert {name.split(".")[1] for name in names if name.startswith("eulerray.")} <= set(eulerray.__all__)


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
