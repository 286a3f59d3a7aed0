"""One chain's tours in one Parquet file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eulerray.base.arrays import Ints
from eulerray.base.storage import Location, begin_syncing
from eulerray.corpus.layout import TOURS, chain_of, published, shard_location
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.seal import is_sealed, sealed_writer

SCHEMA = pa.schema([("tour", pa.int64()), ("chain", pa.int64()), ("arcs", pa.list_(pa.int32()))])
ENCODING = {
    "use_dictionary": False,
    # Arc ids are random, but their high bytes are not, and this lets zstd see that.
    "column_encoding": {"arcs.list.element": "BYTE_STREAM_SPLIT", "tour": "DELTA_BINARY_PACKED"},
    "write_statistics": ["tour", "chain"],
}
_STAMP = "eulerray.shard"


def rows_per_group(arcs: int) -> int:
    """About 8 MB of tours: what a worker holds at once, and what a reader decodes to get at one tour."""
    return max(1, 2**21 // max(arcs, 8))


def as_table(first: int, chain: int, tours: Ints) -> pa.Table:
    rows, arcs = tours.shape
    lists = pa.ListArray.from_arrays(np.arange(0, rows * arcs + 1, arcs, dtype=np.int32), tours.ravel())
    return pa.table([np.arange(first, first + rows), np.full(rows, chain), lists], schema=SCHEMA)


@contextmanager
def shard_writer(root: Location, manifest: Manifest, chain: int) -> Iterator[Callable[[int, Ints], None]]:
    """A function that appends tours, given the number of the first. The shard appears when the block ends."""
    with published(root, shard_location(root, chain)) as file, sealed_writer(file, SCHEMA, **ENCODING) as writer:

        def append(first: int, tours: Ints) -> None:
            writer.write_table(as_table(first, chain, tours))
            if root.is_local:
                begin_syncing(file)

        yield append
        writer.add_key_value_metadata({_STAMP: f"{manifest.stamp}/{chain}"})


def shard_fault(root: Location, manifest: Manifest, chain: int) -> str | None:
    """What keeps a shard from being the whole of its chain, as the words that follow its name."""
    try:
        file = shard_location(root, chain).open()
    except FileNotFoundError:
        return "is missing"
    with file:
        if not is_sealed(file):
            return "is damaged: its checksum does not match"
        footer = pq.read_metadata(file)
    if footer.metadata.get(_STAMP.encode()) != f"{manifest.stamp}/{chain}".encode():
        return "belongs to another chain or corpus"
    expected = len(manifest.tours_of(chain))
    return None if footer.num_rows == expected else f"holds {footer.num_rows:,} tours, not {expected:,}"


def shard_rows(root: Location, chain: int) -> int | None:
    """The tours that a shard holds, or None if it is damaged."""
    with shard_location(root, chain).open() as file:
        return pq.read_metadata(file).num_rows if is_sealed(file) else None


def list_shards(root: Location, chains: int) -> tuple[Ledger, list[str]]:
    """The chains that have a shard, and the names of whatever else is in `tours/` and is not hidden."""
    present, strays = Ledger(), []
    for entry in (root / TOURS).entries():
        chain = chain_of(entry.base_name)
        if chain is not None and chain < chains and entry.is_file:
            present.add(chain)
        elif not entry.base_name.startswith("."):  # file browsers and NFS leave such files, and readers skip them
            strays.append(entry.base_name)
    return present, sorted(strays)
