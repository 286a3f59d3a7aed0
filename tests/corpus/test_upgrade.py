"""Corpora that release 0.1.0 wrote, continued by this release and by a later one."""

import json
import shutil
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eulerray
from eulerray import Corpus
from eulerray.base.storage import Location
from eulerray.corpus.spans import joined, without
from eulerray.methods import NAMES
from eulerray.planning.costs import Costs
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run
from tests.support import law, runs
from tests.support.corpora import REQUESTS, drawn_by, flip_a_bit, interrupted, released, repeat, tours_by_number
from tests.support.runs import check_integrity

NOW = eulerray.__version__
FINISHED = [name for name in REQUESTS if name not in ("holes", "half-extended")]


def assert_sound(out, kept, tours):
    """These graphs have so many tours that a repeat means a stream was used twice."""
    stored = tours_by_number(out)
    assert {number: stored[number] for number in kept} == kept
    assert Corpus(out)[:].tolist() == [stored[number] for number in range(tours)]
    assert len({tuple(tour) for tour in stored.values()}) == tours
    assert check_integrity(out).faults == []


def become(release, monkeypatch):
    """A later release, with the worst sampler for the purpose: the same one."""
    monkeypatch.setattr("eulerray.planning.plan.__version__", release)


@pytest.mark.parametrize("name", FINISHED)
def test_a_rerun_touches_nothing(name, tmp_path):
    out = released(name, tmp_path)
    before = runs.snapshot(out)
    assert len(repeat(name, out, REQUESTS[name][1])) == len(repeat(name, out, 1)) == REQUESTS[name][1]
    assert runs.snapshot(out) == before
    assert check_integrity(out).faults == []


@pytest.mark.parametrize("name", FINISHED)
def test_an_extension_keeps_every_tour(name, tmp_path, cli, caplog):
    out, tours = released(name, tmp_path), REQUESTS[name][1]
    kept, began = tours_by_number(out), Corpus(out).manifest
    manifest = repeat(name, out, tours + 12, seed=None, tours_per_chain=None).manifest
    assert_sound(out, kept, tours + 12)
    assert drawn_by(out) == [("0.1.0", [(0, tours)]), (NOW, [(tours, tours + 12)])]
    assert (manifest.schedule, manifest.software_version) == (began.schedule, "0.1.0")
    assert "was begun by eulerray 0.1.0" in caplog.text
    assert manifest.continued_by[0].method == began.schedule.method
    assert f"{tours + 12} valid tours" in cli("verify", out).out
    # Release 0.1.0 refuses any other version before it looks further.
    assert json.loads((out / "manifest.json").read_text())["format_version"] == 2


@pytest.mark.parametrize(
    ("name", "drawn"), [("holes", [(0, 10), (20, 30), (40, 55)]), ("half-extended", [(15, 20), (30, 45)])]
)
def test_an_unfinished_corpus_is_finished_around_its_tours(name, drawn, tmp_path):
    out = released(name, tmp_path)
    kept = tours_by_number(out)
    assert len(Corpus(out, partial=True)) == 20
    repeat(name, out)
    assert_sound(out, kept, REQUESTS[name][1])
    assert drawn_by(out) == [("0.1.0", list(joined((n, n + 1) for n in kept))), (NOW, drawn)]


def test_an_unfinished_corpus_can_be_ended_early(tmp_path):
    out = released("holes", tmp_path)
    kept = tours_by_number(out)
    repeat("holes", out, 5)
    assert_sound(out, kept, 40)


@pytest.mark.parametrize("name", ["walk", "auto", "trail"])
def test_a_damaged_shard_is_drawn_again_and_put_down_to_this_release(name, tmp_path):
    out, tours = released(name, tmp_path), REQUESTS[name][1]
    kept = {number: tour for number, tour in tours_by_number(out).items() if number >= 10}
    flip_a_bit(runs.shards(out)[0])
    repeat(name, out)
    assert_sound(out, kept, tours)
    assert drawn_by(out) == [("0.1.0", [(10, tours)]), (NOW, [(0, 10)])]


@pytest.mark.parametrize("choice", [name for name in NAMES if name != "exact"])
@pytest.mark.parametrize("manifest", ["kept", "lost"])
def test_auto_keeps_its_method_whatever_it_would_choose_now(choice, manifest, tmp_path, monkeypatch):
    out = released("auto", tmp_path)
    kept = tours_by_number(out)
    monkeypatch.setattr(Costs, "best", choice)
    if manifest == "lost":
        (out / "manifest.json").unlink()
    assert [author.method for author in repeat("auto", out, 33).manifest.authors] == ["exact", "exact"]
    assert_sound(out, kept, 33)


@pytest.mark.parametrize("method", NAMES)
def test_each_method_records_its_error_and_is_continued_by_a_later_release(method, tmp_path, monkeypatch):
    graph = REQUESTS["walk"][0]
    write = partial(eulerray.write_corpus, graph, tmp_path, seed=1, method=method, tours_per_chain=10)
    kept = dict(enumerate(write(15)[:].tolist()))
    become("0.3.0", monkeypatch)
    manifest = write(25).manifest
    assert_sound(tmp_path, kept, 25)
    error = plan_run(graph, 1, 1, Sampling(method=method)).costs.method(method).error
    assert [author.error for author in manifest.authors] == [error, error]
    (tmp_path / "manifest.json").unlink()
    assert write().manifest == manifest


