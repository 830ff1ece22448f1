"""Land values as the systematic factor: a one-year change becomes a z-score."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox1p, inv_boxcox1p

from farmcap.checks import Bounds, Floats, require_choice
from farmcap.errors import InputError
from farmcap.simulation.engine.land_by_state import STATES

CHANGE = Bounds(-1, 1, strict=True, fraction=True)
METHODS = ("zscore", "boxcox")
FEWEST_CHANGES = 3
MOST_POWER = 10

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
PAPER_SERIES = tuple(VALUES)  # these have every year. The other states have a mean, an sd and their worst years
SERIES = (*PAPER_SERIES, *(state for state in STATES if state not in VALUES))
DEEPEST = -0.99  # a normal change has no end, but a value cannot fall by more than all of it
OWN = "own"  # the land series of an analyst who gives its scale
NONE = "none"  # the factor is some other driver


@dataclass(frozen=True)
class LandScale:
    """z = (((1 + change)^power - 1) / power - mean) / sd. A power of 1 is the plain z-score."""

    power: float
    mean: float
    sd: float

    @classmethod
    def of(cls, changes: Floats, method: str, key: str = "series") -> LandScale:
        """From a history of yearly changes, in which a missing one is NaN."""
        require_choice("land_method", method, METHODS)
        changes = changes[~np.isnan(changes)]
        if len(changes) < FEWEST_CHANGES or np.ptp(changes) <= 1e-9 * np.abs(changes).max():
            raise InputError(
                f"{key} gives {len(changes)} yearly figure(s); a z-score needs at least {FEWEST_CHANGES} that differ. "
                "A change needs the values of two years in a row.",
                key=key,
            )
        power = 1.0
        if method == "boxcox":
            from scipy.stats import boxcox

            # Rounded, so that every platform agrees.
            power = round(float(np.clip(boxcox(1 + changes)[1], -MOST_POWER, MOST_POWER)), 4)
        transformed = changes if power == 1 else boxcox1p(changes, power)
        return cls(power, float(transformed.mean()), float(transformed.std(ddof=1)))

    def factor(self, change: ArrayLike) -> Floats:
        x = np.asarray(change, dtype=float)
        return ((x if self.power == 1 else boxcox1p(x, self.power)) - self.mean) / self.sd

    def change(self, factor: ArrayLike) -> Floats:
        """The reverse of `factor`, from DEEPEST to a tenfold rise."""
        transformed = self.mean + self.sd * np.asarray(factor, dtype=float)
        transformed = np.clip(transformed, *boxcox1p([DEEPEST, 9], self.power))
        return transformed if self.power == 1 else np.clip(inv_boxcox1p(transformed, self.power), DEEPEST, 9)


def year_before(years: ArrayLike, values: ArrayLike) -> Floats:
    """For each of these rising years, the value a year earlier; NaN where that year is missing."""
    return np.append(np.nan, np.where(np.diff(years) == 1, np.asarray(values, dtype=float)[:-1], np.nan))


def yearly_changes(series: str) -> Floats:
    """Each year's change on the year before; NaN where that year is missing."""
    return np.array(VALUES[series]) / year_before(YEARS, VALUES[series]) - 1


def worst_years(series: str) -> dict[int, float]:
    """The worst three years running, each with its change.

    >>> worst_years("iowa")
    {1985: -0.2813, 1986: -0.1998, 1987: -0.0997}
    """
    state = STATES[series]
    years = range(state.worst_from, state.worst_from + len(state.worst))
    changes = yearly_changes(series)[np.isin(YEARS, years)].tolist() if series in VALUES else state.worst
    return dict(zip(years, changes, strict=True))


def known_changes(series: str) -> dict[int, float]:
    """Every year whose change farmcap has."""
    if series not in VALUES:
        return worst_years(series)
    return {year: c for year, c in zip(YEARS, yearly_changes(series).tolist(), strict=True) if not np.isnan(c)}


def place_name(series: str) -> str:
    return series.replace("_", " ").title()


@cache
def land_scale(series: str, method: str) -> LandScale:
    require_choice("land_series", series, SERIES)
    if series in VALUES:
        return LandScale.of(yearly_changes(series), method)
    if method != "zscore":
        raise InputError(
            f"land_method is {method}, which needs every year's value, and farmcap has those only for Minnesota and "
            f"Wisconsin. Use zscore, or paste {place_name(series)}'s series into the calibration workbook.",
            key="land_method",
        )
    return LandScale(1.0, STATES[series].mean, STATES[series].sd)


def land_factor(change: ArrayLike, series: str = "minnesota", method: str = "zscore") -> Floats:
    """The value of the factor X for a one-year change in land values.

    >>> round(float(land_factor(-0.15)), 3)
    -2.176
    """
    CHANGE.check("land_change", change)
    return land_scale(series, method).factor(change)
