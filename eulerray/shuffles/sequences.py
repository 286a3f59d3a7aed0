"""Python's sequences as letters, and their shuffles in the type that came in."""

import logging
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from eulerray.base.arguments import wrong
from eulerray.base.errors import OptionError
from eulerray.formats.sequences.records import check_length
from eulerray.shuffles.kernels.words import Letters
from eulerray.shuffles.rows import as_bytes, as_strings
from eulerray.shuffles.tokens import coded

_WIDE = "utf-32-le", "surrogatepass"
_WHOLE_SEQUENCE = re.compile(r"[A-Z*-]{16,}|[ACGTUNacgtun-]{8,}")

log = logging.getLogger(__name__)


class Lettered(NamedTuple):
    letters: Letters
    keep: Sequence[int]
    is_text: bool
    restore: Callable[[Letters], list[Any]]  # from rows of letters
    itemsize: int  # the least bytes that a restored letter takes


def lettered(sequence: Any, keep: Any) -> Lettered:
    if hasattr(sequence, "__array__") and not isinstance(sequence, str | bytes):
        sequence = as_array(sequence)
        if sequence.ndim != 1:
            raise OptionError(f"a sequence has one axis, not {sequence.ndim}; give several to shuffle_batch")
    elif not isinstance(sequence, Sequence):
        raise OptionError(f"expected a str or bytes, or a list or array of tokens, not {type(sequence).__name__}")
    try:
        check_length(len(sequence))
    except OverflowError:
        check_length(2**63)
    return _text(sequence, keep) if isinstance(sequence, str | bytes) else _tokens(sequence, keep)


def as_array(sequences: Any) -> np.ndarray[Any, Any]:
    try:
        return np.asarray(sequences)
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise OptionError(f"cannot make an array of this {type(sequences).__name__}: {error}") from None


def listed(keep: Any) -> list[Any]:
    """One thing, or several."""
    try:
        return list(keep) if np.iterable(keep) else [keep]
    except (OverflowError, MemoryError):
        raise wrong("keep", "list fewer things", keep) from None


def kept_letters(keep: Any, ascii_only: bool) -> list[int]:
    if not isinstance(keep, str | bytes) or (ascii_only and isinstance(keep, str) and not keep.isascii()):
        raise wrong("keep", "be a string of the sequence's letters", keep)
    return list(keep if isinstance(keep, bytes) else map(ord, keep))


def _text(text: str | bytes, keep: Any) -> Lettered:
    held = kept_letters(keep, ascii_only=isinstance(text, bytes))
    if ord("\n") not in held and (b"\n" in text if isinstance(text, bytes) else "\n" in text):
        log.warning("the sequence holds line ends, and they are shuffled as letters")
    if isinstance(text, bytes):
        return Lettered(np.frombuffer(text, np.uint8), held, True, lambda rows: as_bytes(rows).to_pylist(), 1)
    if text.isascii():
        letters = np.frombuffer(text.encode(), np.uint8)
        return Lettered(letters, held, True, lambda rows: as_strings(rows).to_pylist(), 1)
    wide = np.frombuffer(text.encode(*_WIDE), np.uint32)
    return Lettered(wide, held, True, lambda rows: [row.tobytes().decode(*_WIDE) for row in rows], 1)


def _tokens(tokens: Any, keep: Any) -> Lettered:
    held = _kept_tokens(keep)
    letters, kinds = coded(tokens, held)
    if isinstance(keep, str) and len(keep) > 1 and 0 not in letters and set(keep) & set(kinds.tolist()):
        raise wrong("keep", "list the tokens one by one", keep)
    if len(kinds) > len(held) and all(
        isinstance(kind, str) and _WHOLE_SEQUENCE.fullmatch(kind) for kind in kinds[len(held) :]
    ):
        log.warning("each string in the list is one token; to shuffle their letters, give them one by one")

    def restore(rows: Letters) -> list[Any]:
        if isinstance(tokens, np.ndarray):
            return [kinds.take(row) for row in rows]
        lists = [kinds.take(row).tolist() for row in rows]
        return list(map(tuple, lists)) if isinstance(tokens, tuple) else lists

    return Lettered(letters, range(len(held)), False, restore, kinds.itemsize)


def _kept_tokens(keep: Any) -> list[Any]:
    """A string is one token."""
    if isinstance(keep, str | bytes):
        return [keep] if keep else []
    try:
        return list(dict.fromkeys(listed(keep)))
    except TypeError:
        raise wrong("keep", "list hashable tokens", keep) from None
