"""A run whose tours come back to the driver."""

from collections.abc import Generator

from eulerray.base.arrays import Ints
from eulerray.corpus.ledger import Ledger
from eulerray.planning.options import OnProgress, Placement
from eulerray.planning.plan import Plan
from eulerray.runners.chains import Drawing
from eulerray.runners.job import Yielded
from eulerray.runners.pools import pool_for
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import schedule


def draw_tours(plan: Plan, placement: Placement, progress: OnProgress | None) -> Generator[Ints, None, None]:
    """Batches of the plan's tours, in order."""
    manifest = plan.manifest
    early: dict[int, Yielded] = {}
    due = 0
    with pool_for(plan, Drawing(plan.sampler(), manifest), placement, manifest.chains) as pool:
        for event in reported(schedule(pool, manifest.chains, in_order=True), manifest, Ledger(), progress):
            if isinstance(event, Yielded) and event.tours.start >= due:  # a reissued chain repeats itself
                early[event.tours.start] = event
            while due in early:
                _, tours, value = early.pop(due)
                due = tours.stop
                yield value
