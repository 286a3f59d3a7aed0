import csv
import gzip
import io
import lzma
import re
import unicodedata

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import InputError
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.formats.graphs.edge_list import cells
from tests.support.arcs import arcs, pairs

TIDY = "source,target,km\nNew York,Zürich,6\nZürich,Oslo,1.5\nOslo,New York,5\n"
ROUTES = [("New York", "Zürich"), ("Zürich", "Oslo"), ("Oslo", "New York")]


def each_cell(form):
    return "".join(",".join(map(form.format, line.split(","))) + "\n" for line in TIDY.splitlines())


UNTIDY = {
    "tidy": TIDY,
    "byte-order mark": TIDY.encode("utf-8-sig"),
    "UTF-16": TIDY.encode("utf-16"),
    "UTF-16 without a mark": TIDY.encode("utf-16-be"),
    "UTF-32": TIDY.encode("utf-32"),
    "Excel's Unicode text": TIDY.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252": TIDY.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", TIDY),
    "one separate accent": TIDY.replace("ü", "u\u0308", 1),
    "CRLF": TIDY.replace("\n", "\r\n"),
    "CR": TIDY.replace("\n", "\r"),
    "mixed line ends": TIDY.replace("\n", "\r\n", 2),
    "no last line end": TIDY.rstrip(),
    "DOS end mark": TIDY + "\x1a",
    "tabs": TIDY.replace(",", "\t"),
    "semicolons": TIDY.replace(",", ";"),
    "bars": TIDY.replace(",", "|"),
    "sep= line": "sep=:\n" + TIDY.replace(",", ":"),
    "spaces around cells": each_cell(" {} "),
    "no-break spaces and NULs around cells": each_cell("\xa0{}\0"),
    "quoted cells": each_cell('"{}"'),
    "spaces around quotes": each_cell(' "{}" '),
    "quotes and spaces alone": each_cell('"{}"').replace(",", "  "),
    "empty rows": "\n" + TIDY.replace("\n", "\n\n"),
    "rows of spaces": TIDY.replace("\n", "\n  \n"),
    "rows of separators": TIDY + ",,\n,,\n",
    "a separator after each row": TIDY.replace("\n", ",\n"),
    "a separator after each arc": TIDY.replace("\n", ",\n").replace("km,", "km"),
    "a title": "Flights from Oslo to Rome\n\n" + TIDY,
    "a padded title": "Routes,,\n,,\n" + TIDY,
    "a title with an open quote": '"Routes\n' + TIDY,
    "details above": "Source,OpenFlights,2014\nRows,3,all\n" + TIDY,
    "two header rows": "Ends,,Values\n" + TIDY,
    "comments": '# Made on: Monday, by "me\n% more\n' + TIDY.replace("6\n", "6\n# Oslo,Rome,2\n"),
    "a header as a comment": "#" + TIDY,
    "a Markdown fence": f"```csv\n{TIDY}```\n",
    "letter case": TIDY.replace("source,target", "SOURCE,Target "),
    "columns reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in TIDY.splitlines()),
    "gzip": gzip.compress(TIDY.encode()),
    "UTF-16 in xz": lzma.compress(TIDY.encode("utf-16")),
}


@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_files_give_the_tidy_graph(form, read):
    graph = read(UNTIDY[form])
    assert arcs(graph) == ROUTES
    assert graph.columns.to_pydict() == {"km": ["6", "1.5", "5"]}


