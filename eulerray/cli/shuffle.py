"""`eulerray shuffle`."""

import os
import re
from typing import Annotated

from typer import Argument, Option

from eulerray.base.errors import OptionError
from eulerray.base.text import counted, quoted
from eulerray.cli.messages import say
from eulerray.methods import Choice
from eulerray.shuffles.options import Shuffling


def shuffle(
    sequences: Annotated[str, Argument(help="FASTA or FASTQ, compressed or not, or - for standard input.")],
    k: Annotated[int, Option("-k", help="The length of the words whose counts are kept.")] = 2,
    n: Annotated[int, Option("-n", help="The shuffles of each record.")] = 1,
    output: Annotated[
        str, Option("-o", "--output", metavar="FILE", help="FASTA, compressed as its suffix says.")
    ] = "-",
    seed: Annotated[int | None, Option(help="By default, a fresh one.")] = None,
    circular: Annotated[bool, Option("--circular", help="Keep the counts around a circle.")] = False,
    keep: Annotated[str, Option(metavar="LETTERS", help="Hold these in place, and shuffle what lies between.")] = "",
    method: Annotated[Choice, Option(help="The sampler.")] = "auto",
    epsilon: Annotated[float, Option(help="For flip-repair, each shuffle's distance from uniform, at most.")] = 1e-3,
    line_width: Annotated[int, Option(help="The letters on a line, or 0 for one line.")] = 60,
    workers: Annotated[int, Option(help="The threads that shuffle. They never change the result.")] = 1,
) -> None:
    """Shuffle sequences uniformly, keeping the count of every k-mer."""
    from eulerray.base.rng import seed_or_fresh
    from eulerray.shuffles.files import shuffle_file

    if re.search(r"\.(fastq|fq)(\.\w+)?$", output, re.IGNORECASE):
        raise OptionError("shuffles have no quality scores, and are written as FASTA; name the output .fa")
    if not keep.isascii() or re.match("--[a-z]", keep):
        raise OptionError(f"--keep takes the ASCII letters and signs that a sequence file holds, not {quoted(keep)}")
    if re.fullmatch("[ACGTUNacgtun]{8,}", sequences) and not os.access(sequences, os.F_OK):
        raise OptionError("there is no such file; to shuffle these letters, use `echo LETTERS | eulerray shuffle -`")
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, keep.encode(), method, epsilon)
    if seed is None:
        say(f"seed {shuffling.seed}")
    tally = shuffle_file(sequences, output, shuffling, n, line_width, workers)
    if tally.unique:
        say(
            f"{tally.unique:,} of {counted(tally.records, 'record')} {'has' if tally.unique == 1 else 'have'} "
            f"no other shuffle for k = {k}{f' with {keep} kept' * bool(keep)}{', rotations aside' * circular}."
        )
