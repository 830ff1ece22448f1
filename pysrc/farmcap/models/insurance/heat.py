"""Heat stress and milk (Deng 2005, chapter 4): the index, a cow's response to it, and a season's production."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import PROPORTION, Bounds, Floats, Integers, Mask, arrays
from farmcap.errors import InputError

FAHRENHEIT = Bounds(-80, 135)
FEWEST_DAYS, FEWEST_SEASONS = 20, 3


def heat_index(temperature_f: ArrayLike, humidity: ArrayLike) -> Floats:
    """The temperature-humidity index, equation 4.1.

    >>> round(float(heat_index(88, 0.6)), 9)
    81.4
    """
    temperature, humidity = arrays(temperature_f, humidity)
    FAHRENHEIT.check("temperature_f", temperature)
    PROPORTION.check("humidity", humidity)
    return temperature - 0.55 * (1 - humidity) * (temperature - 58)


@dataclass(frozen=True, eq=False)
class MilkResponse:
    """Pounds a cow, some days after the index: a constant, the index, its square, and the hot period's step.

    Without `residuals` of its own, the errors are normal. `season_sd` is that of an error which lasts all season.
    With `level`, days cooler than the curve's peak give the peak's milk. A yearly `trend` has been taken out, so
    that the constant is the trend's in the latest season. `latest` is that season's mean error.
    """

    coefficients: Floats
    sd: float
    r_squared: float
    errors: Floats | None = None
    residuals: Floats | None = None
    season_sd: float = 0.0
    level: bool = False
    trend: float = 0.0
    latest: float = 0.0

    def predict(self, index: Floats, hot: Mask) -> Floats:
        constant, linear, square, step = self.coefficients
        if self.level and square < 0:
            index = np.maximum(index, -linear / square / 2)
        return np.maximum(constant + linear * index + square * index**2 + step * hot, 0)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return rng.normal(0, self.sd, shape) if self.residuals is None else rng.choice(self.residuals, shape)


EQUATION_4_9 = MilkResponse(np.array([-157.0971, 7.0358, -0.0530, -5.3704]), 3.10, 0.8777)


def fit_milk(index: Floats, hot: Mask, milk: Floats, season: Integers) -> MilkResponse:
    """Least squares, on days already matched with the index of their lag. With one period only, its step is 0."""
    both = 0 < hot.sum() < len(hot)
    design = np.column_stack([np.ones(len(index)), index, index**2, hot][: 3 + both])
    if len(index) < FEWEST_DAYS or np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"milk has {len(index)} day(s) in the season that the farm's weather has too; a fit needs {FEWEST_DAYS}, "
            "with differing weather. Check the dates, or use the dissertation's equation.",
            key="milk",
        )
    count = design.shape[1]
    trending = np.column_stack([design, season - season.max()])
    if _trends(milk - design @ np.linalg.lstsq(trending, milk, rcond=None)[0][:count], season):
        design = trending
    inverse = np.linalg.pinv(design)
    slopes = inverse @ milk
    residuals = milk - design @ slopes
    sd = float(np.sqrt(residuals @ residuals / (len(milk) - len(slopes))))
    errors = np.append(sd * np.linalg.norm(inverse[:count], axis=1), [np.nan] * (not both))
    explained = 1 - residuals.var() / milk.var() if np.ptp(milk) else 0.0
    coefficients, trend = np.append(slopes[:count], [0.0] * (not both)), float(slopes[count:].sum())
    latest, split = float(residuals[season == season.max()].mean()), _split(residuals, season, bool(trend))
    return MilkResponse(coefficients, sd, float(explained), errors, *split, trend=trend, latest=latest)


def _trends(residuals: Floats, season: Integers) -> bool:
    """Whether the seasons' means rise or fall with the years, at the 5% level."""
    from scipy.stats import linregress

    years, group, counts = np.unique(season, return_inverse=True, return_counts=True)
    return len(years) > FEWEST_SEASONS and bool(linregress(years, np.bincount(group, residuals) / counts).pvalue < 0.05)


def _split(residuals: Floats, season: Integers, detrended: bool) -> tuple[Floats, float]:
    """The days' own residuals, and the sd of what a season's days share, by the analysis of variance."""
    _, group, counts = np.unique(season, return_inverse=True, return_counts=True)
    total, seasons = len(residuals), len(counts)
    if seasons < FEWEST_SEASONS or total < 2 * seasons:
        return residuals, 0.0
    means = np.bincount(group, residuals) / counts
    own = (residuals - means[group]) * np.sqrt(total / (total - seasons))
    between = counts @ means**2 / (seasons - 1 - detrended)
    shared = (between - own.var()) * (seasons - 1) / (total - counts @ counts / total)
    return own, float(np.sqrt(max(shared, 0)))


def simulate_seasons(response: MilkResponse, index: Floats, hot: Mask, repeats: int, seed: int) -> Floats:
    """Each year's pounds a cow (rows), under `repeats` draws of its days' residuals.

    A year's draws are centred, so that chance links none of them with its weather.
    """
    rng, (years, days) = np.random.default_rng(seed), index.shape
    noise = response.noise(rng, (years, repeats, days)).sum(axis=2)
    noise += days * rng.normal(0, response.season_sd, noise.shape)
    noise = (noise - noise.mean(axis=1, keepdims=True)) * np.sqrt(repeats / (repeats - 1))
    return response.predict(index, hot).sum(axis=1, keepdims=True) + noise


def heat_slope(production: Floats, index: Floats, threshold: float) -> float:
    """Pounds a cow for each point of the index above the threshold, summed over the days (equations 4.3 and 4.4)."""
    stress = np.maximum(index - threshold, 0).sum(axis=1)
    return float(np.cov(production, stress)[0, 1] / stress.var(ddof=1)) if np.ptp(stress) else np.nan
