import pytest

from eulerray import RunError
from eulerray.runners.job import Finished, Lost
from eulerray.runners.scheduler import ATTEMPTS, schedule


class ScriptedPool:
    """Three workers. Each poll ends the newest chain, which starves the oldest as long as it can."""

    def __init__(self, doomed=()):
        self.running, self.submitted, self.doomed = [], [], list(doomed)

    def make_room(self, waiting):
        return 3 - len(self.running)

    def submit(self, chain):
        self.running.append(chain)
        self.submitted.append(chain)

    def poll(self):
        chain = self.running.pop()
        if chain in self.doomed:
            self.doomed.remove(chain)
            return [Lost(chain, "it fell over")]
        return [Finished(chain, drawn=True)]


def test_only_lost_chains_run_again():
    pool = ScriptedPool(doomed=[4] * (ATTEMPTS - 1) + [7])
    finished = [event.chain for event in schedule(pool, 10) if isinstance(event, Finished)]
    assert sorted(finished) == list(range(10))
    assert sorted(pool.submitted) == sorted([*range(10), *[4] * (ATTEMPTS - 1), 7])


def test_a_chain_that_keeps_killing_its_worker_stops_the_run():
    with pytest.raises(RunError, match=f"chain 4 lost its worker {ATTEMPTS} times; last, it fell over"):
        list(schedule(ScriptedPool(doomed=[4] * ATTEMPTS), 10))


def test_ordered_results_wait_for_no_more_than_twice_the_workers():
    finished = [event.chain for event in schedule(ScriptedPool(), 100, in_order=True)]
    assert sorted(finished) == list(range(100))
    assert max(abs(place - chain) for place, chain in enumerate(finished)) < 6
