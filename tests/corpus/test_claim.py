"""Two runs at one corpus. Another host is a run whose locks do not reach ours."""

import fcntl
import os
import shutil
import time

import pytest

import eulerray
from eulerray.corpus import claim
from eulerray.corpus.shards import shard_writer
from tests.support import runs
from tests.support.corpora import edit_manifest, repeat, tours_by_number


@pytest.fixture(autouse=True)
def quick_renewals(monkeypatch):
    monkeypatch.setattr(claim, "RENEWAL_SECONDS", 0.2)


def on_another_host(monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: None)


def during(out, action):
    """Write 30 tours, and do something when the first are stored."""
    assert len(repeat("walk", out, 30, progress=runs.OnceUnderWay(action))) == 30


@pytest.mark.parametrize("tours", [30, 10, 50])
@pytest.mark.parametrize("host", ["this", "another"])
def test_a_second_run_is_refused_and_disturbs_nothing(tmp_path, monkeypatch, host, tours):
    def second_run():
        draft = tmp_path / ".eulerray-staging/first.draft"
        draft.touch()
        before = (tmp_path / "manifest.json").read_bytes(), runs.shards(tmp_path)
        if host == "another":
            on_another_host(monkeypatch)
        with pytest.raises(eulerray.CorpusError, match="another run is writing"):
            repeat("walk", tmp_path, tours)
        assert draft.exists()
        assert ((tmp_path / "manifest.json").read_bytes(), runs.shards(tmp_path)) == before

    during(tmp_path, second_run)
    assert not (tmp_path / ".eulerray-staging").exists()


@pytest.fixture
def killed(tmp_path):
    """What a run leaves if it is killed: its lease and a draft."""
    during(tmp_path / "run", lambda: shutil.copytree(tmp_path / "run", tmp_path / "killed"))
    (tmp_path / "killed/.eulerray-staging/half.draft").touch()
    [lease] = (tmp_path / "killed").rglob("*.lease")
    lease.touch()
    return tmp_path / "killed"


def test_on_its_own_host_a_killed_run_holds_nobody_up(killed):
    assert len(repeat("walk", killed, 40)) == 40
    assert not (killed / ".eulerray-staging").exists()


def test_on_another_host_it_holds_up_other_requests_until_its_lease_lapses(killed, monkeypatch):
    on_another_host(monkeypatch)
    with pytest.raises(eulerray.CorpusError, match="lapses after 60 seconds"):
        repeat("walk", killed, 40)
    os.utime(next(killed.rglob("*.lease")), 2 * (time.time() - 61,))
    assert len(repeat("walk", killed, 40)) == 40


def test_on_another_host_the_same_request_resumes_it(killed, monkeypatch):
    on_another_host(monkeypatch)
    assert len(repeat("walk", killed)) == 30
    assert not (killed / ".eulerray-staging").exists()


def test_a_run_that_lost_its_lease_does_not_shorten_a_shard(tmp_path):
    corpus = repeat("walk", tmp_path, 25)
    (tmp_path / ".eulerray-staging").mkdir()

    def overtaken():
        with shard_writer(corpus.location, corpus.manifest, 2) as append:
            append(20, corpus[20:])
            shutil.copy(runs.shards(tmp_path / "longer")[2], runs.shards(tmp_path)[2])

    repeat("walk", tmp_path / "longer", 30)
    with pytest.raises(eulerray.CorpusError, match="holds 10 tours, not 5"):
        overtaken()
    assert len(tours_by_number(tmp_path)) == 30


def test_a_run_does_not_mark_complete_what_another_has_taken_over(tmp_path):
    with pytest.raises(eulerray.CorpusError, match="changed during this run"):
        during(tmp_path, lambda: edit_manifest(tmp_path, "request.tours", 50))
    manifest = eulerray.Corpus(tmp_path, partial=True).manifest
    assert (manifest.request.tours, manifest.complete) == (50, False)
