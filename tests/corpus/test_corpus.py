"""Writing, resuming, reading and checking corpora."""

import json
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eulerray
from eulerray import Corpus, CorpusError
from eulerray.base.errors import TooLargeError
from eulerray.base.storage import Location
from eulerray.corpus import shards
from eulerray.corpus.ledger import Ledger
from eulerray.graph import families
from tests.support import law, runs
from tests.support.corpora import edit_manifest, flip_a_bit, interrupted
from tests.support.graphs import shared, walked
from tests.support.runs import check_integrity

GRAPH = families.torus(4, 5)
REQUEST = {"seed": 7, "tours_per_chain": 10}


@pytest.fixture
def out(tmp_path):
    eulerray.write_corpus(GRAPH, tmp_path / "out", 35, **REQUEST)
    return tmp_path / "out"


@pytest.fixture(scope="module")
def tours():
    return eulerray.sample(GRAPH, 60, **REQUEST)


def test_other_readers_take_the_shards_as_they_are(out, tours):
    folder, expected = str(out / "tours"), [(i, i // 10, tour) for i, tour in enumerate(tours[:35].tolist())]
    assert [(t, c, a.tolist()) for t, c, a in pd.read_parquet(folder).itertuples(index=False)] == expected
    assert pl.read_parquet(folder).rows() == expected
    assert duckdb.sql(f"from read_parquet('{folder}/*') order by tour").fetchall() == expected
    assert Corpus(out).dataset().to_table()["arcs"].to_pylist() == tours[:35].tolist()


def test_indexing_and_batches_across_row_groups(tmp_path, tours, monkeypatch):
    monkeypatch.setattr("eulerray.runners.chains.rows_per_group", lambda _: 3)
    corpus, tours = eulerray.write_corpus(GRAPH, tmp_path, 35, **REQUEST), tours[:35]
    assert pq.ParquetFile(runs.shards(tmp_path)[0]).num_row_groups == 4
    assert len(corpus) == 35
    for index in (0, 9, 10, 34, -1, -35, np.int64(17), slice(8, 23), slice(None, None, -4), slice(5, 5)):
        assert np.array_equal(corpus[index], tours[index])
    assert [len(batch) for batch in corpus.batches(16)] == [16, 16, 3]
    assert np.array_equal(np.vstack(list(corpus.batches(4, start=7, stop=22))), tours[7:22])
    assert np.array_equal(list(corpus), tours)
    assert corpus.vertices(3) == GRAPH.vertices(tours[3])
    with pytest.raises(IndexError):
        corpus[35]


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.uint32, np.int64, np.uint64])
def test_numpy_integers_of_any_width_serve_as_numbers(tmp_path, kind):
    eulerray.write_corpus(GRAPH, tmp_path, kind(120), seed=kind(1), tours_per_chain=kind(100), method="exact")
    corpus = eulerray.write_corpus(GRAPH, tmp_path, 300, method="exact")
    tours = corpus[:]
    for index in (kind(127), slice(kind(90), kind(127), kind(9)), *([kind(-128)] if np.iinfo(kind).min else [])):
        assert np.array_equal(corpus[index], tours[index])
    assert [len(batch) for batch in corpus.batches(kind(127), start=kind(1))] == [127, 127, 45]
    assert corpus.vertices(kind(127)) == GRAPH.vertices(tours[127])
    assert len(corpus[-(10**30) : 10**30]) == len(next(corpus.batches(10**30))) == 300
    assert np.array_equal(corpus[:: 10**30], tours[:1])


def test_a_slice_beyond_the_memory_is_refused(out):
    edit_manifest(out, "request.tours", 10**15)
    with pytest.raises(TooLargeError, match="smaller `batches`"):
        Corpus(out)[:]
    with pytest.raises(CorpusError, match=r"manifest\.json has changed"):
        Corpus(out).dataset()


def test_a_corpus_stays_readable_while_it_is_extended(out, tours):
    corpus = Corpus(out)
    eulerray.write_corpus(GRAPH, out, 60)
    assert np.array_equal(corpus[:], tours[:35])
    with pytest.raises(CorpusError, match="open it again"):  # it would have the rows that the last shard gained
        corpus.dataset()


