"""Every format is recognised and read rightly, and doubts are refused."""

import gzip
import io
import re
import sys
import zipfile

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import eulerray
from eulerray import InputError, read_graph
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.formats.graphs.kinds import FORMATS
from tests.support.arcs import arcs, pairs
from tests.support.graph_files import FILES, GEXF, GML, MARKET, PAJEK, PRINTED, YED, workbook
from tests.support.graphs import shared


@pytest.mark.parametrize("name", FILES)
def test_each_form_gives_its_arcs(name, read):
    text, options, expected = FILES[name]
    for content in (text, gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))):
        assert arcs(read(content, **options)) == (pairs(expected) if isinstance(expected, str) else expected)


@pytest.mark.parametrize("name", [name for name, (_, options, _) in FILES.items() if options.get("both_ways")])
def test_undirected_files_need_both_ways(name, read):
    with pytest.raises(FormatError, match=r"(?s)undirected.*both_ways=True"):
        read(FILES[name][0])


@pytest.mark.parametrize(
    ("text", "rival"),
    [
        ("0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n", "matrix"),
        ("0,1,1\n0,0,1\n1,0,0\n", "matrix"),
        ("My counts\n1 1 1\n1 1 1\n1 1 1\n", "matrix"),
        ("0.0 200.0 0.0\n0.0 0.0 200.0\n200.0 0.0 0.0\n", "matrix"),
        ("V1,V2,V3\n0,1,0\n0,0,1\n1,0,0\n", "matrix"),
        ("0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "adjacency"),
        ("from,2,3,4\n1,1,0,0\n2,0,1,0\n3,0,0,1\n", "matrix"),
        ("0 1 1\n1 2 2\n2 3 3\n3 0 0\n", "adjacency"),
        ("a b c\nb a\nc a\n", "adjacency"),
        ("a,b,c\nb,c,a\nc,b,a\n", "adjacency"),
    ],
)
def test_two_sensible_readings_are_both_named(text, rival, read):
    with pytest.raises(FormatError, match=f"format='{rival}'.*format='edges'"):
        read(text)
    assert read(text, format=rival).num_arcs


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 1\n",
        "1 2 5\n2 3 7\n3 1 4\n",
        "0 1 1\n1 2 1\n2 0 1\n",
        "1 2 500\n2 2 300\n2 1 100\n",
        "0 1 0\n1 2 1\n2 3 2\n3 0 3\n",
        "".join(f"{i} {(i + 1) % 30} {10 + i % 3 if i < 8 else 2 + i % 3}\n" for i in range(30)),
        "a->b,b->c\nb->c,a->b\n",
        "12:30 12:45\n12:45 12:30\n",
        "- --\n-- -\n",
        "CAA CAA 756\n",
    ],
)
def test_edge_lists_that_resemble_other_formats_stay_edge_lists(text, read):
    assert arcs(read(text)) == [tuple(re.split("[ ,]", line)[:2]) for line in text.splitlines()]


