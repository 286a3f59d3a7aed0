"""Reading a corpus."""

import operator
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from sortedcontainers import SortedDict

from eulerray.base.arrays import Ints, read_only
from eulerray.base.errors import CorpusError, OptionError
from eulerray.base.storage import Location, Place
from eulerray.corpus.layout import shard_location
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import SCHEMA, list_shards, shard_fault
from eulerray.corpus.stored_graph import stored_graph
from eulerray.graph.multigraph import Graph

if TYPE_CHECKING:
    import pyarrow.dataset


class Reader:
    """Stored tours by their index. `eulerray.Corpus` is its public face."""

    def __init__(self, path: Place, *, partial: bool = False) -> None:
        self.location = Location.of(path)
        self.manifest = manifest = Manifest.read(self.location)
        if partial:
            runs = self._whole_shards()
        elif manifest.complete:
            runs = [range(manifest.chains)] if manifest.chains else []
        else:
            raise CorpusError(
                f"{self.location} is unfinished. Run the same `eulerray sample` again to finish it, "
                "or read what is there with --partial (in Python, partial=True)."
            )
        self._runs = SortedDict()  # from the index of its first tour to each run of consecutive chains
        self._length = 0
        for chains in runs:
            self._runs[self._length] = chains
            self._length += manifest.tours_of(chains[-1]).stop - manifest.tours_of(chains[0]).start
        self._recent: tuple[int, Ints] = 0, self._no_tours()

    @cached_property
    def graph(self) -> Graph:
        return stored_graph(self.location, self.manifest)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int | slice) -> Ints:
        """One tour, or a matrix of them for a slice. Only their row groups are read."""
        if isinstance(index, slice):
            return np.vstack([self._no_tours(), *(self[i] for i in range(*index.indices(len(self))))])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no tour {index} in a corpus of {len(self):,}")
        index %= len(self)
        first, tours = self._group_with(index)
        return np.array(tours[index - first])

    def __iter__(self) -> Iterator[Ints]:
        return (tour for batch in self.batches() for tour in batch)

    def batches(self, size: int | None = None, *, start: int = 0, stop: int | None = None) -> Iterator[Ints]:
        """Matrices of `size` tours each, the last perhaps fewer; by default, as they are stored."""
        if size is not None and size < 1:
            raise OptionError(f"a batch holds at least one tour, not {size}")
        start, stop, _ = slice(start, stop).indices(len(self))
        parts: list[Ints] = []
        held = 0
        while start < stop:
            first, tours = self._group_with(start)
            parts.append(tours[start - first : stop - first][: size and size - held])
            start, held = start + len(parts[-1]), held + len(parts[-1])
            if size in (None, held) or start == stop:
                yield np.concatenate(parts)
                parts, held = [], 0

    def dataset(self) -> "pyarrow.dataset.Dataset":
        """The shards as a `pyarrow.dataset`, which checks the pages that it reads."""
        import pyarrow.dataset as ds

        paths = [shard_location(self.location, c).path for chains in self._runs.values() for c in chains]
        checked = ds.ParquetFragmentScanOptions(page_checksum_verification=True)
        parquet = ds.ParquetFileFormat(default_fragment_scan_options=checked)
        return ds.dataset(paths, schema=SCHEMA, format=parquet, filesystem=self.location.filesystem)

    def __repr__(self) -> str:
        return f"Corpus({self.location.name!r}, {len(self):,} tours of {self.manifest.graph.arcs:,} arcs)"

    def _whole_shards(self) -> list[range]:
        """A shard that an extension has yet to lengthen is left out with the missing ones."""
        present, _ = list_shards(self.location, self.manifest.chains)
        runs: list[range] = []
        for chain in (chain for chains in present.ranges() for chain in chains):
            if shard_fault(self.location, self.manifest, chain) is None:
                start = runs.pop().start if runs and runs[-1].stop == chain else chain
                runs.append(range(start, chain + 1))
        return runs

    def _group_with(self, index: int) -> tuple[int, Ints]:
        """The row group that holds a tour, and the index of its first."""
        first, tours = self._recent
        if not first <= index < first + len(tours):
            run_start, chains = self._runs.peekitem(self._runs.bisect_right(index) - 1)
            shard, row = divmod(index - run_start, self.manifest.schedule.tours_per_chain)
            first_row, tours = self._read_group(chains[shard], row)
            first = index - row + first_row
            self._recent = first, tours
        return first, tours

    def _read_group(self, chain: int, row: int) -> tuple[int, Ints]:
        location, numbers = shard_location(self.location, chain), self.manifest.tours_of(chain)
        try:
            with location.open() as file:
                shard = pq.ParquetFile(file, page_checksum_verification=True)
                sizes = (shard.metadata.row_group(i).num_rows for i in range(shard.num_row_groups))
                starts = list(accumulate(sizes, initial=0))
                group = bisect_right(starts, row) - 1
                if starts[-1] < len(numbers):
                    raise ValueError(f"it holds {starts[-1]:,} tours, not {len(numbers):,}")
                table = shard.read_row_group(group, use_threads=False)
            tours = tours_in(table, numbers.start + starts[group], chain, self.manifest.graph.arcs)
        except (OSError, ValueError, pa.ArrowException) as error:
            raise CorpusError(f"cannot read {location}: {error}. `eulerray verify` checks a whole corpus.") from None
        return starts[group], tours[: len(numbers) - starts[group]]

    def _no_tours(self) -> Ints:
        return np.empty((0, self.manifest.graph.arcs), np.int32)


def tours_in(table: pa.Table, first: int, chain: int, arcs: int) -> Ints:
    """The rows of a shard as a matrix; a `ValueError` if they are not the tours from `first` of this chain."""
    if table.schema.names != SCHEMA.names or table.schema.types != SCHEMA.types:
        raise ValueError("its columns are not tour, chain and arcs")
    numbers, lists = table["tour"].to_numpy(), table["arcs"].combine_chunks()
    if (numbers != np.arange(first, first + len(table))).any() or (table["chain"].to_numpy() != chain).any():
        raise ValueError("its tours are numbered wrongly")
    values = lists.flatten()
    if lists.null_count or values.null_count or (np.diff(lists.offsets.to_numpy()) != arcs).any():
        raise ValueError(f"a row does not have {arcs:,} arcs")
    tours: Ints = values.to_numpy().reshape(len(table), arcs)
    return read_only(tours)
