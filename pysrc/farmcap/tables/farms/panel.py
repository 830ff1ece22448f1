"""A panel of farms by year, with whichever balance sheet and income figures it has."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from farmcap.cells.grid import Grid
from farmcap.cells.records import plain_heading, plain_label, top_rows
from farmcap.checks import Bounds, Integers, Mask
from farmcap.errors import InputError
from farmcap.models.farms.panel import FarmPanel
from farmcap.models.farms.scoring import HOUSEHOLD
from farmcap.models.migration.records import UNRATED, Label
from farmcap.tables.migration.ratings import DEFAULT, rating_classes
from farmcap.tables.shared.columns import DASHES, MISSING, YEAR, Layout, Table, read_table
from farmcap.tables.shared.words import BORROWER, RATING

_DEBT = "(debts?|liab(ilities|s)?)"
HEADINGS = {
    "farm": (*(name for name in BORROWER if name.startswith("farm")), *BORROWER, "id", "operator|name"),
    "year": YEAR,
    "assets": (r"(total)?(farm)?assets?(value)?",),
    "debt": (rf"(total)?(farm)?{_DEBT}",),
    "rating": (*RATING, "class"),
    "sector": ("sector|industry|commodity|farmtype",),
    "current_assets": (r"(total)?currentassets?",),
    "current_debt": (rf"(total)?(current|shortterm){_DEBT}",),
    "gross_returns": (r"gross(farm)?(returns?|revenue|income)|vfp|valueof(farm)?production", "revenue"),
    "cash_sales": (r"(farm)?(cash)?sales?",),
    "net_income": (r"netfarmincome(fromoperations)?|nfi", "netincome"),
    "interest": (r"interest(expense|paid)?",),
    "depreciation": (r"depreciation(expense)?",),
    "debt_service": (r"(term)?debtservice|debtpayments",),
    "nonfarm_income": (r"(net)?(non|off)farmincome",),
    "family_living": (r"family(living|expenditures?)(expenses?)?",),
    "income_tax": (r"incometax(es)?",),
    "land": (r"(farm)?land(value)?|realestate",),
    "machinery": (r"machinery(and)?(equipment)?|equipment",),
    "owned_acres": (r"owned(acres|land)|acresowned",),
    "tillable_acres": (r"(total)?tillable(acres|land)|acres(farmed|operated)",),
}
_SIGNED = ("gross_returns", "net_income", "nonfarm_income", "income_tax")


@dataclass(frozen=True, eq=False)
class Farms:
    """A panel, and the table that it was read from."""

    panel: FarmPanel
    table: Table

    def without(self, dropped: Mask, why: str) -> Farms:
        """Leave these farm-years out, and say how many."""
        if dropped.all():
            raise InputError(f"{self.table.key} has no farm-years left: {why}.", key=self.table.key)
        if dropped.any():
            self.table.notes.append(f"{self.table.key}: {dropped.sum():,} farm-year(s) left out: {why}.")
        return replace(self, panel=self.panel.where(~dropped))

    def labels(self, name: str) -> np.ndarray:
        """Each record's text in a column such as farm."""
        found = self.table.column(name).labels()
        return np.array(found.names, dtype=object)[found.codes[self.panel.record]]

    def ratings(self, scale: Grid | None = None) -> tuple[list[Label], Integers, Mask]:
        """The classes, best first; each record's, or UNRATED; and whether it is rated as in default."""
        column = self.table.column("rating")
        column = replace(
            column, distinct=["NR" if plain_label(c).lower() in {"", *MISSING, *DASHES} else c for c in column.distinct]
        )
        column.require_filled("")
        names, ranks, absorbing = rating_classes(column, scale, "rating_order")
        rating, performing = ranks[column.codes[self.panel.record]], len(names) - absorbing
        return names[:performing], np.where(rating == performing, UNRATED, rating), rating == performing


def has_statements(grid: Grid) -> bool:
    """Whether a header names both an income and a balance sheet figure."""
    for row in top_rows(grid):
        plain = [plain_heading(cell) for cell in grid.rows[row] if isinstance(cell, str)]
        if all(
            any(re.fullmatch("|".join(HEADINGS[name]), each) for each in plain) for name in ("assets", "net_income")
        ):
            return True
    return False


def _keep_usable(table: Table, whole: Mask) -> None:
    """A default without figures stays, unless another row has that farm-year's."""
    failed = np.zeros(len(table), dtype=bool)
    if "rating" in table and not whole.all():
        rating = table.column("rating")
        failed = np.array([plain_label(cell).lower() in DEFAULT for cell in rating.distinct])[rating.codes] & ~whole
    table.keep(whole | failed, "assets or debt is blank or missing")
    if (failed := failed[whole | failed]).any():
        farm_year = table.labels("farm").codes * 10_000 + table.years()
        spare = failed & np.isin(farm_year, farm_year[~failed])
        table.keep(~spare, "a default has no figures, and the row that has them is used, with its own rating")


def read_panel(grid: Grid, needed: Sequence[str], optional: Sequence[str] = (), key: str = "panel") -> Farms:
    """Farm, year and the `needed` figures.

    A record without assets or debt, if those are needed, is left out, unless it is rated as in default.
    """
    names = ("farm", "year", *needed)
    orders = [names, *((*names, each) for each in optional[:1])]
    table = read_table(key, grid, Layout({name: HEADINGS[name] for name in (*names, *optional)}, orders))
    figures = {
        name: table.numbers(name, Bounds(-1e15 if name in _SIGNED else 0, 1e15), dash_is_missing=False)
        for name in (*needed, *optional)
        if name in table and name not in ("rating", "sector")
    }
    if {"debt", "current_debt"} <= set(figures):
        table.require(
            ~(figures["current_debt"] > figures["debt"] * 1.001), "current_debt", "that is more than all debt"
        )
    scaled = {table.scale(name) != 1: table.heading(name) for name in figures if not name.endswith("acres")}
    if len(scaled) > 1:
        table.warnings.append(
            f'{key}: "{scaled[True]}" names a unit and was multiplied out, but "{scaled[False]}" was taken as it is. '
            "If it is in that unit too, say so in its heading."
        )
    whole = sum(np.isnan(figures[name]) for name in ("assets", "debt") if name in needed) + np.zeros(len(table)) == 0
    read = table.rows
    _keep_usable(table, whole)
    whole = np.isin(read, table.rows)
    panel = FarmPanel.of(table.labels("farm").codes, table.years(), **{k: v[whole] for k, v in figures.items()})
    if repeated := len(table) - len(panel):
        first = table.place("farm", int(np.setdiff1d(np.arange(len(table)), panel.record)[0]))
        table.warnings.append(
            f"{key}: {repeated:,} repeated farm-year(s), the first at {first}. The last row of each is used."
        )
    if "assets" in figures and (jumps := np.abs(panel.returns) > np.log(5)).any():
        first = table.place("assets", int(panel.record[jumps.argmax()]))
        table.warnings.append(
            f"{key}: assets change over fivefold in a year {jumps.sum():,} time(s), as at {first}. Check units."
        )
    if absent := [name for name in HOUSEHOLD if name in optional and name not in table]:
        table.warnings.append(f"{key} has no column for {' or '.join(absent)}, which is taken as 0.")
    table.notes.insert(0, f"{key}: {len(panel):,} farm-years of {panel.farms:,} farms were read.")
    return Farms(panel, table)
