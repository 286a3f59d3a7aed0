"""Running one chain of a sampler, a row group at a time."""

import time
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from eulerray.base.rng import Purpose, stream
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import rows_per_group
from eulerray.methods.protocols import Sampler
from eulerray.runners.job import Event, Finished, Progress, Yielded


@dataclass(frozen=True)
class Drawing:
    """The job of drawing a manifest's tours, and sending them to the driver."""

    sampler: Sampler
    manifest: Manifest
    author: int = 0  # the sampler's place among the manifest's

    root = None

    def warm_up(self) -> None:
        self.sampler.chain(stream(0)).draw(np.empty((0, self.sampler.arcs), np.int32))

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        yield from self.groups(chain, report_every)
        yield Finished(chain, drawn=True)

    def groups(self, chain: int, report_every: float) -> Generator[Progress | Yielded, None, None]:
        numbers, arcs = self.manifest.tours_of(chain), self.sampler.arcs
        walker = self.sampler.chain(stream(self.manifest.seed_of(self.author), Purpose.TOURS), numbers.start)
        reported = time.monotonic()
        for first in numbers[:: rows_per_group(arcs)]:
            group = range(first, min(first + rows_per_group(arcs), numbers.stop))
            tours, filled = np.empty((len(group), arcs), np.int32), 0
            while filled < len(tours):
                filled += walker.draw(tours[filled:])
                if time.monotonic() - reported >= report_every:
                    yield Progress(chain, walker.effort / self.sampler.effort(len(numbers)))
                    reported = time.monotonic()
            yield Yielded(chain, group, tours)
