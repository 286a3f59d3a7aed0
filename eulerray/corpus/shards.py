"""One chain's tours in one Parquet file."""

import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from eulerray.base.arrays import Ints
from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location, begin_syncing
from eulerray.corpus.layout import TOURS, chain_of, published, shard_location
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.seal import SealedFile, sealed_writer
from eulerray.graph.arrow import from_numpy, to_numpy

SCHEMA = pa.schema([("tour", pa.int64()), ("chain", pa.int64()), ("arcs", pa.list_(pa.int32()))])
ENCODING = {
    "use_dictionary": False,
    # Arc ids are random, but their high bytes are not, and this lets zstd see that.
    "column_encoding": {"arcs.list.element": "BYTE_STREAM_SPLIT", "tour": "DELTA_BINARY_PACKED"},
    "write_statistics": ["tour", "chain"],
}
UNREADABLE = (OSError, ValueError, pa.ArrowException)
FOREIGN = "belongs to another chain or corpus; move it away"

_MISSING, _DAMAGED = "is missing", "is damaged: its checksum does not match"
_STAMP, _EXCERPT = b"eulerray.shard", b"eulerray.manifest"


class ShardError(CorpusError):
    def __init__(self, name: str, fault: str) -> None:
        super().__init__(name, fault)
        self.fault = fault

    def __str__(self) -> str:
        return " ".join(self.args)


