"""Turning the events of many chains into one share of the work."""

from collections.abc import Iterator

from eulerray.corpus.manifest import Manifest
from eulerray.planning.options import OnProgress
from eulerray.runners.job import Event, Finished, Lost, Progress


def reported(
    events: Iterator[Event], manifest: Manifest, progress: OnProgress | None, of: int | None = None, kept: int = 0
) -> Iterator[Event]:
    """Pass events on, and tell `progress` how far they bring us.

    A run over some of the chains says `of` how many tours it is. Tours that are `kept` are finished, and no work.
    """
    of = manifest.request.tours if of is None else of
    credited: dict[int, float] = {}
    done, tours = 0.0, 0
    if progress and kept:
        progress(0.0, kept)
    for event in events:
        length = len(manifest.tours_of(event.chain))
        match event:
            case Progress(chain, share):
                done += share * length - credited.get(chain, 0)
                credited[chain] = share * length
            case Finished(chain):
                done += length - credited.pop(chain, 0)
                tours += length
            case Lost(chain):
                done -= credited.pop(chain, 0)
        if progress:
            progress(min(done / of, 1.0) if tours < of else 1.0, kept + tours)
        yield event
