"""Telling a changed manifest from a changed shard, by what the shards say of themselves."""

from itertools import islice

from eulerray.base.storage import Location
from eulerray.base.text import quoted
from eulerray.corpus.layout import MANIFEST, shard_name
from eulerray.corpus.manifest import REBUILD, Manifest
from eulerray.corpus.shards import Footer, intact_footer, list_shards, stated_footer

Facts = tuple[tuple[str, object], ...]  # values, by their keys in the manifest

_WITNESSES = 4  # from each end of the corpus


def manifest_fault(root: Location, manifest: Manifest) -> str | None:
    """How the manifest is at odds with the shards, and the way out. None if it is not, or a shard is to blame."""
    runs = list(list_shards(root)[0].ranges())
    ends = (chain for run in runs for chain in run), (chain for run in reversed(runs) for chain in reversed(run))
    chains = sorted({chain for end in ends for chain in islice(end, _WITNESSES)})
    last = chains[-1] if chains else None
    # Footers are quick to read. Only an accusation is worth the checksums of whole shards.
    for read in (stated_footer, intact_footer):
        footers = {chain: footer for chain in chains if (footer := read(root, chain))}
        if not (fault := _fault(manifest, footers, last)):
            return None
    return f"{root / MANIFEST} {fault}"


def _fault(manifest: Manifest, footers: dict[int, Footer], last: int | None) -> str | None:
    footers = {chain: footer for chain, footer in footers.items() if footer.names(chain)}
    ours = {chain: footer for chain, footer in footers.items() if manifest.owns(chain, footer.stamp)}
    excerpts = {chain: excerpt for chain, footer in footers.items() if (excerpt := footer.excerpt)}
    changes = {chain: _changes(identity(manifest), identity(excerpt)) for chain, excerpt in excerpts.items()}

    if (footers and not ours) or (changes and all(changes.values()) and changes.keys() <= ours.keys()):
        detail = next(filter(None, changes.values()), "it is not the one that they were written under")
        if len(footers) == 1 and not ours:
            shard = shard_name(*footers)
            return f"has changed, or else {shard} is another corpus's: {detail}. {REBUILD} Or move that shard away."
        return f"has changed, and the shards have not: {detail}. {REBUILD}"
    for chain in (chain for chain in excerpts if not changes[chain]):
        if detail := _changes(_later_authors(manifest), _later_authors(excerpts[chain])):
            return f"has changed, and the shards have not: {detail}. {REBUILD}"
        if chain not in ours:
            return f"has changed: it lacks the release or the size of chain that wrote {shard_name(chain)}. {REBUILD}"
    for chain, footer in reversed(ours.items()):
        reached, tours = manifest.first_tour(chain) + footer.rows, manifest.request.tours
        ends_short = manifest.complete and chain == last and footer.rows < len(manifest.tours_of(chain))
        if reached > tours or ends_short:
            return f"has changed: it speaks of {tours:,} tours, and the shards reach {reached:,}. {REBUILD}"
    return None


def identity(manifest: Manifest) -> Facts:
    """What never changes in the life of a corpus."""
    parts = _facts(request=manifest.request, schedule=manifest.schedule, graph=manifest.graph)
    return *parts, ("software_version", manifest.software_version)


def _later_authors(manifest: Manifest) -> Facts:
    return _facts(**{f"continued_by[{number}]": author for number, author in enumerate(manifest.continued_by)})


def _facts(**parts: object) -> Facts:
    named = ((f"{name}.{key}", value) for name, part in parts.items() for key, value in vars(part).items())
    return tuple((name, value) for name, value in named if not name.endswith(".tours"))


def _changes(here: Facts, there: Facts) -> str:
    return "; ".join(
        f"{name} is {quoted(value)} in it, and {quoted(other)} in a shard"
        for (name, value), (_, other) in zip(here, there, strict=False)
        if value != other
    )
