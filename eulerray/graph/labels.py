"""From vertex labels to vertex numbers."""

from collections.abc import Callable, Hashable, Iterable, Sized
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from eulerray.base.arrays import INDEX_LIMIT, Ints
from eulerray.base.errors import FormatError, TooLargeError
from eulerray.graph.arrow import from_numpy, from_texts, is_text, to_numpy

Labels: TypeAlias = "pa.Array | list[Any]"  # Arrow for whole numbers and text, a list for the rest

_MANY_ENDS = 1_000_000  # from here on, a kernel is worth loading
_TIMES = (np.datetime64, np.timedelta64)


def number_vertices(
    tails: Iterable[Hashable], heads: Iterable[Hashable], where: Callable[[int], str] = "arc {}".format
) -> tuple[Ints, Ints, Labels]:
    """Number the labels in order of appearance, tails before heads. `where` names an arc in a message."""
    tail_labels, head_labels = _column(tails), _column(heads)
    arcs = len(tail_labels)
    if arcs != len(head_labels):
        raise FormatError(f"every arc needs both ends, but there are {arcs:,} tails and {len(head_labels):,} heads")
    if not arcs:
        raise FormatError("the graph has no arcs")
    if isinstance(tail_labels, list) or isinstance(head_labels, list) or tail_labels.type != head_labels.type:
        numbers, labels = _number_objects(_as_list(tail_labels) + _as_list(head_labels))
    else:
        numbers, labels = _number_column(pa.chunked_array(tail_labels.chunks + head_labels.chunks))
    if numbers.min() < 0:
        end, arc = divmod(int(numbers.argmin()), arcs)
        raise FormatError(f"{where(arc)} has no {'head' if end else 'tail'}")
    return numbers[:arcs], numbers[arcs:], labels


def as_arrow(labels: Labels) -> pa.Array:
    """Labels as a table can hold them: whole numbers and text as they are, anything else as distinct text."""
    if not isinstance(labels, list):
        return labels
    if all(type(label) is int and abs(label) < 2**63 for label in labels):
        return from_numpy(np.array(labels, np.int64))
    for spell in (_text, repr):
        texts = [spell(label) for label in labels]
        if len(set(texts)) == len(texts):
            return from_texts(texts)
    return from_texts(f"{label!r} #{vertex}" for vertex, label in enumerate(labels))


def _text(label: Any) -> str:
    """A time is spelt alike whether NumPy or Python holds it."""
    if isinstance(label, np.datetime64) and isinstance(label.item(), int) and label == label.astype("M8[us]"):
        label = label.astype("M8[us]")
    return str(label.item() if isinstance(label, _TIMES) and not isinstance(label.item(), int) else label)


def _column(values: Any) -> "pa.ChunkedArray | list[Any]":
    try:
        too_many = isinstance(values, Sized) and getattr(values, "shape", None) != () and len(values) >= INDEX_LIMIT
    except OverflowError:
        too_many = True
    if too_many:
        raise TooLargeError(f"the graph has too many arcs; arc ids must stay below {INDEX_LIMIT:,}")
    if hasattr(values, "__array__") and not isinstance(values, pa.Array | pa.ChunkedArray):
        array = np.asarray(values)
        if array.ndim != 1:
            raise FormatError(f"tails and heads must have one dimension, not the shape {array.shape}")
        if array.dtype.kind in "mM":  # `tolist` would give nanoseconds as integers
            own = list(values)  # in which Polars rounds them off
            return own if len(set(own)) >= len(np.unique(array)) else list(array)
        if array.dtype.kind not in "iuU":
            return list(array.tolist())
        values = from_texts(array.tolist()) if array.dtype.kind == "U" else from_numpy(array)
    if isinstance(values, pa.Array):
        values = pa.chunked_array([values])
    if isinstance(values, pa.ChunkedArray):
        return values if pa.types.is_integer(values.type) or is_text(values) else values.to_pylist()
    if not isinstance(values, Iterable):
        raise FormatError(f"tails and heads must be sequences of labels, not {type(values).__name__}")
    return list(values)


def _as_list(labels: "pa.ChunkedArray | list[Any]") -> list[Any]:
    return labels if isinstance(labels, list) else list(labels.to_pylist())


def _number_column(ends: pa.ChunkedArray) -> tuple[Ints, pa.Array]:
    """Missing values get the number -1."""
    if len(ends) >= _MANY_ENDS and is_text(ends) and not ends.null_count:
        from eulerray.graph.interning import number_texts

        if numbered := number_texts(ends):
            return numbered
    encoded = ends.dictionary_encode()
    indices = pa.chunked_array([chunk.indices for chunk in encoded.chunks])
    return to_numpy(indices.fill_null(-1) if indices.null_count else indices), encoded.chunks[-1].dictionary


def _number_objects(ends: list[Any]) -> tuple[Ints, list[Any]]:
    """Missing values get the number -1."""
    numbers: dict[Any, int] = {}
    try:
        numbered = [-1 if _is_missing(end) else numbers.setdefault(end, len(numbers)) for end in ends]
    except TypeError as error:
        raise FormatError(f"vertex labels must be hashable: {error}") from None
    labels = [x.item() if isinstance(x, np.generic) and not isinstance(x, _TIMES) else x for x in numbers]
    return np.array(numbered, np.int32), labels


def _is_missing(label: Any) -> bool:
    # NaN differs from itself, and pandas' NA will not say.
    differs = label != label
    return label is None or differs is True or differs is np.True_ or type(label).__name__ == "NAType"
