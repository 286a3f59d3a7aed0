"""Rebuilding a lost manifest from the shards."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import pyarrow.parquet as pq

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.corpus import first_release
from eulerray.corpus.blame import identity
from eulerray.corpus.layout import MANIFEST, shard_location
from eulerray.corpus.manifest import Manifest, Schedule
from eulerray.corpus.shards import UNREADABLE, Footer, intact_footer, list_shards, stated_footer
from eulerray.corpus.spans import joined


def from_excerpts(root: Location) -> Manifest | None:
    """A manifest that reaches to the last shard. None if no shard has an excerpt."""
    excerpts = {chain: excerpt for chain, footer in _footers(root) if (excerpt := footer.excerpt)}
    if not excerpts:
        return None
    [(commonest, _)] = Counter(map(identity, excerpts.values())).most_common(1)  # a foreign shard has no say
    excerpts = {chain: excerpt for chain, excerpt in excerpts.items() if identity(excerpt) == commonest}
    last, longest = excerpts[max(excerpts)], max((excerpt.continued_by for excerpt in excerpts.values()), key=len)
    authors = []
    for number, author in enumerate(longest):
        shares = (by.tours for excerpt in excerpts.values() for by in excerpt.continued_by[number : number + 1])
        authors.append(replace(author, tours=joined(span for share in shares for span in share)))
    return _reaching_the_last_shard(root, replace(last, continued_by=tuple(authors)))


def from_request(root: Location, asked: Manifest, switches: int) -> Manifest:
    """The shards of release 0.1.0 have a stamp alone, so we try what it could have made of this request."""
    request, arcs = asked.request, asked.graph.arcs
    for chain, footer in _footers(root):
        for method in first_release.METHODS if request.method == "auto" else [request.method]:
            walk = switches if method == "flip-repair" else 0
            steps = first_release.steps(walk, request.gadget, request.epsilon)
            usual = first_release.tours_per_chain(method, arcs, steps[1])
            for size in (request.tours_per_chain or usual, _evident_size(root, chain, footer)):
                schedule = Schedule(method, size, walk, *steps, first_release.error(method, request.epsilon))
                chosen = replace(request, tours_per_chain=None if size == usual else size)
                manifest = Manifest(chosen, schedule, asked.graph, software_version=first_release.VERSION)
                if manifest.owns(chain, footer.stamp):
                    return _reaching_the_last_shard(root, manifest)
    raise CorpusError(
        f"{root} has no {MANIFEST}, and no shard there is of this request. Nothing was changed. To recover a corpus, "
        "repeat its request, the seed included; for another corpus, choose a new or empty folder."
    )


def _footers(root: Location) -> Iterable[tuple[int, Footer]]:
    chains = (chain for run in list_shards(root)[0].ranges() for chain in run)
    footers = ((chain, stated_footer(root, chain)) for chain in chains)
    return ((chain, footer) for chain, footer in footers if footer and footer.names(chain))


def _evident_size(root: Location, chain: int, footer: Footer) -> int:
    with suppress(*UNREADABLE, AttributeError, TypeError), shard_location(root, chain).open() as file:
        if chain:
            return max(1, int(pq.read_metadata(file).row_group(0).column(0).statistics.min) // chain)
    return max(1, footer.rows)


def _reaching_the_last_shard(root: Location, manifest: Manifest) -> Manifest:
    """Whether the corpus was finished is lost with the manifest."""
    last = max(run[-1] for run in list_shards(root)[0].ranges())
    footer = intact_footer(root, last)
    rows = footer.rows if footer and manifest.owns(last, footer.stamp) else 1
    return manifest.with_tours(manifest.first_tour(last) + rows)