@pytest.mark.parametrize(
    "names",
    ["from,to", "SRC,DST", "tail,head", "u,v", "Origin,Destination", "from_id,to_id", "Source Node,Target Node"],
)
def test_usual_names_in_either_order(names, read, caplog):
    assert arcs(read(f"{names}\na,b\nb,c\n")) == pairs("ab bc")
    assert arcs(read(",".join(names.split(",")[::-1]) + "\na,b\nb,c\n")) == pairs("ba cb")
    assert not caplog.messages


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\nb,c\nc,a\n", "ab bc ca"),
        ("0 1\n1 0\n", "01 10"),
        ("a,a", "aa"),
        ("a,b", "ab"),
        ("1,2\n3,4\n", "12 34"),
        ("s,1\n1,2\n2,1\n", "s1 12 21"),
        ("a, b\nb, a\n", "ab ba"),
        ("a;b;\nb;a;\n", "ab ba"),
        ("a,b,\nb,a\nb,b\n", "ab ba bb"),
        ("  1   2\n  2\t1  \n", "12 21"),
        ("1\t\t2\n2\t\t1\n", "12 21"),
        ("t,u\nu,v\nv,t\n", "tu uv vt"),
        ("a,b\nu,v\nb,u\nv,a\n", "ab uv bu va"),
        ("v,u\nu,v\n", "vu uv"),
        ("a,u\nu,v\n", "au uv"),
        ("# Directed graph\n# Nodes: 2 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t0\n", "01 10"),
        ("% asym unweighted\n% 2 2\n1 2\n2 1\n", "12 21"),
        ("# target source\n1 2\n2 3\n", "21 32"),
        ("a b # the way out\n# and back\nb a\n", "ab ba"),
        ("a b {}\nb a {'weight': 1, 'name': 'x # y'}\n", "ab ba"),
        ("a #\n# a\n", "a# #a"),
        ("#,source,target\n1,a,b\n2,b,a\n", "ab ba"),
        (",source,target\n0,a,b\n1,b,a\n", "ab ba"),
        ("source,target,note\na,b\nb,a,x\n", "ab ba"),
        ("source,target,kind\nS,L,+\nL,S,-\n", "SL LS"),
        ("S\tA\nA\tS\n", "SA AS"),
    ],
)
def test_ordinary_lists(text, expected, read):
    assert arcs(read(text)) == pairs(expected)


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("parent,child\n1,2\n2,1\n", "12 21", "line 1 of g was taken for the header"),
        ("u,v\nv,w\nw,u\n", "uv vw wu", "line 1 of g was taken for an arc; header=True"),
        ("u,v\nu,v\nv,u\n", "uv vu", "line 1 of g was taken for the header.*header=False"),
        ("My list\na,b\nb,a\n", "ab ba", "line 1 of g was taken for a title"),
        ("A small list\n1 2\n2 1\n", "12 21", "line 1 of g was taken for a title"),
        ("a,b,5\nb,a,7\n", "ab ba", "from column 1 to 2; source="),
        ("a;b;1,5\nb;a;2,5\n", "ab ba", "from column 1 to 2"),
        ("a,b,x;y\nb,a,y;z\n", "ab ba", "from column 1 to 2"),
        ("1 2\t7\n2 1\t8\n", "12 21", "from column 1 to 2"),
        ("#1 3\n1 2\n2 1\n", "12 21", "line 1 of g was taken for a comment; comments=False"),
        ("u,v,source,target\n1,2,a,b\n", "ab", "between the columns source, target; source="),
        ("a,b\nB,a\n", "ab Ba", "both B and b, which are different|both b and B, which are different"),
        ("a,b\nb,a\nB,a\n", "ab ba Ba", "both B and b"),
        ("from,to\n-,-\n1,2\n2,1\n", "-- 12 21", "line 2 of g is a loop at -"),
    ],
)
def test_a_likely_reading_comes_with_a_notice(text, expected, notice, read, caplog):
    assert arcs(read(text)) == pairs(expected)
    assert re.search(notice, caplog.text)


@pytest.mark.parametrize("slip", ["BIG 1", "big 1.", "big\xa01", "big \uff11", "big 1.0"])
def test_spellings_that_nearly_agree_are_mentioned(slip, read, caplog):
    assert read(f"a,big 1\n{slip},a\n").num_vertices == 3
    assert "which are different vertices" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("left,right\na,b\nb,a\n", "neither end comes again"),
        ("0,1\na,b\nb,a\n", "neither end comes again"),
        ("u,v\nv,w\nw,x\n", "v is also a vertex"),
        ("from,to\na,b\nfrom,to\nb,a\n", "line 3 of g repeats it"),
        ("3 4\n1 2\n2 3\n3 1\n1 1\n", "count the vertices and arcs"),
    ],
)
def test_a_doubtful_first_row_takes_an_option(text, cause, read):
    with pytest.raises(FormatError, match=f"(?s)line 1 of g may be a header or an arc.*{cause}.*header=False"):
        read(text)
    assert read(text, header=False).num_arcs == text.count("\n")
    assert read(text, header=True).num_arcs == text.count("\n") - 1


