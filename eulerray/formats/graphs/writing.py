"""A graph as an edge table that reads back as the same graph."""

import re
import sys
import unicodedata
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from eulerray.base.errors import OptionError
from eulerray.base.storage import Place, without_secrets
from eulerray.base.text import printable, quoted
from eulerray.formats.compression import COMPRESSORS
from eulerray.formats.graphs.edge_list.cells import BLANKS
from eulerray.formats.graphs.formulas import disarmed
from eulerray.formats.streams import create_output
from eulerray.graph.arrow import from_texts, is_text
from eulerray.graph.columns import distinct_names
from eulerray.graph.edges import said_undirected
from eulerray.graph.multigraph import Graph

_UNWRITTEN = {".graphml", ".xml", ".gexf", ".gml", ".dot", ".gv", ".mtx", ".gfa", ".xlsx", ".ods", ".json", ".zip"}


def write_graph(graph: Graph, place: Place, *, protect: Place | None = None) -> None:
    """CSV or, as the suffix says, TSV or Parquet; compressed if a further suffix says so."""
    table = graph.to_table().drop_columns("arc").replace_schema_metadata()
    # The arcs are directed, whatever a column says of the edges that they came from.
    table = table.rename_columns(
        distinct_names(name + "_" * _calls_undirected(name, table[name]) for name in table.column_names)
    )
    *_, before, suffix = "", "", *re.findall(r"\.\w+(?=(?:\.\w+)?$)", without_secrets(place).lower())
    suffix = before if suffix in COMPRESSORS else suffix
    if suffix in _UNWRITTEN:
        raise OptionError(f"cannot write {suffix} files; choose .csv, .tsv or .parquet")
    with create_output(place, protect=protect) as file:
        if suffix in (".parquet", ".pq"):
            import pyarrow.parquet as pq

            pq.write_table(table, file, compression="zstd")
        else:
            _check_labels(graph.label_array)
            _write_text(table, file, "\t" if suffix == ".tsv" else ",", place == "-" and sys.stdout.isatty())


def _calls_undirected(name: str, column: pa.ChunkedArray) -> bool:
    if name.strip(BLANKS).lower() != "type" or not is_text(column):
        return False
    return said_undirected("type", pc.utf8_trim(column.drop_null(), BLANKS)) is not None


def _check_labels(labels: pa.Array) -> None:
    if is_text(labels):
        for label in labels.filter(pc.invert(pc.match_substring_regex(labels, "^[!-~]+$"))).to_pylist():
            if not label or "\r" in label or label != unicodedata.normalize("NFC", label.strip(BLANKS)):
                raise OptionError(f"the label {quoted(label)} would not read back from text; write a .parquet file")


def _write_text(table: pa.Table, file: BinaryIO, separator: str, to_terminal: bool) -> None:
    names = disarmed(from_texts(table.column_names)).to_pylist()
    columns = [disarmed(column) if is_text(column) else column for column in map(_writable, table.columns)]
    if to_terminal:
        names, columns = list(map(printable, names)), [_escaped(c) if is_text(c) else c for c in columns]

    # The header is written as a row, since older versions of Arrow always quote theirs.
    for part in ([from_texts([name]) for name in names], columns):
        awkward = (
            pc.any(pc.match_substring_regex(text, r'[,"\t\r\n]|^[#%]')).as_py() for text in filter(is_text, part)
        )
        quoting = "needed" if any(awkward) else "none"  # Arrow quotes all text or none
        options = csv.WriteOptions(include_header=False, delimiter=separator, quoting_style=quoting)
        csv.write_csv(pa.Table.from_arrays(part, names), file, options)


def _writable(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if is_text(column) or pa.types.is_primitive(column.type) or pa.types.is_decimal(column.type):
        return column
    return from_texts("" if value is None else str(value) for value in column.to_pylist())


def _escaped(column: pa.ChunkedArray) -> pa.Array:
    return from_texts(printable(text or "") for text in column.to_pylist())
