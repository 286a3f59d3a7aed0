"""What kind of file this is, by its first bytes."""

import re
from typing import Literal

from eulerray.base.errors import FormatError

_EXPORT = "export its edges as CSV or GraphML"
_BY_NETWORKX = "read it with NetworkX and call Graph.from_networkx, or " + _EXPORT
_UNREAD = [
    (rb"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "a workbook", "save the sheet as CSV"),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", "unpack it first"),
    (rb"ARROW1\0", "an Arrow file", "read it with pyarrow and call Graph.from_table"),
    (rb"%%MatrixMarket", "a Matrix Market file", "read it with scipy.io.mmread and call Graph.from_sparse"),
    (rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*\[[^\n\]]*\]\s*,\s*\[.*\]\s*\]\s*$', "JSON", _BY_NETWORKX),
    (rb'(\s*(//|#).*\n)*+\s*(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{(?!\})', "a DOT file", _BY_NETWORKX),
    (rb"(\s*(Creator|Version|#).*\n)*+\s*graph\s*\[\s", "a GML file", _BY_NETWORKX),
    (rb"(?i)(\s*(%|\*network).*\n)*+\s*\*vertices\s+\d", "a Pajek file", _BY_NETWORKX),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (
        rb">.*\r?\n[A-Za-z*-]+\r?(\n|$)|@.*\r?\n[A-Za-z]+\r?\n\+",
        "a sequence file",
        "give -k for the graph of its k-mers, or see `eulerray shuffle`",
    ),
]
_XML = rb"(?i)\s*<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|html)[\s>])"
_GFA_LINE = rb"(^|[\r\n])(H\t\w\w:[AifZJHB]:|L\t[^\t\n]+\t[+-]\t[^\t\n]+\t[+-]\s|S\t\S+\t(\*\t\w\w:|[ACGTNacgtn]{200}))"
_GFA_SEGMENTS = rb"(S\t\S+\t[ACGTNacgtn*]+(\t\w\w:.*)?\r?\n){100}"
_CONTROLS = bytes([*range(1, 8), *range(14, 26), *range(28, 32)])


def is_parquet(head: bytes) -> bool:
    return head.startswith(b"PAR1\x15")


def text_kind(head: bytes, name: str) -> Literal["GraphML", "GFA", "an edge list"]:
    """The format of a text with this beginning. Formats that might pass for an edge list are refused by name."""
    for start, kind, remedy in _UNREAD:
        if re.match(start, head):
            raise FormatError(f"{name} is {kind}, not an edge list, GraphML or GFA; {remedy}")
    if not head:
        raise FormatError(f"{name} is empty")
    if len(head) - len(head.translate(None, _CONTROLS)) > max(2, len(head) / 50) or head.count(0) > len(head) / 3:
        raise FormatError(f"{name} is a binary file, not an edge list, Parquet, GraphML or GFA")
    if re.match(_XML, head):
        return "GraphML"
    if re.search(r"(?i)\.gfa1?(\.\w+)?$", name) or re.search(_GFA_LINE, head) or re.match(_GFA_SEGMENTS, head):
        return "GFA"
    return "an edge list"
