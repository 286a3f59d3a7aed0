"""Whatever an argument is, a call works or raises our own error."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import count, product

import numpy as np
import pandas as pd
import pytest

import eulerray
from eulerray.api.keywords import Keywords
from tests.support.graphs import LOPSIDED

HUGE = 10**5000
ODD = [None, True, -1, 0, 1.5, np.nan, 1j, 2**63, HUGE, -HUGE, Fraction(1, HUGE), Decimal("0.1"), np.uint64(2**63)]
ODD += ["", b"x", [], [HUGE], ([],), {}, np.ones(2), np.array(1), object(), len, lambda: 0, pd.NA]


def second_arc(tours):
    return tours[:, 1]


@pytest.mark.parametrize("name", ["sample", "iter_tours", "map_tours", "write_corpus", "all_tours", "Corpus", "map"])
def test_no_argument_raises_a_raw_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    corpus, folders = eulerray.write_corpus(LOPSIDED, "stored", 2, method="exact"), map(str, count())
    request, sampling = {"graph": LOPSIDED, "n": 2, "method": "exact"}, ["graph", "n", *Keywords.__annotations__]

    def write_anew(**arguments):
        eulerray.write_corpus(**{"path": next(folders), **arguments})

    call, sound, keywords = {
        "sample": (eulerray.sample, request, sampling),
        "iter_tours": (lambda **arguments: list(eulerray.iter_tours(**arguments)), request, sampling),
        "map_tours": (eulerray.map_tours, {"function": second_arc, **request}, ["function", *sampling]),
        "write_corpus": (write_anew, request, ["path", *sampling]),
        "all_tours": (eulerray.all_tours, {"graph": LOPSIDED}, ["graph", "start", "trail", "distinct"]),
        "Corpus": (eulerray.Corpus, {"path": "stored"}, ["path", "partial"]),
        "map": (corpus.map, {"function": second_arc}, ["function", "workers", "backend", "address", "progress"]),
    }[name]
    call(**sound)
    for keyword, value in product(keywords, ODD):
        with suppress(eulerray.InputError):
            call(**{**sound, keyword: value})


def test_the_graph_of_a_sequence_takes_any_start_and_trail_alike(tmp_path):
    (tmp_path / "s.fa").write_text(">s\nACGACA\n")
    graph = eulerray.sequence_graph(tmp_path / "s.fa", 2)
    for keyword, value in product(["start", "trail"], ODD):
        with suppress(eulerray.InputError):
            eulerray.sample(graph, method="exact", **{keyword: value})
        with suppress(eulerray.InputError):
            eulerray.all_tours(graph, **{keyword: value})


@pytest.mark.parametrize("n", [2**40, 2**63 - 1, np.int64(2**62)])
def test_a_number_of_tours_that_fits_nowhere_is_refused(n):
    for call in (
        lambda: eulerray.sample(LOPSIDED, n, method="exact"),
        lambda: eulerray.map_tours(second_arc, LOPSIDED, n, method="exact", workers=1),
    ):
        with pytest.raises(eulerray.InputError, match="of memory"):
            call()
    assert len(next(eulerray.iter_tours(LOPSIDED, n, method="exact", workers=1)))


def test_an_index_of_any_kind_gives_a_tour_or_a_clear_error(tmp_path):
    corpus = eulerray.write_corpus(LOPSIDED, tmp_path, 200, method="exact")
    assert corpus.vertices(np.int8(-1)) == corpus.vertices(np.uint64(199))
    for call, value in product([corpus.vertices, corpus.sequence], ODD):
        with suppress(eulerray.InputError, IndexError):
            call(value)
