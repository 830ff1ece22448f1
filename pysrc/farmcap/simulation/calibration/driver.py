"""The driver of the cycle as the factor X, and the regression of a systematic risk on it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, ndtri, stdtrit

from farmcap.checks import Floats, Integers, require, require_choice
from farmcap.errors import InputError
from farmcap.simulation.calibration.estimate import UPPER, Estimate, YearlyRisk
from farmcap.simulation.calibration.persistence import freedom_of, of_residuals, year_correlations
from farmcap.simulation.engine.land import LandScale, year_before

KINDS = ("change", "difference", "level")
FEWEST_SHARED_YEARS = 4
_LEVELS = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True, eq=False)
class Driver:
    """The years that have a figure, the figure, and its z-score among them all. A low factor is a bad year."""

    years: Integers
    figure: Floats
    factor: Floats
    scale: LandScale

    @classmethod
    def of(
        cls,
        years: ArrayLike,
        values: ArrayLike,
        kind: str = "change",
        method: str = "zscore",
        high_is_bad: bool = False,
    ) -> Driver:
        """The figure is the value's change on the year before, its difference, or the value. Gaps are not bridged."""
        require_choice("driver_kind", kind, KINDS)
        order = np.argsort(years)
        when, value = np.asarray(years, dtype=np.int64)[order], np.asarray(values, dtype=float)[order]
        require(np.diff(when, prepend=-1) > 0, "years", when.astype(float), "give each year once")
        if kind == "change":
            require(value > 0, "driver", value, "a change needs values above 0. If these are changes, choose level")
        elif method == "boxcox":
            raise InputError("driver_method is boxcox, which is only for changes. Use zscore.", key="driver_method")
        before = year_before(when, value)
        figure = value / before - 1 if kind == "change" else value - before if kind == "difference" else value
        scale, known = LandScale.of(figure, method, "driver"), ~np.isnan(figure)
        return cls(when[known], figure[known], scale.factor(figure[known]) * (-1 if high_is_bad else 1), scale)


@dataclass(frozen=True)
class Sensitivity:
    """A regression of P or L on X (equations 1 and 2). `beta` is `slope`, held within -1 and 1 as the model needs.

    `slope_se` is the regression's. The risk's own scale is estimated too, and `se` and the interval allow for that.
    """

    beta: Estimate
    se: float
    slope: float
    slope_se: float
    intercept: float
    r_squared: float
    residual_variance: float  # of the risk itself, without the noise in its yearly estimates
    driver_sd: float  # in these years
    years: int
    freedom: float | None = None  # the residuals' degrees of freedom, where persistence leaves fewer than years - 2

    @property
    def extrapolates(self) -> bool:
        """Whether the line is known well enough to be taken beyond its years."""
        reach = stdtrit(self.freedom or self.years - 2, UPPER) * self.slope_se
        return self.driver_sd >= 0.35 and abs(self.slope) > reach


def regress(yearly: YearlyRisk, driver: Driver, persistence: float = 0.0) -> Sensitivity | None:
    """Least squares, with each year weighted by its reliability. `None` if too few years are in both.

    The errors allow for residuals that persist, as the risk itself does.
    """
    shared, own, other = np.intersect1d(yearly.years, driver.years, return_indices=True)
    x, y, weight = driver.factor[other], yearly.unshrunk[own], yearly.reliability[own]
    if len(shared) < FEWEST_SHARED_YEARS or np.ptp(x) < 1e-9:
        return None
    x_mean, y_mean = (float(np.average(each, weights=weight)) for each in (x, y))
    spread, total = float(weight @ (x - x_mean) ** 2), float(weight @ (y - y_mean) ** 2)
    slope = float(weight @ ((x - x_mean) * y)) / spread
    residual = max(total - slope**2 * spread, 0)
    expected, freedom, inflation = len(shared) - 2.0, None, 1.0
    scale_years = float(yearly.reliability @ yearly.reliability)
    if persistence:
        basis = np.sqrt(weight)[:, None] * np.column_stack([np.ones(len(x)), x - x_mean])
        basis, correlations = basis / np.linalg.norm(basis, axis=0), year_correlations(shared, weight, persistence)
        left, inflation = of_residuals(correlations, basis), float(basis[:, 1] @ correlations @ basis[:, 1])
        expected, freedom = float(np.trace(left)), freedom_of(left)
        scale_years *= freedom / (len(shared) - 2)
    slope_se = math.sqrt(inflation * residual / expected / spread)
    se = math.sqrt(slope_se**2 + slope**2 / (2 * scale_years))

    def own_variance(times: Floats | float) -> Floats:
        return np.maximum(times * residual * len(shared) / expected - (1 - weight).sum(), 0) / weight.sum()

    beta = Estimate(*np.clip(slope + stdtrit(len(shared) - 2, UPPER) * se * np.array([0, -1, 1]), -1, 1).tolist())
    if freedom:  # equally likely slopes and residual variances (generalized pivots), and the sensitivity of each pair
        times = freedom / chdtri(freedom, _LEVELS[:, None])
        slopes = slope + slope_se * np.sqrt(times) * ndtri(_LEVELS)
        betas = slopes / np.sqrt(slopes**2 + own_variance(times) + 1e-300)
        beta = Estimate.around(beta.value, *np.quantile(betas, [1 - UPPER, UPPER]).tolist())
    explained = 1 - residual / total if total else 0.0
    line = slope, slope_se, y_mean - slope * x_mean, explained, float(own_variance(1))
    return Sensitivity(beta, se, *line, float(x.std()), len(shared), freedom)
