"""The options that say which tours to draw, and where."""

from typing import Annotated

from typer import Option

from eulerray.methods import Choice, Gadget
from eulerray.planning.options import Backend, Placement, Sampling

Start = Annotated[str | None, Option(metavar="VERTEX", help="The vertex to begin at.")]
Trail = Annotated[bool, Option("--trail", help="Trails: open ones, or closed ones from --start.")]
Workers = Annotated[int | None, Option(help="The most workers at once.  [default: one a CPU]")]
Seed = Annotated[int | None, Option(help="By default, the corpus's own or a fresh one.")]


def sampling_options(
    epsilon: Annotated[float, Option(help="Each tour's distance from uniform, at most.")] = 1e-3,
    method: Annotated[Choice, Option(help="The sampler; auto picks the fastest.")] = "flip-repair",
    gadget: Annotated[Gadget, Option(help="How flip-repair reduces a vertex to degree two.")] = "butterfly",
    tours_per_chain: Annotated[int | None, Option(help="The tours of one random stream and one shard.")] = None,
    start: Start = None,
    trail: Trail = False,
) -> Sampling:
    return Sampling(epsilon, method, gadget, tours_per_chain, start, trail)


def placement_options(
    backend: Annotated[Backend | None, Option(help="Where the workers run.  [default: local]")] = None,
    address: Annotated[str | None, Option(help="A Ray head, as HOST:PORT or auto. Implies Ray.")] = None,
    workers: Workers = None,
) -> Placement:
    return Placement(backend, address, workers)
