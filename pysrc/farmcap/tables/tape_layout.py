"""Where things are on a loan tape: its header, its columns, and the rows that are not loans."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from farmcap.checks import Floats, Integers, Mask
from farmcap.errors import InputError, unknown
from farmcap.tables.cells import Grid, is_blank, is_error
from farmcap.tables.numbers import read_numbers, to_number
from farmcap.tables.records import (
    BORROWER,
    RATING,
    as_array,
    match_header,
    plain_heading,
    plain_label,
    says_total,
    top_rows,
)

_BALANCE = ("balance", "currentbalance", "outstandingbalance", "principalbalance", "loanbalance", "outstanding")
HEADINGS = {
    "exposure": (
        "exposure",
        "ead",
        "exposureatdefault",
        *_BALANCE,
        "principal",
        "upb",
        "volume",
        "loanamount",
        "amount",
    ),
    "pd": ("pd", "probabilityofdefault", "defaultprobability", "pd1y", "1ypd", "oneyearpd"),
    "rating": RATING,
    "lgd": ("lgd", "lossgivendefault"),
    "lgd_grade": ("lgdgrade", "lgdrating", "lgdclass", "collateralgrade"),
    "guarantee": ("guarantee", "guaranteed", "guaranteedshare", "guaranteeshare", "guaranty", "fsaguarantee"),
    "loan": (
        *(what + s for what in ("loan", "account", "facility") for s in ("id", "number", "no", "")),
        "id",
        "number",
    ),
    "borrower": (*BORROWER, "name"),
    "sector": ("sector", "industry", "commodity", "primarycommodity", "business"),
}
_BARE_TOTAL = re.compile(r"(grand |sub ?-?|portfolio )?totals?:?", re.IGNORECASE)


def find_header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row in top_rows(grid):
        columns = match_header(grid.rows[row], HEADINGS)
        if "exposure" in columns and columns.keys() & {"pd", "rating"}:
            return row, columns
    return None


@dataclass(frozen=True)
class Layout:
    grid: Grid
    cells: NDArray[Any]
    filled: Mask
    header: int
    columns: dict[str, int]  # by the keys of HEADINGS
    rows: Integers  # those under the header that are not blank

    @classmethod
    def of(cls, grid: Grid, sector_column: str | None) -> Layout:
        found = find_header(grid)
        if found is None:
            seen = max(
                ([plain_label(c) for c in grid.rows[r] if not is_blank(c)] for r in top_rows(grid)), key=len, default=[]
            )
            begins = "It begins: " + ", ".join(seen)[:150] if seen else "It is empty"
            raise InputError(
                f"tape ({grid.file or grid.place() or 'one cell'}) has no header row with the columns exposure "
                f"(or EAD, or Balance) and pd (or rating). {begins}.",
                key="tape",
            )
        cells, filled = as_array(grid)
        rows = np.flatnonzero(filled.any(axis=1))
        layout = cls(grid, cells, filled, *found, rows[rows > found[0]])
        if sector_column:
            layout.columns["sector"] = layout.column(sector_column)
        headings = [plain_heading(cell) for cell in cells[layout.header]]
        for key, column in layout.columns.items():
            if headings.count(headings[column]) > 1:
                raise InputError(
                    f'The tape has two columns headed "{layout.heading(column)}". Rename the one that is not the {key}.'
                )
        return layout

    def heading(self, column: int) -> str:
        return plain_label(self.cells[self.header, column])

    def column(self, name: str) -> int:
        """By its heading, or by its key."""
        headings = [self.heading(i) for i in range(self.cells.shape[1])]
        for spell in (str.casefold, plain_heading):
            if spell(name) and spell(name) in map(spell, headings):
                return [*map(spell, headings)].index(spell(name))
        for key, column in self.columns.items():
            if plain_heading(name) in HEADINGS[key]:
                return column
        raise unknown("column on the tape", name, filter(None, headings))

    def numbers(self, key: str) -> Floats:
        """A column under the header, with NaN where there is no number."""
        column = self.cells[self.rows, self.columns[key], None].tolist() or [[None]]
        return read_numbers(Grid(column, decimal_comma=self.grid.decimal_comma)).values.ravel()[: len(self.rows)]

    def not_loans(self, exposure: Floats) -> dict[int, str]:
        """Totals, repeated headers and notes, by their position in `rows`. "Total Ag LLC" may be a borrower."""
        risk, amount = self.columns.get("pd", self.columns.get("rating", 0)), self.columns["exposure"]
        lacking = np.isnan(exposure) | ~self.filled[self.rows, risk]
        labelled = np.zeros(len(self.rows), dtype=bool)
        for column in {int(np.argmax(self.filled[self.header])), *map(self.columns.get, ("loan", "borrower"))} - {None}:
            labelled |= np.array(
                [isinstance(c, str) and bool(_BARE_TOTAL.fullmatch(c.strip())) for c in self.cells[self.rows, column]],
                dtype=bool,
            )
        found = {}
        for i in np.flatnonzero(lacking | labelled | (np.arange(len(lacking)) == len(lacking) - 1)).tolist():
            row = self.cells[self.rows[i]]
            entries = [cell for cell in row if not is_blank(cell)]
            if plain_label(row[amount]) == self.heading(amount):
                found[i] = "Repeated header"
            elif (
                len(entries) == 1
                and is_blank(row[amount])
                and to_number(entries[0]) is None
                and not is_error(entries[0])
            ):
                found[i] = "Note"
            elif labelled[i] or (says_total(row) and is_blank(row[risk]) and not self._identified(row)):
                found[i] = "Total"
            elif i > 1 and i >= len(lacking) - 3 and (says_total(row) or is_blank(row[risk])):
                above = np.nansum(np.delete(exposure[:i], list(found)))
                if abs(exposure[i] - above) <= 1e-6 * above and not self._identified(row):
                    found[i] = "Total"
        return found

    def _identified(self, row: Any) -> bool:
        """It has a loan id, so it is a loan whatever else it says."""
        return "loan" in self.columns and not (is_blank(loan := row[self.columns["loan"]]) or says_total([loan]))
