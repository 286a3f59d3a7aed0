"""A sequence as a `Graph`, whose tours can be sampled, counted and stored, and spelled again."""

import hashlib
from collections.abc import Hashable
from contextlib import closing

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from eulerray.base.arguments import check_whole, checked_switch, wrong
from eulerray.base.arrays import Bytes, Longs
from eulerray.base.errors import FormatError, OptionError
from eulerray.base.machine import room_for
from eulerray.base.storage import Place
from eulerray.base.text import counted, option, quoted
from eulerray.formats.sequences.reading import read_records
from eulerray.formats.sequences.records import Record
from eulerray.formats.streams import display_name
from eulerray.graph.multigraph import Graph
from eulerray.shuffles.kernels.kmers import Kmers, kmers_of, spelled
from eulerray.shuffles.masking import apply_mask, is_masked, unmasked
from eulerray.shuffles.rows import as_strings
from eulerray.shuffles.sequences import as_array

_LONGEST_LABEL = 64
_LISTED = 5  # ids in a message


def sequence_graph(path: Place, k: int, record: str | None = None, circular: bool = False) -> Graph:
    """The graph in which arc i is the k-mer at letter i, between the (k-1)-mers that begin and end it.

    A linear sequence's shuffles are the trails from the tail of arc 0, and a circle's are the tours.
    The column `letter` holds each arc's first letter in its own case, and the metadata hold the rest.

    Args:
        path: A file of sequences, a URI, or `-` for standard input.
        k: The length of the words that are arcs.
        record: The id of the record, if the file has several.
        circular: Whether the last letter is followed by the first.
    """
    check_whole("k", k, least=1)
    checked_switch("circular", circular)
    if not isinstance(record, str | None):
        raise wrong("record", "be an id, as a str", record)
    with room_for(0, f"the graph of {display_name(path)}", "split the record"):
        return _graph(_chosen_record(path, record), min(int(k), 2**63), bool(circular), path)


def _graph(found: Record, k: int, circular: bool, path: Place) -> Graph:
    id_, letters = _id(found), np.frombuffer(found.letters, np.uint8)
    name = f"the record {quoted(id_)} of {display_name(path)}"
    if len(letters) < k:
        raise OptionError(f"{name} has {counted(len(letters), 'letter')}, and so no k-mer for k = {k}")
    kmers = kmers_of(unmasked(letters), k, circular)
    arcs = len(kmers.tails)
    metadata = {
        "sequence.id": id_,
        "sequence.k": str(k),
        "sequence.topology": "circular" if circular else "linear",
        "sequence.ending": found.letters[arcs:].decode(),
        "sequence.sha256": hashlib.sha256(found.letters).hexdigest(),
    }
    columns = pa.table({"letter": as_strings(letters[:arcs, np.newaxis]).cast(pa.string())})
    return Graph(kmers.tails, kmers.heads, _labels(kmers, k - 1), columns, name, metadata)


def is_sequence_graph(graph: Graph) -> bool:
    return isinstance(graph, Graph) and "sequence.k" in graph.metadata


def is_circular(graph: Graph) -> bool:
    return graph.metadata.get("sequence.topology") == "circular"


def start_and_trail(graph: Graph, start: Hashable | None = None, trail: bool = False) -> tuple[Hashable | None, bool]:
    """The options that give a sequence's shuffles. Any other graph keeps those that were asked for."""
    if not is_sequence_graph(graph):
        return start, trail
    own_start, own_trail = graph.label(graph.tails[0]), not is_circular(graph)
    if start not in (None, own_start) or trail > own_trail:
        raise OptionError(
            f"the sequence decides where a shuffle begins and ends; drop {option('start')} and {option('trail')}"
        )
    return own_start, own_trail


def spell(graph: Graph, tours: ArrayLike) -> list[str]:
    """The sequence along each row of arc ids, in lower case where the record is."""
    letters, rows = _letters(graph), as_array(tours)
    if rows.ndim != 2 or rows.shape[1] != graph.num_arcs or rows.dtype.kind not in "iu":
        raise OptionError(f"expected rows of {graph.num_arcs:,} arc ids, not {rows.dtype} in the shape {rows.shape}")
    if rows.size and not 0 <= rows.min() <= rows.max() < graph.num_arcs:
        raise OptionError(f"the arc ids of {graph.name} run from 0 to {graph.num_arcs - 1}")
    if not is_circular(graph) and (graph.tails[rows[:, 0]] != graph.tails[0]).any():
        raise OptionError("a shuffle of a linear sequence is a trail from its first k-1 letters, the tail of arc 0")
    sequences = spelled(unmasked(letters), rows)
    apply_mask(sequences, is_masked(letters))
    return list(as_strings(sequences).to_pylist())


def kmer_counts(graph: Graph) -> Longs:
    """How often each k-mer occurs. A linear shuffle is spelled by the product of their factorials of trails."""
    return np.unique(kmer_codes(graph), return_counts=True)[1]


def kmer_codes(graph: Graph) -> Longs:
    """A number for each arc, equal for equal k-mers."""
    codes: Longs = unmasked(_letters(graph))[: graph.num_arcs] + graph.heads.astype(np.int64) * 256
    return codes


def _letters(graph: Graph) -> Bytes:
    if not isinstance(graph, Graph):
        raise OptionError(f"expected a Graph, not {type(graph).__name__}: see sequence_graph")
    if not is_sequence_graph(graph) or graph.columns is None:
        raise OptionError(f"{graph.name} was not made from a sequence, so its tours spell nothing")
    column = graph.columns["letter"].cast(pa.binary(1)).combine_chunks()
    leading = np.frombuffer(column.buffers()[1], np.uint8, len(column), column.offset)
    return np.append(leading, np.frombuffer(graph.metadata["sequence.ending"].encode(), np.uint8))


def _labels(kmers: Kmers, width: int) -> pa.Array:
    """A long word is cut short, and told apart by the position at which it first stands."""
    words = as_strings(np.lib.stride_tricks.sliding_window_view(kmers.text, min(width, _LONGEST_LABEL))[kmers.first])
    if width <= _LONGEST_LABEL:
        return words
    from pyarrow import compute

    places = pa.array(kmers.first).cast(words.type)
    return compute.binary_join_element_wise(words, places, pa.scalar("...@", words.type))


def _chosen_record(path: Place, wanted: str | None) -> Record:
    name, ids, chosen, matches = display_name(path), list[str](), None, 0
    with closing(read_records(path)) as records:
        for record in records:
            if len(ids) <= _LISTED:
                ids.append(quoted(_id(record)))
            if wanted in (None, _id(record)):
                chosen, matches = record, matches + 1
            if matches > 1 and len(ids) > _LISTED:
                break
    listed = ", ".join(ids[:_LISTED] + ["..."] * (len(ids) > _LISTED))
    if chosen is None:
        raise OptionError(f"{name} has no record {quoted(wanted)}. Its ids are {listed}")
    if matches > 1 and wanted is None:
        raise OptionError(f"{name} has several records: choose one with {option('record')}. Its ids are {listed}")
    if matches > 1:
        raise FormatError(f"{name} has several records with the id {quoted(wanted)}: rename them")
    return chosen


def _id(record: Record) -> str:
    return record.id.decode(errors="backslashreplace")
