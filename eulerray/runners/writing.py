"""A run whose tours go to a corpus."""

import logging
import os
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from eulerray.base.errors import CorpusError, OptionError, RunError, TooLargeError
from eulerray.base.rng import seed_or_fresh
from eulerray.base.storage import LARGEST_UPLOAD, Location, Place, is_uri
from eulerray.base.text import counted, option, quoted, size
from eulerray.corpus import first_release, recovery
from eulerray.corpus.destination import (
    Destination,
    check_continuation,
    check_manifest,
    claimed,
    stored_manifest,
    tours_to_hold,
)
from eulerray.corpus.layout import shard_location
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import list_shards, read_shard, shard_writer, stored_rows
from eulerray.corpus.spans import without
from eulerray.graph.multigraph import Graph
from eulerray.methods import NAMES
from eulerray.planning.costs import Costs
from eulerray.planning.options import OnProgress, Placement, Sampling
from eulerray.planning.plan import Plan, plan_run
from eulerray.runners.chains import Drawing
from eulerray.runners.job import Event, Finished, Yielded
from eulerray.runners.pools import pool_for
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import schedule
from eulerray.runners.survey import Survey, survey

_LONGEST_SEED = 14_000  # bits; Python's JSON takes no more digits
_NEW_AUTHOR = "%s was begun by eulerray %s. Its tours stay, and %s draws the rest from random streams of its own."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Writing:
    """The job of bringing each chain's shard to its full length."""

    drawing: Drawing
    root: Location

    def warm_up(self) -> None:
        self.drawing.warm_up()

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        """Stored tours always stay. The chain runs from its beginning, and gives the tours that follow theirs."""
        manifest = self.drawing.manifest
        numbers = manifest.tours_of(chain)
        due = numbers.start + stored_rows(self.root, manifest, chain)
        if due < numbers.stop:
            with shard_writer(self.root, manifest, chain, self.drawing.author) as append:
                if due > numbers.start:
                    for first, tours in read_shard(self.root, manifest.with_tours(due), chain):
                        append(first, tours)
                for event in self.drawing.groups(chain, report_every):
                    if not isinstance(event, Yielded):
                        yield event
                    elif new := range(max(due, event.tours.start), event.tours.stop):
                        append(new.start, event.value[-len(new) :])
        yield Finished(chain, drawn=due < numbers.stop)


class CorpusPlan(NamedTuple):
    plan: Plan
    root: Location
    stored: Manifest | None
    is_new: bool


def plan_corpus(graph: Graph, path: Place, tours: int | None, seed: int | None, sampling: Sampling) -> CorpusPlan:
    """Plan a new corpus, or the rest of the one at `path`. Nothing is written."""
    root = Location.of(path)
    if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ and not is_uri(path) and not Path(path).expanduser().is_absolute():
        raise OptionError(
            f"{path} is relative, and a Ray job runs in a temporary folder that is deleted after it. "
            "Write to an object store (s3://...), or to an absolute path that every node shares."
        )
    given, seed = seed is not None, seed_or_fresh(seed)
    if seed.bit_length() > _LONGEST_SEED:
        raise OptionError(f"a corpus records a seed of {_LONGEST_SEED:,} bits at most")
    try:
        stored = stored_manifest(root)
        earlier = stored or recovery.from_excerpts(root)
        if earlier is None:
            plan = plan_run(graph, 1 if tours is None else tours, seed, sampling)
            if not list_shards(root)[0]:
                return CorpusPlan(plan, root, None, is_new=True)
            earlier = recovery.from_request(root, plan.manifest, _first_switches(plan.costs))
        check_manifest(root, earlier)
        if (method := next((name for name in NAMES if name == earlier.schedule.method), None)) is None:
            raise CorpusError(f"{root} needs the method {quoted(earlier.schedule.method)}; upgrade eulerray to go on")
        tours, seed = earlier.request.tours if tours is None else tours, seed if given else earlier.request.seed
        plan = plan_run(graph, tours, seed, sampling, auto=method)
        check_continuation(root, earlier, plan.manifest)
        plan = plan.continuing(earlier, tours_to_hold(root, earlier, plan.manifest.request.tours))
    except OSError as error:
        raise RunError(f"cannot write to {root}: {error}") from error
    return CorpusPlan(plan, root, stored, is_new=False)


