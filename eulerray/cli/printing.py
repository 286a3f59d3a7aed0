"""Tours as lines of text."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from eulerray.cli.messages import bar_lifted
from eulerray.text import quoted

if TYPE_CHECKING:
    from eulerray.arrays import Ints
    from eulerray.graph.multigraph import Graph

Form = Annotated[
    Literal["vertices", "arcs"] | None, typer.Option("--print", help="What each line lists.  [default: vertices]")
]


def print_tours(graph: "Graph", batches: Iterable["Ints"], form: Form) -> None:
    """One tour a line, separated by tabs, in UTF-8."""
    import numpy as np

    names = range(graph.num_arcs) if form == "arcs" else graph.labels
    words = np.array([quoted(name).encode() for name in names], object)
    for tours in batches:
        rows = tours if form == "arcs" else np.column_stack([graph.tails[tours], graph.heads[tours[:, -1]]])
        with bar_lifted():
            sys.stdout.buffer.writelines(b"\t".join(row) + b"\n" for row in words[rows].tolist())
            sys.stdout.buffer.flush()
