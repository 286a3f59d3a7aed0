import pytest
from hypothesis import HealthCheck, settings

from eulerray.cli import app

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
