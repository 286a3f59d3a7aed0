"""Shuffling a file: records stream through threads in batches, and come out in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import BinaryIO, NamedTuple

import numpy as np

from eulerray.base.arguments import check_whole
from eulerray.base.machine import room_for
from eulerray.base.storage import Place
from eulerray.formats.sequences.reading import read_records
from eulerray.formats.sequences.records import Record, check_length
from eulerray.formats.sequences.tokens import split_tokens
from eulerray.formats.sequences.writing import fasta_pieces, for_terminal, token_pieces
from eulerray.formats.streams import create_output
from eulerray.shuffles.kernels.words import Letters
from eulerray.shuffles.options import Shuffling
from eulerray.shuffles.shuffler import (
    Shuffles,
    blocks,
    check_circle,
    least_memory,
    named_records,
    shuffle_records,
    weight,
)
from eulerray.shuffles.tokens import Coded, coded

_WEIGHT_A_BATCH = 2**20
_BYTES_A_WRITE = 2**20


@dataclass
class Tally:
    records: int = 0
    unique: int = 0  # those with no other shuffle


class _Entry(NamedTuple):
    record: Record
    letters: bytes | Letters
    tokens: Coded | None = None


class _Batch(NamedTuple):
    entries: list[_Entry]
    block: range  # which of their copies


def shuffle_file(
    source: Place,
    target: Place,
    shuffling: Shuffling,
    n: int,
    line_width: int,
    workers: int,
    kept_tokens: list[bytes] | None = None,
) -> Tally:
    """With `kept_tokens`, even none, the file holds tokens."""
    check_whole("n", n, least=1)
    check_whole("line_width", line_width, least=0)
    check_whole("workers", workers, least=1)
    has_tokens = kept_tokens is not None
    if kept_tokens is not None:
        shuffling = replace(shuffling, keep=range(len(set(kept_tokens))), case_sensitive=True)

    def work(batch: _Batch) -> Shuffles:
        ids, sequences = [entry.record.id for entry in batch.entries], [entry.letters for entry in batch.entries]
        name, needed = batch.entries[0].record.name, least_memory(len(sequences[0]), shuffling)
        with room_for(needed, f"shuffling {name}", "split it, or shuffle it in windows"):
            records = named_records(ids, sequences, np.uint32 if has_tokens else np.uint8)
            return shuffle_records(records, batch.block, shuffling)

    tally = Tally()
    with create_output(target, protect=source) as output, closing(read_records(source, has_tokens)) as stream:
        on_screen = target == "-" and output.isatty()
        batches = _batches(_entries(stream, shuffling, kept_tokens), n)
        for (entries, block), (copies, unique) in _in_order(work, batches, workers):
            suffixes = [b"_shuf_%d" % (copy + 1) for copy in block] if n > 1 else [b"_shuf"]
            pieces = _pieces(entries, copies, suffixes, line_width)
            _write(output, map(for_terminal, pieces) if on_screen else pieces)
            if block.start == 0:
                tally.records += len(entries)
                tally.unique += int(unique.sum())
            del entries, pieces, copies  # before the next long record needs the memory
    return tally


def _entries(records: Iterable[Record], shuffling: Shuffling, kept_tokens: list[bytes] | None) -> Iterator[_Entry]:
    for record in records:
        if kept_tokens is None:
            entry = _Entry(record, record.letters)
        else:
            tokens = coded(split_tokens(record.letters), kept_tokens)
            check_length(len(tokens.letters), record.name)
            entry = _Entry(record, tokens.letters, tokens)
        if shuffling.period > 1:
            check_circle(len(entry.letters), shuffling, record.name)
        yield entry


def _batches(entries: Iterable[_Entry], n: int) -> Iterator[_Batch]:
    """Short records go together. A long one goes alone, in the blocks that its length decides."""
    waiting: list[_Entry] = []
    load = 0
    for entry in entries:
        own = weight(len(entry.letters), n)
        if waiting and load + own > _WEIGHT_A_BATCH:
            yield _Batch(waiting, range(n))
            waiting, load = [], 0
        if own > _WEIGHT_A_BATCH:
            yield from (_Batch([entry], block) for block in blocks(len(entry.letters), n))
        else:
            waiting.append(entry)
            load += own + len(entry.record.header)
    if waiting:
        yield _Batch(waiting, range(n))


def _pieces(entries: list[_Entry], copies: Letters, suffixes: list[bytes], width: int) -> Iterator[bytes]:
    if entries[0].tokens is None:
        yield from fasta_pieces([entry.record for entry in entries], copies, suffixes, width)
        return
    start = 0
    for record, letters, tokens in entries:
        assert tokens is not None
        yield from token_pieces(
            record, map(tokens.kinds.take, copies[:, start : start + len(letters)]), suffixes, width
        )
        start += len(letters)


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
