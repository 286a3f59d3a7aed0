"""Each parser, with seeds and a check of its result. Anything but a valid result or an `InputError` is a find."""

import bz2
import gzip
import io
import json
import lzma
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eulerray import InputError, read_graph
from eulerray.base.errors import OptionError
from eulerray.corpus.manifest import Author, Manifest
from eulerray.corpus.seal import is_sealed, sealed_writer
from eulerray.formats.graphs.kinds import FORMATS
from eulerray.formats.graphs.writing import write_graph
from eulerray.formats.sequences.reading import read_records
from eulerray.formats.streams import open_bytes
from tests.support import graph_files


class Target(NamedTuple):
    parse: Callable[[bytes, Path], None]  # the input, and a file that holds it
    seeds: list[bytes]

    def run(self, data, folder):
        """Whether the input was accepted."""
        (path := folder / "input").write_bytes(data)
        with suppress(InputError), warnings.catch_warnings(action="error", category=RuntimeWarning):
            self.parse(data, path)
            return True
        return False


_OPTIONS = [
    *({"format": name} for name in FORMATS),
    *({"label": name} for name in ("label", "Label", "id")),
    *({switch: value} for switch in ("header", "comments") for value in (True, False)),
    *({"multiplicity": column} for column in (3, "weight")),
    *({"separator": sign} for sign in ("space", ";")),
    {"source": 2, "target": "from"},
    {"encoding": "cp1251"},
    {"gfa_path": "p"},
    {"both_ways": True},
    *[{}] * 30,
]


