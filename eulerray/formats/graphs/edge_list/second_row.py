"""A header's second row, which holds units, types or the rest of the names."""

from collections import Counter

from eulerray.graph.columns import folded, is_number, usual_pairs

_KINDS = {"id", "name", "node", "nodeid", "vertex", "state", "label", "text", "str", "string", "int", "integer"}
_NO_NUMBER = {"", "na", "n/a", "nan", "null", "none", "inf", "-", "?"}


def continues_header(rows: list[list[str]], ends: tuple[int, int]) -> bool:
    """Whether the first of the rows under a header looks like more of it, provided that its ends are no vertices."""
    if len(rows) < 2 or any(map(is_number, rows[0])):
        return False
    first, later = rows[0], rows[1:]
    own = [first[end] if end < len(first) else "" for end in ends]
    if all(own) and ({folded(cell).strip("()[]<>") for cell in own} <= _KINDS or usual_pairs(own)):
        return True
    words_above_numbers = [
        column
        for column, cell in enumerate(first)
        if cell.lower() not in _NO_NUMBER and all(column < len(row) and is_number(row[column]) for row in later)
    ]
    return bool(set(words_above_numbers) - set(ends)) or set(words_above_numbers) == set(ends)


def joined_names(upper: list[str], lower: list[str]) -> list[str]:
    """The upper name, and the lower one too if the upper does not tell the column apart."""
    times, lower = Counter(upper), lower + [""] * len(upper)
    return [name if name and times[name] == 1 else f"{name} {lower[i]}".strip() for i, name in enumerate(upper)]
