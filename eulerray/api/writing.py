"""`eulerray.write_corpus`."""

from typing import Unpack

from eulerray.api.corpus import Corpus
from eulerray.api.keywords import Keywords, checked, with_keywords
from eulerray.base.storage import Place
from eulerray.graph.multigraph import Graph
from eulerray.runners.writing import fill_corpus, plan_corpus


@with_keywords
def write_corpus(graph: Graph, path: Place, n: int | None = None, **keywords: Unpack[Keywords]) -> Corpus:
    """Write the tours that `sample` would return to a folder or URI, and open that.

    If it holds a corpus of the same request, only the missing or damaged shards are drawn. `n` and `seed`
    default to the recorded ones, or to 1 and a fresh one. A larger `n` extends the corpus. A smaller one removes
    nothing, but ends an unfinished corpus sooner.
    """
    seed, sampling, placement, progress = checked(keywords)
    fill_corpus(plan_corpus(graph, path, n, seed, sampling), placement, progress)
    return Corpus(path)
