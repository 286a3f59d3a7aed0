"""Programs that read the JSON and the Parquet of 0.1.0."""

import json
import re
from pathlib import Path
from types import NoneType

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import eulerray

pytestmark = pytest.mark.usefixtures("folder")

NUMBER = int | float
METHOD = {
    **dict.fromkeys(["tours_per_chain", "chains", "workers", "memory_bytes", "disk_bytes"], int),
    **dict.fromkeys(["seconds", "core_seconds"], NUMBER),
    "obstacle": NoneType,
}
PLAN = {
    "vertices": 3,
    "arcs": 6,
    "degrees": {"least": 2, "median": 2, "most": 2},
    "tours": 1,
    "epsilon": 1e-3,
    "gadget": "butterfly",
    "method": "flip-repair",
    "switches": 3,
    "switches_by_gadget": {"butterfly": 3, "pointwise": int},
    "burn_in_steps": int,
    "thin_steps": int,
    "wilson_steps": int,
    "auto": str,
    "methods": {"flip-repair": METHOD, "exact": METHOD},
}
REPORT = {
    "verified": True,
    "shards": 2,
    "tours": 400,
    "faults": [],
    "audit": {
        "verdict": "consistent with uniform",
        "false_alarm_rate": 1e-3,
        "epsilon": 1e-3,
        "p_value": NUMBER,
        "resolution": NUMBER,
        "tests": list,
        "left_out": [],
    },
}
TEST = {"name": str, "comparisons": int, "trials": int, "p_value": NUMBER, "failed": False}
MANIFEST = {
    "format_version": int,
    "software_version": eulerray.__version__,
    "complete": True,
    "request": {
        "tours": 400,
        "seed": 1,
        "method": "flip-repair",
        "gadget": "butterfly",
        "epsilon": 1e-3,
        "start": "a",
        "trail": False,
    },
    "schedule": {
        "method": "flip-repair",
        "tours_per_chain": 200,
        "switches": 3,
        "burn_in_steps": int,
        "thin_steps": int,
    },
    "graph": {"vertices": 3, "arcs": 6, "fingerprint": str, "start_arc": 0},
}


def assert_has(value, expected, get=dict.__getitem__):
    """Each expected key is there, with that value or with one of that type. There may be more."""
    for key, wanted in expected.items():
        found = get(value, key)
        if isinstance(wanted, dict):
            assert_has(found, wanted, get)
        elif isinstance(wanted, type | type(NUMBER)):
            assert isinstance(found, wanted), key
        else:
            assert found == wanted, key


@pytest.fixture
def corpus(cli):
    cli("sample", "triangle.csv", "-n", 400, "--seed", 1, "--tours-per-chain", 200, "-o", "corpus")
    return Path("corpus")


def test_plan(cli):
    assert_has(json.loads(cli("plan", "triangle.csv", "--json").out), PLAN)


def test_verify(cli, corpus):
    report = json.loads(cli("verify", corpus, "--json").out)
    assert_has(report, REPORT)
    for test in report["audit"]["tests"]:
        assert_has(test, TEST)
    names = {"frequency of each tour", "share of the commoner tours", "last exits", "successive tours"}
    assert names <= {test["name"] for test in report["audit"]["tests"]}

    (corpus / "tours/part-000001.parquet").unlink()
    report = json.loads(cli("verify", corpus, "--json", status=1).out)
    assert_has(report, {"verified": False, "shards": 1, "tours": 200, "audit": None})
    assert {type(fault) for fault in report["faults"]} == {str}


def test_verify_on_a_few_tours(cli):
    cli("sample", "triangle.csv", "-n", 3, "--method", "exact", "-o", "corpus", "--seed", 1)
    report = json.loads(cli("verify", "corpus", "--json").out)
    assert_has(report, {"verified": True, "audit": {"verdict": "too small to tell", "epsilon": 0}})


def test_the_manifest(corpus):
    assert_has(json.loads((corpus / "manifest.json").read_text()), MANIFEST)
    assert_has(eulerray.Corpus(corpus).manifest, MANIFEST, getattr)


def test_the_tables(corpus):
    assert pq.read_schema(corpus / "graph.parquet").field("arc").type == pa.int32()
    assert pq.read_table(corpus / "graph.parquet").to_pylist()[0] == {"arc": 0, "source": "a", "target": "b"}
    assert pq.read_table(corpus / "tours").num_rows == 400

    shard = pq.ParquetFile(corpus / "tours/part-000001.parquet")
    columns = {field.name: field.type for field in shard.schema_arrow}
    assert_has(columns, {"tour": pa.int64(), "chain": pa.int64(), "arcs": pa.list_(pa.int32())})
    assert_has(shard.read().to_pylist()[0], {"tour": 200, "chain": 1, "arcs": eulerray.Corpus(corpus)[200].tolist()})
    assert re.fullmatch(rb"eulerray-crc32:[0-9a-f]{8}", shard.metadata.metadata[b"eulerray.checksum"])
    assert b"eulerray.shard" in shard.metadata.metadata
