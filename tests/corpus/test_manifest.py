"""A manifest that was changed or lost, and shards that come from elsewhere."""

import re
import shutil
from functools import partial

import pytest

import eulerray
from eulerray import Corpus, CorpusError
from tests.support import runs
from tests.support.corpora import REQUESTS, edit_manifest, flip_a_bit, interrupted, released, repeat, tours_by_number
from tests.support.runs import check_integrity


@pytest.fixture(params=["new", "old", "mixed"])
def out(request, tmp_path):
    """25 tours of one request, in three shards."""
    out = tmp_path / "walk" if request.param == "new" else released("walk", tmp_path)
    if request.param == "mixed":
        runs.shards(out)[1].unlink()
    repeat("walk", out, 25)
    return out


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("request.seed", 2),
        ("request.epsilon", 0.002),
        ("request.trail", True),
        ("request.gadget", "pointwise"),
        ("graph.arcs", 41),
        ("schedule.thin_steps", 7),
        ("graph.start_arc", 1),
        ("graph.fingerprint", "0" * 64),
        *(("request.tours", tours) for tours in (20, 23, 27, 95)),
    ],
)
def test_a_changed_manifest_is_blamed_and_costs_no_tour(out, key, value):
    tours = tours_by_number(out)
    edit_manifest(out, key, value)
    before = runs.snapshot(out)
    for n, seed in [(None, None), (25, 1), (60, None)]:
        with pytest.raises(CorpusError, match=r"manifest\.json has changed"):
            repeat("walk", out, n, seed=seed)
    with pytest.raises(CorpusError, match=r"manifest\.json has changed"):
        _ = Corpus(out, partial=True).graph
    assert runs.snapshot(out) == before
    [fault] = check_integrity(out).faults
    assert "manifest.json has changed" in fault

    (out / "manifest.json").rename(out / "changed.json")  # as the message advises
    assert dict(enumerate(repeat("walk", out, 25)[:].tolist())) == tours


def test_the_changed_key_is_named(tmp_path):
    repeat("walk", tmp_path, 25)
    edit_manifest(tmp_path, "request.seed", 2)
    with pytest.raises(CorpusError, match=r"the shards have not: request\.seed is 2 in it, and 1 in a shard"):
        Corpus(tmp_path)[0]


@pytest.mark.parametrize(
    ("key", "value"),
    [("software_version", "0.1.1"), ("continued_by.0.error", 0.5), ("continued_by.0.thin_steps", 7)],
)
def test_a_change_to_who_drew_the_tours_is_named(tmp_path, key, value):
    out = released("walk", tmp_path)
    repeat("walk", out, 35)
    edit_manifest(out, key, value)
    with pytest.raises(CorpusError, match=rf"the shards have not: .*{key.split('.')[-1]} is {value} in it"):
        repeat("walk", out)


def test_no_changed_digit_costs_a_tour(out):
    manifest, tours = out / "manifest.json", tours_by_number(out)
    text, shards = manifest.read_text(), runs.snapshot(out / "tours")
    for number in re.finditer(r"[0-9](?=[,\n\"])", text):
        manifest.write_text(f"{text[: number.start()]}{(int(number[0]) + 9) % 10}{text[number.end() :]}")
        try:
            repeat("walk", out, seed=None, tours_per_chain=None)
        except CorpusError:
            assert runs.snapshot(out / "tours") == shards
        assert tours_by_number(out) == tours


def test_an_older_manifest_put_back_is_blamed(tmp_path):
    out = released("walk", tmp_path)
    older = (out / "manifest.json").read_bytes()
    runs.shards(out)[1].unlink()
    repeat("walk", out)
    (out / "manifest.json").write_bytes(older)
    with pytest.raises(CorpusError, match=r"manifest\.json has changed: it lacks the release"):
        repeat("walk", out)


def test_with_one_shard_either_may_have_changed(tmp_path):
    repeat("exact", tmp_path, 5)
    edit_manifest(tmp_path, "request.seed", 2)
    with pytest.raises(CorpusError, match=r"manifest\.json has changed, or else part-000000\.parquet"):
        repeat("exact", tmp_path, seed=None)


@pytest.mark.parametrize("source", ["another seed", "another graph", "another chain"])
def test_a_shard_from_elsewhere_is_neither_served_nor_replaced(out, source, tmp_path, cli):
    graph = eulerray.Graph.from_arcs([0] * 40, [0] * 40) if source == "another graph" else REQUESTS["walk"][0]
    eulerray.write_corpus(graph, tmp_path / "other", 25, seed=2, tours_per_chain=10)
    shard = runs.shards(out)[1]
    shutil.copy(runs.shards(out)[0] if source == "another chain" else runs.shards(tmp_path / "other")[1], shard)
    corpus, before = Corpus(out), runs.snapshot(out)
    for use in (
        lambda: corpus[10],
        lambda: corpus[:],
        lambda: list(corpus.batches()),
        lambda: corpus.vertices(19),
        corpus.dataset,
        lambda: corpus.map(lambda tours: tours[:, 0]),
        lambda: cli("show", out, "--tours", 12),
        lambda: repeat("walk", out),
        lambda: repeat("walk", out, 50),
    ):
        with pytest.raises(CorpusError, match=r"part-000001\.parquet.* belongs to another"):
            use()
    assert runs.snapshot(out) == before
    assert len(Corpus(out, partial=True)) == 15
    [fault] = check_integrity(out).faults
    assert "part-000001.parquet belongs to another" in fault

    shard.unlink()
    assert len(repeat("walk", out)[:]) == 25