def test_labels_stay_text(read):
    labels = ["007", "7", "NA", "null", "1e5", "Zürich", "7.0", "true", "N/A", "nan"]
    steps = list(zip(labels, labels[1:] + labels[:1], strict=True))
    for header in ("", "source,target\n"):
        assert arcs(read(header + "".join(f"{tail},{head}\n" for tail, head in steps))) == steps


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ('a,"b, ""c"""\n"b, ""c""",a\n', 'b, "c"'),
        ('a, "b, c"\n"b, c", a\n', "b, c"),
        ('a,"b\n\n# c"\n"b\n\n# c",a\n', "b\n\n# c"),
        ('a\t"Big" Apple\n"Big" Apple\ta\n', '"Big" Apple'),
        ('a,5" nail\n5" nail,a\n', '5" nail'),
        ("a,#python\n#python,a\n", "#python"),
        ("# tags\na #python\n#python a\n", "#python"),
        ("a 0,1\n0,1 a\n", "0,1"),
        ("a\tb, c\nb, c\ta\n", "b, c"),
    ],
)
def test_awkward_labels(text, label, read):
    assert arcs(read(text)) == [("a", label), (label, "a")]


def test_a_mark_may_begin_a_comment_or_a_label(read):
    text = "from,to\na,b\n#a,b\nb,a\n"
    with pytest.raises(FormatError, match=r"(?s)line 3 of g may be a comment or an arc.*comments=False"):
        read(text)
    assert arcs(read(text, comments=True)) == pairs("ab ba")
    assert arcs(read(text, comments=False)) == [("a", "b"), ("#a", "b"), ("b", "a")]
    assert arcs(read("#a,#b\n#b,#a\n")) == [("#a", "#b"), ("#b", "#a")]


