"""Default as farm records can show it, and its rate in each yearly cohort (Yan and others, Table 2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import ANY, NOT_NEGATIVE, Floats, Integers, Mask, arrays
from farmcap.models.farms.panel import FarmPanel
from farmcap.models.farms.risk import expected_obligation, followed, ratio
from farmcap.models.farms.structural import farm_lgd


def farm_default(
    assets: ArrayLike,
    current_debt: ArrayLike,
    term_debt: ArrayLike,
    return_on_assets: ArrayLike,
    current_assets: ArrayLike,
    interest: ArrayLike,
    production: ArrayLike,
) -> Mask:
    """All four: assets under current debt plus half of term debt, a negative return, current debt over 1.25 times
    current assets, and interest over 10% of the value of production."""
    values = arrays(assets, current_debt, term_debt, current_assets, interest, return_on_assets, production)
    for key, each in zip(("assets", "current_debt", "term_debt", "current_assets", "interest"), values, strict=False):
        NOT_NEGATIVE.check(key, each)
    owned, current, term, liquid, paid, earned, produced = values
    ANY.check("return_on_assets", earned)
    ANY.check("production", produced)
    return (owned < current + term / 2) & (earned < 0) & (current > 1.25 * liquid) & (paid > 0.1 * produced)


@dataclass(frozen=True, eq=False)
class Cohorts:
    """`farms` and `defaults` have a row a class and a column for each of `years`: defaults within a year.

    `long_run` follows every cohort for as long as its farms are seen, and gives defaults per farm-year.
    """

    years: Integers
    farms: Floats
    defaults: Floats
    long_run: Floats
    lgd: Floats
    overall_lgd: float

    @property
    def rates(self) -> Floats:
        return ratio(self.defaults, self.farms)

    @property
    def average(self) -> Floats:
        """Of the cohorts' rates, as in the paper."""
        return ratio(np.nansum(self.rates, axis=1), (self.farms > 0).sum(axis=1).astype(float))


def cohort_defaults(panel: FarmPanel, defaulted: Mask, rating: Integers, classes: int, recovery_cost: float) -> Cohorts:
    """LGD is the plain mean over the defaults that have their figures, against the expected obligation."""
    begin = followed(panel, defaulted, rating)
    years, year = np.unique(panel.year[begin], return_inverse=True)
    group, failed = rating[begin], defaulted[begin + 1]
    farms, defaults = (
        np.bincount(group * len(years) + year, each, classes * len(years)).astype(float).reshape(classes, -1)
        for each in (np.ones(len(begin)), failed)
    )
    # A cohort follows a farm to the end of its run of unbroken years, or to its next default.
    stops = np.flatnonzero(defaulted | ~np.roll(panel.follows, -1))
    end = stops[np.searchsorted(stops, begin)]
    owned, owed = panel["assets"][begin + 1], expected_obligation(panel)[begin + 1]
    measured = failed & ~np.isnan(owned + owed)
    lgd = farm_lgd(np.nan_to_num(owned), np.nan_to_num(owed), recovery_cost) * measured

    def total(values: Floats | Mask | Integers) -> Floats:
        return np.bincount(group, values, classes).astype(float)

    overall = float(lgd.sum() / measured.sum()) if measured.any() else np.nan
    return Cohorts(
        years,
        farms,
        defaults,
        ratio(total(defaulted[end]), total(end - begin)),
        ratio(total(lgd), total(measured)),
        overall,
    )
