"""`shuffle` beside helioseq, seqpro and the yardstick, through public calls on one thread, and its memory.

The peers pin other versions of our development tools, so give them an environment of their own.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

import eulerray
from benchmarks.harness import Figure, SkipError, seconds, shared, yardstick
from eulerray.formats.sequences.reading import read_records

_SHUFFLE = ["-m", "eulerray", "shuffle", "--seed", "1"]


def run(full: bool) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _memory(Path(folder), 10**8 if full else 10**7)
    yield from _tokens()
    yield from _beside_peers(full)


def _beside_peers(full: bool) -> Iterator[Figure]:
    helioseq, seqpro = _peers()
    phage, genome = _sequence("lambda.fa"), _sequence("c-diphtheriae.fna.gz")

    def copies(sequence: str, k: int, n: int) -> list[Callable[[], object]]:
        rows = np.tile(np.frombuffer(sequence.encode(), "S1"), (n, 1))
        return [
            lambda: eulerray.shuffle(sequence, k, n, seed=1),
            lambda: helioseq.Shuffler(sequence, k, seed=1).shuffle_many(n),
            lambda: seqpro.k_shuffle(rows, k, seqpro.DNA, length_axis=1, seed=1),
        ]

    reads = [genome[start : start + 200] for start in range(0, 200 * 10_000, 200)]
    batch = np.frombuffer("".join(reads).encode(), "S1").reshape(-1, 200)
    different: list[Callable[[], object]] = [
        lambda: eulerray.shuffle_batch(batch, 2, seed=1),
        lambda: helioseq.shuffle_batch(reads, 2, seed=1, threads=1),
        lambda: seqpro.k_shuffle(batch, 2, seqpro.DNA, length_axis=1, seed=1),
    ]
    windows: list[Callable[[], object]] = [
        lambda: eulerray.shuffle(genome, 2, seed=1, window=1000),
        lambda: helioseq.shuffle_windows(genome, 2, seed=1, window=1000),
    ]
    cases = [
        ("k = 2, 20,000 copies of 200 letters", copies(phage[:200], 2, 20_000), 200 * 20_000, 3.5),
        ("k = 2, 100 copies of lambda", copies(phage, 2, 100), 100 * len(phage), 3),
        ("k = 2, 10,000 records of 200 letters", different, batch.size, 3.5),
        ("k = 6, 100 copies of lambda", copies(phage, 6, 100), 100 * len(phage), 2),
        ("k = 12, a genome of 2.5 Mb", copies(genome, 12, 1), len(genome), 2),
        ("k = 2, that genome in windows of 1,000 (helioseq only)", windows, len(genome), 3),
    ]
    if full:
        cases.append(("k = 12, 3 copies of the genome", copies(genome, 12, 3), 3 * len(genome), 2))
    eulerray.shuffle("ACGT")
    for name, tools, letters, target in cases:
        # In turns, so that a busy moment slows all alike.
        ours, *theirs = np.min([[seconds(tool) for tool in tools] for _ in range(5 if full else 2)], axis=0)
        yield Figure(name, ours / letters * 1e9, "ns a letter")
        yield Figure("  against the faster peer", min(theirs) / ours, "times faster", at_least=target)


def _tokens() -> Iterator[Figure]:
    """The yardstick gets the graph of the same pairs, closed by one more arc, and gives arcs where we give tokens."""
    rng, kinds, length, further = np.random.default_rng(1), 10_000, 10**6, 16
    zipf = 1 / np.arange(1, kinds + 1)
    for name, weights in [("equally common", None), ("as common as words", zipf / zipf.sum())]:
        _, tokens = np.unique(rng.choice(kinds, length, p=weights), return_inverse=True)
        one, more = (seconds(partial(eulerray.shuffle, tokens, 2, n, seed=1), 3) for n in (1, 1 + further))
        each, theirs = (more - one) / further, yardstick().measure((tokens, np.roll(tokens, -1)))[0]
        yield Figure(f"k = 2, 10^6 tokens of 10,000 kinds, {name}", one / length * 1e9, "ns a token")
        yield Figure("  each further copy, against the yardstick", each / theirs, "times the time", at_most=2)


def _peers() -> tuple[ModuleType, ModuleType]:
    os.environ["RAYON_NUM_THREADS"] = "1"  # seqpro's threads
    try:
        return import_module("helioseq.shuffle"), import_module("seqpro")
    except ImportError as error:
        raise SkipError(f"the comparison needs helioseq and seqpro, and {error.name} is absent") from None


def _sequence(name: str) -> str:
    (record,) = read_records(shared(f"data/sequences/{name}"))
    return record.letters.decode()


def _memory(folder: Path, letters: int) -> Iterator[Figure]:
    """The command's peak on one soft-masked record. For a short one, that of a tiny record is taken off."""
    rng = np.random.default_rng(1)
    with (folder / "long.fa").open("wb") as file:
        file.write(b">long\n")
        for _ in range(letters // 10**6):
            lines = rng.choice(np.frombuffer(b"ACGTacgt", np.uint8), (10**6 // 50, 51))
            lines[:, -1] = ord("\n")
            file.write(lines.tobytes())
    (folder / "tiny.fa").write_text(">tiny\nACCCACGATGATA\n")
    _peak(folder / "tiny.fa")  # compile
    start_up, aside = (_peak(folder / "tiny.fa"), ", start-up aside") if letters < 10**8 else (0, "")
    for k, target in [(2, 16), (16, 32)]:
        each = (_peak(folder / "long.fa", k) - start_up) / letters
        yield Figure(f"peak memory, k = {k}, {letters:,} letters{aside}", each, "bytes a letter", at_most=target)


def _peak(path: Path, k: int = 2) -> int:
    command = [sys.executable, *_SHUFFLE, str(path), "-k", str(k), "-o", str(path.with_suffix(".out"))]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        raise subprocess.CalledProcessError(status, command)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
