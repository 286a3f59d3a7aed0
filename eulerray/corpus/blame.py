"""Telling a changed manifest from a changed shard, by what the shards say of themselves."""

from dataclasses import asdict
from itertools import islice

from eulerray.base.storage import Location
from eulerray.base.text import quoted
from eulerray.corpus.layout import MANIFEST, shard_name
from eulerray.corpus.manifest import REBUILD, Manifest
from eulerray.corpus.shards import Footer, intact_footer, list_shards, stated_footer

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
    footers = {chain: footer for chain, footer in footers.items() if footer.stamp.endswith(f"/{chain}")}
    ours = {chain: footer for chain, footer in footers.items() if manifest.owns(chain, footer.stamp)}
    excerpts = {chain: excerpt for chain, footer in footers.items() if (excerpt := footer.excerpt)}
    changes = {chain: _changes(manifest, excerpt) for chain, excerpt in excerpts.items()}

    if (footers and not ours) or (changes and all(changes.values()) and changes.keys() <= ours.keys()):
        detail = next(filter(None, changes.values()), "it is not the one that they were written under")
        if len(footers) == 1 and not ours:
            shard = shard_name(*footers)
            return f"has changed, or else {shard} is another corpus's: {detail}. {REBUILD} Or move that shard away."
        return f"has changed, and the shards have not: {detail}. {REBUILD}"
    for chain in changes.keys() - ours.keys():
        if not changes[chain]:
            return f"has changed: it lacks the release or the size of chain that wrote {shard_name(chain)}. {REBUILD}"
    for chain, footer in reversed(ours.items()):
        reached, tours = manifest.first_tour(chain) + footer.rows, manifest.request.tours
        ends_short = manifest.complete and chain == last and footer.rows < len(manifest.tours_of(chain))
        if reached > tours or ends_short:
            return f"has changed: it speaks of {tours:,} tours, and the shards reach {reached:,}. {REBUILD}"
    return None


def _changes(manifest: Manifest, excerpt: Manifest) -> str:
    """In what never changes in the life of a corpus."""
    here, there = (asdict(m.graph) | asdict(m.schedule) | _asked(m) for m in (manifest, excerpt))
    names = (name for name in here if here[name] != there[name])
    return "; ".join(f"{name} is {quoted(here[name])} in it, and {quoted(there[name])} in a shard" for name in names)


def _asked(manifest: Manifest) -> dict[str, object]:
    return {f"request.{name}": value for name, value in asdict(manifest.request).items() if name != "tours"}