def rows_per_group(arcs: int) -> int:
    """About 8 MB of tours: what a worker holds at once, and what a reader decodes to get at one tour."""
    return max(1, 2**21 // max(arcs, 8))


def as_table(first: int, chain: int, tours: Ints) -> pa.Table:
    rows, arcs = tours.shape
    numbers, chains = from_numpy(np.arange(first, first + rows)), from_numpy(np.full(rows, chain))
    offsets = from_numpy(np.arange(0, rows * arcs + 1, arcs, dtype=np.int32))
    return pa.table([numbers, chains, pa.ListArray.from_arrays(offsets, from_numpy(tours.ravel()))], schema=SCHEMA)


@contextmanager
def shard_writer(
    root: Location, manifest: Manifest, chain: int, author: int = 0
) -> Iterator[Callable[[int, Ints], None]]:
    """A function that appends tours, given the number of the first. The shard appears when the block ends."""
    with published(root, shard_location(root, chain)) as file, sealed_writer(file, SCHEMA, **ENCODING) as writer:

        def append(first: int, tours: Ints) -> None:
            writer.write_table(as_table(first, chain, tours))
            if root.is_local:
                begin_syncing(file)

        yield append
        # A run that stood still may have lost its lease, and another have made this shard longer since.
        stored_rows(root, manifest, chain)
        excerpt = manifest.excerpt(chain).as_json().encode()
        writer.add_key_value_metadata({_STAMP: manifest.stamp(chain, author), _EXCERPT: _sum(excerpt) + excerpt})


class Footer(NamedTuple):
    """What a shard says of itself."""

    stamp: str
    rows: int
    excerpt_text: bytes | None  # release 0.1.0 wrote none

    @classmethod
    def of(cls, metadata: pq.FileMetaData) -> "Footer":
        keys = metadata.metadata or {}
        stamp, summed = keys.get(_STAMP, b"").decode(errors="replace"), keys.get(_EXCERPT, b"")
        return cls(stamp, metadata.num_rows, summed[8:] if summed[:8] == _sum(summed[8:]) else None)

    @property
    def excerpt(self) -> Manifest | None:
        """Of the manifest that it was written under."""
        return Manifest.parse(self.excerpt_text, "the manifest in a shard") if self.excerpt_text else None

    def names(self, chain: int) -> bool:
        """Whether it was written for a chain of this number, in whatever corpus."""
        return self.stamp.endswith(f"/{chain}")

    def fault(self, manifest: Manifest, chain: int) -> str | None:
        if not manifest.owns(chain, self.stamp):
            return FOREIGN
        expected = len(manifest.tours_of(chain))
        return None if self.rows == expected else f"holds {self.rows:,} tours, not {expected:,}"


def intact_footer(root: Location, chain: int) -> Footer | None:
    """None if the shard is missing or damaged. This reads all of it."""
    with suppress(FileNotFoundError), shard_location(root, chain).open() as file:
        sealed = SealedFile(file)
        if sealed.is_intact():
            return Footer.of(_metadata(sealed))
    return None


def stated_footer(root: Location, chain: int) -> Footer | None:
    """Quick, but the shard may be damaged, and this with it. None if it cannot be read."""
    with suppress(*UNREADABLE), shard_location(root, chain).open() as file:
        return Footer.of(pq.read_metadata(file))
    return None


def shard_fault(root: Location, manifest: Manifest, chain: int) -> str | None:
    """What keeps a shard from being the whole of its chain, as the words that follow its name."""
    if footer := intact_footer(root, chain):
        return footer.fault(manifest, chain)
    return _DAMAGED if shard_location(root, chain).exists() else _MISSING


def stored_rows(root: Location, manifest: Manifest, chain: int) -> int:
    """How many tours of a chain are stored intact. An intact shard that is not its beginning is a `ShardError`."""
    footer = intact_footer(root, chain)
    if footer is None:
        return 0
    if not manifest.owns(chain, footer.stamp) or footer.rows > len(manifest.tours_of(chain)):
        fault = f"{footer.fault(manifest, chain)}. It is intact, so nothing was changed."
        raise ShardError(shard_location(root, chain).name, fault)
    return footer.rows


def read_shard(root: Location, manifest: Manifest, chain: int) -> Iterator[tuple[int, Ints]]:
    """Each row group, after the number of its first tour. Every byte is read once, and any fault is a `ShardError`.

    The stamp is checked first, each page before it is used, and the checksum of the whole file last.
    """
    location, first = shard_location(root, chain), manifest.first_tour(chain)
    try:
        file = location.open()
    except FileNotFoundError:
        raise ShardError(location.name, _MISSING) from None
    with file:
        sealed = SealedFile(file)
        try:
            metadata = _metadata(sealed)
            if not (fault := Footer.of(metadata).fault(manifest, chain)):
                shard = pq.ParquetFile(sealed, metadata=metadata, pre_buffer=False, page_checksum_verification=True)
                for group in range(shard.num_row_groups):
                    tours = tours_in(shard.read_row_group(group, use_threads=False), first, chain, manifest.graph.arcs)
                    yield first, tours
                    first += len(tours)
        except UNREADABLE as error:
            fault = f"is malformed: {error}"
        if not sealed.is_intact():
            fault = _DAMAGED
    if fault:
        raise ShardError(location.name, fault)


def tours_in(table: pa.Table, first: int, chain: int, arcs: int) -> Ints:
    """The rows of a shard as a matrix; a `ValueError` if they are not the tours from `first` of this chain."""
    if table.schema.names != SCHEMA.names or table.schema.types != SCHEMA.types:
        raise ValueError("its columns are not tour, chain and arcs")
    numbers, chains, lists = table.columns
    has_gaps = numbers.null_count or chains.null_count
    if has_gaps or (to_numpy(numbers) != first + np.arange(len(table))).any() or (to_numpy(chains) != chain).any():
        raise ValueError("its tours are numbered wrongly")
    values = pc.list_flatten(lists)
    if lists.null_count or values.null_count or (to_numpy(pc.list_value_length(lists)) != arcs).any():
        raise ValueError(f"a row does not have {arcs:,} arcs")
    return to_numpy(values).reshape(len(table), arcs)


def list_shards(root: Location, chains: float = math.inf) -> tuple[Ledger, list[str]]:
    """The chains that have a shard, and the names of whatever else is in `tours/` and is not hidden."""
    present, strays = Ledger(), []
    for entry in (root / TOURS).entries():
        chain = chain_of(entry.base_name)
        if chain is not None and chain < chains and entry.is_file:
            present.add(chain)
        elif not entry.base_name.startswith("."):  # file browsers and NFS leave such files, and readers skip them
            strays.append(entry.base_name)
    return present, sorted(strays)


def _sum(excerpt: bytes) -> bytes:
    """An excerpt has a checksum of its own, so that it can be trusted without reading the whole shard."""
    return b"%08x" % zlib.crc32(excerpt)


def _metadata(sealed: SealedFile) -> pq.FileMetaData:
    return pq.read_metadata(pa.BufferReader(sealed.footer))
