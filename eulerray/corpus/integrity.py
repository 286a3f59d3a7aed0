"""What can be checked of a corpus before its tours are read."""

from dataclasses import dataclass, field

from eulerray.base.errors import InputError
from eulerray.base.storage import Location
from eulerray.base.text import quoted
from eulerray.corpus.blame import manifest_fault
from eulerray.corpus.layout import TOURS, shard_location
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import list_shards
from eulerray.corpus.stored_graph import stored_graph
from eulerray.graph.euler import Eulerian, eulerian


@dataclass
class Integrity:
    """The shards and tours found sound, and a line for each fault."""

    shards: int = 0
    tours: int = 0
    faults: list[str] = field(default_factory=list)


def overview(root: Location, manifest: Manifest) -> tuple[list[str], Eulerian | None, list[range]]:
    """The faults so far, the graph if it and the manifest are sound, and the chains that can be checked."""
    if fault := manifest_fault(root, manifest):
        return [fault], None, []  # every shard would take the blame
    faults = [] if manifest.complete else [f"{root} is unfinished"]
    try:
        graph = _requested_tours(root, manifest)
    except InputError as error:
        return [*faults, str(error)], None, []
    present, strays = list_shards(root, manifest.chains)
    faults += [f"{root / TOURS / quoted(name)} is not one of the shards; move it" for name in strays]
    for gap in present.gaps(manifest.chains):
        others = f", and so are the {len(gap) - 1:,} after it" if len(gap) > 1 else ""
        faults.append(f"{shard_location(root, gap.start)} is missing{others}")
    return faults, graph, list(present.ranges())


def _requested_tours(root: Location, manifest: Manifest) -> Eulerian:
    """The graph whose tours a corpus is meant to hold."""
    graph = stored_graph(root, manifest)
    return eulerian(graph, graph.label(graph.tails[manifest.graph.start_arc]), manifest.request.trail)
