"""The audit passes honest samplers at its stated rate, and fails biased ones."""

import json
import math
import sys
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import eulerray
from eulerray.base.arrays import read_only
from eulerray.base.errors import OptionError
from eulerray.corpus.audit import probes, reference, totals
from eulerray.corpus.audit.comparisons import Comparisons
from eulerray.corpus.audit.reference import Reference
from eulerray.corpus.audit.report import FALSE_ALARM_RATE, Verdict
from eulerray.corpus.audit.tally import Counts, Tallier
from eulerray.corpus.layout import STAGING
from eulerray.corpus.shards import shard_writer
from eulerray.counting import factorisation, marginals
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.methods.flip_repair import bounds
from tests.support import law
from tests.support.graphs import LOPSIDED, SMALL, closed_walks, shared, strip, walked

EPSILON = {"flip-repair": 1e-3, "exact": 0.0}


def drawn(graph, n, method="exact", seed=1, **options):
    return eulerray.sample(graph, n, seed=seed, method=method, workers=1, **options)


def summed(known, batches):
    """A tally for each batch, as if each were a shard."""
    sums, tallier = totals.Totals(known.watch, sum(map(len, batches))), Tallier(known.watch)
    for batch in batches:
        assert tallier.add(sums.tours, read_only(np.array(batch, np.int32))) is None
        sums.add(tallier.take())
    return sums


def audit_tours(known, batches, epsilon):
    return probes.audit(known, summed(known, batches), epsilon)


def audited(graph, tours, epsilon=1e-3, **options):
    return audit_tours(Reference(eulerian(graph, **options)), [tours], epsilon)


def failures(audit):
    return {test.name for test in audit.tests if audit.fails(test)}


def written(folder, graph, n, method="exact", **options):
    return eulerray.write_corpus(graph, folder, n, seed=1, method=method, workers=1, **options)


@pytest.fixture(scope="module", params=["roads", "strip"])
def large(request):
    return (
        strip(250, 4) if request.param == "strip" else eulerray.read_graph(shared("data/graphs/roads-west-oakland.csv"))
    )


@pytest.mark.parametrize("method", EPSILON)
def test_honest_corpora_of_large_graphs_pass(cli, tmp_path, large, method):
    written(tmp_path, large, 400, method, tours_per_chain=150)
    report = json.loads(cli("verify", tmp_path, "--json").out)
    assert report["verified"]
    assert (report["audit"]["verdict"], report["audit"]["epsilon"]) == (Verdict.UNIFORM, EPSILON[method])
    assert {"last exits", "successive tours"} < {test["name"] for test in report["audit"]["tests"]}


def test_randomised_hierholzer_fails(large):
    assert "last exits" in failures(audited(large, law.greedy_tours(large, 200)))


