"""Small files in every format, with the options and arcs that each has. The fuzzer starts from them too."""

import io

TRIANGLE = "ab bc ca"
LOPSIDED = "ab ab ac ba bc ca ca cb"  # the matrix below, row by row
BOTH_WAYS = {"both_ways": True}
NETWORKX_PREAMBLE = "#make.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n"


def workbook(**sheets):
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


ADJACENCY = {
    "arrows": ("0 -> 1,2\n1 -> 0\n2 -> 0\n", {}, "01 02 10 20"),
    "tight arrows": ("a->b,b\nb->a, a\n", {}, "ab ab ba ba"),
    "one arrow a line": ("a -> b;\na -> c;\nb -> a;\n", {}, "ab ac ba"),
    "colons": ("# made by hand\na: b c\nb: a\nc:\n", {}, "ab ac ba"),
    "one head after each colon": ("a: b\nb: a\n", {}, "ab ba"),
    "saved by a spreadsheet": ('"0 -> 1","2"\n"1 -> 0,2"\n"2 -> 0",\n,\n', {}, "01 02 10 12 20"),
    "brackets": ("a: [b, c]\nb: [a]\nc: []\n", {}, "ab ac ba"),
    "Python's lists": ("a: ['b', 'c']\nb: ['a']\nc: []\n", {}, "ab ac ba"),
    "a vertex alone": ("a: b c\nb: a\nc\n", {}, "ab ac ba"),
    "NetworkX": (NETWORKX_PREAMBLE + "0 1 2\n1 0\n2 0\n3\n", {}, "01 02 10 20"),
    "spaces": ("0 1 2\n1 2 0\n2 0 1\n", {"format": "adjacency"}, "01 02 12 10 20 21"),
    "commas": ("a,b,c\nb,a,\nc,a,\n", {"format": "adjacency"}, "ab ac ba ca"),
    "a tab, then commas": ("a\tb,c\nb\ta\n", {"format": "adjacency"}, "ab ac ba"),
    "tight colons": ("a:b,c\nb:a\n", {"format": "adjacency"}, "ab ac ba"),
}
MATRICES = {
    "pandas": (",a,b,c\na,0,2,1\nb,1,0,1\nc,2,1,0\n", {}, LOPSIDED),
    "a corner": ("from;a;b;c\na;0;2,0;1\nb;1;0;1\nc;2;1;0\n", {}, LOPSIDED),
    "R": ('"a" "b" "c"\n"a" 0 2 1\n"b" 1 0 1\n"c" 2 1 0\n', {}, LOPSIDED),
    "printed by pandas": ("to    a  b  c\nfrom\na     0  2  1\nb     1  0  1\nc     2  1  0\n", {}, LOPSIDED),
    "a title and gaps": ("Counts,,,\n,a,b,c\na,,2,1\nb,1,,1\nc,2,1,\n", {}, LOPSIDED),
    "totals": (",a,b,c,All\na,0,2,1,3\nb,1,0,1,2\nc,2,1,0,3\nAll,3,3,2,8\n", {}, LOPSIDED),
    "totals below": (",a,b,c\na,0,2,1\nb,1,0,1\nc,2,1,0\nTotal,3,3,2\n", {}, LOPSIDED),
    "totals beside": (",a,b,c,Sum\na,0,2,1,3\nb,1,0,1,2\nc,2,1,0,3\n", {}, LOPSIDED),
    "columns in another order": (",c,a,b\na,1,0,0\nb,0,1,0\nc,0,0,1\n", {}, "ac ba cb"),
    "a first and a last state": ("from,b,c,z\na,1,0,0\nb,0,1,0\nc,0,0,1\n", {}, "ab bc cz"),
    "states called u and v": (",u,v\nu,0,2\nv,2,0\n", {}, "uv uv vu vu"),
    "numbered states": (",1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", {}, "12 23 31"),
    "Markdown": ("|   | a | b |\n|---|---|---|\n| a | 0 | 1 |\n| b | 1 | 0 |\n", {}, "ab ba"),
    "numbered states under a corner": ("from,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", {}, "12 23 31"),
    "missing counts": ('"a" "b"\n"a" NA 1\n"b" 1 NA\n', {}, "ab ba"),
    "no labels": ("0 1 0\n0 0 1\n1 0 0\n", {"format": "matrix"}, "01 12 20"),
    "NumPy's reals": ("0.0e+00 2.0e+00\n1.0e+00 0.0e+00\n", {"format": "matrix"}, "01 01 10"),
    "labels on top": ("a,b,c\n0,2,1\n1,0,1\n2,1,0\n", {"format": "matrix"}, LOPSIDED),
    "labels on the left": ("a 0 2 1\nb 1 0 1\nc 2 1 0\n", {"format": "matrix"}, LOPSIDED),
    "R without names": ('"","V1","V2"\n"1",0,1\n"2",1,0\n', {"format": "matrix"}, "12 21"),
}
KMERS = {
    "words": ("AC\nCG\nGA\n", {}, "AC CG GA"),
    "k above": ("2\nAC\nCA\n", {}, "AC CA"),
    "binary": ("00\n01\n11\n10\n", {}, "00 01 11 10"),
    "on one line": ("2\nAC CG GA\n", {}, "AC CG GA"),
    "counted": ("kmer,count\nAC,2\nCA,1\n", {}, "AC AC CA"),
    "counted letters": ("xy\t2\nyx\t1\n", {"format": "kmers"}, "xy xy yx"),
}
TABLES = {
    "R's write.table": ('"from" "to"\n"1" 7 8\n"2" 8 7\n"3" 7 7\n', {}, "78 87 77"),
    "R with commas": ('"to","from"\n"x","b","a"\n"y","a","b"\n', {}, "ab ba"),
    "R with other names": ('"left" "right"\n"1" "a" "b"\n"2" "b" "a"\n', {}, "ab ba"),
    "R with V1 and V2": ('"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 1\n', {}, "12 23 31"),
    "R without quotes": ("from\tto\tkm\n1\ta\tb\t5\n2\tb\ta\t5\n", {}, "ab ba"),
    "R's write.csv": ('"","V1","V2"\n"1",1,2\n"2",2,3\n"3",3,1\n', {}, "12 23 31"),
    "R's print": ("  left right\n1    1     2\n2    2     3\n3    3     1\n", {}, "12 23 31"),
    "R with numbers for names": ('"V1" "V2"\n"1" 1 2\n"2" 1 2\n"3" 2 1\n"4" 2 1\n', {}, "12 12 21 21"),
    "R's print of a matrix": ("     [,1] [,2]\n[1,]    5    6\n[2,]    6    5\n[3,]    5    5\n", {}, "56 65 55"),
    "pandas without names": (",0,1\n0,0,1\n1,1,2\n2,2,0\n", {}, "01 12 20"),
    "a title above weights": ("My graph\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n", {}, "12 23 34 41"),
    "three arcs with reals": ("1 0 8.1\n0 1 7.8\n1 0 6.6\n", {}, "10 01 10"),
    "a vertex named like a column": ("from,to,n\nn,1,1\n", {}, "n1"),
    "a header without its last name": ("from to\n1 2 5\n2 3 7\n3 1 9\n", {}, "12 23 31"),
    "node1 and node2": ("node1,node2,distance\na,b,3\nb,c,2\nc,a,4\n", {}, TRIANGLE),
    "vertices called v1 and v2": ("v1,v2\nv2,v1\n", {}, [("v1", "v2"), ("v2", "v1")]),
    "units below the header": ("from,to,length\n,,km\na,b,1\nb,a,2\n", {}, "ab ba"),
    "types below the header": ("from,to,n\nstring,string,int64\na,b,1\nb,a,2\n", {}, "ab ba"),
    "a header split in two": ("From,To\nnode,node\na,b\nb,a\n", {}, "ab ba"),
    "vertices called node and id": ("from,to\nnode,id\nid,node\n", {}, [("node", "id"), ("id", "node")]),
    "pgRouting": (
        "id,source,target,cost,reverse_cost\n1,a,b,1,2\n2,b,c,0,-1\n3,a,c,-1,4\n4,c,d,-1,-1\n",
        {"format": "pgrouting"},
        "ab ba bc ca",
    ),
    "pgRouting in words": ("Source,Target,Cost,Reverse Cost\na,b,1,2\n", {"format": "pgrouting"}, "ab ba"),
    "KONECT": ("% asym positive\n% 3 3 3\n1 2 3\n2 3 1\n3 1 2\n", {}, "12 23 31"),
    "bipartite": (
        "% bip unweighted\n% 2 1 2\n1 1\n1 2\n",
        BOTH_WAYS,
        [("L1", "R1"), ("R1", "L1"), ("L1", "R2"), ("R2", "L1")],
    ),
    "TNTP": (
        "<NUMBER OF LINKS> 2\t\n<END OF METADATA>\n\n~ \tInit node \tTerm node \tLength \t;\n"
        "\t1\t2\t4\t;\n  2  1  4;\n",
        {},
        "12 21",
    ),
}
PRINTED = {
    "Markdown": "# Moves\n\nProse.\n\n| from | to |\n|:--|--:|\n| `a` | b |\n| b | c |\n| c | a |\n\nMore prose.\n",
    "Markdown without a frame": "to | from\n--- | ---\nb | a\nc | b\na | c\n",
    "Markdown with other names": "| left | right |\n|-|-|\n| a | b |\n| b | c |\n| c | a |\n",
    "psql": " src | dst | n\n-----+-----+---\n a   | b   |\n b   | c   | 1\n c   | a   | 2\n(3 rows)\n\n",
    "psql unaligned": "source|target\na|b\nb|c\nc|a\n(3 rows)\n",
    "MySQL": "+---+---+\n| u | v |\n+---+---+\n| a | b |\n| b | c |\n| c | a |\n+---+---+\n3 rows in set (0.00 sec)\n",
    "a grid": "+---+---+\n| u | v |\n+===+===+\n| a | b |\n+---+---+\n| b | c |\n+---+---+\n| c | a |\n+---+---+\n",
    "a box without a header": "+---+---+\n| a | b |\n| b | c |\n| c | a |\n+---+---+\n",
    "SQLite's columns": "source  target  note\n------  ------  ----\na       b       x y\nb       c\nc       a\n",
    "columns with wide letters": "note  from  to\n----  ----  --\n東京  a     b\n大阪  b     c\n      c     a\n",
    "columns without a header": "-  -\na  b\nb  c\nc  a\n-  -\n",
    "Markdown without a header": "|:--|:--|\n| a | b |\n| b | c |\n| c | a |\n",
    "reStructuredText": "====  ====\nto    from\n====  ====\nb     a\nc     b\na     c\n====  ====\n",
    "Polars in Markdown": "shape: (3, 2)\n| v | u |\n| --- | --- |\n| str | str |\n|-|-|\n|b|a|\n|c|b|\n|a|c|\n",
    "DuckDB": """\
┌─────┬─────┐
│ src │ dst │
│ int │ int │
├─────┼─────┤
│ a   │ b   │
│ b   │ c   │
│ c   │ a   │
├─────┴─────┤
│ 3 rows    │
└───────────┘
""",
    "Polars": """\
shape: (3, 2)
┌─────┬─────┐
│ u   ┆ v   │
│ --- ┆ --- │
│ str ┆ str │
╞═════╪═════╡
│ a   ┆ b   │
│ b   ┆ c   │
│ c   ┆ a   │
└─────┴─────┘
""",
}
YED = """<graphml xmlns:y="y"><key for="node" id="d6" yfiles.type="nodegraphics"/>
<key for="edge" id="d9" yfiles.type="edgegraphics"/><graph edgedefault="directed">
<node id="0"><data key="d6"><y:Shape>
<y:NodeLabel/><y:NodeLabel>a<y:Model> </y:Model></y:NodeLabel></y:Shape></data></node>
<node id="1"><data key="d6"><y:Shape><y:NodeLabel>b</y:NodeLabel><y:NodeLabel>note</y:NodeLabel></y:Shape></data></node>
<edge id="e0" source="0" target="1"><data key="d9"><y:Line><y:EdgeLabel>on</y:EdgeLabel></y:Line></data></edge>
<edge id="e1" source="1" target="0"><data key="d9"><y:Line/></data></edge></graph></graphml>"""
GML = (
    'Creator "igraph"\ngraph\n[\n directed 1\n node [ id 0 label "a" ]\n node [ id 1 label "é" ]\n'
    + "".join(f" edge [ source {tail} target {1 - tail} weight 2 ]\n" for tail in (0, 0, 1))
    + "]\n"
)
GEXF = """<?xml version="1.0"?><!-- by hand --><gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
<graph defaultedgetype="directed"><nodes><node id="0" label="a"/><node id="1" label="b"/></nodes>
<edges><edge id="0" source="0" target="1"/><edge id="1" source="0" target="1"/><edge id="2" source="1" target="0"/>
</edges></graph></gexf>"""
PAJEK = '*Network x\n*Vertices 3\n1 "a" 0.1 0.2\n2 "b"\n3 c\n'
MARKET = "%%MatrixMarket matrix {}\n% a remark\n{}"
NETWORKS = {
    "yEd": (YED, {}, "01 10"),
    "yEd by label": (YED, {"label": "label"}, "ab ba"),
    "GML": (GML, {}, "aé aé éa"),
    "GML by id": (GML, {"label": "id"}, "01 01 10"),
    "GML with one label twice": (GML.replace("é", "a"), {}, "01 01 10"),
    "undirected GML": (GML.replace("directed 1", ""), BOTH_WAYS, "aé éa aé éa aé éa"),
    "GEXF": (GEXF, {}, "01 01 10"),
    "GEXF as Gephi 0.9 writes it": (GEXF.replace("1.2draft", "1.3").replace('"1.2"', '"1.3"'), {}, "01 01 10"),
    "GEXF by label": (GEXF, {"label": "Label"}, "ab ab ba"),
    "GEXF directed edge by edge": (
        GEXF.replace(' defaultedgetype="directed"', "").replace("<edge ", '<edge type="directed" '),
        {},
        "01 01 10",
    ),
    "DOT": (
        '/* x */ digraph "g" {\n a:n -> {b "c"} -> a [label="}"]; // y\n subgraph s { b -> b } }',
        {},
        "ab ac ba bb ca",
    ),
    "strict DOT": ("strict digraph{a->b;a->b;b->a}", {}, "ab ba"),
    "undirected DOT": ("graph { a -- b }", BOTH_WAYS, "ab ba"),
    "DOT by label": ("digraph { 0 [label=a]; 0 -> b -> 0 }", {"label": "label"}, "ab ba"),
    "Pajek": (PAJEK + "*Arcs\n1 2 1.0\n2 3\n3 1 2 c Blue\n*Edges\n", {}, TRIANGLE),
    "Pajek with edges after arcs": (PAJEK + "*Arcs\n1 2\n*Edges\n2 3\n", BOTH_WAYS, "ab bc cb"),
    "Pajek's lists": ("*Vertices 3\n*Arcslist\n1 2 3\n2 1\n*Partition p\n*Vertices 3\n1\n1\n2\n", {}, "12 13 21"),
    "Pajek's matrix": (PAJEK + "*Matrix\n0 1 0\n0 0 1\n1 0 0\n", {}, TRIANGLE),
    "Matrix Market": (MARKET.format("coordinate pattern general", "2 2 2\n2 1\n1 2\n"), {}, "21 12"),
    "Matrix Market counts": (MARKET.format("coordinate integer general", "2 2 2\n1 2 2\n2 1 1"), {}, "12 12 21"),
    "unsigned Matrix Market": (MARKET.format("coordinate unsigned-integer general", "1 1 1\n1 1 2"), {}, "11 11"),
    "Matrix Market weights": (MARKET.format("coordinate real general", "2 2 2\n1 2 2.5\n2 1 3\n"), {}, "12 21"),
    "symmetric Matrix Market": (
        MARKET.format("coordinate pattern symmetric", "3 3 2\n2 1\n3 2\n"),
        BOTH_WAYS,
        "21 12 32 23",
    ),
    "dense Matrix Market": (MARKET.format("array integer general", "2 2\n0\n1\n2\n0\n"), {}, "12 12 21"),
    "GFA with a comma in a name": (
        "H\tVN:Z:1.0\nS\ta,1\tA\nS\tb\tC\nP\tp\ta,1+,b-\t*\n",
        {"gfa_path": "p"},
        [("a,1+", "b-")],
    ),
}
FILES = {
    **{f"adjacency: {name}": file for name, file in ADJACENCY.items()},
    **{f"matrix: {name}": file for name, file in MATRICES.items()},
    **{f"k-mers: {name}": file for name, file in KMERS.items()},
    **{f"printed: {name}": (text, {}, TRIANGLE) for name, text in PRINTED.items()},
    **TABLES,
    **NETWORKS,
}
