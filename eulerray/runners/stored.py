"""A worker's side of reading a corpus. It imports no sampler, so that the worker need not wait for Numba."""

import socket
import time
from collections.abc import Iterator
from dataclasses import dataclass

from eulerray.base.errors import OptionError
from eulerray.base.storage import Location
from eulerray.corpus.layout import MANIFEST
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import ShardError, read_shard
from eulerray.runners.job import Progress, Yielded


@dataclass(frozen=True)
class Shards:
    """A corpus as a source of tours."""

    location: Location
    manifest: Manifest

    def warm_up(self) -> None:
        """Reading needs no kernel."""

    def groups(self, chain: int, report_every: float) -> Iterator[Progress | Yielded]:
        """A fault may show only after the last group, so what is made of them counts once the chain has finished."""
        numbers, last_report = self.manifest.tours_of(chain), time.monotonic()
        try:
            for first, tours in read_shard(self.location, self.manifest, chain):
                yield Yielded(chain, range(first, first + len(tours)), tours)
                if time.monotonic() - last_report >= report_every:
                    yield Progress(chain, (first + len(tours) - numbers.start) / len(numbers))
                    last_report = time.monotonic()
        except ShardError:
            if (self.location / MANIFEST).is_file():
                raise
            raise OptionError(
                f"the worker on {socket.gethostname()} does not see {self.location}. "
                "Keep it on an object store (s3://...), or on a file system that every node mounts at the same path."
            ) from None
