"""A loan tape once it is read: the loan book, its groups, and an account of every row."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from farmcap.cells.grid import Grid
from farmcap.cells.records import Column, Labels, plain_heading
from farmcap.checks import Floats, Integers
from farmcap.simulation.engine.book import LoanBook
from farmcap.tables.loans.tape_layout import Layout

NONE = "(none)"
PLACEHOLDERS = {"n/a", "na", "null", "none", "unknown", "tbd", "-", "--", "?", "."}


@dataclass(frozen=True)
class LeftOut:
    row: int  # counted from 1, as on the sheet or in the file
    kind: str
    detail: str
    exposure: float | None


@dataclass(frozen=True)
class Tape:
    book: LoanBook
    layout: Layout
    rows: Integers  # each loan's row of the grid
    place_on_scale: Floats | None  # when the PDs came from ratings
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    balance: Floats  # each loan's, as on the tape. The book's exposure adds what is drawn by the time of default
    undrawn: Floats
    _labels: dict[str, Labels] = field(default_factory=dict, init=False, repr=False, compare=False)

    def groups(self, name: str) -> Labels:
        """The loans by any column. By "loan", each stands alone, even if two share an id."""
        key = plain_heading(name)
        if key == "loan":
            return Labels(np.arange(len(self.rows)), self._loan_names)
        if key == "borrower":
            own = self._column("borrower")
            named = [own.names[code] for code in own.codes[self.book.largest_loan].tolist()]
            alone = (self._loan_names[i] for i in self.book.largest_loan.tolist())
            return Labels(self.book.borrower, [name or loan for name, loan in zip(named, alone, strict=True)])
        found = (
            self._column(key)
            if key in ("sector", "rating")
            else labels_in(self.layout, self.rows, self.layout.column(name))
        )
        return Labels(found.codes, [label or NONE for label in found.names])

    @cached_property
    def duplicates(self) -> dict[str, int]:
        """Loan ids that stand on several rows, and on how many."""
        ids = self._column("loan")
        counts = np.bincount(ids.codes)
        return {ids.names[i]: int(counts[i]) for i in np.flatnonzero(counts > 1).tolist() if ids.names[i]}

    @property
    def all_warnings(self) -> tuple[str, ...]:
        repeated = f"{len(self.duplicates):,} loan id(s) stand on more than one row, and every such row is counted: "
        return self.warnings + (repeated + ", ".join(list(self.duplicates)[:5]) + ".",) * bool(self.duplicates)

    @cached_property
    def _loan_names(self) -> list[str]:
        ids, numbers = self._column("loan"), (self.rows + first_row(self.layout.grid)).tolist()
        return [ids.names[code] or f"Row {number}" for code, number in zip(ids.codes.tolist(), numbers, strict=True)]

    def _column(self, key: str) -> Labels:
        if key not in self._labels:
            self._labels[key] = labels_in(self.layout, self.rows, self.layout.columns.get(key))
        return self._labels[key]


def first_row(grid: Grid) -> int:
    return 1 + (grid.area.row if grid.area else 0)


def labels_in(layout: Layout, rows: Integers, column: int | None) -> Labels:
    if column is None:
        return Labels(np.zeros(len(rows), dtype=np.int64), [""])
    return Column.of("", layout.grid, layout.cells, rows, column).labels(PLACEHOLDERS)
