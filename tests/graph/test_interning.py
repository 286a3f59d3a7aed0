import numpy as np
import pyarrow as pa
import pytest

from eulerray import Graph
from eulerray.graph import interning, labels
from tests.support.arcs import arcs


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string()])
def test_numbers_are_those_of_dictionary_encoding(kind):
    texts = pa.array([f"é{number}" * (number % 4) for number in np.random.default_rng(1).integers(10**6, size=300_000)])
    texts = texts.cast(kind)
    numbers, found = interning.number_texts(pa.chunked_array([texts[:7], texts[:0], texts[7:]]))
    expected = texts.dictionary_encode()
    assert np.array_equal(numbers, expected.indices)
    assert found.equals(expected.dictionary)


def test_short_labels_are_their_own_keys():
    texts = ["", "\0", "a", "a\0", "x" * 14, "x" * 15, "x" * 14 + "y"]
    assert interning.number_texts(pa.chunked_array([texts * 2]))[0].tolist() == [*range(len(texts))] * 2


def test_long_labels_that_share_a_key_stay_apart(monkeypatch):
    one, other = "x" * 16, "y" * 16
    monkeypatch.setattr(labels, "_MANY_ENDS", 0)
    monkeypatch.setattr(interning, "_keys", lambda texts: np.ones((len(texts), 2), np.uint64))
    assert interning.number_texts(pa.chunked_array([[one, other]])) is None
    assert arcs(Graph.from_arcs(pa.array([one]), pa.array([other]))) == [(one, other)]