def test_a_look_up_reads_only_its_own_shard(out, tours):
    for shard in runs.shards(out)[:2]:
        shard.unlink()
    assert (Corpus(out)[25] == tours[25]).all()
    with pytest.raises(CorpusError, match=r"part-000001\.parquet"):
        Corpus(out)[15]
    assert np.array_equal(Corpus(out, partial=True)[:], tours[20:35])


def test_a_partial_corpus_skips_its_gaps(out, tours):
    runs.shards(out)[1].unlink()
    assert np.array_equal(Corpus(out, partial=True)[:], np.vstack([tours[:10], tours[20:35]]))
    assert runs.stored_by_number(out)[0].tolist() == [*range(10), *range(20, 35)]


def test_running_again_or_asking_for_fewer_touches_nothing(out):
    before = runs.snapshot(out)
    assert len(eulerray.write_corpus(GRAPH, out, 35, **REQUEST)) == 35
    assert len(eulerray.write_corpus(GRAPH, out, 3)) == 35
    assert runs.snapshot(out) == before


def test_a_resumed_run_reads_each_kept_shard_once_and_counts_its_tours_as_finished(out, monkeypatch):
    runs.shards(out)[1].unlink()
    read, told, intact_footer = [], [], shards.intact_footer
    monkeypatch.setattr(shards, "intact_footer", lambda root, chain: read.append(chain) or intact_footer(root, chain))
    eulerray.write_corpus(GRAPH, out, workers=1, progress=lambda *said: told.append(said))
    assert [chain for chain in read if chain != 1] == [0, 2, 3]
    assert (told[0], told[-1]) == ((0, 25), (1, 35))


def test_extending_takes_the_recorded_seed_and_keeps_full_shards(out, tours):
    before = runs.snapshot(out)
    assert np.array_equal(eulerray.write_corpus(GRAPH, out, 60)[:], tours)
    assert all(runs.snapshot(out)[shard] == before[shard] for shard in runs.shards(out)[:3])
    assert check_integrity(out).faults == []


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 8}, "seed: 7 there, 8 here"),
        ({"epsilon": 0.01}, "epsilon: 0.001 there, 0.01 here"),
        ({"method": "exact"}, "method: flip-repair there, exact here"),
        ({"gadget": "pointwise"}, "gadget: butterfly there, pointwise here"),
        ({"tours_per_chain": 5}, "tours per chain: 10 there, 5 here"),
        ({"start": 3}, "start: 0 there, 3 here"),
        ({"start": 0, "trail": True}, "trail: False there, True here"),
        ({"graph": families.torus(5, 4)}, "graph: 40 arcs with fingerprint"),
    ],
)
def test_another_request_is_refused_by_name_with_nothing_touched(out, change, named):
    before = runs.snapshot(out)
    with pytest.raises(CorpusError, match=named):
        eulerray.write_corpus(**{"graph": GRAPH, "path": out, "n": 50, **change})
    assert runs.snapshot(out) == before


@pytest.mark.parametrize("name", ["notes.txt", "manifest.json", "tours/part-000000.parquet"])
def test_a_folder_that_holds_something_else_is_refused(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("{}")
    before = sorted(tmp_path.rglob("*")), runs.snapshot(tmp_path)
    for place in (tmp_path, tmp_path / name):
        with pytest.raises(CorpusError):
            eulerray.write_corpus(GRAPH, place)
    assert (sorted(tmp_path.rglob("*")), runs.snapshot(tmp_path)) == before


DAMAGE = {
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-100]),
    "emptied": lambda path: path.write_bytes(b""),
    "flipped bit": flip_a_bit,
    "deleted": Path.unlink,
    "valid but short": lambda path: pq.write_table(pq.read_table(path).slice(0, 3), path),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_shard_is_named_and_made_again(cli, out, tours, damage):
    DAMAGE[damage](runs.shards(out)[2])
    assert "part-000002.parquet" in cli("verify", out, status=1).out
    assert np.array_equal(eulerray.write_corpus(GRAPH, out, 35)[:], tours[:35])
    assert "35 valid tours" in cli("verify", out).out


def test_a_flipped_bit_is_found_anywhere_in_a_shard(out):
    shard, corpus = runs.shards(out)[3], Corpus(out)
    for place in range(shard.stat().st_size):
        flip_a_bit(shard, place)
        assert "damaged" in shards.shard_fault(corpus.location, corpus.manifest, 3)
        if place % 5 == 0:
            with pytest.raises(shards.ShardError, match="is damaged"):
                list(shards.read_shard(corpus.location, corpus.manifest, 3))
        flip_a_bit(shard, place)
    assert shards.shard_fault(corpus.location, corpus.manifest, 3) is None


