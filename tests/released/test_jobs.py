"""Users' copies of the job scripts of 0.1.0, on a real head."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import eulerray
from tests.support.clusters import started_head

pytestmark = [pytest.mark.xdist_group("ray"), pytest.mark.usefixtures("folder")]

JOBS = Path(__file__).parent / "jobs"
DIGESTS = {"sample.py": "37e9c1c8824a9838", "sweep.py": "a162731c27a939cc"}


@pytest.fixture(scope="module")
def run_job(tmp_path_factory):
    def run(script, *arguments):
        command = [sys.executable, JOBS / script, *arguments]
        environment = {**os.environ, "RAY_ADDRESS": head.address}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False, timeout=400)

    with started_head(tmp_path_factory.mktemp("home"), num_cpus=1) as head:
        yield run


def test_the_copies_are_as_released():
    assert {name: hashlib.sha256((JOBS / name).read_bytes()).hexdigest()[:16] for name in DIGESTS} == DIGESTS


def test_sample(run_job, folder):
    job = run_job("sample.py", "triangle.csv", "-n", "9", "--seed", "1", "--method", "exact", "-o", folder / "out")
    assert job.returncode == 0, job.stderr
    expected = eulerray.sample(eulerray.read_graph("triangle.csv"), 9, seed=1, method="exact")
    assert (eulerray.Corpus("out")[:] == expected).all()


def test_sweep(run_job, folder):
    job = run_job("sweep.py", "path.csv", "triangle.csv", "-n", "9", "--seed", "1", "-o", folder / "out")
    assert (job.returncode, "Traceback" in job.stderr) == (1, False), job.stderr
    assert "path: error: " in job.stdout
    assert "triangle: Corpus(" in job.stdout
    assert len(eulerray.Corpus("out/triangle")) == 9
