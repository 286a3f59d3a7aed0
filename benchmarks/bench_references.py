"""`references` on one row at a time, as `deep_lift_shap` calls it: beside a batch, and beside tangermeme's shuffler.

The rows with tensors need the environment of `make attribution`.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import eulerray
from benchmarks.harness import Figure, SkipError, seconds, shared
from eulerray.formats.sequences.reading import read_records

_ROWS, _LENGTH = 256, 2114


def run(full: bool) -> Iterator[Figure]:
    (genome,) = read_records(shared("data/sequences/c-diphtheriae.fna.gz"))
    letters = np.frombuffer(genome.letters.upper(), np.uint8, _ROWS * _LENGTH).reshape(_ROWS, 1, _LENGTH)
    x = (letters == np.frombuffer(b"ACGT", np.uint8)[:, np.newaxis]).astype(np.float32)

    def in_turns(*actions: Callable[[], object]) -> list[float]:
        return list(np.min([[seconds(action) for action in actions] for _ in range(30 if full else 8)], axis=0) / _ROWS)

    def batch() -> None:
        eulerray.shuffle_batch(x, alphabet_axis=1, seed=1)

    ours, share = in_turns(_row_by_row(eulerray.references, x), batch)
    yield Figure("one row of 2,114 letters, as an array", ours * 1e6, "µs a call")
    yield Figure("  against a row's share of a batch", ours / share, "times the time", at_most=2.5)
    try:
        import torch
        from tangermeme.ersatz import dinucleotide_shuffle
    except ImportError:
        raise SkipError("the comparison with tangermeme is run by `make attribution`") from None
    torch.set_num_threads(1)
    tensor = torch.from_numpy(x)
    ours, theirs, share = in_turns(
        *(_row_by_row(f, tensor) for f in (eulerray.references, dinucleotide_shuffle)), batch
    )
    yield Figure("the same, as a tensor", ours * 1e6, "µs a call")
    yield Figure("  against a row's share of a batch", ours / share, "times the time", at_most=2.5)
    yield Figure("  against tangermeme's shuffler", theirs / ours, "times faster", at_least=3)
    # For its own shuffler alone, `deep_lift_shap` makes one call for each of its batches.
    (batched,) = in_turns(lambda: [dinucleotide_shuffle(part, n=1, random_state=[1] * 32) for part in tensor.split(32)])
    yield Figure("  against that shuffler on 32 rows at a time", batched / ours, "times faster")


def _row_by_row(function: Callable[..., Any], x: Any) -> Callable[[], None]:
    rows = [x[j : j + 1] for j in range(len(x))]

    def call() -> None:
        for seed, row in enumerate(rows):
            function(row, n=1, random_state=seed)

    return call