def test_a_damaged_graph_is_named_and_stored_again(out):
    flip_a_bit(out / "graph.parquet")
    assert "graph.parquet is damaged" in check_integrity(out).faults[0]
    assert eulerray.write_corpus(GRAPH, out, 35).graph.fingerprint == GRAPH.fingerprint


def _writable(out):
    (out / ".eulerray-staging").mkdir()
    return Location.of(out)


@pytest.mark.parametrize(
    "spoil", [lambda t: np.roll(t, 1), lambda t: t[[0, 2, 1, *range(3, 40)]], lambda t: t + 1, lambda t: t * 0]
)
def test_a_row_that_is_no_tour_is_found_behind_a_good_checksum(out, tours, spoil):
    rows = tours[10:20].copy()
    rows[4] = spoil(rows[4])
    with shards.shard_writer(_writable(out), Corpus(out).manifest, 1) as append:
        append(10, rows)
    [fault] = check_integrity(out).faults
    assert fault.endswith("part-000001.parquet has a row that is no tour of the graph: tour 14")


def test_a_shard_whose_writing_fails_never_appears(out, tours):
    runs.shards(out)[1].unlink()

    def write_half():
        with shards.shard_writer(_writable(out), Corpus(out).manifest, 1) as append:
            append(10, tours[10:15])
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        write_half()
    assert len(runs.shards(out)) == 3
    assert list((out / ".eulerray-staging").iterdir()) == []


def test_a_stray_file_among_the_shards_is_reported_and_left(out):
    (out / "tours" / "notes.txt").touch()
    assert "notes.txt is not one of the shards" in check_integrity(out).faults[0]
    with pytest.raises(CorpusError, match=r"notes\.txt"):
        eulerray.write_corpus(GRAPH, out, 50)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [({"format_version": 3}, "format version 3.*Upgrade"), ({"request": []}, "damaged"), ({"complete": 1}, "damaged")],
)
def test_a_newer_or_damaged_manifest_is_refused(out, edit, cause):
    manifest = out / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | edit))
    with pytest.raises(CorpusError, match=cause):
        Corpus(out)


@pytest.mark.parametrize("labels", [["a", "b", "c"], [(0, 1), (1, 0), frozenset()], [1, "1", 2.5], [10**30, 1, 2]])
def test_a_moved_corpus_of_trails_stands_alone_with_any_labels(tmp_path, labels):
    graph = walked([labels[i] for i in (1, 0, 1, 2, 0, 2, 1)])
    tours = eulerray.write_corpus(graph, tmp_path / "here", 5, start=labels[0], trail=True, seed=1)[:]
    moved = (tmp_path / "here").rename(tmp_path / "there")
    assert np.array_equal(Corpus(moved)[:], tours)
    assert Corpus(moved).graph.num_vertices == 3
    assert check_integrity(moved).faults == []


def test_the_version_1_corpus_opens_whole():
    folder = Path(__file__).parent / "version-1"
    corpus = Corpus(folder)
    assert check_integrity(folder).faults == []
    assert corpus[:].tolist() == [[0, 6, 3, 4, 5, 1, 2], [0, 6, 3, 4, 5, 1, 2], [0, 6, 3, 5, 1, 4, 2]]
    assert corpus.vertices(0)[:2] == ["Zürich", "007"]
    assert corpus.graph.columns["minutes"].to_pylist() == list(range(7))


@given(st.lists(st.integers(0, 30)))
def test_the_ledger_is_a_set_in_as_few_ranges_as_can_be(chains):
    ledger = Ledger(chains)
    assert [chain for run in ledger.ranges() for chain in run] == sorted(set(chains))
    assert [chain for gap in ledger.gaps(25) for chain in gap] == sorted(set(range(25)) - set(chains))
    assert [chain for chain in range(32) if chain in ledger] == sorted(set(chains))
    assert len(list(ledger.ranges())) == len({chain for chain in chains if chain - 1 not in chains})
    assert len(ledger) == len(set(chains))


def test_real_streets(tmp_path):
    graph = eulerray.read_graph(shared("data/graphs/roads-west-oakland.csv"))
    corpus = eulerray.write_corpus(graph, tmp_path, 100, seed=1)
    assert 0 < corpus.manifest.schedule.switches < 290  # those of the whole graph, whose blocks are walked apart
    assert law.are_tours(graph, corpus[:])


