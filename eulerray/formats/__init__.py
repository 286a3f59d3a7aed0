"""Files and other libraries' objects, read as graphs."""

import sys

import pyarrow as pa
from pyarrow import csv

from eulerray.errors import FormatError
from eulerray.graph.labels import number_vertices
from eulerray.graph.multigraph import Graph
from eulerray.storage import Location, Place, without_secrets


def read_graph(path: Place) -> Graph:
    """Read a CSV edge list whose header names the columns `source` and `target`."""
    name = "standard input" if path == "-" else without_secrets(path)
    try:
        file = sys.stdin.buffer if path == "-" else Location.of(path).open()
        as_text = csv.ConvertOptions(column_types={"source": pa.string(), "target": pa.string()})
        table = csv.read_csv(file, convert_options=as_text)
    except (OSError, pa.ArrowInvalid) as error:
        raise FormatError(f"cannot read {name}: {error}") from None
    if not {"source", "target"} <= set(table.column_names):
        raise FormatError(f"{name} needs a header with the columns source and target")
    others = table.drop_columns(["source", "target"])
    return Graph(*number_vertices(table["source"], table["target"]), others if others.num_columns else None, name)
