import os
import pty
import re
import subprocess
import sys

import pytest

import eulerray
from eulerray.cli import messages
from tests.support import commands, runs


def rows(text):
    return [line.split("\t") for line in text.splitlines()]


def modules_loaded_by(*arguments):
    program = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import eulerray.__main__"
    printed = subprocess.check_output([sys.executable, "-c", program, *map(str, arguments)], text=True)
    return set(printed.splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    assert not modules_loaded_by("--help") & {"numpy", "numba", "pyarrow", "ray", "scipy"}


def test_a_small_sample_loads_neither_ray_nor_pandas(graph_file):
    assert not modules_loaded_by("sample", graph_file) & {"ray", "pandas", "networkx", "matplotlib"}


def test_a_corpus_is_written_and_verified_without_pandas(graph_file, tmp_path):
    assert "pandas" not in modules_loaded_by("sample", graph_file, "--method", "exact", "-o", tmp_path / "out")
    assert "pandas" not in modules_loaded_by("verify", tmp_path / "out")


def test_printing_the_corpus_and_python_agree(cli, graph_file, tmp_path):
    graph = eulerray.read_graph(graph_file)
    tours = eulerray.sample(graph, 3, seed=5, start="21")
    request = ["sample", graph_file, "-n", 3, "--seed", 5, "--start", 21]
    assert rows(cli(*request).out) == [graph.vertices(tour) for tour in tours]
    assert rows(cli(*request, "--print", "arcs").out) == tours.astype(str).tolist()
    assert cli(*request, "-o", tmp_path / "out").out == ""
    assert cli("show", tmp_path / "out").out == cli(*request).out
    for chosen, expected in [("1", tours[1:2]), ("-1", tours[2:]), ("1:", tours[1:]), (":99", tours)]:
        shown = cli("show", tmp_path / "out", "--tours", chosen, "--print", "arcs").out
        assert rows(shown) == expected.astype(str).tolist()
    for chosen in ("3", "-4", "3:5", "a", "", "1:2:3"):
        with pytest.raises(eulerray.InputError):
            cli("show", tmp_path / "out", "--tours", chosen)


def test_a_seed_that_was_not_given_is_reported_and_replays(cli, graph_file):
    first = cli("sample", graph_file)
    again = cli("sample", graph_file, "--seed", re.search(r"seed (\d+)", first.err)[1])
    assert (again.out, "seed" in again.err) == (first.out, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sample", "no-such-file.csv"], "no-such-file.csv"),
        (["sample", "-"], "has no Eulerian tour"),
        (["sample", "-", "--method", "guess"], "guess"),
        (["show", "."], "not a corpus"),
    ],
)
def test_mistakes_exit_with_2(arguments, cause, tmp_path):
    result = commands.eulerray(*arguments, status=2, input="source,target\na,b\n", cwd=tmp_path)
    assert cause in result.stderr
    assert result.stdout == ""


def test_a_closed_pipe_ends_quietly(graph_file):
    with commands.start("sample", graph_file, "-n", 10**7, "--seed", 1, "--method", "exact", "--workers", 2) as run:
        assert run.stdout.readline()
        workers = runs.descendants(run.pid)
        run.stdout.close()
        assert [line for line in run.stderr if not re.match(r" *\d+%|Compiling", line)] == []
    assert run.returncode == 0
    runs.wait_until_ended(workers)


def test_a_terminal_gets_a_bar_with_the_time_left(graph_file, tmp_path):
    ours, theirs = pty.openpty()
    command, shown = runs.sample_command(graph_file, tmp_path / "out", n=10**6), b""
    with commands.start(*command, "--workers", 1, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as run:
        os.close(theirs)
        while b" left" not in shown:
            shown += os.read(ours, 4096)
        run.terminate()
    os.close(ours)
    assert "━" in shown.decode(errors="ignore")


def test_anything_else_gets_plain_lines(capsys, monkeypatch):
    moments = iter([0, 1, 1, 11, 11])
    monkeypatch.setattr(messages, "time", type("Clock", (), {"monotonic": moments.__next__}))
    with messages.progress_display("tours") as progress:
        progress(0.1, 0)
        progress(0.3, 1500)
    assert capsys.readouterr().err == " 30%  1,500 tours, 35.0 s left\n"


def test_a_command_does_not_append_to_its_input(graph_file):
    before = graph_file.read_bytes()
    with graph_file.open("ab") as file:
        result = commands.eulerray(
            "sample", graph_file, status=2, capture_output=False, stdout=file, stderr=subprocess.PIPE
        )
    assert "standard output is the input" in result.stderr
    assert graph_file.read_bytes() == before


def test_nor_does_its_message_land_in_the_input(graph_file):
    before = graph_file.read_bytes()
    with graph_file.open("ab") as file, graph_file.open("rb") as piped:
        commands.eulerray("count", "-", status=2, capture_output=False, stdin=piped, stdout=file, stderr=file)
    assert graph_file.read_bytes() == before
