"""Lists of k-mers. Each is an arc from its first k-1 letters to its last."""

import re

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.graphs.lines import numbered_lines, on_lines
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, edges_in

_DNA = re.compile("[ACGTUN]+")


def shows(head: bytes) -> bool:
    """One word a line, all of one length, and either nucleotides or overlapping."""
    words = [line for _, line in numbered_lines(head, ("#",))]
    words = words[_states_k(words) :]
    if len(words) < 2 or len(words[0]) < 2 or not all(w.isalnum() and len(w) == len(words[0]) for w in words):
        return False
    overlapping = {word[1:] for word in words} & {word[:-1] for word in words}
    if all(map(_DNA.fullmatch, words)):
        return bool(overlapping) or len(words[0]) < 50  # longer ones may be the lines of one sequence
    return 2 * len(overlapping) >= len({word[1:] for word in words})


def read_kmers(data: bytes, name: str, _: Reading) -> Edges:
    """A line holds k-mers, or one k-mer and how often it occurs."""
    lines = list(numbered_lines(data, ("#",)))
    lines = lines[_states_k([line for _, line in lines[:2]]) :]
    numbers, words, counts = list[int](), list[str](), list[str]()
    for number, line in lines:
        cells = re.findall(r"[^\s,;]+", line)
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


def _states_k(lines: list[str]) -> bool:
    """Exercises give k on the first line."""
    return len(lines) > 1 and lines[0] == str(len(lines[1].split()[0]))
