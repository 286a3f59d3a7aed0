"""The driver's side of writing a corpus: what is there already, and the files that are not shards."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.base.text import counted, quoted
from eulerray.corpus.claim import LEASE_SUFFIX, leased, locked
from eulerray.corpus.layout import MANIFEST, STAGING, TOURS
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import list_shards, shard_rows
from eulerray.corpus.stored_graph import changed_columns, store_graph, stored_graph
from eulerray.graph.columns import listed
from eulerray.graph.multigraph import Graph

_ELSEWHERE = "Nothing was changed; choose a new or empty folder."
_OR_REPEAT = "Nothing was changed. To continue it, ask for what is there; for another corpus, choose a new folder."

log = logging.getLogger(__name__)


def earlier_manifest(root: Location) -> Manifest | None:
    """The manifest of the corpus to be resumed, or None if the place is free."""
    if root.is_file():
        raise CorpusError(f"{root} is a file, and a corpus is a folder. {_ELSEWHERE}")
    names = sorted(entry.base_name for entry in root.entries() if entry.base_name not in (STAGING, ".DS_Store"))
    if MANIFEST in names:
        return Manifest.read(root)
    if names:
        raise CorpusError(f"{root} holds something other than a corpus, such as {quoted(names[0])}. {_ELSEWHERE}")
    return None


def check_continuation(root: Location, earlier: Manifest, wanted: Manifest) -> None:
    """Refuse a run whose tours would differ from those in the corpus."""

    def settings(manifest: Manifest) -> dict[str, object]:
        graph = manifest.graph
        return {
            **asdict(manifest.request),
            "tours": None,
            "tours per chain": manifest.schedule.tours_per_chain,
            "graph": f"{graph.arcs:,} arcs with fingerprint {graph.fingerprint[:16]}",
            "eulerray version": manifest.software_version,
        }

    there, here = settings(earlier), settings(wanted)
    differences = [f"  {k}: {quoted(there[k])} there, {quoted(here[k])} here" for k in there if there[k] != here[k]]
    if differences or earlier.stamp != wanted.stamp:
        lines = differences or ["  the schedule of steps differs"]
        raise CorpusError("\n".join([f"{root} holds a corpus of another request:", *lines, _OR_REPEAT]))


def tours_to_hold(root: Location, earlier: Manifest, wanted: int) -> int:
    """A request may shrink, but never below a tour that has been drawn."""
    if wanted >= earlier.request.tours:
        return wanted
    drawn = earlier.request.tours
    if not earlier.complete:
        last = max((chains[-1] for chains in list_shards(root, earlier.chains)[0].ranges()), default=None)
        drawn = 0 if last is None else earlier.tours_of(last)[: shard_rows(root, last)].stop
    if drawn > wanted:
        log.warning("%s has reached %s, and keeps them", root, counted(drawn, "tour"))
    return max(drawn, wanted)


class Destination:
    """A corpus that this run alone may write to."""

    def __init__(self, root: Location, manifest: Manifest, earlier: Manifest | None) -> None:
        self.root, self.manifest, self._stored = root, manifest, earlier
        self.present, strays = list_shards(root, manifest.chains)
        if strays:
            raise CorpusError(f"{root / TOURS} holds {quoted(strays[0])}, which is not one of its shards. Move it.")

    def expected_whole(self) -> Ledger:
        """The chains whose shards should need no more than a check."""
        if self._stored is None or self._stored.request.tours == self.manifest.request.tours:
            return self.present
        full_chains = self._stored.request.tours // self.manifest.schedule.tours_per_chain
        return Ledger(chain for chains in self.present.ranges() for chain in chains if chain < full_chains)

    def begin(self, graph: Graph) -> None:
        """The manifest comes first: it is what marks the folder as ours."""
        whole = len(self.present) == self.manifest.chains
        if not (whole and self._stored == replace(self.manifest, complete=True)):
            self._record(self.manifest)
        (self.root / TOURS).make_folder()
        try:
            stored = stored_graph(self.root, self.manifest)
        except CorpusError:
            store_graph(self.root, graph)
            return
        if changed := changed_columns(stored, graph):
            log.warning("%s keeps the columns that it began with; the input differs in %s", self.root, listed(changed))

    def finish(self) -> None:
        self._record(replace(self.manifest, complete=True))

    def _record(self, manifest: Manifest) -> None:
        if manifest != self._stored:
            manifest.write(self.root)
            self._stored = manifest


@contextmanager
def claimed(root: Location, manifest: Manifest, earlier: Manifest | None) -> Iterator[Destination]:
    """Take the corpus for a run that was planned on seeing `earlier` there."""
    with ExitStack() as stack:
        if root.is_local and not root.exists():
            root.make_folder()
            stack.callback(_remove_if_empty, root)
        has_lock = stack.enter_context(locked(root))
        (root / STAGING).make_folder()
        stack.callback(_remove_if_empty, root / STAGING)
        if not has_lock:
            stack.enter_context(leased(root, f"{manifest.stamp}-{manifest.request.tours}"))
        if earlier_manifest(root) != earlier:
            raise CorpusError(f"another run wrote to {root} while this one was starting; try again")
        destination = Destination(root, manifest, earlier)
        stack.callback(_discard_drafts, root)
        yield destination


def _discard_drafts(root: Location) -> None:
    """Ours, and those of runs that were killed."""
    with suppress(OSError):
        for entry in (root / STAGING).entries():
            if not entry.base_name.endswith(LEASE_SUFFIX):
                (root / STAGING / entry.base_name).delete()


def _remove_if_empty(folder: Location) -> None:
    with suppress(OSError):
        if folder.is_local:
            Path(folder.path).rmdir()
        elif not folder.entries():
            folder.filesystem.delete_dir(folder.path)  # the marker that Arrow leaves on an object store