def test_options_for_columns_say_that_it_is_an_edge_list(read):
    assert arcs(read("a -> b\nb -> a\n", source=3, target=1)) == pairs("ba ab")
    assert arcs(read("0 1 1\n1 0 1\n1 1 0\n", multiplicity=3)) == pairs("01 10")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a -> b\nb -> c -> a\nc -> a\n", {}, "line 2 of g is not one vertex"),
        ("a -> b : go\nb -> a : back\n", {}, "line 1 of g is not one vertex"),
        ("#x\n# GMT Mon Jan  5 2026\n# \n0 1\n1 {}\n", {}, "line 5 of g is not one vertex"),
        (",a,b\na,0,0.5\nb,1,0\n", {}, "row a, column b of g has the multiplicity 0.5"),
        (",a,b\na,0,1\nb,n/a,0\n", {}, "line 3 of g is not a row of 3 counts"),
        (",a,a\na,0,1\nb,1,0\n", {}, "more than one column called a"),
        (",x,y\na,0,1\nb,1,0\n", {"format": "matrix"}, "must name the same vertices"),
        ("0 1 1\n1 0\n1 1 0\n", {"format": "matrix"}, "line [12] of g is not a row of 3 counts"),
        ("0 1\n1 0\n1 1\n", {"format": "matrix"}, "no square matrix"),
        ("ACG\nCG\n", {"format": "kmers"}, "line 2 of g has CG, but the first k-mer has 3 letters"),
        ("u,v,cost,reverse_cost\na,b,1,\n", {"format": "pgrouting"}, "line 2 of g has no number for its reverse_cost"),
        ("u,v\na,b\n", {"format": "pgrouting"}, "no column cost"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", {}, "line 3 of g is not a link"),
        (PRINTED["DuckDB"].replace("│ b   │ c   │", "│ ·   │ ·   │"), {}, "line 6 of g shows that a part"),
        (PRINTED["psql"].replace("3 rows", "9 rows"), {}, "has 3 rows, but line 6 counts others"),
        (PRINTED["a grid"] + "only showing top 3 rows\n", {}, "line 10 of g shows that a part"),
        ("{'a': ['b'], 'b': ['a']}\n", {}, "is a Python dictionary"),
        ("010\n001\n100\n", {}, "has one cell"),
        (PRINTED["Markdown"] * 2, {}, "one table a file"),
        (PRINTED["Markdown without a frame"] + "\n" + PRINTED["Markdown without a frame"], {}, "one table a file"),
        (PRINTED["MySQL"].replace("| c | a |", "| c |   |"), {}, "line 6 of g has no target"),
        (YED, {"label": "name"}, "no vertex of g has that attribute; they have label"),
        (YED.replace(">b<", ">a<"), {"label": "label"}, "would merge the vertices 0 and 1"),
        (GML[:-3], {}, "cannot be read as GML"),
        (GEXF.replace('id="1" source', 'id="0" source'), {}, "share an id"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><gexf/>', {"format": "gexf"}, "XML entity"),
        ("digraph { a -> b; b -> a; c -> }", {}, "cannot be read as DOT"),
        ("digraph { a -> b }\ndigraph h { b -> a }", {}, "second graph"),
        ("----  ----\nfrom  to\n----  ----\nLiverpool York\n", {}, "line 4 of g does not keep to the columns"),
        ("#x\n# GMT Mon Jan  5 2026\n# \na 2\nb {'n': 1}\nb {'n': 2}\n", {}, "line 5 of g is not one vertex"),
        (",left,right,km\n0,a,b,1\n1,b,a,1\n", {}, "say with source= and target="),
        (PAJEK + "*Arcs\n1 4\n", {}, "line 7 of g names a vertex that is not among the 3"),
        (MARKET.format("coordinate pattern general", "2 3 1\n1 3\n"), {}, "square"),
        (MARKET.format("coordinate pattern general", "2 2 99999999999\n1 2\n"), {}, "99,999,999,999 lines"),
        (MARKET.format("coordinate pattern general", "2 2 1\n1 3\n"), {}, "cannot be read as Matrix Market"),
        ("a,b\n", {"format": "guess"}, "format= takes adjacency, dot, edges"),
        ("a,b\n", {"format": "parquet"}, "g is not Parquet"),
        ("a,b\n", {"label": "name"}, "label= does not apply to g, which is an edge list"),
        ("a,b\n", {"sheet": 1}, "sheet= does not apply"),
    ],
)
def test_faults(text, options, message, read):
    with pytest.raises(InputError, match=message):
        read(text, **options)


MANY = [f"v{number}" for number in range(3_000)]
LONG = "x" * 50_000
DEFAULT = f'<graphml><key id="k" for="edge"><default>{LONG * 4}</default></key><graph edgedefault="directed">'
VAST = {
    "100 levels of braces": "digraph {" + "{" * 200 + "}" * 201,
    "2,000 arrows in one statement": f"digraph {{ a -> a; {' -> '.join(MANY)} }}",
    "edges between groups": f"digraph {{ {{{' '.join(MANY)}}} -> {','.join(MANY)} }}",
    "kinds of attribute": f"digraph {{ {' '.join(f'a -> a [{name}=1]' for name in MANY)} }}",
    "a very long text": f"digraph {{ edge [label={LONG[:15_000]}] a -> {{{' '.join(MANY * 2)}}} -> b }}",
    "a very long label": f"{LONG} -> {'a,' * 9_000}\n",
    "a very long default": DEFAULT + '<edge source="a" target="a"/>' * 3_000 + "</graph></graphml>",
}


