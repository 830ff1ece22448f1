"""The two-column tables that turn a rating into a PD, and an LGD grade into an LGD."""

from __future__ import annotations

from dataclasses import replace

from farmcap.cells import kinds
from farmcap.cells.grid import Grid, Rows, is_blank, is_error, quoted
from farmcap.cells.numbers import to_number
from farmcap.cells.records import PERCENT_HEADING, plain_label, table_rows
from farmcap.checks import PROPORTION
from farmcap.errors import InputError

Scale = dict[str, float]  # by `scale_key`, best first

# Illustrative. The Farm Credit System rates from 1 to 14 and from A to F, but no official percentages were found.
# On the sample they give about what associations average: defaults near 0.85% a year, and a seventh of them lost.
_PDS = (0.0003, 0.0005, 0.001, 0.002, 0.0035, 0.0055, 0.008, 0.013, 0.02, 0.04, 0.09, 0.2, 0.6, 1.0)
RATINGS: Rows = [[rating, pd] for rating, pd in enumerate(_PDS, 1)]
GRADES: Rows = [[grade, lgd] for grade, lgd in zip("ABCDEF", (0.03, 0.1, 0.16, 0.24, 0.4, 0.65), strict=True)]
# The harsher ones that go with the paper's model.
_PAPER_PDS = (0.0003, 0.0005, 0.001, 0.002, 0.0035, 0.006, 0.01, 0.0175, 0.03, 0.06, 0.12, 0.25, 0.6, 1.0)
PAPER_RATINGS: Rows = [[rating, pd] for rating, pd in enumerate(_PAPER_PDS, 1)]
PAPER_GRADES: Rows = [[grade, lgd] for grade, lgd in zip("ABCDEF", (0.05, 0.15, 0.2, 0.25, 0.5, 0.75), strict=True)]
# How far each kind of collateral follows land values. Illustrative, too.
LOAN_TYPES: Rows = [
    *([name, 1.0] for name in ("Real estate", "Land", "Farmland", "Mortgage")),
    *([name, 0.5] for name in ("Rural home", "Operating", "Production", "Intermediate", "Equipment", "Machinery")),
    *([name, 0.3] for name in ("Livestock", "Agribusiness")),
]


def scale_key(cell: object) -> str:
    """4, "04" and "4.0" are one rating, and so are "b" and "B"."""
    number = to_number(cell)
    return plain_label(cell if number is None else number).upper()


def read_scale(key: str, grid: Grid) -> Scale:
    """Titles and a header may stand above it, and descriptions to its right."""
    scale: Scale = {}
    rows, heading = [[*row, Grid([[None]])] for row in table_rows(grid)], ""
    while (
        rows
        and all(to_number(c.first) is None and not is_error(c.first) for c in rows[0])
        and len(plain_label(rows[0][0].first)) != 1
    ):
        heading = plain_label(rows.pop(0)[1].first)
    for label, value, *others in rows:
        if is_blank(label.first) or is_error(label.first) or scale_key(label.first) in scale:
            raise InputError(f"{key} ({label.place()}) is {quoted(label.first)}; each row needs a label of its own.")
        if any(to_number(other.first) is not None for other in others):
            raise InputError(
                f"{key} ({label.place()}) has more than one figure in its row; give a label and its fraction."
            )
        if PERCENT_HEADING.search(heading) and isinstance(value.first, str) and "%" not in value.first:
            value = replace(value, rows=[[value.first + "%"]])
        elif PERCENT_HEADING.search(heading) and not isinstance(value.first, str):
            raise InputError(
                f'{key} is headed "{heading}", so {quoted(value.first)} could be a fraction or percent. '
                "Give fractions, under a plain heading."
            )
        scale[scale_key(label.first)] = kinds.read_number(key, value, PROPORTION)
    return scale


def is_illustrative(scale: Scale) -> bool:
    return any(scale == read_scale("", Grid(rows)) for rows in (RATINGS, GRADES, PAPER_RATINGS, PAPER_GRADES))
