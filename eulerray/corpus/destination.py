"""The driver's side of writing a corpus: what is there already, and the files that are not shards."""

import hashlib
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.base.text import counted, quoted
from eulerray.base.version import __version__
from eulerray.corpus.blame import manifest_fault
from eulerray.corpus.claim import claim
from eulerray.corpus.layout import GRAPH, MANIFEST, STAGING, TOURS
from eulerray.corpus.manifest import REBUILD, Manifest
from eulerray.corpus.seal import is_sealed
from eulerray.corpus.shards import intact_footer, list_shards
from eulerray.corpus.stored_graph import changed_columns, check_size, store_graph, stored_graph
from eulerray.graph.columns import listed
from eulerray.graph.multigraph import Graph

_ELSEWHERE = "Nothing was changed; choose a new or empty folder."
_OR_REPEAT = "Nothing was changed. To continue it, ask for what is there; for another corpus, choose a new folder."
_KEY_SECONDS = 1.1  # some object stores allow one write a second to a key

log = logging.getLogger(__name__)


def stored_manifest(root: Location) -> Manifest | None:
    """None if the place is free, or holds a corpus that has lost its manifest."""
    if root.is_file():
        raise CorpusError(f"{root} is a file, and a corpus is a folder. {_ELSEWHERE}")
    names = {entry.base_name for entry in root.entries()} - {STAGING, ".DS_Store"}
    if MANIFEST in names:
        return Manifest.read(root)
    if not names or (not (root / TOURS).is_file() and list_shards(root)[0]):
        return None
    if names <= {GRAPH, TOURS} and (root / GRAPH).is_file():
        with (root / GRAPH).open() as file:
            if is_sealed(file):  # a corpus with no tours
                return None
    raise CorpusError(f"{root} holds something other than a corpus, such as {quoted(min(names))}. {_ELSEWHERE}")


def check_manifest(root: Location, manifest: Manifest) -> None:
    if fault := manifest_fault(root, manifest):
        raise CorpusError(fault)


def check_continuation(root: Location, earlier: Manifest, wanted: Manifest) -> None:
    """Refuse a run whose request is not that of the corpus."""

    def settings(manifest: Manifest) -> dict[str, object]:
        graph = manifest.graph
        named = {name: value for name, value in asdict(manifest.request).items() if not name.startswith("tours")}
        return {**named, "graph": f"{graph.arcs:,} arcs with fingerprint {graph.fingerprint[:16]}"}

    there, here = settings(earlier), settings(wanted)
    if earlier.graph.fingerprint == wanted.graph.fingerprint:
        check_size(root, earlier, wanted.graph.arcs)
        # Two labels may print alike, and one label differently in another release.
        if earlier.graph.start_arc == wanted.graph.start_arc:
            del there["start"]
        elif there["start"] == here["start"]:
            there["start arc"], here["start arc"] = earlier.graph.start_arc, wanted.graph.start_arc
    lengths = [sizing.tours_per_chain for sizing in earlier.sizings]
    if wanted.request.tours_per_chain not in (None, *lengths):
        there["tours per chain"], here["tours per chain"] = lengths[-1], wanted.request.tours_per_chain
    if lines := [f"  {k}: {quoted(there[k])} there, {quoted(here[k])} here" for k in there if there[k] != here[k]]:
        raise CorpusError("\n".join([f"{root} holds a corpus of another request:", *lines, _OR_REPEAT]))
    if earlier.graph.fingerprint != wanted.graph.fingerprint:
        raise CorpusError(f"{root / MANIFEST} has changed: it has the graph's fingerprint wrong. {REBUILD}")


def tours_to_hold(root: Location, earlier: Manifest, wanted: int) -> int:
    """A request may shrink, but never below a tour that has been drawn."""
    if wanted >= earlier.request.tours:
        return wanted
    drawn = earlier.request.tours
    if not earlier.complete:
        last = max((chains[-1] for chains in list_shards(root, earlier.chains)[0].ranges()), default=None)
        footer = None if last is None else intact_footer(root, last)
        drawn = 0 if last is None else earlier.tours_of(last)[: footer.rows if footer else None].stop
    if drawn > wanted:
        log.warning("%s has reached %s, and keeps them", root, counted(drawn, "tour"))
    return max(drawn, wanted)


class Destination:
    """A corpus that this run alone may write to."""

    def __init__(self, root: Location, stored: Manifest | None, chains: int) -> None:
        self.root, self._stored, self._recorded_at = root, stored, time.monotonic()
        self.present, strays = list_shards(root, chains)
        if strays:
            raise CorpusError(f"{root / TOURS} holds {quoted(strays[0])}, which is not one of its shards. Move it.")

    def begin(self, manifest: Manifest, graph: Graph) -> None:
        """The manifest comes first: it marks the folder as ours, and names every author before a shard does."""
        stored = None
        with suppress(CorpusError):
            stored = stored_graph(self.root, manifest)
        if stored is None and not (self._stored or self.present) and (self.root / GRAPH).exists():
            raise CorpusError(f"{self.root} holds the {GRAPH} of another corpus. {_ELSEWHERE}")
        self._record(manifest)
        (self.root / TOURS).make_folder()
        if stored is None:
            store_graph(self.root, graph)
        elif changed := changed_columns(stored, graph):
            log.warning("%s keeps the columns that it began with; the input differs in %s", self.root, listed(changed))

    def finish(self, manifest: Manifest) -> None:
        """A run that stood still may have lost its lease, and must not then undo another's work."""
        finished = replace(manifest, complete=True)
        if (self.root / MANIFEST).exists() and Manifest.read(self.root) not in (manifest, finished):
            raise CorpusError(f"{self.root / MANIFEST} was changed during this run, perhaps by another; run again")
        self._record(finished)

    def _record(self, manifest: Manifest) -> None:
        if manifest != self._stored:
            if self._stored and self.root.takes_whole_objects:
                time.sleep(max(0, self._recorded_at + _KEY_SECONDS - time.monotonic()))
            manifest.write(self.root)
            self._stored, self._recorded_at = manifest, time.monotonic()


@contextmanager
def claimed(root: Location, manifest: Manifest, stored: Manifest | None) -> Iterator[Destination]:
    """Take the corpus for a run that was planned on seeing `stored` there."""
    request = __version__, manifest.stamp(0), manifest.request.tours, manifest.resized
    with claim(root, hashlib.sha256(repr(request).encode()).hexdigest()[:32]):
        if stored_manifest(root) != stored:
            raise CorpusError(f"another run wrote to {root} while this one was starting; try again")
        yield Destination(root, stored, manifest.chains)
