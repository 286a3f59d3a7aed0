"""`eulerray shuffle`."""

import os
import re
from typing import Annotated

from typer import Argument, Option

from eulerray.base.errors import OptionError
from eulerray.base.text import counted, quoted
from eulerray.cli.messages import say
from eulerray.cli.redirection import spare_input
from eulerray.methods import Choice
from eulerray.shuffles.options import Shuffling

_OTHER_FORMATS = r"\.(gb|gbk|embl|pir|2bit|aln|sto|phy|nex|maf|msf)(\.(gz|bz2|xz|zst))?$"


def shuffle(
    sequences: Annotated[
        str,
        Argument(help="FASTA, FASTQ, GenBank, EMBL, PIR, 2bit or an alignment: a file, a URI, or - for stdin."),
    ],
    k: Annotated[int, Option("-k", help="The length of the words whose counts are kept.")] = 2,
    n: Annotated[int, Option("-n", help="The shuffles of each record.")] = 1,
    output: Annotated[
        str, Option("-o", "--output", metavar="FILE", help="FASTA, compressed if it ends in .gz, .bz2, .xz or .zst.")
    ] = "-",
    seed: Annotated[int | None, Option(help="By default, a fresh one, which is shown.")] = None,
    circular: Annotated[bool, Option("--circular", help="Keep the counts around a circle.")] = False,
    keep: Annotated[
        str, Option(metavar="LETTERS", help="Hold these letters or tokens in place, and shuffle what lies between.")
    ] = "",
    window: Annotated[
        int | None, Option(metavar="W", help="Keep the counts within each consecutive window of W letters.")
    ] = None,
    period: Annotated[
        int, Option(metavar="P", help="Keep the counts at each position modulo P. For codons: -k 3 --period 3.")
    ] = 1,
    tokens: Annotated[
        bool, Option("--tokens", help="Read and write tokens, separated by white space or commas, not letters.")
    ] = False,
    case_sensitive: Annotated[
        bool, Option("--case-sensitive", help="Let case tell letters apart. Otherwise lower case stays in place.")
    ] = False,
    method: Annotated[Choice, Option(help="The sampler.")] = "auto",
    epsilon: Annotated[float, Option(help="Each shuffle's distance from uniform, at most.")] = 1e-3,
    line_width: Annotated[int, Option(help="The letters or tokens on a line, or 0 for one line.")] = 60,
    workers: Annotated[int, Option(help="The threads that shuffle. They never change the result.")] = 1,
) -> None:
    """Shuffle sequences uniformly, keeping the count of every k-mer."""
    from eulerray.base.rng import seed_or_fresh
    from eulerray.formats.sequences.tokens import split_tokens
    from eulerray.shuffles.files import shuffle_file

    spare_input(sequences)
    if re.search(r"\.(fastq|fq)(\.\w+)?$", output, re.IGNORECASE):
        raise OptionError("shuffles have no quality scores, and are written as FASTA; name the output .fa")
    if re.search(_OTHER_FORMATS, output, re.IGNORECASE):
        say(f"{quoted(output.rpartition('/')[2].partition('?')[0])} is written as FASTA, whatever its suffix says")
    if not (tokens or keep.isascii()) or re.match("--[a-z]", keep):
        raise OptionError(f"--keep takes the ASCII letters and signs that a sequence file holds, not {quoted(keep)}")
    if re.fullmatch("[ACGTUNacgtun]{8,}", sequences) and not os.access(sequences, os.F_OK):
        raise OptionError("there is no such file; to shuffle these letters, use `echo LETTERS | eulerray shuffle -`")
    held = os.fsencode(keep)
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, held, method, epsilon, window, period, case_sensitive)
    if seed is None:
        say(f"seed {shuffling.seed}")
    tally = shuffle_file(sequences, output, shuffling, n, line_width, workers, split_tokens(held) if tokens else None)
    if tally.unique:
        terms = [
            f" with {keep} kept" * bool(keep),
            f" in windows of {window}" * bool(window),
            f" at a period of {period}" * (period > 1),
            ", rotations aside" * circular,
        ]
        say(
            f"{tally.unique:,} of {counted(tally.records, 'record')} {'has' if tally.unique == 1 else 'have'} "
            f"no other shuffle for k = {k}{''.join(terms)}."
        )