@pytest.mark.parametrize("cause", VAST)
def test_small_files_that_would_be_vast_or_cut_short(cause, read):
    with pytest.raises(TooLargeError, match=cause):
        read(VAST[cause])


def test_what_unpacks_beyond_the_memory_is_refused(read, monkeypatch):
    for module in ("formats.decoding", "graph.edges"):
        monkeypatch.setattr(f"eulerray.{module}.usable_memory", lambda: 10**6)
    with pytest.raises(TooLargeError, match="half of the memory"):
        read(gzip.compress(b"a,a\n" * 10**6))
    with pytest.raises(TooLargeError, match="100,000 arcs"):
        read(pd.DataFrame({"u": [1] * 10**5, "v": 1}).to_parquet())


def test_every_format_is_named_in_the_help(cli):
    assert [name for name in FORMATS if f"`{name}`" not in read_graph.__doc__] == []
    assert [name for name in FORMATS if name not in re.sub(r"-\s+", "-", cli("count", "--help").out)] == []


def test_labels_with_spaces_in_adjacency_lists(read):
    expected = [("New York", "New Haven"), ("New York", "Troy"), ("New Haven", "New York")]
    assert arcs(read("New York: New Haven, Troy\nNew Haven: New York\n")) == expected
    assert arcs(read("New York\tNew Haven\tTroy\nNew Haven\tNew York\n", format="adjacency")) == expected


def test_pgrouting_gives_each_arc_its_own_cost_or_a_notice(read, caplog):
    text = "source,target,cost,reverse_cost,cost_s,reverse_cost_s\na,b,1,2,10,20\nb,c,-1,3,-1,30\n"
    assert read(text, format="pgrouting").columns.to_pydict() == {"cost": ["1", "2", "3"], "cost_s": ["10", "20", "30"]}
    assert not caplog.text
    assert arcs(read(text)) == pairs("ab bc")
    assert re.search("reverse_cost goes unused.*format='pgrouting'", caplog.text)


def test_columns_are_kept(read):
    assert read(FILES["TNTP"][0]).columns.to_pydict() == {"Length": ["4", "4"]}
    assert read(YED).columns.to_pydict() == {"id": ["e0", "e1"], "label": ["on", None]}
    assert read("digraph { edge [n=2]; a -> b [label=on] }").columns.to_pydict() == {"n": ["2"], "label": ["on"]}
    assert read(GML, multiplicity="weight").num_arcs == 6
    assert read("from,to,w,w\n,,sum,count\na,b,1,2\nb,a,3,4\n").columns.column_names == ["w sum", "w count"]


def test_a_start_that_is_a_name_and_no_id_points_to_the_label(read, cli):
    read(YED)
    with pytest.raises(OptionError, match="that is the label of the vertex 1; --label label names"):
        cli("count", "g", "--start", "b")
    assert cli("count", "g", "--start", "b", "--label", "label").out == "1\n"


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_gexf, nx.write_pajek, nx.write_adjlist, nx.write_graphml])
def test_what_networkx_writes(write, read):
    graph, file = nx.MultiDiGraph(pairs("ab ab bc ba ca cc")), io.BytesIO()
    write(graph, file)
    assert arcs(read(file.getvalue())) == list(graph.edges())


ROWS = [["from", "to", "km"], [1, 2, 0.5], [2, 1, 3]]


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_workbooks(engine, read):
    file = io.BytesIO()
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(file, engine=engine, startrow=2, startcol=1)
    graph = read(file.getvalue())
    assert (arcs(graph), graph.columns["km"].to_pylist()) == (pairs("12 21"), ["0.5", "3"])


def test_merged_cells_hold_for_each_row(read):
    file = io.BytesIO()
    pd.DataFrame({"u": list("aab"), "v": list("bca"), "n": 1}).set_index(["u", "v"]).to_excel(file)
    assert arcs(read(file.getvalue())) == pairs("ab ac ba")