def test_what_networkx_writes(read):
    grid, file = nx.grid_2d_graph(2, 3).to_directed(), io.BytesIO()
    grid.edges[(0, 0), (0, 1)].update(weight=2, name="a b")
    nx.write_edgelist(grid, file)
    assert arcs(read(file.getvalue())) == [(str(tail), str(head)) for tail, head in grid.edges]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\na,b\n\nb,\n", "line 4 of g has no target"),
        ('Title\nsource,target,note\na,b,"x\ny"\n# c\n,a,z\n', "line 6 of g has no source"),
        ("source,target\r\na,b\r\nb\r\n", "line 3 of g has no target"),
        ("a b\nb\nb a\n", "line 2 of g has no target"),
        ("a\na,b\nb,a\n", "line 1 of g has no target"),
        ("a,\na,b\nb,a\n", "line 1 of g has no target"),
        ("a\tb\t1\nb\t\t2\nb\ta\t3\n", "line 2 of g has no target"),
        ("a b 1\nb  2\nb a 3\n", "line 2 of g has 2 cells where the table has 3"),
        ("from,to,km\na,b,1\nTotal,,1\n", "line 3 of g has no target"),
        ("from,to\na,b\nWashington, DC,a\n", "line 3 of g has 3 cells where the table has 2"),
        ("from,to,note\na,b,\nb,a,\nWashington, DC,a,\n", "line 4 of g has 4 cells"),
        ("New York a\na b\nb a\n", "line 1 of g has 3 cells"),
        ('from,to\na,"b\nb,a\n', "line 2 of g opens a quote"),
        ('from,to,note\na,b,"x\nb,a,"y"\n', "line 2 of g opens a quote"),
        ("a\nb\n", "line 1 of g has one cell.*\n.*separator="),
        ("a,knows,b\nb,knows,a\n", "share few labels.*\n.*source="),
        ("source,weight\n1,2\n2,1\n", "has the columns source, weight; say with source="),
        ("id,left,right\n1,1,2\n2,2,1\n", "has the columns id, left, right"),
        ("from,from,to\na,b,c\n", "2 columns called from"),
        ("source,target\n", "a header but no arcs"),
        ("source,target\n# none\n", "no arcs"),
        ("# nothing\n \n", "no arcs"),
        ("", "g is empty"),
    ],
)
def test_faults_are_named_with_their_line(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


def test_columns_by_name_and_number(read):
    text = "Report\nid,Left End,right\n1,a,b\n2,b,a\n"
    for graph in (read(text, source="left_end", target="RIGHT"), read(text, source=2, target="3", header=True)):
        assert arcs(graph) == pairs("ab ba")
        assert graph.columns.to_pydict() == {"id": ["1", "2"]}
    headerless = read("x,a,b\ny,b,c\n", source=3, target=2)
    assert arcs(headerless) == pairs("ba cb")
    assert headerless.columns.to_pydict() == {"column1": ["x", "y"]}
    assert arcs(read("a>b\nb>a\n", separator=">")) == pairs("ab ba")
    assert arcs(read("left,right\na,b\n", target="left")) == pairs("ba")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": "start"}, "no column start; it has source, target, km"),
        ({"source": 0}, "numbered from 1"),
        ({"target": 4}, "has 3 columns"),
        ({"source": 2}, "both column 2"),
        ({"source": 1.5}, "name or a number"),
        ({"source": "km", "header": False}, "give their numbers"),
        ({"multiplicity": "source"}, "holds an end"),
        ({"separator": "::"}, "one ASCII character"),
        ({"encoding": "klingon"}, "encoding= takes"),
        ({"encoding": "hex"}, "encoding= takes"),
        ({"gfa_path": "x"}, "gfa_path= does not apply"),
    ],
)
def test_bad_options(options, message, read):
    with pytest.raises(OptionError, match=message):
        read(TIDY, **options)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Москва", "cp1251"), ("Łódź", "cp1250"), ("東京表", "cp932"), ("北京", "gbk"), ("서울", "cp949")],
)
def test_other_code_pages_take_an_option(label, encoding, read):
    data = f"from,to\na,a\na,{label}\n".encode(encoding)
    with pytest.raises(FormatError, match=r"(?s)line 3 of g is not UTF-8.*encoding="):
        read(data)
    assert arcs(read(data, encoding=encoding)) == [("a", "a"), ("a", label)]


def test_western_text_is_guessed_aloud_and_only_if_none_of_it_is_utf8(read, caplog):
    read(TIDY.encode("cp1252"))
    assert "line 2 of g is not UTF-8, and was read as cp1252: New York,Zürich" in caplog.text
    with pytest.raises(FormatError, match="line 2 of g is not UTF-8"):
        read(TIDY.encode().replace("ü".encode(), b"\xfc", 1))
    with pytest.raises(FormatError, match="line 2 of g is not utf-8 text"):
        read(TIDY.encode("cp1252"), encoding="utf-8")


def test_multiplicities_count_only_when_named(read):
    text = "from,to,multiplicity,note\na,b,2,x\nc,d,0,y\nb,a,3.0,z\n"
    assert arcs(read(text)) == pairs("ab cd ba")
    graph = read(text, multiplicity="multiplicity")
    assert arcs(graph) == pairs("ab ab ba ba ba")
    assert (graph.num_vertices, graph.columns.to_pydict()) == (2, {"note": list("xxzzz")})
    assert arcs(read("a b 2\nb a 1E+00\n", multiplicity=3, both_ways=True)) == pairs("ab ab ba ba ba ab")


