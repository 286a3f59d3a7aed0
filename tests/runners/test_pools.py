"""When workers are started. None is, here."""

import pytest

import eulerray
from eulerray.graph import families
from eulerray.runners import pools


class ChosenError(Exception):
    pass


@pytest.fixture
def workers_for(monkeypatch):
    def stop(job, workers):
        raise ChosenError(workers)

    def chosen(call, *arguments, **options):
        with pytest.raises(ChosenError) as caught:
            call(*arguments, **{"method": "exact", **options})
        return caught.value.args[0]

    monkeypatch.setattr(pools, "local_pool", stop)
    monkeypatch.setattr("eulerray.planning.costs.usable_cpus", lambda: 4)
    monkeypatch.setattr("eulerray.planning.costs.usable_memory", lambda: 10**11)
    return chosen


def first_batch(*arguments, **options):
    return next(eulerray.iter_tours(*arguments, **options))


def test_only_a_long_run_starts_workers_unless_they_are_asked_for(workers_for):
    graph = families.random(1000, 4)
    assert workers_for(first_batch, graph, 1000) == 1
    assert workers_for(first_batch, graph, 1000, workers=3) == 3
    assert workers_for(first_batch, graph, 10**6) == 4
    assert workers_for(first_batch, graph, 10**6, workers=1) == 1


def test_storing_counts_as_work(workers_for, tmp_path):
    graph = families.random(1000, 4)
    assert workers_for(first_batch, graph, 50_000) == 1
    assert workers_for(eulerray.write_corpus, graph, tmp_path, 50_000) == 4


def test_a_slow_walk_counts_as_work(workers_for):
    ring = families.ring(2000)
    assert workers_for(first_batch, ring, 5000) == 4
    assert workers_for(first_batch, ring, 5000, method="elimination") == 1


def test_no_more_workers_send_tours_than_the_driver_has_memory_for(workers_for, monkeypatch):
    monkeypatch.setattr("eulerray.runners.drawing.usable_memory", lambda: 9 * 10**8)
    assert workers_for(first_batch, families.random(1000, 4), 10**6) == 3
