"""Crop insurance's table of premium subsidies and quoted rates."""

from __future__ import annotations

import numpy as np

from farmcap.cells.grid import Grid
from farmcap.checks import PROPORTION, Bounds
from farmcap.errors import InputError
from farmcap.models.insurance.yield_cover import Schedule
from farmcap.tables.shared.columns import Layout, Table, read_table

_TERMS = ("coverage", "mpcisubsidy", "grpsubsidy", "mpcirate", "grprate")


def read_schedules(grid: Grid, mpci_load: float, grp_load: float) -> tuple[Schedule, Schedule, Table]:
    """A product is on offer at the levels that have its subsidy, which may be 0."""
    headings = {name: (name.replace("rate", "(quoted|premium)*rate"),) for name in _TERMS}
    table = read_table(
        "subsidies", grid, Layout(headings, [_TERMS[:count] for count in (3, 4, 5)] + [(*_TERMS[:3], _TERMS[4])])
    )
    for heading in [h for i, h in enumerate(table.header) if h and i not in table.columns.values()][:1]:
        raise InputError(f'subsidies has a column "{heading}". Head any quoted rates MPCI rate and GRP rate.')
    levels = table.numbers("coverage", Bounds(0.01, 1, fraction=True), "auto")
    table.require(~np.isnan(levels), "coverage", "every row needs one")
    table.require_once(np.round(levels * 1e6).astype(np.int64), "coverage", "Give each level once")

    def schedule(product: str, load: float) -> Schedule:
        subsidy, quote = (
            table.numbers(n, PROPORTION, "auto") if n in table else levels * np.nan
            for n in (product + "subsidy", product + "rate")
        )
        table.require(
            np.isnan(quote) | ~np.isnan(subsidy), product + "subsidy", "a quoted level needs its subsidy, or 0"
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
