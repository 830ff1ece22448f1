"""Crop insurance's table of premium subsidies and quoted rates."""

from __future__ import annotations

import numpy as np

from farmcap.cells.grid import Grid
from farmcap.cells.reader import read_table
from farmcap.cells.roles import NUMBER, Role
from farmcap.cells.table import Table
from farmcap.checks import PROPORTION, Bounds
from farmcap.errors import InputError
from farmcap.models.insurance.yield_cover import Schedule
from farmcap.tables.shared.words import layout

_ROLES = [Role("coverage", "coverage", NUMBER, "level")] + [
    Role(f"{product}_{term}", f"{product} {term}", NUMBER, "quoted premium", label=f"{product.upper()} {term}")
    for term in ("subsidy", "rate")
    for product in ("mpci", "grp")
]
SUBSIDIES = layout(_ROLES, [[role.key for role in _ROLES[:count]] for count in (3, 4, 5)])


def read_schedules(grid: Grid, mpci_load: float, grp_load: float) -> tuple[Schedule, Schedule, Table]:
    """A product is on offer at the levels that have its subsidy, which may be 0."""
    table = read_table("subsidies", grid, SUBSIDIES)
    for heading in map(table.shown, table.unused[:1]):
        raise InputError(f'subsidies has a column "{heading}". Head any quoted rates MPCI rate and GRP rate.')
    levels = table.numbers("coverage", Bounds(0.01, 1, fraction=True), "auto")
    table.require(~np.isnan(levels), "coverage", "every row needs one")
    table.require_once(np.round(levels * 1e6).astype(np.int64), "coverage", "Give each level once")

    def schedule(product: str, load: float) -> Schedule:
        subsidy, quote = (
            table.numbers(n, PROPORTION, "auto") if n in table else levels * np.nan
            for n in (product + "_subsidy", product + "_rate")
        )
        table.require(
            np.isnan(quote) | ~np.isnan(subsidy), product + "_subsidy", "a quoted level needs its subsidy, or 0"
        )
        offered = np.flatnonzero(~np.isnan(subsidy))
        if not len(offered):
            raise InputError(
                f"subsidies has no level for {product.upper()}. Give a subsidy, or 0, for each on offer.",
                key="subsidies",
            )
        offered = offered[np.argsort(levels[offered])]
        return Schedule(levels[offered], subsidy[offered], quote[offered], load)

    return schedule("mpci", mpci_load), schedule("grp", grp_load), table
