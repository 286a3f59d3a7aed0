import os

import pytest
from hypothesis import HealthCheck, settings

import eulerray
from eulerray.cli import app
from tests.support import runs

# Ray and the S3 client contact outside addresses unless told not to. Neither is imported yet.
os.environ.pop("RAY_ADDRESS", None)
os.environ.update(
    RAY_USAGE_STATS_ENABLED="0",
    RAY_USAGE_STATS_REPORT_URL="disabled",
    RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0",
    RAY_ENABLE_UV_RUN_RUNTIME_ENV="0",
    AWS_EC2_METADATA_DISABLED="true",
)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Run a command in this process, which is quick, and return its output. Bad input raises."""

    def run(*arguments, status=0):
        assert (app([*map(str, arguments)], prog_name="eulerray", standalone_mode=False) or 0) == status
        return capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def unbroken():
    """The tours that every run in `tests.support.runs` must end with."""
    return eulerray.sample(runs.GRAPH, runs.TOURS, workers=1, **runs.REQUEST)


@pytest.fixture
def graph_file(tmp_path):
    return runs.write_graph(tmp_path)
