"""What `eulerray verify` does."""

from eulerray.base.storage import Location, Place
from eulerray.corpus.audit.probes import audit
from eulerray.corpus.audit.reference import Reference
from eulerray.corpus.audit.report import Audit
from eulerray.corpus.audit.totals import Totals
from eulerray.corpus.integrity import Integrity, overview
from eulerray.corpus.manifest import Manifest
from eulerray.planning.options import OnProgress, Placement
from eulerray.runners.job import Yielded
from eulerray.runners.reading import reading
from eulerray.runners.stored import Shards
from eulerray.runners.verifying import Checking


def verify_corpus(path: Place, placement: Placement, progress: OnProgress | None) -> tuple[Integrity, Audit | None]:
    """A corpus with faults gets no audit."""
    root = Location.of(path)
    manifest = Manifest.read(root)
    faults, graph, chains = overview(root, manifest)
    integrity = Integrity(faults=faults)
    if graph is None:
        return integrity, None
    reference, shards = Reference(graph), Shards(root, manifest)
    totals = Totals(reference.watch, manifest.request.tours)
    with reading(manifest, Checking(shards, reference.watch), chains, placement, progress, in_order=True) as events:
        for chain, tours, value in (event for event in events if isinstance(event, Yielded)):
            if isinstance(value, str):
                integrity.faults.append(value)
                continue
            totals.add(value)
            if tours.stop == manifest.tours_of(chain).stop:
                integrity.shards += 1
                integrity.tours += len(manifest.tours_of(chain))
    if integrity.faults:
        return integrity, None
    return integrity, audit(reference, totals, manifest.error, by_rounding=manifest.error != manifest.request.epsilon)
