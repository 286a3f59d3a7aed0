"""Which column of a table is meant, and the numbers in it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eulerray.base.arrays import Floats
from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import counted, option, quoted
from eulerray.graph.arrow import is_text, to_numpy

Choice: TypeAlias = str | int | None  # a name, or a number from 1
Where: TypeAlias = Callable[[int], str]  # what a message calls a row

_USUAL_PAIRS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("tail", "head"),
    ("u", "v"),
    ("origin", "destination"),
    ("source", "destination"),
    ("src", "dest"),
    ("origin", "dest"),
]
_ENDINGS = ["", "id", "node", "nodeid", "vertex", "state"]
_PAIRS = [(tail + ending, head + ending) for ending in _ENDINGS for tail, head in _USUAL_PAIRS]
_USUAL_ENDS = [{pair[end] for pair in _PAIRS} for end in (0, 1)]
# These are likely labels too, so they do not show that a row is the header.
_POSSIBLE_PAIRS = [
    *((f"{stem}1", f"{stem}2") for stem in ("node", "vertex", "v", "id", "state")),
    *((f"{stem}a", f"{stem}b") for stem in ("node", "vertex")),
    *((f"start{ending}", f"end{ending}") for ending in _ENDINGS[2:]),
    ("anode", "bnode"),
    ("initnode", "termnode"),
]
_MOST_UNDERSCORES = 8
_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_LISTED = 12


def checked_choice(keyword: str, choice: object) -> Choice:
    if isinstance(choice, int | np.integer) and not isinstance(choice, bool):
        return max(-(10**18), min(int(choice), 10**18))
    if not isinstance(choice, str | None):
        raise OptionError(f"{option(keyword)} takes a name or a number, not a {type(choice).__name__}")
    return choice


def is_name(choice: Choice) -> bool:
    return isinstance(choice, str) and not re.fullmatch("[0-9]{1,9}", choice)


def folded(name: str) -> str:
    """`From_Node`, `from node` and `FromNode` are one name."""
    return re.sub(r"[\s_.-]", "", name).casefold()


def usual_pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of these names that usually hold an arc's ends, the likeliest first."""
    # Of `source` and `source_`, the second is what we call a column that had to give way.
    ranked = sorted(names, key=lambda name: (name == folded(name), not name.endswith("_")))
    spelling = {folded(name): name for name in ranked}
    return [(spelling[tail], spelling[head]) for tail, head in _PAIRS if tail in spelling and head in spelling]


def usual_names(names: Sequence[str], end: int) -> list[str]:
    """Those of the names that usually hold tails (0) or heads (1)."""
    return [name for name in names if folded(name) in _USUAL_ENDS[end]]


def possible_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Failing usual names: a pair such as `node1` and `node2`, or the only two columns beside unnamed row names."""
    places = {folded(name): place for place, name in enumerate(names)}
    for tail, head in _POSSIBLE_PAIRS:
        if places.get(tail, len(names)) < places.get(head, -1):
            return places[tail], places[head]
    numbered_rows = len(names) == 3 and not names[0] and all(names[1:])
    return (1, 2) if numbered_rows and not (usual_names(names, 0) or usual_names(names, 1)) else None


def column_number(names: Sequence[str], choice: str | int, keyword: str, table: str) -> int:
    """The place, from 0, of the column that an option names or numbers."""
    if not is_name(choice):
        if not 1 <= int(choice) <= len(names):
            raise OptionError(
                f"{option(keyword, choice)}: {table} has {counted(len(names), 'column')}, numbered from 1"
            )
        return int(choice) - 1
    found = [i for i, name in enumerate(names) if name == choice]
    found = found or [i for i, name in enumerate(names) if folded(name) == folded(str(choice))]
    if not found:
        raise OptionError(f"{option(keyword, choice)}: {table} has no column {quoted(choice)}; it has {listed(names)}")
    if len(found) > 1:
        raise OptionError(
            f"{table} has {len(found)} columns called {quoted(choice)}; give {option(keyword)} the number of one"
        )
    return found[0]


def listed(names: Sequence[str], longest: int = 60) -> str:
    """The first few, cut short, for a message."""
    shown = [quoted(name if len(name) <= longest else name[: longest - 3] + "...") for name in names[:_LISTED]]
    return ", ".join(shown + ["..."] * (len(names) > _LISTED)) or "none"


def amounts(column: pa.ChunkedArray, meaning: str, where: Where, whole: bool = False) -> Floats:
    """The column as finite numbers from 0 up, or an error that names the first row without one."""
    values = numbers(column, whole)
    bad = ~(np.isfinite(values) & (values >= 0)) | (whole & (values != np.floor(values)))
    if bad.any():
        row = int(bad.argmax())
        cell = column[row].as_py()
        found = f"no {meaning}" if cell in (None, "") else f"the {meaning} {listed([str(cell)])}"
        wanted = "a whole number from 0 up, such as 1200" if whole else "a number from 0 up, such as 1200.5"
        raise FormatError(f"{where(row)} has {found}; write {wanted}")
    return values


def numbers(column: pa.ChunkedArray, whole: bool = False) -> Floats:
    """NaN where a cell holds none."""
    if is_text(column):
        return _parsed(column, whole)
    if any(test(column.type) for test in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)):
        return _floats(column)
    return _parsed(pa.chunked_array([[str(cell) for cell in column.to_pylist()]]), whole)


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?[0-9]+([.,][0-9]*)?([eE][+-]?[0-9]+)?", cell))


def _floats(column: pa.ChunkedArray) -> Floats:
    values = column.cast(pa.float64(), safe=False)
    return to_numpy(values.fill_null(np.nan) if values.null_count else values)


def _parsed(texts: pa.ChunkedArray, whole: bool) -> Floats:
    """NaN where a cell is no number, or where its comma or point might group thousands."""

    def matching(pattern: str) -> pa.ChunkedArray:
        return pc.match_substring_regex(texts, pattern)

    texts = pc.utf8_trim_whitespace(texts.fill_null("") if texts.null_count else texts)
    if (
        pc.any(matching(r"^-?[0-9]*,([0-9]{1,2}|[0-9]{4,})$|^0,[0-9]+$")).as_py()
        and not pc.any(matching(r"\.")).as_py()
    ):
        texts = pc.replace_substring(texts, ",", ".")
    sound = matching(_NUMBER)
    if whole:
        sound = pc.and_not(sound, matching(r"^[1-9][0-9]{0,2}\.000$"))
    values = np.full(len(texts), np.nan)
    values[to_numpy(sound)] = _floats(texts.filter(sound))
    return values


def distinct_names(names: Iterable[str]) -> list[str]:
    """A name that is taken gains underscores, or at last a number. DuckDB and others ignore letter case."""
    distinct, taken, tries = [], set[str](), Counter[str]()
    for stem in names:
        name = stem
        while name.lower() in taken:
            tries[stem.lower()] += 1
            count = tries[stem.lower()]
            name = stem + ("_" * count if count <= _MOST_UNDERSCORES else f"_{count}")
        distinct.append(name)
        taken.add(name.lower())
    return distinct
