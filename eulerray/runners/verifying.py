"""A run that checks a corpus and audits its tours, in one pass over each shard."""

from collections.abc import Generator
from dataclasses import dataclass

from eulerray.base.arrays import ints
from eulerray.corpus.audit.tally import Tallier, Watch
from eulerray.corpus.layout import shard_location
from eulerray.corpus.shards import ShardError, shard_fault
from eulerray.runners.job import Event, Finished, Progress, Yielded
from eulerray.runners.stored import Shards

_TOURS_A_MESSAGE = 2**18


@dataclass(frozen=True)
class Checking:
    """The job of tallying each shard. Its values are tallies, and last, if the shard has a fault, a line on that."""

    shards: Shards
    watch: Watch

    root = None

    def warm_up(self) -> None:
        Tallier(self.watch).add(0, ints(0, self.shards.manifest.graph.arcs))

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        unsent, tallier = self.shards.manifest.tours_of(chain), Tallier(self.watch)
        try:
            for event in self.shards.groups(chain, report_every):
                if isinstance(event, Progress):
                    yield event
                elif (wrong := tallier.add(event.tours.start, event.value)) is not None:
                    raise self._wrong_row(chain, wrong)
                elif _TOURS_A_MESSAGE <= (counted := event.tours.stop - unsent.start) < len(unsent):
                    yield Yielded(chain, unsent[:counted], tallier.take())
                    unsent = unsent[counted:]
            yield Yielded(chain, unsent, tallier.take())
        except ShardError as error:
            yield Yielded(chain, unsent, str(error))
        yield Finished(chain, drawn=False)

    def _wrong_row(self, chain: int, tour: int) -> ShardError:
        root, manifest = self.shards.location, self.shards.manifest
        fault = f"has a row that is no {'trail' if manifest.request.trail else 'tour'} of the graph: tour {tour}"
        return ShardError(shard_location(root, chain).name, shard_fault(root, manifest, chain) or fault)