@pytest.mark.parametrize(("tours_per_chain", "test"), [(None, "successive tours"), (1, "last exits")])
def test_a_walk_cut_to_two_percent_fails(monkeypatch, large, tours_per_chain, test):
    for name in ("burn_in_steps", "thin_steps"):
        whole = getattr(bounds, name)
        monkeypatch.setattr(bounds, name, lambda *arguments, whole=whole: whole(*arguments) // 50)
    assert test in failures(audited(large, drawn(large, 400, "flip-repair", tours_per_chain=tours_per_chain)))


@pytest.mark.parametrize(
    "rows",
    [np.arange(400) // 2, np.arange(400) % 200, np.arange(400) - (np.arange(400) % 20 == 1)],
    ids=["each twice", "two chains alike", "one in twenty"],
)
def test_a_chain_that_repeats_tours_fails(large, rows):
    assert "repeated tours" in failures(audited(large, drawn(large, 400)[rows]))


@pytest.mark.parametrize(
    ("method", "graph"),
    [("flip-repair", families.torus(4, 4)), ("flip-repair", LOPSIDED), ("exact", families.random(40, 4))],
    ids=["flip-repair, many tours", "flip-repair, few tours", "exact"],
)
def test_false_alarms_stay_at_the_stated_rate_over_200_seeds(method, graph):
    known = Reference(eulerian(graph))
    audits = [audit_tours(known, [drawn(graph, 250, method, seed)], EPSILON[method]) for seed in range(200)]
    assert Verdict.TOO_SMALL not in {audit.verdict for audit in audits}
    # So few seeds can hardly show a rate of one in a thousand, so the p-value is held to larger rates too.
    for rate in (FALSE_ALARM_RATE, 0.01, 0.1, 0.5):
        assert sum(audit.p_value <= rate for audit in audits) <= stats.binom.ppf(0.99, 200, rate)


@pytest.mark.parametrize("name", SMALL)
def test_each_tour_of_a_small_graph_is_tested(name):
    tours = law.all_tours(SMALL[name])
    audit = audited(SMALL[name], drawn(SMALL[name], max(2_000, 5 * len(tours))), 0.0)
    assert audit.verdict == Verdict.UNIFORM
    assert (audit.tests[0].name, len(audit.tests[0].exact)) == ("frequency of each tour", len(tours))


def test_a_missing_tour_fails():
    graph = SMALL["torus"]
    tours = drawn(graph, 5_000)
    assert "frequency of each tour" in failures(audited(graph, tours[(tours != tours[0]).any(axis=1)], 0.0))


def test_a_bias_spread_over_many_tours_fails():
    graph, rng = SMALL["complete"], np.random.default_rng(1)
    tours = np.array(law.all_tours(graph), np.int32)
    weights = rng.permutation(np.arange(len(tours)) % 2 + 2)
    biased = rng.choice(tours, 20_000, p=weights / weights.sum())
    assert "share of the commoner tours" in failures(audited(graph, biased))


def test_a_bias_of_epsilon_is_allowed_for_and_a_larger_is_not():
    tours = drawn(LOPSIDED, 20_000)
    tours[np.random.default_rng(1).random(len(tours)) < 0.04] = tours[0]
    assert audited(LOPSIDED, tours, 0.04).verdict == Verdict.UNIFORM
    assert audited(LOPSIDED, tours, 0.001).verdict == Verdict.NOT_UNIFORM


def test_exits_that_are_not_dealt_fairly_fail():
    """On one vertex the tree is empty. The second control is fair to every pair, but not to triples."""
    graph = walked("a" * 31)
    tours = drawn(graph, 4_000)  # the second bias is 0.07, which 400 tours do not resolve
    assert audited(graph, tours).verdict == Verdict.UNIFORM
    tours[:, 1:16].sort()
    assert failures(audited(graph, tours)) == {"order of the other exits"}
    tours[::2, 1:] = tours[::2, :0:-1]
    assert failures(audited(graph, tours)) == {"order of the other exits"}


def test_a_stuck_tree_fails_though_dealing_makes_every_tour_new(monkeypatch):
    graph = families.random(30, 6)
    monkeypatch.setattr(bounds, "thin_steps", lambda *_: 1)
    audit = audited(graph, drawn(graph, 300, "flip-repair", start=graph.label(17)), start=graph.label(17))
    assert failures(audit) == {"last exits", "successive tours"}


@pytest.mark.parametrize("options", [{"start": "c"}, {"start": "c", "trail": True}, {"trail": True}], ids=str)
def test_starts_and_trails_pass(cli, tmp_path, options):
    walk = "xabcdabdcbbacadbefcefay" + "x" * ("start" in options)
    written(tmp_path, walked(walk), 2_000, **options)
    assert Verdict.UNIFORM in cli("verify", tmp_path).out


def test_biased_trails_fail():
    graph, closed = walked("abcabacbbc"), walked("abcabacbbca")
    trails = law.greedy_tours(closed, 2_000, first_arc=graph.num_arcs)[:, 1:]
    assert audited(graph, trails, trail=True).verdict == Verdict.NOT_UNIFORM


@pytest.mark.parametrize("trail", [False, True])
@given(graph=closed_walks())
def test_any_graph_passes(graph, trail):
    options = {"start": graph.label(graph.heads[0]), "trail": trail}
    audit = audited(graph, drawn(graph, 300, **options), 0.0, **options)
    assert audit.p_value > law.THRESHOLD
    assert audit.only_one_tour == (eulerray.count(graph, **options) == 1)


def test_how_the_tours_are_batched_changes_nothing():
    graph = families.random(20, 4)
    tours, known = drawn(graph, 101), Reference(eulerian(graph))
    whole, parts = (audit_tours(known, batches, 0.0) for batches in ([tours], np.split(tours, [1, 2, 9, 50])))
    for one, other in zip(whole.tests, parts.tests, strict=True):
        assert one.observed.tolist() == other.observed.tolist()


@pytest.mark.parametrize("trail", [False, True])
@given(graph=closed_walks(), order=st.permutations(range(6)))
def test_the_counts_are_those_of_a_plain_reading(graph, order, trail):
    options = {"start": graph.label(graph.heads[0]), "trail": trail}
    known, tours = Reference(eulerian(graph, **options)), drawn(graph, 3, **options)[np.array(order) // 2]
    watch, sums = known.watch, summed(known, np.split(tours, [1, 4]))
    expected, before = Counts.zero(watch), {}
    counted = watch.ends[watch.exits[watch.first_exit[: watch.counted]], 0]
    for number, tour in enumerate(tours.tolist()):
        tour += [graph.num_arcs] * trail
        tour = np.roll(tour, -tour.index(watch.root_arc)).tolist()
        last = {watch.ends[arc, 0]: arc for arc in tour if watch.ends[arc, 0] != watch.ends[tour[0], 0]}
        expected.last_exits[:] += np.isin(watch.exits[: watch.first_exit[watch.counted]], list(last.values()))
        expected.agreements[number % 2] += np.array([last[v] == before.get(v) for v in counted], int)
        for i, run in enumerate([*watch.pairs, *watch.triples]):
            void, in_turn = bool(set(run) & set(last.values())), sorted(run, key=tour.index)
            expected.void[i] += void
            expected.happened[i] += not void and in_turn[1] == run[1]
        before = last
    assert [each.tolist() for each in sums.counts] == [each.tolist() for each in expected]
    rows = list(map(tuple, tours))
    assert sums.frequencies.tolist() == sorted(map(rows.count, set(rows)), reverse=True)
    assert sums.repeats.of_any == 6 - len(set(rows))
    assert sums.repeats.of_previous == sum(one == other for one, other in pairwise(rows))


@pytest.mark.parametrize("trail", [False, True])
def test_of_all_rows_only_the_tours_are_counted(trail):
    graph = walked("aabab" + "a" * (not trail))
    tallier = Tallier(Reference(eulerian(graph, trail=trail)).watch)
    rows = product(range(-1, 6), repeat=graph.num_arcs)
    accepted = [row for row in rows if tallier.add(7, read_only(np.array([row], np.int32))) is None]
    assert accepted == (law.all_trails(graph, 0) if trail else law.all_tours(graph))


def test_the_report_is_the_same_for_any_workers_and_messages(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("eulerray.runners.chains.rows_per_group", lambda arcs: 16)
    corpus = written(tmp_path, families.random(12, 3), 500, tours_per_chain=45)
    (corpus.location / STAGING).make_folder()
    with shard_writer(corpus.location, corpus.manifest, 3) as append:
        append(135, corpus[90:135])  # repeats that no single worker sees
    monkeypatch.setattr("eulerray.runners.verifying._TOURS_A_MESSAGE", 1)
    here, apart = (cli("verify", tmp_path, "--json", "--workers", count, status=1).out for count in (1, 3))
    assert here == apart
    assert [test["name"] for test in json.loads(here)["audit"]["tests"] if test["failed"]] == ["repeated tours"]

    for chain in (9, 2):
        with shard_writer(corpus.location, corpus.manifest, chain) as append:
            append(45 * chain, corpus[:20])
            append(45 * chain + 20, corpus[:25][:, ::-1].copy())
    report = json.loads(cli("verify", tmp_path, "--json", status=1).out)
    assert [fault.rpartition(": ")[2] for fault in report["faults"]] == ["tour 110", "tour 425"]
    assert (report["shards"], report["tours"]) == (10, 410)


def test_the_audit_allows_for_the_error_that_the_manifest_states(cli, tmp_path):
    corpus = eulerray.write_corpus(families.torus(6, 7), tmp_path, 300, seed=1, method="elimination")
    audit = json.loads(cli("verify", tmp_path, "--json").out)["audit"]
    assert (audit["verdict"], audit["epsilon"]) == (Verdict.UNIFORM, corpus.manifest.error)
    assert 0 < corpus.manifest.error < 1e-6
    assert "allowing for a rounding error of" in cli("verify", tmp_path).out


def test_a_bounded_memory_of_tours_raises_no_alarm(monkeypatch):
    monkeypatch.setattr(totals, "MAX_REMEMBERED", 10)
    monkeypatch.setattr(probes, "MAX_LOG10_TALLIED", 1)
    repeats = audited(SMALL["torus"], drawn(SMALL["torus"], 5_000), 0.0).tests[-1]
    assert repeats.observed[1] == pytest.approx(10 / 108, abs=0.02)
    assert repeats.p_value > law.THRESHOLD


def test_a_graph_too_large_to_factorise_is_solved_by_iteration_or_said_to_be_left_out(monkeypatch):
    graph = families.random(400, 2)
    tours, log10_tours = drawn(graph, 200), eulerray.count_log10(graph)
    monkeypatch.setattr(factorisation, "MAX_CORE", 10)
    monkeypatch.setattr(reference, "MAX_VERTICES", 16)
    known = Reference(eulerian(graph)).solution
    assert not known.counted
    assert 10 < known.log10_tours < log10_tours
    assert audited(graph, tours).verdict == Verdict.UNIFORM
    assert "last exits" in failures(audited(graph, law.greedy_tours(graph, 1_000)))  # a slight bias, on an expander

    monkeypatch.setattr(marginals, "MAX_WORK", 1_000)
    audit = audited(graph, tours)
    assert audit.verdict == Verdict.PARTLY_TESTED
    assert "left out" in "".join(audit.lines())
    assert audited(graph, tours[np.arange(200) // 2]).verdict == Verdict.NOT_UNIFORM


@pytest.mark.parametrize("chance", [0.0, 0.003, 0.2, 0.5, 1.0])
def test_the_p_value_and_the_band_bound_the_binomial_law(chance):
    def test(successes):
        return Comparisons("", np.array([successes / 300]), np.array([chance]), 300, 0.0)

    p_values = np.array([test(successes).p_value for successes in range(301)])
    for rate in (1e-6, 1e-3, 0.1):
        alarms = np.flatnonzero(p_values <= rate)
        assert len(alarms)
        assert stats.binom.pmf(alarms, 300, chance).sum() <= rate
        [low], [high] = test(0).band(rate)
        assert alarms.tolist() == [k for k in range(301) if not low <= k / 300 <= high]
        assert max(high - chance, chance - low) <= test(0).resolution(rate) < math.inf


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("n", [0, 1, 2, 19, 40])
def test_a_small_corpus_is_too_small_to_tell_and_is_no_failure(cli, tmp_path, n, degree):
    written(tmp_path / "corpus", families.random(20, degree), n)
    assert Verdict.TOO_SMALL in cli("verify", tmp_path / "corpus").out
    assert json.loads(cli("verify", tmp_path / "corpus", "--json").out)["verified"]


def test_a_few_tours_do_not_wait_for_a_factorisation(cli, tmp_path, monkeypatch):
    written(tmp_path, families.random(20, 3), 3)
    monkeypatch.setattr(reference, "factorise", lambda _: pytest.fail("factorised"))
    assert Verdict.TOO_SMALL in cli("verify", tmp_path).out


def test_a_graph_with_one_tour_passes(cli, tmp_path):
    written(tmp_path / "corpus", walked("abcba"), 5)
    assert "allows no other" in cli("verify", tmp_path / "corpus", "--plot", tmp_path / "audit.svg").out
    assert "<svg" in (tmp_path / "audit.svg").read_text()


def test_a_biased_corpus_exits_with_1_and_is_drawn(cli, tmp_path):
    corpus = written(tmp_path / "corpus", LOPSIDED, 500)
    (corpus.location / STAGING).make_folder()
    with shard_writer(corpus.location, corpus.manifest, 0) as append:
        append(0, law.greedy_tours(LOPSIDED, 500))
    printed = cli("verify", tmp_path / "corpus", "--plot", tmp_path / "audit.png", status=1).out
    assert printed.splitlines()[-1].startswith("not uniform (false-alarm rate at most 0.001")
    assert (tmp_path / "audit.png").read_bytes().startswith(b"\x89PNG")
    report = json.loads(cli("verify", tmp_path / "corpus", "--json", status=1).out)
    assert (report["verified"], report["faults"], report["audit"]["verdict"]) == (False, [], "not uniform")


def test_a_damaged_corpus_is_not_audited(cli, tmp_path):
    written(tmp_path / "corpus", LOPSIDED, 500)
    (tmp_path / "corpus/tours/part-000000.parquet").unlink()
    output = cli("verify", tmp_path / "corpus", "--json", "--plot", tmp_path / "audit.png", status=1)
    assert json.loads(output.out)["audit"] is None
    assert "no picture" in output.err
    assert not (tmp_path / "audit.png").exists()


def test_a_picture_that_cannot_be_made_is_a_clear_error(cli, tmp_path, monkeypatch):
    written(tmp_path / "corpus", LOPSIDED, 5)
    with pytest.raises(OptionError, match=r"ends in \.png"):
        cli("verify", tmp_path / "corpus", "--plot", tmp_path / "corpus/manifest.json")
    with pytest.raises(OptionError, match="cannot write"):
        cli("verify", tmp_path / "corpus", "--plot", tmp_path / "absent/audit.png")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(OptionError, match=r"pip install matplotlib"):
        cli("verify", tmp_path / "corpus", "--plot", tmp_path / "audit.png")
