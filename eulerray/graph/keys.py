"""The keys by which NetworkX would tell parallel arcs apart."""

from collections import Counter

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eulerray.base.arrays import Ints


def edge_keys(tails: Ints, heads: Ints, columns: pa.Table | None) -> NDArray[np.object_]:
    """The column `key`, or each arc's place among its parallel arcs. A repeat by `balance` has its original's key."""
    names = columns.column_names if columns is not None else []
    if columns is not None and "key" in names:
        return np.fromiter(columns["key"].to_pylist(), object)
    repeats, cells = set[int](), list[list[object]]()
    if columns is not None and "repeat" in names:
        for name, column in zip(names, columns.columns, strict=True):
            if name.rstrip("_") == "repeat":
                repeats.update(arc for arc, mark in enumerate(column.to_pylist()) if mark is True or mark == "true")
            else:
                cells.append(column.to_pylist())

    keys, seen, originals = np.empty(len(tails), object), Counter[tuple[int, int]](), dict[object, int]()
    for arc, ends in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
        row = (ends, repr([column[arc] for column in cells])) if repeats else None
        if arc in repeats and row in originals:
            keys[arc] = originals[row]
        else:
            keys[arc] = seen[ends]
            originals.setdefault(row, seen[ends])
            seen[ends] += 1
    return keys
