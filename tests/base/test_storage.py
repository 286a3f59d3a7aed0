"""Naming places, and publishing files there."""

from importlib.util import find_spec
from pathlib import Path

import pytest
from pyarrow import fs

import eulerray
from eulerray.base.storage import Location, without_secrets
from eulerray.graph import families

GRAPH = families.torus(3, 3)


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        ("s3://id:key@bucket/run?session_token=key", "s3://bucket/run"),
        ("s3://id:k/e@y@bucket/run", "s3://bucket/run"),
        ("s3://id:12/key@bucket/run", "s3://bucket/run"),
        ("s3://id:k#ey@bucket/run#1", "s3://bucket/run#1"),
        ("s3://id:k?ey@bucket/run", "s3://..."),
        ("s3://id:k@e?y@bucket/run", "s3://..."),
        ("s3://b/user@lab/run", "s3://b/user@lab/run"),
        ("s3://b/12:30@lab/run?token=k@ey", "s3://b/12:30@lab/run"),
        ("s3://id:key@b/user@lab/run", "s3://b/user@lab/run"),
        ("https://token@host/run", "https://host/run"),
        ("hdfs://host:8020/user@lab/run", "hdfs://host:8020/user@lab/run"),
        ("abfs://container@account.example/run?sig=key", "abfs://container@account.example/run"),
        ("abfs://account:key@container/run", "abfs://container/run"),
        ("file:///data/a@b?c", "file:///data/a@b?c"),
        ("folder/a@b?c", "folder/a@b?c"),
    ],
)
def test_a_place_is_shown_whole_but_for_its_credentials(place, shown):
    assert without_secrets(place) == shown


def test_a_bad_uri_is_refused_without_its_credentials():
    with pytest.raises(eulerray.InputError, match="cannot use nothing://host/run") as refusal:
        eulerray.Corpus("nothing://id:secret@host/run")
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("scheme", ["file://", "file://localhost", "fsspec+file://"])
def test_every_sign_of_a_file_uri_counts(tmp_path, scheme):
    names = {"run#1": "run#1", "run#2": "run#2", "run?1": "run?1", "a%20b": "a b", "c d": "c d"}
    for tours, (spelled, name) in enumerate(names.items(), 1):
        eulerray.write_corpus(GRAPH, f"{scheme}{tmp_path}/new/{spelled}", tours, method="exact")
        assert len(eulerray.Corpus(tmp_path / "new" / name)) == tours


def test_a_file_system_that_is_neither_local_nor_an_object_store_gets_its_folders(tmp_path, monkeypatch):
    remote = Location(fs.SubTreeFileSystem(str(tmp_path), fs.LocalFileSystem()), "new/run", "remote://new/run")
    with monkeypatch.context() as patch:
        patch.setattr(Location, "of", lambda _: remote)
        tours = eulerray.write_corpus(GRAPH, "remote://new/run", 3, method="exact")[:]
    assert (eulerray.Corpus(tmp_path / "new/run")[:] == tours).all()
    assert sorted(path.name for path in (tmp_path / "new/run").iterdir()) == ["graph.parquet", "manifest.json", "tours"]


@pytest.mark.skipif(bool(find_spec("fsspec")), reason="fsspec is installed")
@pytest.mark.parametrize("place", ["hf://datasets/lab/run", "fsspec+memory://run"])
def test_a_scheme_whose_library_is_missing_is_refused(place):
    with pytest.raises(eulerray.InputError, match=r"pip install|Unrecognized filesystem"):
        eulerray.Corpus(place)


@pytest.mark.parametrize("place", ["a\0b", "~no-such-user/run", "\ud800", b"run", None])
def test_what_can_be_no_path_is_refused(place):
    with pytest.raises(eulerray.InputError, match="path"):
        Location.of(place)


def test_a_file_is_published_whole_or_not_at_all(tmp_path):
    final, draft = Location.of(tmp_path / "final"), Location.of(tmp_path / "draft")
    with final.published(draft) as file:
        file.write(b"whole")
        file.close()
        assert not final.exists()

    def fail():
        with final.published(draft) as file:
            file.write(b"ha")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert {path.name: path.read_bytes() for path in Path(tmp_path).iterdir()} == {"final": b"whole"}
