import pytest

from eulerray import RunError
from eulerray.runners.job import Finished, Lost, Yielded
from eulerray.runners.scheduler import ATTEMPTS, MOST_AHEAD, schedule


class ScriptedPool:
    """Three workers. Each poll ends the newest chain, which starves the oldest as long as it can."""

    def __init__(self, doomed=()):
        self.running, self.submitted, self.doomed = [], [], list(doomed)

    def make_room(self, waiting):
        return 3 - len(self.running)

    def submit(self, chain):
        self.running.append(chain)
        self.submitted.append(chain)

    def poll(self, held=()):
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
    pool = ScriptedPool()
    finished = [(event.chain, len(pool.submitted)) for event in schedule(pool, 100, in_order=True)]
    assert [chain for chain, _ in finished] == list(range(100))
    assert max(begun - chain for chain, begun in finished) == 6


class UnfairPool(ScriptedPool):
    """Each chain yields 100 values, and the newest that is not held goes first. A doomed one dies halfway."""

    def __init__(self, doomed=()):
        super().__init__(doomed)
        self.events, self.sent = {}, 0

    def submit(self, chain):
        super().submit(chain)
        values = [Yielded(chain, range(tour, tour + 1), tour) for tour in range(100 * chain, 100 * chain + 100)]
        self.events[chain] = [*values, Finished(chain, drawn=True)]
        if chain in self.doomed:
            self.doomed.remove(chain)
            self.events[chain][50:] = [Lost(chain, "it fell over")]

    def poll(self, held=()):
        chain = [chain for chain in self.running if chain not in held][-1]
        if len(self.events[chain]) == 1:
            self.running.remove(chain)
        self.sent += 1
        return [self.events[chain].pop(0)]


def test_long_chains_are_held_until_their_turn():
    pool = UnfairPool()
    backlogs = [pool.sent - passed for passed, _ in enumerate(schedule(pool, 10, in_order=True), 1)]
    assert len(backlogs) == 1010
    assert max(backlogs) == 2 * (MOST_AHEAD + 1)


@pytest.mark.parametrize("in_order", [False, True])
def test_a_chain_that_runs_again_repeats_no_value(in_order):
    events = schedule(UnfairPool(doomed=[2, 2, 3, 8]), [range(2, 4), range(7, 10)], in_order)
    values = [event.value for event in events if isinstance(event, Yielded)]
    assert (values if in_order else sorted(values)) == [*range(200, 400), *range(700, 1000)]
