"""Shuffling a file: records stream through threads in batches, and come out in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

from eulerray.base.storage import Place
from eulerray.base.text import quoted
from eulerray.formats.sequences.reading import Record, read_records
from eulerray.formats.sequences.writing import fasta_pieces, for_terminal
from eulerray.formats.streams import create_output
from eulerray.shuffles.options import Shuffling, check_whole
from eulerray.shuffles.shuffler import Shuffles, blocks, check_length, named_records, shuffle_records, weight

_WEIGHT_A_BATCH = 2**20
_BYTES_A_WRITE = 2**20


@dataclass
class Tally:
    records: int = 0
    unique: int = 0  # those with no other shuffle


class _Batch(NamedTuple):
    records: list[Record]
    block: range  # which of their copies


def shuffle_file(source: Place, target: Place, shuffling: Shuffling, n: int, line_width: int, workers: int) -> Tally:
    check_whole("the number of copies", n, least=1)
    check_whole("the line width", line_width, least=0)
    check_whole("the number of workers", workers, least=1)

    def work(batch: _Batch) -> Shuffles:
        ids, sequences = [record.id for record in batch.records], [record.letters for record in batch.records]
        return shuffle_records(named_records(ids, sequences), batch.block, shuffling)

    tally = Tally()
    with create_output(target, protect=source) as output, closing(read_records(source)) as stream:
        on_screen = target == "-" and output.isatty()
        for (records, block), (copies, unique) in _in_order(work, _batches(stream, n), workers):
            suffixes = [b"_shuf_%d" % (copy + 1) for copy in block] if n > 1 else [b"_shuf"]
            shown = list(map(for_terminal, records)) if on_screen else records
            _write(output, fasta_pieces(shown, copies, suffixes, line_width))
            if block.start == 0:
                tally.records += len(records)
                tally.unique += int(unique.sum())
            del records, shown, copies  # before the next long record needs the memory
    return tally


def _batches(records: Iterable[Record], n: int) -> Iterator[_Batch]:
    """Short records go together. A long one goes alone, in the blocks that its length decides."""
    waiting: list[Record] = []
    load = 0
    for record in records:
        own = weight(len(record.letters), n)
        if waiting and load + own > _WEIGHT_A_BATCH:
            yield _Batch(waiting, range(n))
            waiting, load = [], 0
        if own > _WEIGHT_A_BATCH:
            check_length(len(record.letters), f"the record {quoted(record.id.decode(errors='replace'))}")
            yield from (_Batch([record], block) for block in blocks(len(record.letters), n))
        else:
            waiting.append(record)
            load += own + len(record.header)
    if waiting:
        yield _Batch(waiting, range(n))


def _in_order(
    work: Callable[[_Batch], Shuffles], batches: Iterable[_Batch], workers: int
) -> Iterator[tuple[_Batch, Shuffles]]:
    """Unlike `Executor.map`, this reads no further ahead than there are workers.

    Even one worker is a thread, since the main one would not hear Ctrl-C within a kernel.
    """
    running: deque[Future[tuple[_Batch, Shuffles]]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        for batch in batches:
            running.append(pool.submit(lambda own: (own, work(own)), batch))
            if len(running) >= workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        # After Ctrl-C, the unfinished output must be removed without waiting for a long kernel.
        pool.shutdown(wait=False, cancel_futures=True)


def _write(output: BinaryIO, pieces: Iterator[bytes]) -> None:
    """Compressors are slow on small writes, and deaf to Ctrl-C within a large one."""
    buffer = bytearray()
    for piece in pieces:
        buffer += piece
        if len(buffer) >= _BYTES_A_WRITE:
            for start in range(0, len(buffer), _BYTES_A_WRITE):
                output.write(buffer[start : start + _BYTES_A_WRITE])
            buffer.clear()
    output.write(buffer)
