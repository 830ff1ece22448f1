"""County and farm yields at one year's level, and what yield insurance pays on them (Deng 2005, chapter 5)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import NOT_NEGATIVE, POSITIVE, PROPORTION, Bounds, Floats, Integers, arrays, require, require_choice
from farmcap.models.distributions import kernel_density

YIELD_TRENDS = ("loglinear", "linear", "none")
AREA_COVERAGE = Bounds(0, 3, strict=True, fraction=True)
SCALE = Bounds(0, 10, fraction=True)


def mpci_indemnity(farm_yield: ArrayLike, aph: ArrayLike, coverage: ArrayLike) -> Floats:
    """The farm's shortfall against its guarantee, in units of yield (equation 5.1)."""
    harvest, aph, coverage = arrays(farm_yield, aph, coverage)
    NOT_NEGATIVE.check("farm_yield", harvest)
    NOT_NEGATIVE.check("aph", aph)
    PROPORTION.check("coverage", coverage)
    return np.maximum(aph * coverage - harvest, 0)


def grp_indemnity(county_yield: ArrayLike, forecast: ArrayLike, coverage: ArrayLike, scale: ArrayLike) -> Floats:
    """The county's shortfall as a share of its trigger, times the liability, in units of yield (equation 5.4).

    >>> round(float(grp_indemnity(45, 100, 0.9, 1.5)), 9)
    75.0
    """
    harvest, forecast, coverage, scale = arrays(county_yield, forecast, coverage, scale)
    NOT_NEGATIVE.check("county_yield", harvest)
    POSITIVE.check("forecast", forecast)
    AREA_COVERAGE.check("coverage", coverage)
    SCALE.check("scale", scale)
    return np.maximum(1 - harvest / (forecast * coverage), 0) * forecast * scale


def shortfall_rate(yields: Floats, trigger: Floats, width: Floats | float) -> Floats:
    """Each yield's shortfall as a share of the trigger, smoothed by a kernel of this width.

    Its mean is either product's fair premium rate (equations 5.3 and 5.6). No yield counts as less than 0.
    """
    return (
        kernel_density.smoothed_excess(trigger - yields, width) - kernel_density.smoothed_excess(-yields, width)
    ) / trigger


def group_mean(group: Integers, values: ArrayLike, weights: ArrayLike = 1.0, size: int = 0) -> Floats:
    """For each group, of at least `size`; NaN for one with no weight."""
    weight = np.broadcast_to(np.asarray(weights, dtype=float), group.shape)
    total = np.bincount(group, weight, size)
    return np.bincount(group, weight * np.asarray(values, dtype=float), size) / np.where(total > 0, total, np.nan)


@dataclass(frozen=True, eq=False)
class CountyYields:
    """By record: its county, from 0; its year; its yield at the last year's level; and the factor that put it there."""

    county: Integers
    year: Integers
    detrended: Floats
    factor: Floats
    forecast: Floats  # by county, as are the rest
    growth: Floats  # the trend's last yearly rise, as a share of the forecast
    width: Floats  # the kernel's
    logs: bool = True  # whether the trend is log-linear

    @classmethod
    def of(cls, county: Integers, year: Integers, harvest: Floats, trend: str = "loglinear") -> CountyYields:
        """The dissertation's equations 6 and 7. A failed crop has no logarithm, so it does not shape a log trend.

        The forecast is the trend at the last year of any county. A log trend runs through the yields' geometric
        mean, so the detrended yields average a little above it.
        """
        require_choice("trend", trend, YIELD_TRENDS)
        logs, time = trend == "loglinear", (year - year.max()).astype(float)
        counted = (harvest > 0) | (not logs)
        value = np.log(np.where(counted, harvest, 1)) if logs else harvest
        centred = time - group_mean(county, time, counted)[county]
        spread = np.maximum(group_mean(county, centred**2, counted), 1e-300)
        slope = group_mean(county, centred * value, counted) / spread * (trend != "none")
        last = group_mean(county, value - slope[county] * time, counted)
        fitted, forecast = (np.exp(each) if logs else each for each in (last[county] + slope[county] * time, last))
        require(np.minimum(fitted, forecast[county]) > 0, "A trend", fitted, "use loglinear, or a later first_year")
        factor = forecast[county] / fitted
        parts = np.split((harvest * factor)[np.argsort(county, kind="stable")], np.cumsum(np.bincount(county))[:-1])
        widths = np.array([kernel_density.bandwidth(each) for each in parts])
        growth = np.expm1(slope) if logs else slope / forecast
        return cls(county, year, harvest * factor, factor, forecast, growth, widths, logs)

    def filled(self, county: Integers, year: Integers) -> CountyYields:
        """With those of these counties' years that others have, as far from trend as the others were on average."""
        years, when = np.unique(self.year, return_inverse=True)
        first = np.full(len(self.forecast), years[-1])
        np.minimum.at(first, self.county, self.year)
        lacking = (self.find(county, year) < 0) & np.isin(year, years) & (year > first[county])
        county, year = np.unique([county[lacking], year[lacking]], axis=1)
        usual = group_mean(when, self.detrended / self.forecast[self.county])[np.searchsorted(years, year)]
        growth, back = self.growth[county], years[-1] - year
        return replace(
            self,
            county=np.append(self.county, county),
            year=np.append(self.year, year),
            detrended=np.append(self.detrended, usual * self.forecast[county]),
            factor=np.append(self.factor, (1 + growth) ** back if self.logs else 1 / (1 - growth * back)),
        )

    def kernel_rate(self, coverage: float) -> Floats:
        """Each county's break-even premium rate for area cover (equation 13a)."""
        trigger = coverage * self.forecast[self.county]
        return group_mean(self.county, shortfall_rate(self.detrended, trigger, self.width[self.county]))

    def find(self, county: Integers, year: Integers) -> Integers:
        """The record of each county and year, or -1."""
        own, wanted = (who * 10_000 + when for who, when in ((self.county, self.year), (county, year)))
        order = np.argsort(own)
        found = order[np.minimum(np.searchsorted(own, wanted, sorter=order), len(own) - 1)]
        return np.where(own[found] == wanted, found, -1)
