"""What eliminating leaves for the draws to read.

An arc's weight is a sum of *terms*, and a *code* says how to get one of them:

    0 <= code < leaves     the term is that exit of the skeleton
    leaves <= code         it goes via an eliminated vertex, and leaves that by `exits[code - leaves]`
    code < 0               there is a choice, in the rows of `choices` from `~code`
"""

from typing import NamedTuple

from eulerray.base.arrays import Records, layout
from eulerray.base.kernel import inline, unsigned
from eulerray.base.rng import Rng, unit

STEP = layout(vertex="i4", first_entry="i4", first_exit="i4", any_exit="i4")  # the last is a code
LINK = layout(end="i4", terms="i4")  # the arc's other end, and the code of its terms
CHOICE = layout(above="f8", code="i4")  # taken by the first variate that is not below `above`; the last has 0


class Tables(NamedTuple):
    steps: Records  # the vertices in the order of their elimination, and one more row that closes the last
    entries: Records
    exits: Records
    choices: Records
    leaves: int


@inline
def draw_term(tables: Tables, code: int, rng: Rng) -> int:
    if code >= 0:
        return code
    row, variate = unsigned(~code), unit(rng)
    while variate < tables.choices[row].above:
        row = unsigned(row + 1)
    term: int = tables.choices[row].code
    return term
