"""Lists of k-mers. Each is an arc from its first k-1 letters to its last."""

import re

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.graphs.lines import numbered_lines, on_lines
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, edges_in

_CELL = re.compile(r"[^\s,;]+")
_DNA = re.compile("[ACGTUN]+")


def shows(head: bytes) -> bool:
    """Words of one length, either nucleotides or overlapping, one a line. Nucleotides may have counts, or one line."""
    lines = [_CELL.findall(line) for _, line in _body(head)]
    if len(lines) == 1 and len(words := lines[0]) > 2 and _DNA.fullmatch(words[-1]):
        words = words[:-1]  # the last may be cut short
    elif all(len(cells) == 1 for cells in lines) or all(len(cells) == 2 and cells[1].isdigit() for cells in lines):
        words = [cells[0] for cells in lines]
    else:
        return False
    if len(words) < 2 or len(words[0]) < 2 or not all(w.isalnum() and _alike(w, words[0]) for w in words):
        return False
    overlapping = {word[1:] for word in words} & {word[:-1] for word in words}
    if all(map(_DNA.fullmatch, words)):
        return bool(overlapping) or len(words[0]) < 50  # longer ones may be the lines of one sequence
    may_be_a_matrix = words[0].isdigit() and len(words) == len(words[0])
    return len(lines[0]) == 1 and not may_be_a_matrix and 2 * len(overlapping) >= len({word[1:] for word in words})


def read_kmers(data: bytes, name: str, _: Reading) -> Edges:
    """A line holds k-mers, or one k-mer and how often it occurs."""
    numbers, words, counts = list[int](), list[str](), list[str]()
    for number, line in _body(data):
        cells = _CELL.findall(line)
        is_counted = len(cells) == 2 and cells[1].isdigit() and not (cells[0].isdigit() and _alike(*cells))
        for word in cells[:1] if is_counted else cells:
            if words and not _alike(word, words[0]):
                raise FormatError(
                    f"line {number:,} of {name} has {listed([word])}, "
                    f"but the first k-mer has {counted(len(words[0]), 'letter')}"
                )
            numbers.append(number)
            words.append(word)
            counts.append(cells[1] if is_counted else "1")
    if words and len(words[0]) < 2:
        raise FormatError(f"the k-mers of {name} have one letter, and an arc needs two")
    columns = [
        from_texts(w[:-1] for w in words),
        from_texts(w[1:] for w in words),
        from_texts(words),
        from_texts(counts),
    ]
    return edges_in(["", "", "kmer", ""], columns, (0, 1), 4, name, on_lines(numbers, name))


def _alike(one: str, other: str) -> bool:
    return len(one) == len(other)


def _body(data: bytes) -> list[tuple[int, str]]:
    """Below a header. Exercises give k there."""
    lines = list(numbered_lines(data, ("#",)))
    if len(lines) < 2:
        return lines
    k = len(re.split(r"[\s,;]", lines[1][1], maxsplit=1)[0])
    return lines[1:] if re.match(rf"(?i){k}$|k-?mers?\b", lines[0][1]) else lines
