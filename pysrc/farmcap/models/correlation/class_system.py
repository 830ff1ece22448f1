"""The dynamic regression of each risk class's cover of its obligations (Yan and others, Tables 3 to 5)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from farmcap.checks import Floats, Integers
from farmcap.errors import InputError
from farmcap.models.correlation.regression_systems import INTERCEPT, Equation, fit_system
from farmcap.models.farms.panel import FarmPanel
from farmcap.models.farms.risk import expected_obligation, ratio
from farmcap.models.farms.scoring import return_on_assets

COVER, LAG = "cover", "lag"
REGRESSORS = (LAG, "nroa", "size", "ngta", "tenure", "collateral", "shield", "liquidity", "vfp_debt", "efficiency")
NEEDS = {"size": ("cash_sales",), "tenure": ("owned_acres", "tillable_acres"), "collateral": ("land", "machinery")}
FEWEST_YEARS = 4
_FEWEST_FOR_SD = 4


def variables(panel: FarmPanel) -> dict[str, Floats]:
    """Table 3: the log of assets over the expected obligation, and the regressors that there are figures for."""
    f, missing = panel.figures, np.full(len(panel), np.nan)
    assets, production = f["assets"], f["gross_returns"]

    def log(values: Floats) -> Floats:
        return np.log(np.where(values > 0, values, np.nan))

    def normalised(values: Floats) -> Floats:
        return values / np.where(panel.count(values) >= _FEWEST_FOR_SD, panel.sd(values), np.nan)[panel.farm]

    cover = log(ratio(assets, expected_obligation(panel)))
    found = {
        COVER: cover,
        LAG: panel.before(cover),
        "nroa": normalised(return_on_assets(f)),
        "size": log(f.get("cash_sales", missing)),
        "ngta": normalised(ratio(assets, panel.before(assets)) - 1),
        "tenure": ratio(f.get("owned_acres", missing), f.get("tillable_acres", missing)),
        "collateral": ratio(f.get("land", missing) + f.get("machinery", missing), assets),
        "shield": ratio(f["net_income"] + f["depreciation"], assets),
        "liquidity": ratio(f["current_assets"] - f["current_debt"], production),
        "vfp_debt": log(ratio(production, f["debt"])),
        "efficiency": ratio(f["net_income"], production),
    }
    return {name: values for name, values in found.items() if all(key in f for key in NEEDS.get(name, ()))}


@dataclass(frozen=True, eq=False)
class ClassSystem:
    """`coefficients` and `errors` have a row a class and a column a term. The rest are by record used.

    `correlation` is that of the errors of two farms of two classes in one year, and `within` of one class.
    """

    terms: tuple[str, ...]
    coefficients: Floats
    errors: Floats
    records: Integers
    group: Integers
    year: Integers  # from 0
    residuals: Floats  # a column for each class's equation
    correlation: Floats
    within: Floats
    r_squared: Floats

    @property
    def own_residuals(self) -> Floats:
        return self.residuals[np.arange(len(self.group)), self.group]

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.bincount(self.group, self.own_residuals**2) / (np.bincount(self.group) - len(self.terms)))

    @property
    def reach(self) -> float:
        """Standard errors to the end of a 95% interval. The errors are clustered, so the years set the freedom."""
        return float(stdtrit(self.year.max(), 0.975))


def fit_classes(
    panel: FarmPanel, figures: Mapping[str, Floats], group: Integers, names: Sequence[str], method: str, seed: int
) -> ClassSystem:
    """One equation for each class, as SUR, or as 3SLS with the second lag as the first one's instrument.

    `group` has each record's class, or -1. A year counts if every class has a farm in it. Classes differ in size, so
    within a year their farms are paired at random, and the shorter classes are filled with rows of zeros, which add
    nothing to an equation. The errors' covariance is the mean over all pairings, so it does not depend on that one.
    """
    terms = {INTERCEPT: np.ones(len(panel))} | {key: values for key, values in figures.items() if key != COVER}
    instruments = {key: values for key, values in terms.items() if key != LAG} if method == "3sls" else {}
    instruments |= {"second lag": panel.before(panel.before(figures[COVER]))} if instruments else {}
    whole = ~np.isnan(sum([figures[COVER], *terms.values(), *instruments.values()])) & (group >= 0)
    records, year = _shared_years(panel, np.flatnonzero(whole), group, names, method)
    group, cell = group[records], year * len(names) + group[records]

    order = np.lexsort((np.random.default_rng(seed).random(len(records)), cell))
    rank = np.empty(len(records), dtype=np.int64)
    rank[order] = np.arange(len(records)) - np.searchsorted(cell[order], cell[order])
    heights = np.bincount(cell).reshape(-1, len(names)).max(axis=1)
    row = (np.cumsum(heights) - heights)[year] + rank

    def laid(values: Floats) -> Floats:
        table = np.zeros((len(names), heights.sum()))
        table[group, row] = values[records]
        return table

    cover, columns, tools = (
        laid(figures[COVER]),
        *({k: laid(v) for k, v in each.items()} for each in (terms, instruments)),
    )
    equations = [
        Equation(f"class {name}", cover[i], *({k: v[i] for k, v in each.items()} for each in (columns, tools)))
        for i, name in enumerate(names)
    ]
    singly = np.array(fit_system(equations, "2sls" if instruments else "ols").residuals)[group, row]
    covariance, within = paired_covariance(singly, group, year)
    fit = fit_system(equations, method, covariance=covariance, clusters=np.repeat(np.arange(len(heights)), heights))

    observed, slopes = figures[COVER][records], np.array(fit.coefficients)
    residuals = observed[:, None] - np.column_stack(list(terms.values()))[records] @ slopes.T
    spread = np.bincount(group, (observed - (np.bincount(group, observed) / np.bincount(group))[group]) ** 2)
    explained, sd = (
        1 - np.bincount(group, residuals[np.arange(len(group)), group] ** 2) / spread,
        np.sqrt(np.diag(covariance)),
    )
    correlation = covariance / np.outer(sd, sd)
    np.fill_diagonal(correlation, 1)
    return ClassSystem(
        tuple(terms),
        slopes,
        np.array(fit.errors),
        records,
        group,
        year,
        residuals,
        correlation,
        within / sd**2,
        explained,
    )


def _shared_years(
    panel: FarmPanel, records: Integers, group: Integers, names: Sequence[str], method: str
) -> tuple[Integers, Integers]:
    years, year = np.unique(panel.year[records], return_inverse=True)
    present = (
        np.bincount(year * len(names) + group[records], minlength=len(years) * len(names)).reshape(-1, len(names)) > 0
    )
    shared = present.sum(axis=1) == len(names)
    if len(years) >= FEWEST_YEARS and shared.sum() < FEWEST_YEARS:
        thinnest = int(present.sum(axis=0).argmin())
        raise InputError(
            f"Class {names[thinnest]} has farms with every regressor in {present[:, thinnest].sum()} year(s), and all "
            f"classes together in {shared.sum()}; the system needs {FEWEST_YEARS}. Pool classes."
        )
    if shared.sum() < FEWEST_YEARS:
        needed = FEWEST_YEARS + 1 + (method == "3sls")
        raise InputError(
            f"panel has too few years: {method} needs farms with {needed} in a row, and every regressor.", key="panel"
        )
    return records[shared[year]], (np.cumsum(shared) - 1)[year[shared[year]]]


def class_means(values: Floats, group: Integers, year: Integers) -> Floats:
    """A row a year and a column a class."""
    cell = year * (group.max() + 1) + group
    return (np.bincount(cell, values) / np.bincount(cell)).reshape(year.max() + 1, -1)


def paired_covariance(residuals: Floats, group: Integers, year: Integers) -> tuple[Floats, Floats]:
    """Equation 6, averaged over every way to pair a year's farms; and the same for two farms of one class."""
    means, squares = class_means(residuals, group, year), class_means(residuals**2, group, year)
    covariance = means.T @ means / len(means)
    np.fill_diagonal(covariance, squares.mean(axis=0))
    counts = np.bincount(year * means.shape[1] + group).reshape(means.shape)
    pairs = (counts * means**2 - squares) / np.maximum(counts - 1, 1)
    return covariance, ratio(pairs.sum(axis=0), (counts > 1).sum(axis=0).astype(float))
