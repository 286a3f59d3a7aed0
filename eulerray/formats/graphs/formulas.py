"""Text that a spreadsheet would take for a formula is written behind an apostrophe, and read back without it."""

import pyarrow as pa
import pyarrow.compute as pc

# Apostrophes that the text has already are passed over, so that adding one can always be undone.
_FORMULA = r"'*(?:[=@]|[+-][0-9.eE+-]*[^0-9.eE+-]|[+-][eE]|[+-][0-9.eE+-]*[0-9.][+-])"


def disarmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(column, f"^({_FORMULA})", r"'\1", max_replacements=1)


def restored(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(column, f"^'({_FORMULA})", r"\1", max_replacements=1)
