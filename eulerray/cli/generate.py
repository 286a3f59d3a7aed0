"""`eulerray generate`."""

import sys
from typing import Annotated

import typer


def generate(
    family: Annotated[str, typer.Argument(help="de-bruijn Q K, complete N, torus A B, ring N or random N D.")],
    sizes: Annotated[list[int], typer.Argument(metavar="SIZE...")],
    output: Annotated[str, typer.Option("-o", "--output", metavar="FILE", help="Where to write it.")] = "-",
    seed: Annotated[int, typer.Option(min=0, help="For the family `random`.")] = 0,
) -> None:
    """Write an Eulerian graph of a standard family as an edge list."""
    from pyarrow import csv

    from eulerray.graph import families

    table = families.generate(family, sizes, seed).to_table().select(["source", "target"])
    csv.write_csv(table, sys.stdout.buffer if output == "-" else output, csv.WriteOptions(quoting_header="none"))
