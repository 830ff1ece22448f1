"""The two-column tables that turn a rating into a PD, and an LGD grade into an LGD."""

from __future__ import annotations

from farmcap.checks import PROPORTION
from farmcap.errors import InputError
from farmcap.tables import kinds
from farmcap.tables.cells import Grid, Rows, is_blank, is_error, quoted
from farmcap.tables.numbers import to_number
from farmcap.tables.records import plain_label

Scale = dict[str, float]  # by `scale_key`, best first

# Illustrative. The Farm Credit System rates from 1 to 14 and from A to F, but no official percentages were found.
_PDS = (0.0003, 0.0005, 0.001, 0.002, 0.0035, 0.006, 0.01, 0.0175, 0.03, 0.06, 0.12, 0.25, 0.6, 1.0)
RATINGS: Rows = [[rating, pd] for rating, pd in enumerate(_PDS, 1)]
GRADES: Rows = [[grade, lgd] for grade, lgd in zip("ABCDEF", (0.05, 0.15, 0.2, 0.25, 0.5, 0.75), strict=True)]


def scale_key(cell: object) -> str:
    """4, "04" and "4.0" are one rating, and so are "b" and "B"."""
    number = to_number(cell)
    return plain_label(cell if number is None else number).upper()


def read_scale(key: str, grid: Grid) -> Scale:
    scale: Scale = {}
    filled = [(i, row) for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    for i, (label, *rest) in filled:
        if not rest or not all(map(is_blank, rest[1:])):
            raise InputError(f"{key} must have two columns: a label and its fraction.", key=key)
        value = grid.cell(i, 1)
        if (
            i == filled[0][0]
            and isinstance(rest[0], str)
            and rest[0].strip()[:1].isalpha()
            and to_number(label) is None
        ):
            continue  # a header
        if is_blank(label) or is_error(label) or scale_key(label) in scale:
            raise InputError(f"{key} ({grid.place(i)}) is {quoted(label)}; each row needs a label of its own.")
        scale[scale_key(label)] = kinds.read_number(key, value, PROPORTION)
    return scale
