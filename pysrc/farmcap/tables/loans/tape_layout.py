"""Where things are on a loan tape: its header, its columns, and the rows that are not loans."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from farmcap.cells.grid import Grid, is_blank, is_error
from farmcap.cells.numbers import read_numbers, to_number
from farmcap.cells.records import as_array, match_header, plain_heading, plain_label, require_aligned, top_rows
from farmcap.checks import Floats, Integers, Mask
from farmcap.errors import InputError, unknown
from farmcap.tables.shared.words import BORROWER, NUMBERED, RATING, says_total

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
        *(what + s for what in ("loan", "account", "facility") for s in (*NUMBERED, "")),
        "id",
        "number",
    ),
    "borrower": (*BORROWER, "name"),
    "sector": ("sector", "industry", "commodity", "primarycommodity", "business"),
}
_BARE_TOTAL = re.compile(r"((grand |sub ?-?|portfolio )?totals?|(weighted |wtd\.? )?(average|avg)):?", re.IGNORECASE)
_SUMMARY_WORD = re.compile("total|average|avg|all loans", re.IGNORECASE)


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
        require_aligned(grid, filled, layout.header)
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
            if plain_heading(name) in HEADINGS.get(key, [plain_heading(key)]):
                return column
        raise unknown("column on the tape", name, filter(None, headings))

    def numbers(self, key: str) -> Floats:
        """A column under the header, with NaN where there is no number."""
        return self.numbers_in(self.columns[key])

    def numbers_in(self, column: int) -> Floats:
        cells = self.cells[self.rows, column, None].tolist() or [[None]]
        return read_numbers(Grid(cells, decimal_comma=self.grid.decimal_comma)).values.ravel()[: len(self.rows)]

    def not_loans(self, exposure: Floats) -> dict[int, str]:
        """Totals, repeated headers and notes, by their position in `rows`. "Total Ag LLC" may be a borrower."""
        risk, amount = self.columns.get("pd", self.columns.get("rating", 0)), self.columns["exposure"]
        naming = [self.columns[key] for key in ("loan", "borrower", "sector") if key in self.columns]
        naming = naming or [int(np.argmax(self.filled[self.header]))]
        suspect = np.isnan(exposure) | ~self.filled[self.rows, risk] | ~self.filled[self.rows, naming[0]]
        for column in set(range(self.cells.shape[1])) - {amount}:
            cells = self.cells[self.rows, column]
            worded = {cell for cell in set(cells) if isinstance(cell, str) and _SUMMARY_WORD.search(cell)}
            if worded:
                suspect |= np.array([cell in worded for cell in cells])

        found: dict[int, str] = {}
        running = np.append(0, np.nancumsum(exposure))
        summed, since = 0.0, 0  # what the totals so far have added to `running`, and where the last one ended
        for i in np.flatnonzero(suspect).tolist():
            row = self.cells[self.rows[i]]
            entries = [cell for cell in row if not is_blank(cell)]
            adds_up = any(
                math.isclose(exposure[i], s, rel_tol=1e-6) for s in (running[i] - summed, running[i] - running[since])
            )
            several = i - len(found) > 1
            if plain_label(row[amount]) == self.heading(amount):
                if match_header(row, HEADINGS) != match_header(self.cells[self.header], HEADINGS):
                    raise InputError(
                        f"The header at {self.grid.place(int(self.rows[i]))} differs from the first. "
                        "Give the tape one order of columns."
                    )
                found[i] = "Repeated header"
            elif len(entries) == 1 and self._is_note(row, entries[0]):
                found[i] = "Note"
            elif (
                any(isinstance(cell, str) and _BARE_TOTAL.fullmatch(cell.strip()) for cell in row[[0, *naming]])
                or (says_total(row) and not self._identified(row) and (adds_up or is_blank(row[risk])))
                or (adds_up and several and (says_total(row) or not self._identified(row)))
            ):
                found[i], since = "Total", i + 1
                summed += np.nan_to_num(exposure[i])
        return found

    def _is_note(self, row: Any, entry: object) -> bool:
        """Words alone in a row. A lone loan id is a loan with its figures missing."""
        wordy = isinstance(entry, str) and to_number(entry) is None and not is_error(entry)
        return (
            wordy
            and is_blank(row[self.columns["exposure"]])
            and (" " in str(entry).strip() or not self._identified(row))
        )

    def _identified(self, row: Any) -> bool:
        """It has a loan id, or without those a borrower, that does not say it is a total."""
        column = self.columns.get("loan", self.columns.get("borrower"))
        return column is not None and not (is_blank(row[column]) or says_total([row[column]]))
