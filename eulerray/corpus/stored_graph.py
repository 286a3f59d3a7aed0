"""`graph.parquet`."""

import pyarrow as pa
import pyarrow.parquet as pq

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.corpus import seal
from eulerray.corpus.layout import GRAPH, MANIFEST, published
from eulerray.corpus.manifest import REBUILD, Manifest
from eulerray.graph.multigraph import Graph


def store_graph(root: Location, graph: Graph) -> None:
    table = graph.to_table()
    with published(root, root / GRAPH) as file, seal.sealed_writer(file, table.schema) as writer:
        writer.write_table(table)


def stored_graph(root: Location, manifest: Manifest) -> Graph:
    location = root / GRAPH
    if not location.is_file():
        raise CorpusError(f"{location} is missing")
    with location.open() as file:
        if not seal.is_sealed(file):
            raise CorpusError(f"{location} is damaged: its checksum does not match")
        table = pq.ParquetFile(file).read()
    metadata = {key: value for key, value in (table.schema.metadata or {}).items() if key != seal.KEY.encode()}
    graph = Graph.from_stored(table.replace_schema_metadata(metadata))
    if graph.fingerprint != manifest.graph.fingerprint:
        raise CorpusError(f"{location} is not the graph that the manifest names")
    check_size(root, manifest, graph.num_arcs)
    return graph


def check_size(root: Location, manifest: Manifest, arcs: int) -> None:
    """Of the graph with the manifest's fingerprint. No stamp covers it."""
    if arcs != manifest.graph.arcs:
        stated = f"it speaks of {manifest.graph.arcs:,} arcs, and its graph has {arcs:,}"
        raise CorpusError(f"{root / MANIFEST} has changed: {stated}. {REBUILD}")


def changed_columns(stored: Graph, graph: Graph) -> list[str]:
    """The columns in which two graphs with the same arcs differ."""
    if stored.columns is None and graph.columns is None:
        return []
    there, here = (
        dict(zip(t.column_names[3:], t.columns[3:], strict=True)) for t in (stored.to_table(), graph.to_table())
    )
    return [name for name in there | here if not (name in there and name in here and _alike(there[name], here[name]))]


def _alike(one: pa.ChunkedArray, other: pa.ChunkedArray) -> bool:
    """Failing equality, as text: Parquet changes some types, and NaN equals nothing."""
    return one.equals(other) or all(str(a) == str(b) for a, b in zip(one, other, strict=True))
