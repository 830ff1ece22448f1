"""Land values as the systematic factor: a one-year change becomes a z-score."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox1p

from farmcap.checks import Bounds, Floats, require_choice

CHANGE = Bounds(-1, 1, strict=True, fraction=True)
METHODS = ("zscore", "boxcox")

# USDA value of farm land and buildings, dollars an acre, as in Appendix A. It lacks 1978 to 1980.
YEARS = (*range(1950, 1978), *range(1981, 2009))
# fmt: off
VALUES = {
    "minnesota": (
        84, 98, 107, 109, 104, 109, 119, 129, 143, 152, 155, 150, 156, 158,
        162, 167, 176, 188, 201, 216, 226, 231, 241, 269, 338, 429, 529, 672,
        1281, 1272, 1165, 1131, 898, 694, 587, 700, 747, 810, 881, 884, 910, 914,
        950, 1030, 1090, 1160, 1240, 1320, 1400, 1500, 1600, 1790, 2060, 2340, 2700, 2970,
    ),
    "wisconsin": (
        89, 99, 105, 107, 101, 101, 107, 116, 122, 131, 133, 137, 144, 143,
        150, 155, 165, 182, 193, 213, 232, 255, 274, 328, 389, 434, 496, 598,
        1152, 1144, 1113, 1104, 944, 836, 777, 826, 845, 801, 849, 865, 925, 968,
        1040, 1130, 1170, 1240, 1450, 1700, 1950, 2150, 2300, 2470, 2790, 3100, 3640, 3850,
    ),
}
# fmt: on
SERIES = tuple(VALUES)


@dataclass(frozen=True)
class LandScale:
    """z = (((1 + change)^power - 1) / power - mean) / sd. A power of 1 is the plain z-score."""

    power: float
    mean: float
    sd: float


def yearly_changes(series: str) -> Floats:
    """Each year's change on the year before; NaN where that year is missing."""
    values = np.array(VALUES[series], dtype=float)
    return np.append(np.nan, np.where(np.diff(YEARS) == 1, values[1:] / values[:-1] - 1, np.nan))


@cache
def land_scale(series: str, method: str) -> LandScale:
    require_choice("land_series", series, SERIES)
    require_choice("land_method", method, METHODS)
    changes = yearly_changes(series)
    changes = changes[~np.isnan(changes)]
    power = 1.0
    if method == "boxcox":
        from scipy.stats import boxcox

        power = round(float(boxcox(1 + changes)[1]), 4)  # rounded, so that every platform agrees
    transformed = boxcox1p(changes, power)
    return LandScale(power, float(transformed.mean()), float(transformed.std(ddof=1)))


def land_factor(change: ArrayLike, series: str = "minnesota", method: str = "zscore") -> Floats:
    """The value of the factor X for a one-year change in land values.

    >>> round(float(land_factor(-0.15)), 3)
    -2.176
    """
    CHANGE.check("land_change", change)
    scale = land_scale(series, method)
    return (boxcox1p(np.asarray(change, dtype=float), scale.power) - scale.mean) / scale.sd