@pytest.mark.parametrize(("after", "asked", "held"), [(10, 35, 35), (10, 1, 35), (50, 35, 50), (50, 57, 57)])
def test_asking_for_fewer_ends_an_unfinished_corpus_and_loses_no_tour(out, tours, after, asked, held, caplog):
    interrupted(partial(eulerray.write_corpus, GRAPH, out, 1000, workers=1), after)
    runs.shards(out)[1].unlink()
    assert np.array_equal(eulerray.write_corpus(GRAPH, out, asked)[:], tours[:held])
    assert (f"has reached {held} tours" in caplog.text) == (held > asked)
    assert check_integrity(out).faults == []


def test_without_n_a_corpus_is_finished_as_it_was_asked_for(out, tours):
    interrupted(partial(eulerray.write_corpus, GRAPH, out, 60, workers=1), after=40)
    assert np.array_equal(eulerray.write_corpus(GRAPH, out)[:], tours)


def test_columns_that_changed_since_the_corpus_began_are_named(tmp_path, caplog):
    def write(**columns):
        table = {"from": ["a", "b"], "to": ["b", "a"], "speed": [float("nan"), 1.0], **columns}
        return eulerray.write_corpus(eulerray.Graph.from_table(table), tmp_path).graph.columns

    write(km=[1, 2])
    write(km=["1", "2"])
    assert caplog.text == ""
    assert write(km=[1, 200], line=["x", "y"])["km"].to_pylist() == [1, 2]
    assert "the input differs in km, line" in caplog.text


def test_what_a_file_browser_leaves_is_passed_over(tmp_path):
    (tmp_path / ".DS_Store").touch()
    eulerray.write_corpus(GRAPH, tmp_path, 5)
    (tmp_path / "tours/.DS_Store").touch()
    assert check_integrity(tmp_path).faults == []
    assert len(eulerray.write_corpus(GRAPH, tmp_path, 6)) == len(pd.read_parquet(tmp_path / "tours")) == 6


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda out: eulerray.write_corpus(GRAPH, 10, out), "a path or URI, not int"),
        (lambda out: eulerray.sequence_graph(GRAPH, 2), "a path or URI, not Graph"),
        (lambda out: Corpus(None), "a path or URI"),
        (lambda out: eulerray.write_corpus(GRAPH, out, progress=True), "progress must be a function"),
        (lambda out: eulerray.sample(GRAPH, progress=True), "progress must be a function"),
        (lambda out: Corpus(out).vertices(Corpus(out)[0]), "index of one tour"),
        (lambda out: Corpus(out).sequence(slice(2)), "index of one tour"),
        *((lambda out, i=i: Corpus(out)[i], "index of one tour") for i in ("0", 1.0, None, [1], (0, 1), np.arange(2))),
        (lambda out: Corpus(out)["a":], "whole numbers"),
        (lambda out: Corpus(out)[::0], "cannot be 0"),
        (lambda out: Corpus(out).batches(2.5), "size"),
        (lambda out: Corpus(out).batches(0), "size"),
        (lambda out: Corpus(out).batches(stop="9"), "stop"),
        *((lambda out, p=p: Corpus(out, partial=p), "partial") for p in (np.ones(2), "no", pd.NA)),
        (lambda out: Corpus(out / ("x" * 5000)), "cannot read|not a corpus"),
        (lambda out: eulerray.write_corpus("graph.csv", out), "expected a Graph"),
        *((lambda out, n=n: eulerray.write_corpus(GRAPH, out, n), "n must be") for n in (-1, 1e3, "5", 2**63, [1])),
        (lambda out: eulerray.write_corpus(GRAPH, out, seed=1.5), "seed"),
        (lambda out: eulerray.write_corpus(GRAPH, out / "new", seed=10**5000), "seed"),
    ],
)
def test_arguments_of_the_wrong_type_are_explained(out, call, complaint):
    with pytest.raises(eulerray.InputError, match=complaint):
        call(out)


def test_an_output_named_like_a_text_file_is_refused(cli, graph_file, tmp_path):
    with pytest.raises(eulerray.InputError, match="redirect the output"):
        cli("sample", graph_file, "-o", tmp_path / "tours.CSV")
    assert not (tmp_path / "tours.CSV").exists()
