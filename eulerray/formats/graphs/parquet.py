"""Parquet edge tables, among them a corpus's `graph.parquet`."""

import re

import numpy as np
import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.pgrouting import by_costs
from eulerray.graph.arrow import from_numpy, from_texts
from eulerray.graph.edges import Edges, Rows, check_room, check_shape
from eulerray.graph.foreign import table_edges
from eulerray.graph.matrices import matrix_edges
from eulerray.graph.multigraph import Graph


def read_parquet(data: bytes, name: str, reading: Reading) -> Edges:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        check_shape(name, file.metadata.num_columns)
        check_room(name, file.metadata.num_rows)
        table = file.read()
        table.validate(full=True)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise FormatError(f"{name} is cut short or damaged, and cannot be read as Parquet: {error}") from None
    if reading.format == "matrix":
        reading.allow_only(set(), name, "a matrix")
        return matrix_edges(_index_first(table), name)
    if reading.format == "pgrouting":
        return by_costs(table_edges(table, reading.source, reading.target, reading.multiplicity, name))
    if not _is_stored_graph(table) or (reading.source, reading.target, reading.multiplicity) != (None, None, None):
        return table_edges(table, reading.source, reading.target, reading.multiplicity, name)
    # A graph's own metadata have dotted keys. The checksum is the file's.
    pairs = (table.schema.metadata or {}).items()
    metadata = {key: value for key, value in pairs if re.fullmatch(rb"(?!eulerray\.)[a-z]+\.[a-z_]+", key)}
    graph = Graph.from_stored(table.replace_schema_metadata(metadata))
    rows = Rows(graph.tails, graph.heads, graph.label_array, graph.columns, name, graph.metadata)
    return Edges(rows, lambda arc: f"arc {arc} of {name}")


def _index_first(table: pa.Table) -> pa.Table:
    """pandas stores the labels of the rows last."""
    if not re.search(rb'"index_columns": \["', (table.schema.metadata or {}).get(b"pandas", b"")):
        return table
    labels = from_texts(map(str, table.columns[-1].to_pylist()))
    return table.remove_column(table.num_columns - 1).add_column(0, "", labels)


def _is_stored_graph(table: pa.Table) -> bool:
    ids = pa.chunked_array([from_numpy(np.arange(table.num_rows, dtype=np.int32))])
    return table.column_names[:3] == ["arc", "source", "target"] and bool(table.column(0).equals(ids))
