import numpy as np
import pyarrow as pa
import pytest

from eulerray import Graph
from eulerray.graph import interning, labels
from tests.support.arcs import arcs, pairs


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string()])
def test_numbers_are_those_of_dictionary_encoding(kind):
    texts = pa.array([f"é{number}" * (number % 4) for number in np.random.default_rng(1).integers(10**6, size=300_000)])
    texts = texts.cast(kind)
    numbers, found = interning.number_texts(pa.chunked_array([texts[:7], texts[:0], texts[7:]]))
    expected = texts.dictionary_encode()
    assert np.array_equal(numbers, expected.indices)
    assert found.equals(expected.dictionary)


def test_labels_that_share_a_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(labels, "_MANY_ENDS", 0)
    monkeypatch.setattr(interning, "_hashes", lambda piece: np.ones(len(piece), np.uint64))
    assert interning.number_texts(pa.chunked_array([["a", "b"]])) is None
    assert arcs(Graph.from_arcs(pa.array(["a", "b"]), pa.array(["b", "c"]))) == pairs("ab bc")