def _first_switches(costs: Costs) -> int:
    """Those of the walk in release 0.1.0. The pointwise gadget is sized today as it was then."""
    if costs.sampling.gadget == "pointwise":
        return costs.method("flip-repair").steps[0]
    return first_release.butterfly_switches(costs.skeleton.degrees.tolist())


def fill_corpus(corpus: CorpusPlan, placement: Placement, progress: OnProgress | None) -> int:
    """Draw every shard that is missing, damaged or short, and return their number."""
    plan, root, stored, is_new = corpus
    manifest = plan.manifest
    try:
        with claimed(root, manifest, stored) as destination:
            _check_room(root, plan, destination.present)
            found = survey(root, manifest, destination.present, placement)
            if not (stored or is_new):
                log.warning("%s had lost its manifest, which is rebuilt from the shards", root)
            if len(found.whole) < manifest.chains:
                _draw_the_rest(plan, destination, found, placement, progress)
            else:
                destination.begin(replace(manifest, complete=True), plan.graph)
                if progress and manifest.chains:
                    progress(1.0, manifest.request.tours)
    except OSError as error:
        raise RunError(f"cannot write to {root}: {error}") from error
    return manifest.chains - len(found.whole)


def _draw_the_rest(
    plan: Plan, destination: Destination, found: Survey, placement: Placement, progress: OnProgress | None
) -> None:
    root, gaps = destination.root, list(found.whole.gaps(plan.manifest.chains))
    lacking = [plan.manifest.tours_of(chains) for chains in gaps]
    manifest = plan.manifest.crediting(plan.author, without(((t.start, t.stop) for t in lacking), found.short))
    job = Writing(Drawing(plan.sampler(), manifest, manifest.number_of(plan.author)), root)
    with pool_for(plan, job, placement, sum(map(len, gaps))) as pool:
        destination.begin(manifest, plan.graph)
        if len(manifest.authors) > len(plan.manifest.authors):
            log.warning(_NEW_AUTHOR, root, quoted(manifest.software_version), plan.author.software_version)
        tours = sum(map(len, lacking))
        events = reported(schedule(pool, gaps), manifest, progress, tours, kept=manifest.request.tours - tours)
        _watch_room(root, manifest, tours, events)
    destination.finish(manifest)


def _check_room(root: Location, plan: Plan, present: Ledger) -> None:
    manifest, arcs = plan.manifest, plan.graph.num_arcs
    longest = max(min(sizing.tours_per_chain, manifest.request.tours) for sizing in manifest.sizings)
    if root.takes_whole_objects and 4 * longest * arcs > LARGEST_UPLOAD:
        raise TooLargeError(
            f"a shard could take {size(4 * longest * arcs)}, and an upload holds {size(LARGEST_UPLOAD)} at most. "
            f"Lower {option('tours_per_chain').rstrip('=')}."
        )
    tours = sum(len(manifest.tours_of(chains)) for chains in present.gaps(manifest.chains))
    shards, free = manifest.chains - len(present), root.free_bytes()
    if free is not None and 4 * tours * arcs + 1000 * shards > free:
        from eulerray.planning.disk import least_bytes  # SciPy's graphs are slow to import

        if (least := least_bytes(plan.costs.skeleton, tours, shards)) > free:
            raise TooLargeError(
                f"{counted(tours, 'tour')} would take at least {size(least)}, and the disk of {root} has {size(free)} "
                "free. `eulerray plan` gives the likely size, and `map_tours` uses tours without storing them."
            )


def _watch_room(root: Location, manifest: Manifest, tours: int, events: Iterator[Event]) -> None:
    """Run to the end. A request above its least size may still not fit, and the first shard tells."""
    for event in events:
        if isinstance(event, Finished) and event.drawn:
            drawn, free = len(manifest.tours_of(event.chain)), root.free_bytes()
            if free is not None and (rest := shard_location(root, event.chain).size() / drawn * (tours - drawn)) > free:
                log.warning("the rest of %s will take about %s, and its disk has %s free", root, size(rest), size(free))
            break
    for _ in events:
        pass