@pytest.mark.parametrize("name", ["trail", "shuffles"])
def test_a_corpus_is_continued_from_its_own_graph(name, tmp_path):
    out, (_, tours, options) = released(name, tmp_path), REQUESTS[name]
    kept = tours_by_number(out)
    eulerray.write_corpus(Corpus(out).graph, out, tours + 5, **options)
    assert_sound(out, kept, tours + 5)


def test_the_version_1_corpus_is_extended(tmp_path):
    out = Path(shutil.copytree(Path(__file__).parent / "version-1", tmp_path / "copy"))
    kept = Corpus(out)[:]
    assert np.array_equal(eulerray.write_corpus(Corpus(out).graph, out, 9)[:3], kept)
    assert check_integrity(out).faults == []


def test_a_run_stopped_at_any_write_of_the_upgrade_ends_as_an_unbroken_one(tmp_path, monkeypatch):
    unbroken = released("half-extended", tmp_path)
    kept, moves, published = tours_by_number(unbroken), [], Location.published

    @contextmanager
    def counting(final, draft):
        with published(final, draft) as file:
            yield file
            moves.append(final)
            if len(moves) == fatal:
                raise KeyboardInterrupt

    monkeypatch.setattr(Location, "published", counting)
    fatal = None
    repeat("half-extended", unbroken, 50)
    assert len(moves) == 5  # the manifest, three shards, and the manifest
    for fatal in range(1, 6):
        out = released("half-extended", tmp_path / str(fatal))
        moves.clear()
        with pytest.raises(KeyboardInterrupt):
            repeat("half-extended", out, 50)
        assert kept.items() <= tours_by_number(out).items()
        assert len(Corpus(out, partial=True)) >= 20
        repeat("half-extended", out, 50)
        assert (tours_by_number(out), Corpus(out).manifest) == (tours_by_number(unbroken), Corpus(unbroken).manifest)


@pytest.mark.parametrize("name", ["walk", "auto"])
def test_a_later_release_continues_a_mixed_corpus_and_this_one_comes_back_to_it(name, tmp_path, monkeypatch):
    out, first = released(name, tmp_path), REQUESTS[name][1]
    repeat(name, out, 33)
    interrupted(partial(repeat, name, out, 75), after=50)
    kept = tours_by_number(out)
    with monkeypatch.context() as patch:
        become("0.3.0", patch)
        runs.shards(out)[4].unlink()
        repeat(name, out)
    replaced = [kept.pop(number) for number in range(40, 50)]
    assert_sound(out, kept, 75)
    kept = tours_by_number(out)
    assert not any(tour in replaced for tour in kept.values())

    repeat(name, out, 83)
    assert_sound(out, kept, 83)
    assert drawn_by(out) == [("0.1.0", [(0, first)]), (NOW, [(first, 40), (75, 83)]), ("0.3.0", [(40, 75)])]

    manifest = Corpus(out).manifest
    (out / "manifest.json").unlink()
    assert repeat(name, out, seed=None).manifest == manifest


def test_a_later_release_may_number_its_streams_in_any_way(tmp_path, monkeypatch):
    """Here it starts every chain on the stream that tour 0 had. Only its own seed keeps it from repeating that."""
    write = partial(eulerray.write_corpus, REQUESTS["exact"][0], tmp_path, seed=1, method="exact", tours_per_chain=10)
    kept = dict(enumerate(write(10)[:].tolist()))
    become("0.3.0", monkeypatch)
    sampler = type(plan_run(REQUESTS["exact"][0], 1, 1, Sampling(method="exact")).sampler())
    monkeypatch.setattr(sampler, "chain", lambda self, key, first=0, chain=sampler.chain: chain(self, key, 0))
    write(20)
    assert_sound(tmp_path, kept, 20)


def test_the_tours_of_two_releases_are_uniform_and_independent(tmp_path, monkeypatch):
    graph, tours = eulerray.Graph.from_arcs([0, 0, 1, 1, 2, 2], [1, 2, 0, 2, 0, 1]), 3000
    write = partial(eulerray.write_corpus, graph, tmp_path, tours, seed=1, method="exact", tours_per_chain=tours)

    def redrawn():
        runs.shards(tmp_path)[0].unlink()
        return write()[:]

    def agreement(one, other):
        return (one == other).all(axis=1).mean()

    ours = write()[:]
    assert agreement(ours, redrawn()) == 1
    become("0.3.0", monkeypatch)
    theirs = redrawn()
    assert law.uniformity_p_value(theirs, law.all_tours(graph)) > 1e-3
    assert agreement(ours, theirs) == pytest.approx(1 / 3, abs=0.03)  # of three tours; 3.5 standard errors


def test_a_method_of_a_later_release_can_be_read_but_not_continued(tmp_path, monkeypatch):
    out = released("exact", tmp_path)
    monkeypatch.setattr("eulerray.runners.writing.NAMES", ("flip-repair",))
    with pytest.raises(eulerray.CorpusError, match="needs the method exact; upgrade"):
        repeat("exact", out, 30)
    assert len(Corpus(out)) == 25


PAIRS = st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), max_size=6)


@given(PAIRS, PAIRS)
def test_spans_are_sets(some, taken):
    def numbers(spans):
        return [number for span in spans for number in range(*span)]

    assert numbers(joined(some)) == sorted(set(numbers(some)))
    assert without(some, taken) == joined((n, n + 1) for n in set(numbers(some)) - set(numbers(taken)))
