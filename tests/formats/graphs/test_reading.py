"""Places, kinds of file, limits, and real data."""

import gzip
import io
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import eulerray
from eulerray import Graph, InputError, NoTourError, read_graph
from eulerray.base.errors import FormatError
from tests.support.arcs import arcs, pairs
from tests.support.graphs import shared


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def test_standard_input_and_uris(tmp_path, monkeypatch):
    for content in (gzip.compress(b"a b\nb a\n"), parquet(source=["a", "b"], target=["b", "a"])):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        (tmp_path / "my graph").write_bytes(content)
        assert arcs(read_graph("-")) == arcs(read_graph((tmp_path / "my graph").as_uri())) == pairs("ab ba")


def test_a_message_shows_no_credentials(tmp_path):
    for uri in (f"file://key:secret@{tmp_path}/g.csv", "x-y://b/g?token=secret", "x-y://key:secret@b/g"):
        with pytest.raises(InputError) as refusal:
            read_graph(uri)
        assert "secret" not in str(refusal.value)


def test_a_small_job_imports_no_heavy_library():
    script = (
        "import sys, eulerray; graph = eulerray.read_graph(sys.argv[1], multiplicity=3); graph.fingerprint;"
        "graph.to_table(); print(graph, *{'pandas', 'scipy', 'networkx', 'numba'} & set(sys.modules))"
    )
    command = ["bash", "-c", '"$0" -c "$1" <(printf "a,b,1\\n# c\\nb,a,2\\n")', sys.executable, script]
    assert subprocess.check_output(command, text=True) == "Graph(2 vertices, 3 arcs)\n"


def test_parquet(read):
    graph = read(parquet(n=[2, 1], To=["7", "1"], From=[1, 7], km=[0.5, None]), multiplicity="n")
    assert arcs(graph) == pairs("17 17 71")
    assert graph.columns.to_pydict() == {"km": [0.5, 0.5, None]}
    for missing in (None, ""):
        with pytest.raises(FormatError, match=r"row 1 \(counted from 0\) of g has no head"):
            read(parquet(source=["a", "b"], target=["b", missing]))
    with pytest.raises(FormatError, match="cut short or damaged"):
        read(parquet(source=["a"], target=["a"])[:-5])


def test_a_corpus_keeps_the_columns_and_its_graph_reads_back(read, tmp_path):
    graph = read("arc,from,to,name\nx,007,7,one\ny,7,007,two\n")
    graph = Graph(graph.tails, graph.heads, graph.label_array, graph.columns, metadata={"sequence.k": "2"})
    eulerray.write_corpus(graph, tmp_path / "corpus", 1, seed=1, method="exact", workers=1)
    again = read_graph(tmp_path / "corpus/graph.parquet")
    assert (again.fingerprint, again.metadata) == (graph.fingerprint, graph.metadata)
    assert again.columns.to_pydict() == {"arc_": ["x", "y"], "name": ["one", "two"]}


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (np.random.default_rng(0).bytes(5000), "a binary file"),
        (bytes(5000), "a binary file"),
        (b"PK\x03\x04\x14\0", "a zip archive or a workbook"),
        ('{"nodes": [1, 2], "links": []}', "JSON"),
        ("[[1, 2], [2, 1]]\n", "JSON"),
        (">one two\nACGT\n", "a sequence file"),
    ],
    ids=lambda value: value[:8],
)
def test_other_kinds_of_file_are_refused_by_name(content, kind, read):
    with pytest.raises(FormatError, match=f"g is {kind}"):
        read(content)


CAPPED = """
import resource, sys, eulerray
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
for path in sys.argv[1:]:
    try:
        eulerray.read_graph(path, multiplicity=3)
    except eulerray.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_refusals_fit_in_two_gigabytes(tmp_path):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    cases = {
        "past 200,000,000 arcs": b"a,b,1000000000000\nb,a,1000000000000\n",
        "XML entity": f'<!DOCTYPE g [<!ENTITY e0 "x">{entities}]><graphml>&e12;</graphml>'.encode(),
        "a binary file": gzip.compress(bytes(10**7)) * 500,
        "longer than the limit": gzip.compress(b"x" * 10**7) * 500,
        "is empty": b"",
    }
    paths = [tmp_path / str(i) for i in range(len(cases))]
    for path, content in zip(paths, cases.values(), strict=True):
        path.write_bytes(content)
    messages = subprocess.check_output([sys.executable, "-c", CAPPED, *paths], text=True).splitlines()
    assert [cause for cause, message in zip(cases, messages, strict=True) if cause not in message] == []


# Vertices, arcs, distinct pairs, loops, the largest degrees out and in, and unbalanced vertices.
REAL = {
    "DRB1-3123.gfa": (4955, 6777, 6777, 0, 4, 4, 561),
    "LPA.gfa.gz": (3751, 5195, 5195, 0, 7, 5, 309),
    "gfapy-example1.gfa": (37, 24, 24, 0, 2, 2, 32),
    "gfapy-spec-example.gfa": (3, 3, 3, 0, 2, 2, 2),
    "gfapy-loop.gfa": (6, 4, 4, 2, 1, 1, 4),
    "gbwtgraph-walks.gfa": (8, 9, 9, 0, 2, 2, 4),
    "openflights-routes.dat.gz": (3425, 67663, 37595, 1, 915, 911, 703),
    "openflights-raw.csv": (3425, 67663, 37595, 1, 915, 911, 703),
    "openflights-eulerian.csv": (3351, 66903, 37104, 1, 911, 911, 0),
    "roads-west-oakland.csv": (205, 438, 438, 0, 4, 4, 0),
    "grateful-dead-eulerian.graphml": (338, 5975, 5975, 0, 92, 92, 0),
}


def assert_walks_every_arc(graph, **options):
    (tour,) = eulerray.sample(graph, 1, seed=1, method="exact", workers=1, **options)
    assert sorted(tour) == list(range(graph.num_arcs))
    assert (graph.heads[tour[:-1]] == graph.tails[tour[1:]]).all()


@pytest.mark.parametrize("name", REAL)
def test_real_graphs_are_read_then_sampled_or_refused(name):
    graph = read_graph(shared(f"data/graphs/{name}"), **({"source": 3, "target": 5} if ".dat" in name else {}))
    exits, entries = (np.bincount(ends, minlength=graph.num_vertices) for ends in (graph.tails, graph.heads))
    shape = graph.num_vertices, graph.num_arcs, len(set(arcs(graph))), (graph.tails == graph.heads).sum()
    assert (*shape, exits.max(), entries.max(), (exits != entries).sum()) == REAL[name]
    if unbalanced := REAL[name][-1]:
        with pytest.raises(NoTourError, match=f"(?s){unbalanced} of {graph.num_vertices:,} vertices.*eulerray.balance"):
            eulerray.sample(graph, 1, seed=1)
    else:
        assert_walks_every_arc(graph)


def test_openflights_asks_for_its_columns():
    with pytest.raises(FormatError, match="source= and target="):
        read_graph(shared("data/graphs/openflights-routes.dat.gz"))


def test_openflights_goes_through_balance_to_a_tour(cli, tmp_path):
    cli("balance", shared("data/graphs/openflights-raw.csv"), "--largest-component", "-o", tmp_path / "g.csv")
    assert_walks_every_arc(read_graph(tmp_path / "g.csv"))


def test_a_haplotype_is_counted_and_sampled():
    graph = read_graph(shared("data/graphs/LPA.gfa.gz"), gfa_path="chm13__LPA__tig00000001")
    assert eulerray.count_log10(graph, trail=True) > 1
    assert_walks_every_arc(graph, trail=True)
