"""Closed streams and pipes change no verdict, and show no traceback."""

import os
import subprocess

import pytest

import eulerray
from tests.support import runs
from tests.support.commands import EULERRAY
from tests.support.graphs import LOPSIDED


def into_closed_pipe(*arguments, errors_too=False, unbuffered=""):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        streams = {"stdout": pipe, "stderr": pipe if errors_too else subprocess.PIPE}
        result = subprocess.run([*EULERRAY, *arguments], env=os.environ | {"PYTHONUNBUFFERED": unbuffered}, **streams)
    assert not result.stderr
    return result.returncode


def test_a_closed_pipe_does_not_hide_a_failed_verify(tmp_path):
    eulerray.write_corpus(LOPSIDED, tmp_path, 4, seed=1, method="exact", tours_per_chain=2)
    assert into_closed_pipe("verify", tmp_path) == 0
    runs.shards(tmp_path)[0].unlink()
    assert into_closed_pipe("verify", tmp_path) == 1
    picture = ["--plot", tmp_path / "audit.png"]  # for its notice
    assert into_closed_pipe("verify", tmp_path, "--json", *picture, errors_too=True, unbuffered="1") == 1
    assert into_closed_pipe("verify", tmp_path / "absent", errors_too=True) == 2


@pytest.mark.parametrize(
    ("command", "status", "errors"),
    [
        ("--version >&-", 1, "error: standard output is closed\n"),
        ("list torus.csv --limit 1 >&-", 1, "error: standard output is closed\n"),
        ("sample torus.csv --method exact -o out <&- >&- 2>&-", 0, ""),
        ("count absent.csv 2>&-", 2, ""),
    ],
)
def test_a_closed_stream_matters_only_if_results_go_there(graph_file, command, status, errors):
    shell = ["bash", "-c", f'"$@" {command}', "-", *EULERRAY]
    result = subprocess.run(shell, cwd=graph_file.parent, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (status, "")
    assert result.stderr.endswith(errors)
    assert "Traceback" not in result.stderr
