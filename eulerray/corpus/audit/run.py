"""Auditing a stream of tours."""

from collections.abc import Callable, Iterable

from eulerray.base.arrays import Ints
from eulerray.base.storage import Place
from eulerray.corpus.audit.probes import ExitOrder, Frequencies, LastExits, Probe, Repeats, Succession, read_batch
from eulerray.corpus.audit.reference import Reference
from eulerray.corpus.audit.report import Audit
from eulerray.corpus.integrity import requested_tours
from eulerray.corpus.reader import Reader

MAX_LOG10_TALLIED = 5  # in a graph with more tours than this, none is tested on its own
DRAWS_A_TALLIED_TOUR = 5
FEWEST_TO_SOLVE_FOR = 20  # fewer tours could tell little, and solving a large graph is slow

OnProgress = Callable[[float, int], None]


def audit_corpus(path: Place, progress: OnProgress | None = None) -> Audit:
    """The corpus must have passed `check_integrity`. Holds one row group at a time."""
    corpus = Reader(path)
    manifest = corpus.manifest
    reference = Reference(requested_tours(corpus.graph, manifest), solve=len(corpus) >= FEWEST_TO_SOLVE_FOR)
    return audit_tours(reference, corpus.batches(), len(corpus), manifest.error, progress)


def audit_tours(
    reference: Reference, batches: Iterable[Ints], tours: int, epsilon: float, progress: OnProgress | None = None
) -> Audit:
    """The batches hold so many valid tours in all, chain after chain."""
    if reference.only_one_tour or not tours:
        return Audit(tours, epsilon, [], [], reference.only_one_tour)
    probes, done = _probes(reference, tours), 0
    for rows in batches:
        batch = read_batch(reference, rows)
        for probe in probes:
            probe.add(batch)
        done += len(rows)
        if progress:
            progress(done / tours, done)
    # A tour lies epsilon from uniform after a uniform one, and the one before it may itself lie epsilon off.
    tests = [test for probe in probes for test in probe.compare(tours, slack=2 * epsilon)]
    return Audit(tours, epsilon, tests, ["last exits", "successive tours"] if reference.lacks_marginals else [])


def _probes(reference: Reference, tours: int) -> list[Probe]:
    probes: list[Probe] = []
    if reference.counted and reference.log10_tours <= MAX_LOG10_TALLIED:
        possible = round(10**reference.log10_tours)
        if tours >= DRAWS_A_TALLIED_TOUR * possible:
            probes.append(Frequencies(possible))
    if reference.marginals:
        probes += [LastExits(reference.marginals), Succession(reference.marginals)]
    if reference.pairs.size:
        probes.append(ExitOrder(reference))
    return [*probes, Repeats(reference.log10_tours)]
