"""A signal counts as one, whatever a library makes of the exception that it raises."""

import subprocess
import sys

import pytest

from tests.support import runs

# Ray's compiled code answers with a SystemError, but only if the signal comes at the right moment.
SAMPLE_IN_A_LIBRARY = """
import signal
from eulerray.cli import main
from eulerray.runners import writing

def library(*_):
    try:
        signal.raise_signal(signal.{stop})
    except BaseException:
        {answer}

writing.fill_corpus = library
main()
"""


@pytest.mark.parametrize(
    ("stop", "answer"),
    [("SIGINT", "raise SystemError"), ("SIGTERM", "raise OSError"), ("SIGTERM", "raise SystemExit(1)")],
)
def test_a_library_cannot_turn_a_signal_into_a_failure(graph_file, tmp_path, stop, answer):
    script = SAMPLE_IN_A_LIBRARY.format(stop=stop, answer=answer)
    arguments = runs.sample_command(graph_file, tmp_path / "out", n=1)
    command = [sys.executable, "-c", script, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=False)
    assert result.returncode == 130, result.stderr
    assert result.stderr.endswith("Finished shards are kept. The same command draws the rest.\ninterrupted\n")
