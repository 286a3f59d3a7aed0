"""`eulerray show`."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

from eulerray.base.errors import OptionError
from eulerray.base.text import option
from eulerray.cli.messages import say
from eulerray.cli.printing import Form, print_tours

if TYPE_CHECKING:
    from eulerray.api.corpus import Corpus

CorpusPath = Annotated[str, typer.Argument(metavar="CORPUS", help="A folder or URI.")]


def show(
    path: CorpusPath,
    tours: Annotated[
        str, typer.Option(metavar="RANGE", help="A number, or START:STOP as in Python; : is all.")
    ] = "0:10",
    form: Form = None,
    partial: Annotated[bool, typer.Option("--partial", help="Read the whole shards of an unfinished corpus.")] = False,
    plot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Also draw them, as .png, .svg or .pdf, with the arcs' order as colour."),
    ] = None,
) -> None:
    """Print tours of a corpus, one a line."""
    from eulerray.api.corpus import Corpus

    corpus = Corpus(path, partial=partial)
    chosen = _chosen(tours, len(corpus))
    if plot is not None:
        _draw(corpus, chosen, plot)
    print_tours(corpus.graph, corpus.batches(start=chosen.start, stop=chosen.stop), form)
    if len(chosen) < len(corpus):
        say(f"{len(chosen):,} of {len(corpus):,} tours")


def _draw(corpus: "Corpus", chosen: range, name: str) -> None:
    from eulerray.formats.pictures.files import picture_format
    from eulerray.formats.pictures.tours import check_drawable, draw_tours

    picture_format(name)
    check_drawable(corpus.manifest.graph.vertices, corpus.manifest.graph.arcs, len(chosen))
    noun = "trail" if corpus.manifest.request.trail else "tour"
    draw_tours(corpus.graph, {f"{noun} {index}": corpus[index] for index in chosen}, name)


def _chosen(text: str, length: int) -> range:
    match = re.fullmatch(r"(-?[0-9]{1,19})?(:)?(-?[0-9]{1,19})?", text)
    if not match or not (match[2] or (match[1] and not match[3])):
        raise OptionError(f"{option('tours')} takes a number or START:STOP, not {text!r}")
    start, stop = (None if bound is None else int(bound) for bound in (match[1], match[3]))
    if (start and (start >= length or (start < -length and not match[2]))) or (not match[2] and not length):
        raise OptionError(f"there is no tour {start} in a corpus of {length:,}")
    return range(length)[start:stop] if match[2] else range(length)[start:][:1]
