"""Uniformly random Eulerian tours of directed multigraphs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eulerray.base.errors import CorpusError, InputError, NoTourError, RunError
from eulerray.base.version import __version__

if TYPE_CHECKING:
    from eulerray import skew
    from eulerray.api.corpus import Corpus
    from eulerray.api.listing import all_tours
    from eulerray.api.tours import iter_tours, map_tours, sample
    from eulerray.api.writing import write_corpus
    from eulerray.counting.best import count, count_log10
    from eulerray.formats.graphs.reading import read_graph
    from eulerray.graph.multigraph import Graph
    from eulerray.graph.postman import balance
    from eulerray.shuffles.api import shuffle, shuffle_batch
    from eulerray.shuffles.counting import count_shuffles
    from eulerray.shuffles.graphs import sequence_graph
    from eulerray.shuffles.null_test import null_test
    from eulerray.shuffles.references import references

__all__ = [
    "Corpus",
    "CorpusError",
    "Graph",
    "InputError",
    "NoTourError",
    "RunError",
    "__version__",
    "all_tours",
    "balance",
    "count",
    "count_log10",
    "count_shuffles",
    "iter_tours",
    "map_tours",
    "null_test",
    "read_graph",
    "references",
    "sample",
    "sequence_graph",
    "shuffle",
    "shuffle_batch",
    "skew",
    "write_corpus",
]

# Names load on first use, so that `eulerray --help` waits for neither Numba nor Arrow.
_HOMES = {
    "Corpus": "api.corpus",
    "Graph": "graph.multigraph",
    "all_tours": "api.listing",
    "iter_tours": "api.tours",
    "map_tours": "api.tours",
    "null_test": "shuffles.null_test",
    "references": "shuffles.references",
    "balance": "graph.postman",
    "count": "counting.best",
    "count_log10": "counting.best",
    "count_shuffles": "shuffles.counting",
    "read_graph": "formats.graphs.reading",
    "sample": "api.tours",
    "sequence_graph": "shuffles.graphs",
    "shuffle": "shuffles.api",
    "shuffle_batch": "shuffles.api",
    "write_corpus": "api.writing",
}


def __getattr__(name: str) -> Any:
    if name == "skew":
        return import_module("eulerray.skew")
    if name not in _HOMES:
        raise AttributeError(f"module 'eulerray' has no attribute {name!r}")
    return getattr(import_module(f"eulerray.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