def test_a_matrix_in_parquet(read):
    counts = pd.DataFrame([[2, 0], [0, 1]], ["a", "b"], ["b", "a"])
    assert arcs(read(counts.to_parquet(), format="matrix")) == pairs("ab ab ba")


def test_polars_names_its_columns_above_their_types(read):
    frame = pl.DataFrame({"n": [1, 2], "to": ["b", "a"], "from": ["a", "b"]})
    for style in ("UTF8_FULL_CONDENSED", "UTF8_FULL", "ASCII_FULL", "ASCII_MARKDOWN"):
        with pl.Config(tbl_formatting=style):
            assert arcs(read(str(frame))) == pairs("ab ba")


def test_the_sheet_is_chosen_or_asked_for(read):
    book = workbook(nodes=[["id"], [1]], edges=ROWS, counts=[[0, 2], [2, 0]], empty=[])
    assert arcs(read(book)) == arcs(read(book, sheet="Edges")) == arcs(read(book, sheet=2)) == pairs("12 21")
    assert arcs(read(book, sheet="counts", format="matrix")) == pairs("01 01 10 10")
    with pytest.raises(OptionError, match="no such sheet; it has nodes, edges"):
        read(book, sheet="arcs")
    with pytest.raises(OptionError, match="2 sheets: old, new; name the sheet="):
        read(workbook(old=ROWS, new=ROWS))


def test_archives_and_vast_sheets_are_refused(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("g.csv", "a,b")
    with pytest.raises(FormatError, match="zip archive; unpack"):
        read(file.getvalue())
    with pytest.raises(TooLargeError, match="spans 32,768,000 cells"):
        read(workbook(edges=[*ROWS, *[[]] * 1996, {"XFD": 1}]))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
        archive.writestr("content.xml", f'<table:table><table:table-row table:number-rows-repeated="90000">{cell}')
    with pytest.raises(TooLargeError, match="spans 90,000,000 cells"):
        read(file.getvalue())


@pytest.mark.parametrize(
    ("library", "content"), [("networkx", GML), ("pygraphviz", "digraph {a}"), ("python_calamine", b"\xd0\xcf\x11\xe0")]
)
def test_a_missing_library_names_the_extra(library, content, read, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=rf"needs {library}: pip install 'eulerray\[formats\]'"):
        read(content)


REPORTED = {
    "matrix_k4.txt": ({"format": "matrix"}, (4, 12, 256)),
    "adjlist_networkx.txt": ({"format": "adjacency"}, (4, 8, 5)),
    "r_write_table_named.txt": ({}, (3, 5, 2)),
    "apos.csv": ({}, (3, 4, 1)),
    "roads_padded.tntp": ({}, (3, 6, 3)),
    "arrows_lists.txt": ({}, (3, 6, 3)),
    "kmers.txt": ({}, (4, 4, 1)),
    "matrix_labelled.csv": ({}, (3, 9, 56)),
    "matrix_reordered.csv": ({}, (3, 9, 56)),
    "r_v1v2.csv": ({}, (3, 5, 2)),
    "node1_node2.csv": ({}, (3, 3, 1)),
    "trails_undirected.csv": ({"both_ways": True}, (4, 10, 36)),
    "yed.graphml": ({"label": "label"}, (2, 2, 1)),
    "igraph_names.graphml": ({"label": "name"}, (3, 3, 1)),
    "markdown.md": ({}, (2, 2, 1)),
    "lamp.dot": ({}, (2, 2, 1)),
    "edges.xlsx": ({}, (3, 3, 1)),
    "mm_pattern.mtx": ({}, (3, 6, 3)),
    "comma.gfa": ({"gfa_path": "p"}, (2, 2, 1)),
}


@pytest.mark.parametrize("name", REPORTED)
def test_reported_files_give_their_known_answers(name):
    options, answer = REPORTED[name]
    graph = read_graph(shared(f"data/reported/{name}"), **options)
    assert (graph.num_vertices, graph.num_arcs, eulerray.count(graph)) == answer
