import csv
import io
import json
import sys
from dataclasses import replace

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import Graph, balance, read_graph
from eulerray.base.errors import OptionError
from eulerray.formats.graphs.writing import write_graph
from eulerray.graph import families
from tests.support.arcs import arcs
from tests.support.graphs import walked

AWKWARD = [
    "007",
    "NA",
    "a,b",
    'say "x"',
    '"',
    "a\tb",
    "a\nb",
    "#a",
    "%",
    "\x1b[31m",
    "[red]x",
    "a\u2028b",
    "\\",
    "source",
]


@pytest.mark.parametrize("name", ["g.csv", "g.TSV", "g.tsv.gz", "g.zst", "g.parquet", "g.parquet.xz", "g"])
def test_awkward_labels_read_back(name, tmp_path):
    graph = walked([*AWKWARD, AWKWARD[0]])
    write_graph(graph, tmp_path / name)
    assert arcs(read_graph(tmp_path / name)) == arcs(graph)


def test_the_suffix_chooses_the_format(tmp_path):
    for name, start in [("a.b.csv", b"source,target\na,a\n"), ("g.tsv", b"source\ttarget\n"), ("g.parquet", b"PAR1")]:
        write_graph(walked("aa"), tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(OptionError, match=r"cannot write \.graphml"):
        write_graph(walked("aa"), tmp_path / "g.graphml.gz")


@pytest.mark.parametrize("label", [" a", "a\r", "e\u0301"])
def test_a_label_that_text_would_change_needs_parquet(label, tmp_path):
    with pytest.raises(OptionError, match="would not read back"):
        write_graph(walked([label, label]), tmp_path / "g.csv")
    assert not list(tmp_path.iterdir())
    write_graph(walked([label, label]), tmp_path / "g.parquet")
    assert arcs(read_graph(tmp_path / "g.parquet")) == [(label, label)]


def test_any_column_can_be_written_as_text(capsys):
    columns = {"a,b": [[1, 2]], "raw": [b"\xff"], "none": pa.nulls(1), "span": pa.array([5], pa.duration("s"))}
    write_graph(Graph.from_table({"u": [1], "v": [1], **columns}), "-")
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert row == {"source": "1", "target": "1", "a,b": "[1, 2]", "raw": "b'\\xff'", "none": "", "span": "5"}


def test_a_terminal_gets_no_control_characters(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    write_graph(walked(["\x1b[2J", "\x1b[2J"]), "-")
    assert capsys.readouterr().out == "source,target\n\\u001b[2J,\\u001b[2J\n"


def test_printed_tours_quote_awkward_labels(cli, tmp_path):
    labels = [*AWKWARD, " a", "a\r", "\x9b1m", "\u202ea", "\U000e0041", AWKWARD[0]]
    write_graph(walked(labels), tmp_path / "g.parquet")
    (line,) = cli("sample", tmp_path / "g.parquet", "--method", "exact", "--workers", 1).out.splitlines()
    assert all(word.isprintable() for word in line.split("\t"))
    assert [json.loads(word) if word.startswith('"') else word for word in line.split("\t")] == labels


@pytest.mark.parametrize("name", ["g.csv", "g.tsv.bz2", "g.parquet"])
@pytest.mark.parametrize(("family", "sizes"), [("de-bruijn", [2, 1]), ("torus", [3, 4]), ("random", [50, 3])])
def test_generated_graphs_read_back(family, sizes, name, cli, tmp_path):
    cli("generate", family, *sizes, "-o", tmp_path / name)
    assert read_graph(tmp_path / name).fingerprint == families.generate(family, sizes).fingerprint


WORDS = [
    "source",
    "Source",
    "source_",
    "_target",
    "tar get",
    "arc",
    "from",
    "to",
    "repeat",
    "type",
    "TYPE",
    "Undirected",
]
WORDS += ["reverse_cost", "node", "id", "u", "v", "1", "0", "=a", "'=a", "#", "---", "a: b", "->", "L", "+", "x;u;v"]
TEXTS = st.sampled_from(WORDS + AWKWARD) | st.lists(st.sampled_from([*WORDS, *"\t\n,;| \x01é"])).map("".join)


@pytest.mark.parametrize("name", ["g.csv", "g.tsv", "g.csv.zst", "g.parquet"])
@given(labels=st.lists(TEXTS, min_size=1, max_size=5), names=st.lists(TEXTS, max_size=5, unique=True), data=st.data())
def test_what_balance_writes_reads_back_as_the_same_graph(name, labels, names, data, tmp_path):
    labels = [label.strip() or "x" for label in labels]
    graph = walked([*labels, labels[0], labels[-1]])
    cells = st.lists(TEXTS | st.none(), min_size=graph.num_arcs, max_size=graph.num_arcs)
    columns = pa.table({name: pa.array(data.draw(cells), pa.string()) for name in names}) if names else None
    balanced = balance(replace(graph, columns=columns))
    write_graph(balanced, tmp_path / name)
    again = read_graph(tmp_path / name)
    assert (arcs(again), again.fingerprint) == (arcs(balanced), balanced.fingerprint)
    assert again.columns.num_columns == len(names) + 1
