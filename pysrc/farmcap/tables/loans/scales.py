"""The two-column tables that turn a rating into a PD, and an LGD grade into an LGD."""

from __future__ import annotations

import numpy as np

from farmcap.cells.grid import Grid, Rows
from farmcap.cells.kinds import all_blank
from farmcap.cells.reader import read_table
from farmcap.cells.roles import NUMBER, PERCENT, Role
from farmcap.checks import PROPORTION
from farmcap.errors import InputError
from farmcap.tables.shared.ratings import rating_key
from farmcap.tables.shared.words import layout

Scale = dict[str, float]  # by `rating_key`, best first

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
    *([name, 0.5] for name in ("Chattel", "Non-real estate")),
    ["Unsecured", 0.0],
]

SCALE = layout(
    (
        Role("label", "rating|grade|type|class", qualified=True, spare=True, rivals=False),
        Role("value", "pd|lgd|follows, probability default, loss given default", NUMBER, against="min max low high",
             qualified=True, spare=True),
    ),
    (("label", "value"),),
    ids=("label",),
)  # fmt: skip


def read_scale(key: str, grid: Grid, warnings: list[str] | None = None) -> Scale:
    if all_blank(grid):
        return {}
    table = read_table(key, grid, SCALE)
    table.column("label").require_filled(f"each row of {key} needs one")
    labels = [rating_key(cell) for cell in table.raw("label")]
    table.require_once(np.unique(labels, return_inverse=True)[1], "label", f"Give each row of {key} its own")
    table.columns[key] = table.columns.pop("value")
    # Text under such a heading was written in percent. A workbook's number may be a fraction that is shown as one.
    typed = PERCENT.search(table.heading(key)) and all(isinstance(cell, str) for cell in table.raw(key))
    if PERCENT.search(table.heading(key)) and not typed and not (table.figures(key) > 1).any():
        raise InputError(
            f'{key} is headed "{table.heading(key)}", so {table.raw(key)[0]} could be a fraction or percent. '
            "Give fractions, under a plain heading."
        )
    values = table.numbers(key, PROPORTION, "percent" if PERCENT.search(table.heading(key)) else "")
    table.require(~np.isnan(values), key, "it must be a number")
    if warnings is not None:
        warnings += table.warnings
    return dict(zip(labels, values.tolist(), strict=True))


def is_illustrative(scale: Scale) -> bool:
    return any(
        scale == {rating_key(label): value for label, value in rows}
        for rows in (RATINGS, GRADES, PAPER_RATINGS, PAPER_GRADES)
    )