@pytest.mark.parametrize("cell", ["", "-1", "1.5", "two", "nan", "inf", "1e999", "1,200", "1.000", "1 200", "\uff12"])
def test_a_bad_multiplicity_is_named_with_its_line(cell, read):
    with pytest.raises(FormatError, match=r"line 3 of g has (no|the) multiplicity"):
        read(f"from;to;n\na;b;1\nb;a;{cell}\n", multiplicity="n")


@pytest.mark.parametrize("cell", [10**12, 10**30, 200_000_000])
def test_a_huge_multiplicity_is_refused(cell, read):
    with pytest.raises(TooLargeError, match="line 3 of g takes the graph past 200,000,000 arcs"):
        read(f"from,to,n\na,b,1\nb,a,{cell}\n", multiplicity="n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# Undirected graph: x.txt\n1\t2\n2\t3\n", "12 21 23 32"),
        ("% sym unweighted\n1 2\n", "12 21"),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "ab bc cb"),
    ],
)
def test_lists_that_call_themselves_undirected(text, expected, read):
    with pytest.raises(FormatError, match=r"(?s)is an undirected edge.*both_ways=True.*a different problem"):
        read(text)
    assert arcs(read(text, both_ways=True)) == pairs(expected)


def test_limits_on_lines_and_columns(read):
    note = "x" * 3_000_000
    assert read(f"from,to,note\na,b,{note}\nb,a,\n").columns["note"].to_pylist() == [note, ""]
    with pytest.raises(TooLargeError, match=r"line 3 of g is longer than the limit of 16\.0 MB"):
        read(b"a,b\nb,a\n" + b"x" * 16_000_001 + b"\n")
    with pytest.raises(TooLargeError, match="20,001 columns"):
        read("a," * 20_000 + "a")


@given(st.text('ab ,\t"\n#(', max_size=30), st.sampled_from(",\t "))
def test_arrow_and_the_slow_reader_agree(text, separator):
    data = f"a{separator}b\n{text}".encode()
    if (columns := cells.regular_columns(data, separator, 0, 2)) is not None:
        slow = list(cells.rows(data, separator))
        assert [row.cells for row in slow] == [list(row) for row in zip(*(c.to_pylist() for c in columns), strict=True)]


@given(
    st.lists(st.lists(st.text('ab ,;\t"\n#é', max_size=5).map("x{}y".format), min_size=3, max_size=3), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    st.sampled_from(["", "# a comment, which Arrow cannot read\n"]),
)
def test_whatever_the_csv_module_writes_is_read(read, table, separator, quoting, footer):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, quoting=quoting).writerows([["note", "source", "target"], *table])
    graph = read(file.getvalue() + footer)
    assert arcs(graph) == [(tail, head) for _, tail, head in table]
    assert graph.columns["note"].to_pylist() == [row[0] for row in table]


@given(st.lists(st.sampled_from([*'uva12,;\t "\n\n\n#%{(\r\0', "from,to", "sep=", "\xe9"])), st.booleans() | st.none())
def test_any_text_gives_a_graph_or_a_message(read, pieces, header):
    try:
        graph = read("".join(pieces).encode("latin-1"), header=header)
    except InputError:
        return
    assert all(graph.labels)


def test_thousands_of_columns_of_one_name(read):
    table = read("u,v" + ",x" * 3_000 + "\na,a\n").to_table()
    assert table.column_names[3:6] == ["x", "x_", "x__"]
    assert len(set(table.column_names)) == 3_003
    assert max(map(len, table.column_names)) < 10


def test_arcs_that_the_memory_cannot_hold_are_refused(read, monkeypatch):
    monkeypatch.setattr("eulerray.graph.edges.usable_memory", lambda: 6 * 10**9)
    with pytest.raises(TooLargeError, match=r"200,000,000 arcs, which need about 20\.0 GB.*allows 6\.0 GB"):
        read("a,b,100000000\nb,a,100000000\n", multiplicity=3)
    with pytest.raises(TooLargeError, match="1,000,001 arcs"):
        read(f"u,v,n,note\na,b,1000000,{'x' * 10_000}\nb,a,1,\n", multiplicity="n")
