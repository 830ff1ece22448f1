"""Farm revenue correlations from county prices and yields (Brester and Watts, Appendix D)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Bounds, Floats, Integers, arrays, require, require_choice
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import CORRELATION

TRENDS = ("trend", "lag", "none")
VARIATION = Bounds(0, 5, fraction=True)
FEWEST_YEARS = 5


def revenue_correlation(
    price_cv1: ArrayLike,
    yield_cv1: ArrayLike,
    price_cv2: ArrayLike,
    yield_cv2: ArrayLike,
    price_corr: ArrayLike,
    yield_corr: ArrayLike,
    farm_cv1: ArrayLike | None = None,
    farm_cv2: ArrayLike | None = None,
) -> Floats:
    """Equation D.24. A farm's deviation from its county's yield has the county's CV unless another is given.

    >>> round(float(revenue_correlation(0.44, 0.17, 0.44, 0.17, 1, 1)), 3)
    0.869
    """
    farms = (np.nan if each is None else each for each in (farm_cv1, farm_cv2))
    p1, y1, p2, y2, prices, yields, f1, f2 = arrays(
        price_cv1, yield_cv1, price_cv2, yield_cv2, price_corr, yield_corr, *farms
    )
    variances = []
    for side, price, county, farm in (("1", p1, y1, f1), ("2", p2, y2, f2)):
        own = np.where(np.isnan(farm), county, farm)
        for name, values in (("price_cv", price), ("yield_cv", county), ("farm_cv", own)):
            VARIATION.check(name + side, values)
        variances.append(price**2 + (1 + price**2) * (county**2 + own**2))
        require(variances[-1] > 0, "price_cv" + side, price, "a revenue that never varies has no correlation")
    CORRELATION.check("price_corr", prices)
    CORRELATION.check("yield_corr", yields)
    by_price, by_yield = prices * p1 * p2, yields * y1 * y2
    return (by_price + by_yield + by_price * by_yield) / np.sqrt(variances[0] * variances[1])


@dataclass(frozen=True, eq=False)
class Detrended:
    """`residual` is NaN where a year has no value, or with a lag none before it.

    `forecast` is for the year after the last, and `error` is the regression's standard error.
    """

    residual: Floats
    forecast: float
    error: float

    @property
    def values(self) -> Floats:
        """The history at the forecast year's level."""
        return self.residual + self.forecast

    @property
    def variation(self) -> float:
        return self.error / self.forecast


def detrend(years: ArrayLike, values: ArrayLike, method: str = "trend", key: str = "values") -> Detrended:
    """Regress on a linear trend; with "lag", on the year before too; with "none", on a constant.

    >>> round(detrend([2001, 2002, 2003, 2005, 2006], [1, 2, 3, 5, 6]).forecast, 9)
    7.0
    """
    require_choice("method", method, TRENDS)
    when, value = np.asarray(years, dtype=np.int64), np.asarray(values, dtype=float)
    if len(np.unique(when)) < len(when):
        raise InputError("years has a year twice; give each once.", key="years")
    known = ~np.isnan(value)
    last = int(when[known].max(initial=0))
    wanted = np.append(when, last + 1)
    columns = [np.ones(len(wanted)), wanted - last, _at(wanted - 1, when, value)][
        : {"none": 1, "trend": 2, "lag": 3}[method]
    ]
    design = np.column_stack(columns)
    used = known & ~np.isnan(design[:-1]).any(axis=1)
    if used.sum() < FEWEST_YEARS:
        pairs = " that follow another" * (method == "lag")
        raise InputError(f"{key} has {used.sum()} year(s){pairs}; detrending needs {FEWEST_YEARS}.", key=key)
    slopes, _, rank, _ = np.linalg.lstsq(design[:-1][used], value[used], rcond=None)
    fitted = design @ slopes
    residual = value - fitted[:-1]
    residual[np.abs(residual) < 1e-12 * np.abs(value[used]).max()] = 0
    return Detrended(residual, float(fitted[-1]), float(np.sqrt((residual[used] ** 2).sum() / (used.sum() - rank))))


def _at(wanted: Integers, years: Integers, values: Floats) -> Floats:
    order = np.argsort(years)
    place = order[np.minimum(np.searchsorted(years, wanted, sorter=order), len(years) - 1)]
    return np.where(years[place] == wanted, values[place], np.nan)


def deflated(years: Integers, prices: Floats, deflator: Floats) -> Floats:
    """In the money of the latest year that has a deflator."""
    known = ~np.isnan(deflator)
    return prices / deflator * deflator[known][np.argmax(years[known])] if known.any() else prices * np.nan


def shared_correlations(series: Floats) -> tuple[Floats, Integers]:
    """Between columns, over the years that each pair shares, and how many those are.

    It is 0 for a column that never varies, and NaN for a pair with too few years.
    """
    known, filled = (~np.isnan(series)).astype(float), np.nan_to_num(series)
    count, sums = known.T @ known, filled.T @ known
    with np.errstate(all="ignore"):
        spread = np.maximum((filled**2).T @ known - sums**2 / count, 0)
        matrix = (filled.T @ filled - sums * sums.T / count) / np.sqrt(spread * spread.T)
    matrix = np.where(spread * spread.T > 0, np.clip(matrix, -1, 1), 0)
    np.fill_diagonal(matrix, 1)
    return np.where(count >= FEWEST_YEARS, matrix, np.nan), count.astype(np.int64)
