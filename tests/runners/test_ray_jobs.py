"""The scripts of jobs/, submitted to a real head."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import ray

import eulerray
from tests.support import runs
from tests.support.clusters import started_head
from tests.support.runs import GRAPH, REQUEST, check_integrity

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.xdist_group("ray jobs")


@pytest.fixture(scope="class")
def head(tmp_path_factory):
    """One node: two on one disk would unpack a job's files over each other."""
    with started_head(tmp_path_factory.mktemp("home"), num_cpus=2, takes_jobs=True) as head:
        yield head


@pytest.fixture
def town(tmp_path):
    """Its three tours are a b c a c b a, a b c b a c a and a b a c b c a."""
    (tmp_path / "town.csv").write_text("from,to,metres\na,b,1\nb,a,1\nb,c,10\nc,b,10\nc,a,100\na,c,100\n")
    return tmp_path / "town.csv"


class TestJobs:
    @staticmethod
    def submit(head, *entry_point):
        command = ["ray", "job", "submit", "--address", f"http://{head.webui_url}"]
        command += ["--runtime-env", "jobs/runtime-env.yaml", "--", "python", *map(str, entry_point)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False, timeout=400)

    def test_the_entry_point(self, head, graph_file, tmp_path):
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
        assert check_integrity(tmp_path / "sweep" / "loops").tours == 5
        assert (runs.stored(tmp_path / "sweep" / "torus") == eulerray.sample(GRAPH, 5, seed=1, method="auto")).all()

    def test_the_patrol_maps_its_statistic(self, head, town):
        job = self.submit(head, "jobs/patrol.py", town, "a", "--cost", "metres", "-n", 900)
        assert job.returncode == 0, job.stdout + job.stderr
        [summary] = map(json.loads, re.findall(r'\{"routes".*\}', job.stdout))
        assert (summary["round"], summary["least"], summary["most"]) == (222, 111, 220)
        assert summary["mean"] == pytest.approx((111 + 200 + 220) / 3, abs=8)  # five standard errors


@pytest.mark.parametrize(
    ("arguments", "message"), [(["depot"], "no arc at a vertex depot"), (["a", "--cost", "feet"], "'feet' is none")]
)
def test_the_patrol_refuses_bad_input(town, arguments, message):
    command = [sys.executable, ROOT / "jobs/patrol.py", town, *arguments]
    job = subprocess.run(command, capture_output=True, text=True, check=False)
    assert job.returncode == 1
    assert message in job.stderr
