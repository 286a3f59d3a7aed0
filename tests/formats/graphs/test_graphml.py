import gzip
import io

import networkx as nx
import pytest

from eulerray import balance, read_graph
from eulerray.base.errors import FormatError, TooLargeError
from tests.support.arcs import arcs, pairs


def document(edges, default="directed", encoding="UTF-8"):
    return f"""<?xml version="1.0" encoding="{encoding}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="edge" attr.name="count" attr.type="int"><default>1</default></key>
<graph edgedefault="{default}"><node id="alone"><data key="name">x</data></node>
{edges}
</graph></graphml>
"""


EDGES = '<edge source="b" target="é"><data key="n"> 2 </data></edge>\n<edge source="é" target="b"/>'
FORMS = {
    "plain": document(EDGES),
    "byte-order mark": document(EDGES).encode("utf-8-sig"),
    "UTF-16": document(EDGES, encoding="UTF-16").encode("utf-16"),
    "UTF-8 that claims to be UTF-16": document(EDGES, encoding="UTF-16"),
    "a declared code page": document(EDGES, encoding="windows-1250").encode("cp1250"),
    "a declared wide code page": document(EDGES, encoding="GBK").encode("gbk"),
    "a separate accent": document(EDGES).replace("é", "e\u0301", 1),
    "a character reference": document(EDGES).replace("é", "&#233;", 1),
    "CR": document(EDGES).replace("\n", "\r"),
    "blank lines first": "\n \n" + document(EDGES),
    "no declaration": document(EDGES).partition("\n")[2],
    "a document type": document(EDGES).replace("?>", '?><!DOCTYPE graphml SYSTEM "graphml.dtd">'),
    "nested": document(f'<node id="x"><graph>{EDGES}</graph></node>'),
    "directed edge by edge": document(EDGES.replace("<edge", '<edge directed="true"'), "undirected"),
    "gzip": gzip.compress(document(EDGES).encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_give_one_graph(form, read):
    graph = read(FORMS[form])
    assert arcs(graph) == pairs("bé éb")
    assert graph.columns.to_pydict() == {"count": [2, 1]}


def test_an_undeclared_code_page(read):
    assert arcs(read(document('<edge source="Zürich" target="b"/>').encode("cp1252"))) == [("Zürich", "b")]
    assert arcs(read(document('<edge source="ж" target="b"/>').encode("cp1251"), encoding="cp1251")) == pairs("жb")


def test_multiplicity(read):
    assert arcs(read(document(EDGES), multiplicity="count")) == pairs("bé bé éb")


def test_what_networkx_writes(read):
    graph, file = (
        nx.MultiDiGraph([("007", "7", {"km": 1.5}), ("007", "7"), ("7", "007", {"name": "<&>"})]),
        io.BytesIO(),
    )
    nx.write_graphml(graph, file)
    found = read(file.getvalue())
    assert arcs(found) == [("007", "7"), ("007", "7"), ("7", "007")]
    assert found.columns.to_pydict() == {"id": ["0", "1", "0"], "km": [1.5, None, None], "name": [None, None, "<&>"]}


def test_undirected_edges_need_both_ways(read):
    with pytest.raises(FormatError, match=r"(?s)line 5 of g is an undirected edge.*both_ways=True.*different problem"):
        read(document(EDGES, "undirected"))
    assert arcs(read(document(EDGES, "undirected"), both_ways=True)) == pairs("bé éb éb bé")
    mixed = document(EDGES.replace("/>", ' directed="false"/>'))
    assert arcs(read(mixed, both_ways=True)) == pairs("bé éb bé")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n" + document('<edge source="a"/>'), "line 6 of g has an edge without a target"),
        (document(EDGES)[:-12], "line 7 of g is not well-formed"),
        (document(EDGES).replace(' edgedefault="directed"', ""), "may or may not be directed"),
        (document("<hyperedge/>"), "hyperedge"),
        (document(f"{EDGES}</graph><graph>"), "second graph"),
        (document(""), "no arcs"),
        ('<?xml version="1.0"?><svg/>', "<svg> document, not GraphML"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "declares an XML entity"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><graphml>&a;</graphml>', "declares an XML entity"),
    ],
)
def test_faults(text, message, read):
    with pytest.raises(FormatError, match=message):
        read(text)


def test_ids_are_the_keys_of_a_multigraph_and_repeats_keep_them(read):
    edges = (
        '<edge source="1" target="2" id="0"/><edge source="1" target="2" id="5"/><edge source="2" target="1" id="0"/>'
    )
    graph = balance(read(document(edges)))
    assert graph.edges([0, 2, 1, 3]) == [("1", "2", 0), ("2", "1", 0), ("1", "2", 5), ("2", "1", 0)]


@pytest.mark.parametrize(("values", "column"), [([1, 2.5], [1.0, 2.5]), ([1, "far"], ["1", "far"])])
def test_an_attribute_of_mixed_types_is_one_column(values, column, read):
    file = io.BytesIO()
    nx.write_graphml(nx.DiGraph([("a", "b", {"w": values[0]}), ("b", "a", {"w": values[1]})]), file)
    assert read(file.getvalue()).columns.to_pydict() == {"w": column}


def test_a_node_key_may_reuse_the_id_of_an_edge_key(read):
    text = document(EDGES).replace("<graph ", '<key id="n" for="node" attr.name="x"><default>y</default></key><graph ')
    assert read(text).columns.to_pydict() == {"count": [2, 1]}


def test_deep_nesting(read):
    assert read(document("<node><graph>" * 20_000 + EDGES * 5_000 + "</graph></node>" * 20_000)).num_arcs == 10_000


def test_a_key_for_every_edge_is_refused(read):
    edges = "".join(f'<edge source="a" target="a"><data key="k{i}"/></edge>' for i in range(3_000))
    with pytest.raises(TooLargeError, match="99% of their cells are absent"):
        read(document(edges))


def test_keys_with_gaps_outlast_balance_and_its_file(read, cli):
    nx.write_graphml(nx.MultiDiGraph([("a", "b", 0, {}), ("a", "b", 3, {}), ("b", "a", 3, {})]), "streets.graphml")
    cli("balance", "streets.graphml", "-o", "balanced.parquet")
    assert [key for _, _, key in read_graph("balanced.parquet").edges([0, 2, 1, 3])] == [0, 3, 3, 3]
