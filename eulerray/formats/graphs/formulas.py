"""Text that a spreadsheet would take for a formula is written behind an apostrophe, and read back without it."""

import pyarrow as pa
import pyarrow.compute as pc

_BARE_FORMULA = r"(?:[=@]|[+-][0-9.eE+-]*[^0-9.eE+-]|[+-][eE]|[+-][0-9.eE+-]*[0-9.][+-])"
# Apostrophes that the text has already are passed over, so that adding one can always be undone.
_FORMULA = f"'*{_BARE_FORMULA}"


def disarmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(column, f"^({_FORMULA})", r"'\1", max_replacements=1)


def restored(columns: list[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """A table that has both `'=a` and `=a` is none of ours, and stays as it is."""
    cells = pa.chunked_array(
        [chunk.cast(pa.large_string()) for column in columns for chunk in column.chunks], pa.large_string()
    )
    marked = cells.filter(pc.match_substring_regex(cells, f"^'{_FORMULA}"))
    if not len(marked):
        return columns
    bare = cells.filter(pc.match_substring_regex(cells, f"^{_BARE_FORMULA}"))
    if pc.any(pc.is_in(bare, pc.utf8_slice_codeunits(marked, 1).unique())).as_py():
        return columns
    return [pc.replace_substring_regex(column, f"^'({_FORMULA})", r"\1", max_replacements=1) for column in columns]
