"""Tours as lines of text."""

import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from eulerray.base.text import as_cell
from eulerray.cli.messages import bar_lifted

if TYPE_CHECKING:
    from eulerray.base.arrays import Ints
    from eulerray.graph.multigraph import Graph

Form = Annotated[
    Literal["vertices", "arcs"] | None,
    typer.Option("--print", help="What each line lists.  [default: vertices, or a sequence's letters]"),
]


def print_tours(graph: "Graph", batches: Iterable["Ints"], form: Form) -> None:
    """One tour a line, in UTF-8."""
    lines_of = _speller(graph, form)
    for tours in batches:
        with bar_lifted():
            sys.stdout.buffer.writelines(line + b"\n" for line in lines_of(tours))
            sys.stdout.buffer.flush()


def _speller(graph: "Graph", form: Form) -> Callable[["Ints"], Iterable[bytes]]:
    import numpy as np

    from eulerray.shuffles.graphs import is_sequence_graph, spell

    if form is None and is_sequence_graph(graph):
        return lambda tours: map(str.encode, spell(graph, tours))
    names = range(graph.num_arcs) if form == "arcs" else graph.labels
    words = np.array([as_cell(name).encode() for name in names], object)

    def lines_of(tours: "Ints") -> Iterable[bytes]:
        rows = tours if form == "arcs" else np.column_stack([graph.tails[tours], graph.heads[tours[:, -1]]])
        return map(b"\t".join, words[rows].tolist())

    return lines_of
