"""From a borrower's standard normal LGD risk to its LGD (equation 15 and its alternatives)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv, inv_boxcox, ndtr, ndtri

from farmcap.checks import Floats
from farmcap.simulation.engine.parameters import Parameters

TABLE_ERROR = 1e-6  # the largest interpolation error aimed for, as a share of the LGD's range
_REACH = 8.0  # the table covers risks within this many standard deviations; the rest are solved exactly
_MOST_STEPS = 2**16


def lgd_of(risk: Floats, model: Parameters) -> Floats:
    """The LGD at each LGD risk l. It never falls as l rises."""
    if model.lgd_distribution == "fixed":
        return np.full_like(risk, model.lgd_mean)
    if model.lgd_distribution == "beta":
        unit = beta_table(model.lgd_alpha, model.lgd_beta).read(risk)
        return model.lgd_min + (model.lgd_max - model.lgd_min) * unit
    return transformed_normal(model.lgd_mean, risk, model)


def transformed_normal(mean: Floats | float, risk: Floats, model: Parameters) -> Floats:
    """A normal or Box-Cox LGD whose transform has this mean."""
    lgd = mean + model.lgd_sd * risk
    if model.lgd_distribution == "boxcox":
        # Past the end of the transform's range, the LGD stays at its limit there.
        inside = 1 + model.lgd_lambda * lgd > 0
        edge = -model.lgd_shift if model.lgd_lambda > 0 else np.inf
        lgd = np.where(inside, inv_boxcox(lgd, model.lgd_lambda) - model.lgd_shift, edge)
    return np.clip(lgd, model.lgd_min, model.lgd_max)


def mean_lgd(model: Parameters) -> float:
    """The mean of the LGD distribution itself, over good years and bad, after any clipping."""
    if model.secured:  # with land unchanged
        return model.lgd_mean
    if model.lgd_distribution == "beta":
        share = model.lgd_alpha / (model.lgd_alpha + model.lgd_beta)
        return model.lgd_min + (model.lgd_max - model.lgd_min) * share
    return float(lgd_of(ndtri((np.arange(20_000) + 0.5) / 20_000), model).mean())


@dataclass(frozen=True)
class BetaTable:
    """The beta quantile of N(l) on an even grid of l, for linear interpolation."""

    alpha: float
    beta: float
    values: Floats
    slopes: Floats

    def read(self, risk: Floats) -> Floats:
        steps = len(self.slopes)
        position = (risk + _REACH) * (steps / (2 * _REACH))
        step = np.clip(position, 0, steps - 1).astype(np.intp)
        unit = self.values[step] + self.slopes[step] * (position - step)
        exact = np.abs(risk) > _REACH
        exact |= np.isnan(unit)
        if exact.any():
            unit[exact] = beta_quantile(risk[exact], self.alpha, self.beta)
        return unit


@lru_cache(maxsize=32)
def beta_table(alpha: float, beta: float) -> BetaTable:
    """Halve the step until every midpoint is within TABLE_ERROR.

    The midpoints measured become nodes too. A step that is still too curved at the finest grid gets a
    slope of NaN, and is solved exactly.
    """
    values = beta_quantile(np.linspace(-_REACH, _REACH, 1025), alpha, beta)
    while True:
        steps = len(values) - 1
        middle = beta_quantile(np.linspace(-_REACH, _REACH, 2 * steps + 1)[1::2], alpha, beta)
        curved = np.abs(middle - (values[1:] + values[:-1]) / 2) > 2 * TABLE_ERROR  # halving quarters it
        values = np.insert(values, np.arange(1, steps + 1), middle)
        if not curved.any() or 2 * steps >= _MOST_STEPS:
            return BetaTable(alpha, beta, values, np.where(np.repeat(curved, 2), np.nan, np.diff(values)))


def beta_quantile(risk: Floats, alpha: Floats | float, beta: Floats | float) -> Floats:
    """Each half is solved from its own tail, where the probability keeps its digits."""
    upper = risk > 0
    tail = betaincinv(np.where(upper, beta, alpha), np.where(upper, alpha, beta), ndtr(-np.abs(risk)))
    return np.where(upper, 1 - tail, tail)
