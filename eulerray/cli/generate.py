"""`eulerray generate`."""

from typing import Annotated

import typer

from eulerray.cli.graph_options import GraphOutput


def generate(
    family: Annotated[str, typer.Argument(help="de-bruijn Q K, complete N, torus A B, ring N or random N D.")],
    sizes: Annotated[list[int], typer.Argument(metavar="SIZE...")],
    output: GraphOutput = "-",
    seed: Annotated[int, typer.Option(min=0, help="For the family `random`.")] = 0,
) -> None:
    """Write an Eulerian graph of a standard family as an edge list."""
    from eulerray.formats.graphs.writing import write_graph
    from eulerray.graph import families

    write_graph(families.generate(family, sizes, seed), output)