def _graph(data, path):
    """The first byte picks the options. What is read must be written and read back as the same graph."""
    path.write_bytes(data[1:])
    with patch("eulerray.graph.edges.MAX_ARCS", 10_000):  # a few bytes may rightly ask for millions
        graph = read_graph(path, **_OPTIONS[sum(data[:1]) % len(_OPTIONS)])
    labels = graph.labels.tolist()
    assert "" not in labels
    assert len(set(labels)) == len(labels)
    assert {*graph.tails.tolist(), *graph.heads.tolist()} == set(range(len(labels)))
    assert graph.columns is None or graph.columns.num_rows == graph.num_arcs
    arcs = np.arange(2 * graph.num_arcs)
    graph = graph.take(arcs // 2, turned=arcs % 2 == 1)  # we write only balanced graphs
    with suppress(OptionError):  # some labels need Parquet
        write_graph(graph, path)
        try:
            assert read_graph(path).fingerprint == graph.fingerprint
        except InputError as error:
            raise AssertionError(f"what was written does not read back: {error}") from None


def _graphs(*files):
    """From texts, bytes, and tuples of a text and its options."""
    files = [file if isinstance(file, tuple) else (file, {}) for file in files]
    seeds = [(bytes([_OPTIONS.index(options)]), text) for text, options, *_ in files]
    return Target(_graph, [pick + (text if isinstance(text, bytes) else text.encode()) for pick, text in seeds])


def _parquet(sealed):
    table, file = pa.table({"source": ["a", "b"], "target": ["b", "a"], "weight": [1, 2]}), io.BytesIO()
    with (sealed_writer if sealed else pq.ParquetWriter)(file, table.schema) as writer:
        writer.write_table(table)
    return file.getvalue()


def _seal(data, _):
    if not is_sealed(pa.BufferReader(data)):
        raise InputError("the checksum does not match")
    assert data == _SEALED


def _manifest(data, _):
    manifest = Manifest.parse(data, "the manifest")
    assert Manifest.parse(manifest.as_json().encode(), "its copy") == manifest
    if manifest.chains:
        last = manifest.chains - 1
        assert manifest.tours_of(last).start < manifest.tours_of(last).stop == manifest.request.tours
        assert manifest.owns(last, manifest.excerpt(last).stamp(last))


def _manifests():
    first = (Path(__file__).parents[1] / "corpus" / "version-1" / "manifest.json").read_bytes()
    manifest = Manifest.parse(first, "").with_tours(50).crediting(Author("9", "exact", 0, 0, 0, 0.0), [(20, 30)])
    size = manifest.schedule.tours_per_chain
    resized = {**json.loads(manifest.as_json()), "resized": [{"chain": 1, "first_tour": size, "tours_per_chain": 7}]}
    return [first, manifest.as_json().encode(), json.dumps(resized, indent=1).encode()]


def _sequences(_, path):
    records = list(read_records(path))
    assert records
    for record in records:
        assert b"\n" not in record.header
        assert b"".join(record.letters.split()) == record.letters
        assert record.name


def _tokens(_, path):
    assert [record.name for record in read_records(path, tokens=True)]


def _stream(_, path):
    with open_bytes(path) as stream:
        stream.read(10**7)


_SEALED = _parquet(sealed=True)
_EDGE_LISTS = [
    "Routes\n\nfrom;to;weight;type\na;b;1,5;Directed\nb;a;2;Directed\n",
    '# source\ttarget\n"a ""b"""\t#c\n#c\t\'=d\n',
    "sep=|\nu|v|\nv|w|\nw|u|\n",
    "(0, 1) (1, 0) {'weight': 2}\n(1, 0) (0, 1) {} # back\n",
    "```csv\nZürich,Genève\nGenève,Zürich\n```\n".encode("cp1252"),
    "source,target\r\na,b\r\nb,a\r\n".encode("utf-16"),
    ("1 2 2\n2 1 2\n", {"multiplicity": 3}),
]
_GRAPHML = """<?xml version="1.0" encoding="latin1"?><graphml>
<key id="w" for="edge" attr.name="weight" attr.type="int"><default>1</default></key>
<key id="x" for="edge" attr.name="weight" attr.type="double"/><key id="n" for="node" attr.name="label"/>
<graph edgedefault="directed"><node id="a"><data key="n">A</data></node>
<edge id="0" source="a" target="b"><data key="w">2</data></edge>
<edge id="0" source="b" target="a" directed="true"><data key="x">2.0</data></edge></graph></graphml>"""
_GFA = "H\tVN:Z:1.1\nS\ta\tA\nL\ta\t+\tb\t-\t0M\nW\tp\t1\tc\t0\t2\t>a<b\nP\tp\ta+,b-\t*\n"
_SEQUENCES = [
    b"; a remark\n>one two\nACGTnn\nacgt\n\n>three\r\nMKV*\r\n",
    b"@read\nACGT\nAC\n+\n@III\nII\n@next\nA\n+next\nI\n",
    b"ACGTAC\nACGT\n",
    ">wide\nACGT\n".encode("utf-16"),
    b">P1;id\nA title\nMKVLA*\n",
    b"CLUSTAL W (1.83)\n\none AC-T\ntwo ACGT\n    ** *\n",
    b"# STOCKHOLM 1.0\none AC.U\ntwo ACGU\n//\n",
    b" 2 4\none       AC-T\ntwo       ACGT\n",
    b"LOCUS       one   4 bp    DNA\nORIGIN\n        1 acgt\n//\n",
    b"ID   one; SV 1; linear; DNA; STD; UNC; 4 BP.\nSQ   Sequence 4 BP;\n     acgt        4\n//\n",
]
_TEXT = b"a,b\nb,a\n" * 9
_BGZIP_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_COMPRESSED = [gzip.compress(_TEXT, mtime=0), bz2.compress(_TEXT), lzma.compress(_TEXT)]
_COMPRESSED += [pa.compress(_TEXT, "zstd", asbytes=True), _BGZIP_END[:18] + gzip.compress(_TEXT)[10:] + _BGZIP_END]

TARGETS = {
    "edges": _graphs(*_EDGE_LISTS, *graph_files.TABLES.values()),
    "lists": _graphs(*graph_files.ADJACENCY.values(), *graph_files.KMERS.values()),
    "matrices": _graphs(*graph_files.MATRICES.values()),
    "printed": _graphs(*graph_files.PRINTED.values()),
    "networks": _graphs(_GRAPHML, _GFA, (_GFA, {"gfa_path": "p"}), *graph_files.NETWORKS.values()),
    "binary": _graphs(_parquet(sealed=False), graph_files.workbook(edges=[["from", "to"], [1, 2], [2, 1]])),
    "manifest": Target(_manifest, _manifests()),
    "seal": Target(_seal, [_SEALED]),
    "sequences": Target(_sequences, _SEQUENCES),
    "tokens": Target(_tokens, [b"# days\nrest walk,rest\nfeed\n", b">one\n1 22 1\n>two\n3,3\n"]),
    "streams": Target(_stream, [*_COMPRESSED, *(member * 2 for member in _COMPRESSED)]),
}
