"""Reading a corpus."""

import operator
from bisect import bisect_right
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
import pyarrow.parquet as pq
from sortedcontainers import SortedDict

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Ints, read_only
from eulerray.base.errors import CorpusError, OptionError, TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.storage import Location, Place
from eulerray.base.text import counted, option, size
from eulerray.corpus.blame import manifest_fault
from eulerray.corpus.layout import shard_location
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import SCHEMA, UNREADABLE, Footer, list_shards, shard_fault, tours_in
from eulerray.corpus.stored_graph import stored_graph
from eulerray.graph.multigraph import Graph

if TYPE_CHECKING:
    import pyarrow.dataset


class Reader:
    """Stored tours by their index. `eulerray.Corpus` is its public face."""

    def __init__(self, path: Place, *, partial: bool = False) -> None:
        self.location = Location.of(path)
        #: What the corpus holds, with an attribute for each key of `manifest.json`.
        self.manifest = manifest = Manifest.read(self.location)
        if checked_switch("partial", partial):
            runs = self._whole_shards()
        elif manifest.complete:
            runs = [range(manifest.chains)] if manifest.chains else []
        else:
            raise CorpusError(
                f"{self.location} is unfinished. Run the same `eulerray sample` again to finish it, "
                f"or read what is there with {option('partial', True)}."
            )
        self._runs = SortedDict()  # from the index of its first tour to each run of consecutive chains
        self._length = 0
        for chains in runs:
            self._runs[self._length] = chains
            self._length += len(manifest.tours_of(chains))
        self._recent: tuple[int, Ints] = 0, np.empty((0, manifest.graph.arcs), np.int32)

    @cached_property
    def graph(self) -> Graph:
        """The graph whose arcs the tours name, with its labels and columns."""
        try:
            return stored_graph(self.location, self.manifest)
        except CorpusError as error:
            raise CorpusError(manifest_fault(self.location, self.manifest) or str(error)) from None

    @property
    def chains(self) -> list[range]:
        return list(self._runs.values())

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: SupportsIndex | slice) -> Ints:
        """One tour, or a matrix of them for a slice. Only their row groups are read."""
        if isinstance(index, slice):
            return self._gathered(self._chosen(index.start, index.stop, index.step))
        number = _whole(index, "the index of one tour, or a slice")
        if not -len(self) <= number < len(self):
            shown = number if abs(number) < 2**64 else "so far out"
            raise IndexError(f"there is no tour {shown} in a corpus of {len(self):,}")
        first, tours = self._group_with(number % len(self))
        return np.array(tours[number % len(self) - first])

    def __iter__(self) -> Iterator[Ints]:
        return (tour for batch in self.batches() for tour in batch)

    def batches(self, size: int | None = None, *, start: int = 0, stop: int | None = None) -> Iterator[Ints]:
        """Matrices of `size` tours each, the last perhaps fewer; by default, as they are stored.

        `start` and `stop` choose the tours, as in a slice.
        """
        if size is not None and (size := _whole(size, "a whole number as size")) < 1:
            raise OptionError("a batch holds at least one tour, so size must be 1 or more")
        return self._batches(self._chosen(start, stop), size)

    def dataset(self) -> "pyarrow.dataset.Dataset":
        """The shards as a `pyarrow.dataset`, which checks the pages that it reads. Every footer is read first."""
        import pyarrow.dataset as ds

        if self.chains:
            self._read_group(self.chains[-1][-1])  # before we list as many as a changed manifest may speak of
        chains = [chain for run in self.chains for chain in run]
        with ThreadPoolExecutor(16) as threads:
            list(threads.map(self._read_group, chains))
        paths = [shard_location(self.location, chain).path for chain in chains]
        checked = ds.ParquetFragmentScanOptions(page_checksum_verification=True)
        parquet = ds.ParquetFileFormat(default_fragment_scan_options=checked)
        return ds.dataset(paths, schema=SCHEMA, format=parquet, filesystem=self.location.filesystem)

    def __repr__(self) -> str:
        return f"Corpus({self.location.name!r}, {len(self):,} tours of {self.manifest.graph.arcs:,} arcs)"

    def _chosen(self, *bounds: Any) -> range:
        parts = slice(*(None if b is None else _whole(b, "whole numbers as start, stop and step") for b in bounds))
        if parts.step == 0:
            raise OptionError("the step of a slice cannot be 0")
        return range(len(self))[parts]

    def _batches(self, indices: range, size: int | None) -> Iterator[Ints]:
        while indices:
            if size is None:
                first, tours = self._group_with(indices.start)
            length = size or first + len(tours) - indices.start
            yield self._gathered(indices[:length])
            indices = indices[length:]

    def _gathered(self, indices: range) -> Ints:
        if (needed := 4 * len(indices) * self.manifest.graph.arcs) > 2**26 and needed > usable_memory():
            raise TooLargeError(
                f"{counted(len(indices), 'tour')} take {size(needed)}, and this machine has "
                f"{size(usable_memory())} of memory. Read them in smaller `batches`."
            )
        gathered, filled = np.empty((len(indices), self.manifest.graph.arcs), np.int32), 0
        while filled < len(indices):
            first, tours = self._group_with(indices[filled])
            part = tours[indices[filled] - first :: indices.step][: len(indices) - filled]
            gathered[filled : filled + len(part)] = part
            filled += len(part)
        return gathered

    def _whole_shards(self) -> list[range]:
        """A shard that an extension has yet to lengthen is left out with the missing ones."""
        if fault := manifest_fault(self.location, self.manifest):
            raise CorpusError(fault)
        present = (chain for chains in list_shards(self.location, self.manifest.chains)[0].ranges() for chain in chains)
        return list(Ledger(c for c in present if shard_fault(self.location, self.manifest, c) is None).ranges())

    def _group_with(self, index: int) -> tuple[int, Ints]:
        """The row group that holds a tour, and the index of its first."""
        first, tours = self._recent
        if not first <= index < first + len(tours):
            run_start, chains = self._runs.peekitem(self._runs.bisect_right(index) - 1)
            number = self.manifest.first_tour(chains.start) + index - run_start
            first_number, tours = self._read_group(self.manifest.chain_with(number), number)
            first = index - number + first_number
            self._recent = first, tours
        return first, tours

    def _read_group(self, chain: int, tour: int | None = None) -> tuple[int, Ints]:
        """The group with the tour of this number, after the number of its first. With none, only check the footer."""
        location, numbers = shard_location(self.location, chain), self.manifest.tours_of(chain)
        try:
            with location.open() as file:
                shard = pq.ParquetFile(file, page_checksum_verification=True)
                footer = Footer.of(shard.metadata)
                if tour is not None:  # it may have been lengthened since we read the manifest
                    footer = footer._replace(rows=min(footer.rows, len(numbers)))
                if fault := footer.fault(self.manifest, chain):
                    raise ValueError(f"it {fault}")
                if tour is None:
                    return 0, self._recent[1][:0]
                sizes = (shard.metadata.row_group(i).num_rows for i in range(shard.num_row_groups))
                starts = list(accumulate(sizes, initial=numbers.start))
                group = bisect_right(starts, tour) - 1
                table = shard.read_row_group(group, use_threads=False)
            tours = read_only(tours_in(table, starts[group], chain, self.manifest.graph.arcs))
            if tour >= starts[group] + len(tours):
                raise ValueError("a row group is short")
        except UNREADABLE as error:
            complaint = f"cannot read {location}: {error}. `eulerray verify` checks a whole corpus."
            raise CorpusError(self._manifest_fault() or complaint) from None
        return starts[group], tours[: numbers.stop - starts[group]]

    def _manifest_fault(self) -> str | None:
        with suppress(OSError):
            if Manifest.read(self.location) != self.manifest:
                return f"{self.location} has been written to since it was opened; open it again"
            return manifest_fault(self.location, self.manifest)
        return None


def _whole(number: Any, expected: str) -> int:
    """As a Python integer, whose arithmetic cannot overflow."""
    try:
        return operator.index(number)
    except TypeError:
        raise OptionError(f"expected {expected}, not {type(number).__name__}") from None
