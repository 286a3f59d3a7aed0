"""`eulerray show`."""

import re
from typing import Annotated

import typer

from eulerray.base.errors import OptionError
from eulerray.cli.messages import say
from eulerray.cli.printing import Form, print_tours

CorpusPath = Annotated[str, typer.Argument(metavar="CORPUS", help="A folder or URI.")]


def show(
    path: CorpusPath,
    tours: Annotated[str, typer.Option(help="A number, or START:STOP as in Python; : is all.")] = "0:10",
    form: Form = None,
    partial: Annotated[bool, typer.Option("--partial", help="Read the whole shards of an unfinished corpus.")] = False,
) -> None:
    """Print tours of a corpus, one a line."""
    from eulerray.api.corpus import Corpus

    corpus = Corpus(path, partial=partial)
    chosen = _chosen(tours, len(corpus))
    print_tours(corpus.graph, corpus.batches(start=chosen.start, stop=chosen.stop), form)
    if len(chosen) < len(corpus):
        say(f"{len(chosen):,} of {len(corpus):,} tours")


def _chosen(text: str, length: int) -> range:
    match = re.fullmatch(r"(-?[0-9]{1,19})?(:)?(-?[0-9]{1,19})?", text)
    if not match or not (match[2] or (match[1] and not match[3])):
        raise OptionError(f"--tours takes a number or START:STOP, not {text!r}")
    start, stop = (None if bound is None else int(bound) for bound in (match[1], match[3]))
    if (start and (start >= length or (start < -length and not match[2]))) or (not match[2] and not length):
        raise OptionError(f"there is no tour {start} in a corpus of {length:,}")
    return range(length)[start:stop] if match[2] else range(length)[start:][:1]
