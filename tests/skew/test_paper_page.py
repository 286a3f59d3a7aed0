"""docs/paper.md: its tables are current, its families are what it says, and the tests that it names exist."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial import polynomial

from benchmarks import paper_measures as measures
from benchmarks import paper_table
from benchmarks.paper_checks import breaks_pfaffian_relation
from eulerray.skew import Measure

ROOT = Path(__file__).parents[2]


def has_a_zero_in_the_right_half_plane(measure):
    """Look along the diagonal, and along some lines z = a t + i b with a > 0, for a zero with Re t > 0."""
    rng, size = np.random.default_rng(1), measure.sets.shape[1]
    lines = [(np.ones(size), np.zeros(size)), *((rng.uniform(0.5, 2, size), rng.normal(size=size)) for _ in range(3))]
    circle = np.exp(2j * np.pi * np.arange(degree := measure.sets.sum(axis=1).max() + 1) / degree)
    for slopes, offsets in lines:
        values = [np.where(measure.sets, slopes * t + 1j * offsets, 1).prod(axis=1) for t in circle]
        coefficients = np.fft.fft(values @ measure.probabilities)
        # A root of multiplicity k moves by the k-th root of the rounding.
        if polynomial.polyroots(coefficients).real.max() > 1e-2:
            return True
    return False


def test_the_command_leaves_the_page_as_it_is(tmp_path, monkeypatch):
    page, copy = paper_table.PAGE.read_text(encoding="utf-8"), tmp_path / "paper.md"
    emptied = re.sub(r"(<!-- table: \w+ -->\n)(\|.*\n)+", r"\1", page)
    assert emptied != page
    copy.write_text(emptied, encoding="utf-8")
    monkeypatch.setattr(paper_table, "PAGE", copy)
    paper_table.main()
    assert copy.read_text(encoding="utf-8") == page, "run `python -m benchmarks.paper_table`"


@pytest.mark.parametrize("family", measures.STABLE)
def test_the_stable_families_show_no_zero_and_belong_to_no_matrix(family):
    for measure in measures.STABLE[family]():
        assert not has_a_zero_in_the_right_half_plane(measure)
        assert breaks_pfaffian_relation(measure)


def test_the_control_has_a_zero_and_fails_both_conjectures():
    for measure in measures.UNSTABLE["two peaks"]():
        assert has_a_zero_in_the_right_half_plane(measure)
        assert 0 < measure.spectral_gap() < 1 / measure.sets.shape[1]
        assert measure.coupling(0) is None


def test_the_measure_of_a_matrix_keeps_the_pfaffian_relation_under_flips():
    weights = measures.weights_of(Measure.from_matrix(measures.random_matrix(7, 1, decades=3)))
    assert not breaks_pfaffian_relation(Measure.from_weights(7, {s ^ {0, 2, 3}: w for s, w in weights.items()}))


def test_the_files_and_tests_that_the_page_names_exist():
    page = paper_table.PAGE.read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)(?:::(\w+))?`", page)
    assert len(named) > 20
    for file, test in named:
        source = (ROOT / file if "tests/" in file or "benchmarks/" in file else ROOT / "eulerray" / file).read_text()
        assert not test or f"def {test}(" in source, test
