"""Checking the shards that a corpus has, before anything in it is changed."""

from collections.abc import Generator
from dataclasses import dataclass, field

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.base.waiting import waiting_for
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import stored_rows
from eulerray.planning.options import Placement
from eulerray.runners.job import Event, Finished, Yielded
from eulerray.runners.pools import pool_for_reading
from eulerray.runners.scheduler import schedule

_FEW_SHARDS, _FEW_ARCS = 256, 2**30  # the driver checks so much sooner than workers start


@dataclass(frozen=True)
class Surveying:
    """The job of counting the intact tours of each shard."""

    root: Location
    manifest: Manifest

    def warm_up(self) -> None:
        """It needs no kernel."""

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        try:
            yield Yielded(chain, self.manifest.tours_of(chain), stored_rows(self.root, self.manifest, chain))
        except CorpusError as refusal:
            yield Yielded(chain, self.manifest.tours_of(chain), refusal)
        yield Finished(chain, drawn=False)


@dataclass
class Survey:
    whole: Ledger = field(default_factory=Ledger)
    short: list[tuple[int, int]] = field(default_factory=list)  # the tours of shards that are intact, but not full


def survey(root: Location, manifest: Manifest, present: Ledger, placement: Placement) -> Survey:
    found = Survey()
    if not present:
        return found
    tours = sum(len(manifest.tours_of(chains)) for chains in present.ranges())
    if len(present) <= _FEW_SHARDS and tours * manifest.graph.arcs <= _FEW_ARCS:
        placement = Placement(workers=1)
    workers = pool_for_reading(manifest, Surveying(root, manifest), placement, len(present), tours)
    with workers as pool, waiting_for("the stored shards to be checked"):
        for event in schedule(pool, list(present.ranges())):
            match event:
                case Yielded(_, _, CorpusError() as refusal):
                    raise refusal
                case Yielded(chain, numbers, rows) if rows == len(numbers):
                    found.whole.add(chain)
                case Yielded(_, numbers, rows) if rows:
                    found.short.append((numbers.start, numbers.start + rows))
    return found
