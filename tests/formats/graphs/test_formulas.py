import csv
import json

import eulerray
from eulerray.formats.graphs.writing import write_graph
from tests.support.graphs import walked

FORMULAS = ["=1+1", "@SUM(A1)", "+cmd|x", "-2+3", "-A1", "'=1", "''@a"]
HARMLESS = ["-5", "+1.5e-3", "-", "a=b", "'tis"]


def test_written_cells_are_no_formulas_and_read_back_the_same(tmp_path):
    graph = walked([*FORMULAS, *HARMLESS, FORMULAS[0]])
    write_graph(graph, tmp_path / "graph.csv")
    sources = [row["source"] for row in csv.DictReader((tmp_path / "graph.csv").read_text().splitlines())]
    assert sources == ["'" + label for label in FORMULAS] + HARMLESS
    assert eulerray.read_graph(tmp_path / "graph.csv").fingerprint == graph.fingerprint


def test_a_printed_tour_holds_nothing_that_would_run(cli, tmp_path):
    write_graph(walked([*FORMULAS[:3], "@ann", FORMULAS[0]]), tmp_path / "graph.parquet")
    cells = cli("sample", tmp_path / "graph.parquet", "--method", "exact").out.rstrip("\n").split("\t")
    assert [json.loads(cell) for cell in cells[:3]] == FORMULAS[:3]
    assert [cell[:3] for cell in cells[:4]] == ['"\\u', '"\\u', '"\\u', "@an"]


def test_labels_that_differ_by_an_apostrophe_stay_apart(read):
    assert list(read("from,to\n'=a,b\nb,=a\n").labels) == ["'=a", "b", "=a"]
