"""Damage for a parser's input."""

import re

_PIECES = [
    *(bytes([byte]) for byte in b"\0\x01\t\n\x0b\x0c\r\x1a\x1c \"#%'()*+,-.0123:;<=>@[\\]{|}~\x80\xff"),
    *(text.encode() for text in ["\x85", "\xa0", "\u0301", "\u2028", "\ufeff", "²", "٣", "İ", "│", "─", "…"]),
    *[b"-1", b"0.5", b"1e999", b"nan", b"2147483648", b"9" * 19, b"9" * 5_000, b"null", b"true", b"[]", b"{}", b'""'],
    *[b"->", b"---", b"'=", b"\n\n", b"&#0;", b"source", b"target", b"type", b"undirected", b"key", b"label", b"cost"],
]


def mutated(data, others, rng):
    """A few edits to bytes, words or lines, some with parts of the other inputs."""
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        unit = rng.choice([rb"(?s).", rb"\w+|\W", rb"\w+|\W", rb".*\n|.+"])
        parts, spare = re.findall(unit, data), re.findall(unit, rng.choice([data, rng.choice(others)])) or [b""]
        at = rng.randrange(len(parts) + 1)
        new = rng.choice([b"", rng.choice(_PIECES), rng.choice(_PIECES), rng.choice(spare), rng.choice(spare)])
        parts[at : at + rng.choice([0, 0, 1, 1, 1, 1, 3, len(parts)])] = [new]
        data = b"".join(parts)
    return data


def stretched(data, rng, size):
    """One part repeated to this size, which brings out what takes more than linear time."""
    parts = re.findall(rng.choice([rb"(?s).", rb"\w+|\W", rb".*\n|.+"]), data) or [b" "]
    at = rng.randrange(len(parts))
    part = b"".join(parts[at : at + rng.choice([1, 1, 2, 3])])
    return b"".join([*parts[:at], part * (size // len(part)), *parts[at:]])
