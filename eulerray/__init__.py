"""Uniformly random Eulerian tours of directed multigraphs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eulerray.errors import CorpusError, InputError, NoTourError, RunError
from eulerray.version import __version__

if TYPE_CHECKING:
    from eulerray.corpus.reader import Corpus
    from eulerray.formats import read_graph
    from eulerray.graph.multigraph import Graph
    from eulerray.runners.api import sample, write_corpus

__all__ = [
    "Corpus",
    "CorpusError",
    "Graph",
    "InputError",
    "NoTourError",
    "RunError",
    "__version__",
    "read_graph",
    "sample",
    "write_corpus",
]

# Names load on first use, so that `eulerray --help` waits for neither Numba nor Arrow.
_HOMES = {
    "Corpus": "corpus.reader",
    "Graph": "graph.multigraph",
    "read_graph": "formats",
    "sample": "runners.api",
    "write_corpus": "runners.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'eulerray' has no attribute {name!r}")
    return getattr(import_module(f"eulerray.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
