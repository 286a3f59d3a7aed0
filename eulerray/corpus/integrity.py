"""Checking a corpus: its checksums, its completeness, and that every row is a tour of its graph."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyarrow.parquet as pq

from eulerray.base.arrays import Ints, Longs
from eulerray.base.errors import InputError
from eulerray.base.kernel import kernel
from eulerray.base.storage import Location, Place
from eulerray.base.text import quoted
from eulerray.corpus.layout import TOURS, shard_location
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.reader import tours_in
from eulerray.corpus.shards import list_shards, shard_fault
from eulerray.corpus.stored_graph import stored_graph
from eulerray.graph.euler import Eulerian, eulerian
from eulerray.graph.multigraph import Graph


@dataclass
class Integrity:
    """The shards and tours found sound, and a line for each fault."""

    shards: int = 0
    tours: int = 0
    faults: list[str] = field(default_factory=list)


def requested_tours(graph: Graph, manifest: Manifest) -> Eulerian:
    """The graph whose tours a corpus is meant to hold."""
    if not 0 <= manifest.graph.start_arc < graph.num_arcs == manifest.graph.arcs:
        raise InputError("the manifest does not fit the stored graph")
    return eulerian(graph, graph.label(graph.tails[manifest.graph.start_arc]), manifest.request.trail)


def check_integrity(path: Place, progress: Callable[[float, int], None] | None = None) -> Integrity:
    """Holds one row group at a time. `progress` is told the share done and the tours found sound."""
    root = Location.of(path)
    manifest = Manifest.read(root)
    report = Integrity()
    if not manifest.complete:
        report.faults.append(f"{root} is unfinished")
    try:
        graph = requested_tours(stored_graph(root, manifest), manifest)
    except InputError as error:
        report.faults.append(str(error))
        return report

    present, strays = list_shards(root, manifest.chains)
    report.faults += [f"{root / TOURS / quoted(name)} is not one of the shards; move it" for name in strays]
    for gap in present.gaps(manifest.chains):
        others = f", and so are the {len(gap) - 1:,} after it" if len(gap) > 1 else ""
        report.faults.append(f"{shard_location(root, gap.start)} is missing{others}")
    for checked, chain in enumerate((chain for chains in present.ranges() for chain in chains), 1):
        if fault := shard_fault(root, manifest, chain) or _row_fault(root, manifest, chain, graph):
            report.faults.append(f"{shard_location(root, chain)} {fault}")
        else:
            report.shards += 1
            report.tours += len(manifest.tours_of(chain))
        if progress:
            progress(checked / len(present), report.tours)
    return report


def _row_fault(root: Location, manifest: Manifest, chain: int, graph: Eulerian) -> str | None:
    first = manifest.tours_of(chain).start
    with shard_location(root, chain).open() as file:
        shard = pq.ParquetFile(file)
        for group in range(shard.num_row_groups):
            try:
                tours = tours_in(shard.read_row_group(group, use_threads=False), first, chain, graph.arcs)
            except ValueError as error:
                return f"is malformed: {error}"
            if (row := _first_bad_row(graph, tours, np.full(graph.arcs, -1))) >= 0:
                return f"has a row that is no {'trail' if graph.trail else 'tour'} of the graph: tour {first + row}"
            first += len(tours)
    return None


@kernel
def _first_bad_row(graph: Eulerian, tours: Ints, used_in_row: Longs) -> int:
    """A walk that uses every arc once can only end where it should, so the end needs no check."""
    for row in range(len(tours)):
        if not graph.trail and tours[row, 0] != graph.first_arc:
            return row
        vertex = graph.heads[graph.first_arc] if graph.trail else graph.tails[graph.first_arc]
        for arc in tours[row]:
            if not 0 <= arc < len(used_in_row) or used_in_row[arc] == row or graph.tails[arc] != vertex:
                return row
            used_in_row[arc], vertex = row, graph.heads[arc]
    return -1