@pytest.mark.parametrize("name", REQUESTS)
def test_the_lost_manifest_of_release_0_1_0_is_rebuilt_from_its_request(name, tmp_path):
    out, twin = released(name, tmp_path), released(name, tmp_path / "twin")
    (out / "manifest.json").unlink()
    with pytest.raises(CorpusError, match="repeat its request"):
        repeat(name, out, REQUESTS[name][1], seed=2)
    assert repeat(name, out, REQUESTS[name][1]).manifest == repeat(name, twin).manifest
    assert tours_by_number(out) == tours_by_number(twin)


def test_a_lost_manifest_is_rebuilt_as_it_was(out, caplog):
    manifest, shards = Corpus(out).manifest, runs.snapshot(out / "tours")
    (out / "manifest.json").rename(out / "manifest.json.bak")
    with pytest.raises(CorpusError, match="repeat the request"):
        Corpus(out)
    with pytest.raises(CorpusError, match="request"):
        repeat("walk", out, 25, epsilon=0.5)
    assert not (out / "manifest.json").exists()
    assert repeat("walk", out, tours_per_chain=None).manifest == manifest
    assert runs.snapshot(out / "tours") == shards
    assert "rebuilt from the shards" in caplog.text


def test_an_unfinished_and_damaged_corpus_with_a_fresh_seed_is_recovered_too(tmp_path):
    write = partial(repeat, "walk", tmp_path, 45, seed=None)
    interrupted(write, after=30)
    seed = Corpus(tmp_path, partial=True).manifest.request.seed
    for lost in ("manifest.json", "graph.parquet", "tours/part-000000.parquet"):
        (tmp_path / lost).unlink()
    flip_a_bit(runs.shards(tmp_path)[-1])
    assert (write()[:] == eulerray.sample(REQUESTS["walk"][0], 45, seed=seed, tours_per_chain=10)).all()


@pytest.mark.parametrize("place", [0, 2])
def test_a_foreign_shard_has_no_say_in_a_rebuilt_manifest(tmp_path, place):
    out, other = tmp_path / "out", tmp_path / "other"
    repeat("walk", out, 25)
    repeat("walk", other, 30, seed=2)
    shutil.copy(runs.shards(other)[place], runs.shards(out)[place])
    (out / "manifest.json").unlink()
    with pytest.raises(CorpusError, match=rf"part-00000{place}\.parquet belongs to another"):
        repeat("walk", out, seed=None)
    assert not (out / "manifest.json").exists()


def test_a_corpus_of_no_tours_is_recovered_by_its_own_graph_alone(tmp_path):
    repeat("walk", tmp_path, 0)
    (tmp_path / "manifest.json").unlink()
    before = runs.snapshot(tmp_path)
    with pytest.raises(CorpusError, match=r"graph\.parquet of another corpus"):
        repeat("trail", tmp_path, 0)
    assert runs.snapshot(tmp_path) == before
    assert len(repeat("walk", tmp_path, 0)) == 0


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("graph.arcs", arcs) for arcs in (-6, 0, 2**31, 40.0, None)),
        *(("request.tours", tours) for tours in (-1, 2**63, True)),
        *(("request.epsilon", epsilon) for epsilon in (float("nan"), 0, 1.0, 10**400)),
        *(("schedule.tours_per_chain", tours) for tours in (0, 10**30)),
        ("request.seed", -1),
        ("request.method", "exact"),
        ("schedule.method", "exact"),
        ("graph.vertices", -1),
        ("graph.start_arc", 40),
        ("graph.fingerprint", "\x1b"),
        ("schedule.thin_steps", -1),
        ("schedule", "error"),
        ("format_version", True),
        ("continued_by", [{}]),
        ("continued_by", {}),
        ("resized", [{"chain": 1, "first_tour": 11, "tours_per_chain": 5}]),
        ("resized", [{"chain": -1, "first_tour": -10, "tours_per_chain": 5}]),
    ],
)
def test_an_impossible_value_is_refused(tmp_path, key, value):
    out = released("walk", tmp_path)
    edit_manifest(out, key, value)
    with pytest.raises(CorpusError, match="is damaged"):
        Corpus(out)


@pytest.mark.parametrize("text", [b"[" * 100_000, b'{"a":' * 100_000, b"9" * 5000, b"\xff", b"", b"null"], ids=len)
def test_a_manifest_that_is_no_json_of_ours_is_refused(tmp_path, text):
    (tmp_path / "manifest.json").write_bytes(text)
    with pytest.raises(CorpusError, match="is damaged"):
        Corpus(tmp_path)
