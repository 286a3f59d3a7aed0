"""A quick, seeded run of each parser on damaged input, and what the long run has found."""

import random

import pytest

from eulerray import InputError, read_graph
from tests.fuzz.mutations import mutated, stretched
from tests.fuzz.targets import TARGETS
from tests.support.arcs import arcs

RUNS = 200


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_gives_a_valid_result_or_our_own_error(name, tmp_path):
    target, rng = TARGETS[name], random.Random(1)
    assert all(target.run(seed, tmp_path) for seed in target.seeds)
    accepted = 0
    for run in range(RUNS):
        data = mutated(rng.choice(target.seeds), target.seeds, rng)
        try:
            accepted += target.run(data if run % 50 else stretched(data, rng, 5_000), tmp_path)
        except Exception as error:
            error.add_note(f"in run {run}, from {data!r}")
            raise
    assert accepted < RUNS


GRAPH_FINDS = [
    ("+---+---+\n│ --- ┆ --- │\n| b | c |\n| c | a |\n+---+---+\n3 rows in\n", None),
    ("# Moves\n\nProse.\n\n|:--|--:|\n| `a` | b |\n| |b || c |\n\n\n +---+---+\n| `a` | b |\n", None),
    ("source,target,a\na,-1,\n", [("a", "-1")]),
]


@pytest.mark.parametrize(("text", "expected"), GRAPH_FINDS)
def test_finds_among_graphs(text, expected, tmp_path):
    (path := tmp_path / "g").write_text(text)
    if expected:
        assert arcs(read_graph(path)) == expected
    else:
        with pytest.raises(InputError):
            read_graph(path)


def test_a_run_of_empty_lines_is_skipped_at_once_and_counted(tmp_path):
    (path := tmp_path / "g").write_text("from,to\na,b\n" + "\n" * 60_000 + "b,\n")
    with pytest.raises(InputError, match="line 60,003 of"):
        read_graph(path)
