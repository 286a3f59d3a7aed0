"""Between a matrix of tours and the rows of a shard."""

import numpy as np
import pyarrow as pa
import pytest

from eulerray.corpus.shards import SCHEMA, as_table, tours_in

TOURS = np.array([[0, 1, 2], [0, 2, 1]], np.int32)


def test_rows_in_several_chunks_and_slices_come_back():
    table = pa.concat_tables([as_table(4, 7, TOURS), as_table(6, 7, TOURS)]).slice(1)
    assert tours_in(table, 5, 7, 3).tolist() == [[0, 2, 1], [0, 1, 2], [0, 2, 1]]


@pytest.mark.parametrize(
    ("column", "values", "message"),
    [
        ("tour", [1, 0], "numbered wrongly"),
        ("tour", [None, 1], "numbered wrongly"),
        ("chain", [0, 1], "numbered wrongly"),
        ("chain", [0, None], "numbered wrongly"),
        ("arcs", [[0, 1], [2, 0, 2, 1]], "does not have 3 arcs"),
        ("arcs", [[None, 1, 2], [0, 2, 1]], "does not have 3 arcs"),
        ("arcs", [None, [0, 2, 1]], "does not have 3 arcs"),
    ],
)
def test_malformed_rows_are_refused(column, values, message):
    """The buffer holds a zero under a null, which must not pass for one."""
    table = pa.table(as_table(0, 0, TOURS).to_pydict() | {column: values}, schema=SCHEMA)
    with pytest.raises(ValueError, match=message):
        tours_in(table, 0, 0, 3)
