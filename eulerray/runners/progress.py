"""Turning the events of many chains into one share of the work."""

from collections.abc import Iterator

from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.planning.options import OnProgress
from eulerray.runners.job import Event, Finished, Lost, Progress


def reported(
    events: Iterator[Event], manifest: Manifest, whole: Ledger, progress: OnProgress | None, of: int | None = None
) -> Iterator[Event]:
    """Pass events on, and tell `progress` how far they bring us. Chains that are `whole` take no work.

    A run over some of the chains says `of` how many tours it is.
    """
    of = manifest.request.tours if of is None else of
    kept = sum(len(manifest.tours_of(run)) for run in whole.ranges())
    total = of - kept
    credited: dict[int, float] = {}
    done, tours = 0.0, 0
    for event in events:
        length = len(manifest.tours_of(event.chain))
        match event:
            case Progress(chain, share) if chain not in whole:
                done += share * length - credited.get(chain, 0)
                credited[chain] = share * length
            case Finished(chain):
                done += (chain not in whole) * length - credited.pop(chain, 0)
                tours += length
            case Lost(chain):
                done -= credited.pop(chain, 0)
        if progress:
            by_work = total > 0 and tours < of
            progress(min(done / total, 1.0) if by_work else tours / of, tours)
        yield event
