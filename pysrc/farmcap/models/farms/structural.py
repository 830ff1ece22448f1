"""Merton's structural model of default, as Katchova and Barry (2005) apply it to farms."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from farmcap.checks import NOT_NEGATIVE, POSITIVE, PROPORTION, Bounds, Floats, arrays, require

# Wide enough for any farm, and narrow enough to catch 20 typed for 20%, or a figure in dollars.
VOLATILITY = Bounds(0, 5, strict=True, fraction=True)
DRIFT = Bounds(-1, 1, fraction=True)


def distance_to_default(
    assets: ArrayLike,
    debt: ArrayLike,
    volatility: ArrayLike,
    drift: ArrayLike = 0.0,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """(ln(assets / debt) + (drift - volatility^2 / 2) t) / (volatility sqrt(t)), equation 4.

    A farm without debt is infinitely far from default.

    >>> round(float(distance_to_default(100, 50, 0.2)), 4)
    3.3657
    """
    assets, debt, volatility, drift, horizon = arrays(assets, debt, volatility, drift, horizon)
    NOT_NEGATIVE.check("assets", assets)
    NOT_NEGATIVE.check("debt", debt)
    VOLATILITY.check("volatility", volatility)
    DRIFT.check("drift", drift)
    POSITIVE.check("horizon", horizon)
    with np.errstate(all="ignore"):
        cushion = np.log(assets / debt) + (drift - volatility**2 / 2) * horizon
        return np.where(debt == 0, np.inf, cushion / (volatility * np.sqrt(horizon)))


def merton_pd(
    assets: ArrayLike,
    debt: ArrayLike,
    volatility: ArrayLike,
    drift: ArrayLike = 0.0,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """The probability that lognormal assets end below the debt: N(-distance to default), equation 3.

    >>> round(float(merton_pd(100, 50, 0.2)), 6)
    0.000382
    """
    return ndtr(-distance_to_default(assets, debt, volatility, drift, horizon))


def dollar_distance(assets: ArrayLike, debt: ArrayLike, asset_sd: ArrayLike) -> Floats:
    """(assets - debt) / asset_sd, equation 16, where the sd is in dollars. No debt is infinitely far."""
    assets, debt, asset_sd = arrays(assets, debt, asset_sd)
    NOT_NEGATIVE.check("assets", assets)
    NOT_NEGATIVE.check("debt", debt)
    POSITIVE.check("asset_sd", asset_sd)
    cure = "it is in the units of assets. For a volatility, multiply it by the assets"
    require((asset_sd >= 1) | (asset_sd > 0.002 * assets), "asset_sd", asset_sd, cure)
    return np.where(debt == 0, np.inf, (assets - debt) / asset_sd)


def kmv_pd(assets: ArrayLike, debt: ArrayLike, asset_sd: ArrayLike) -> Floats:
    """The probability that normal assets end below the debt.

    >>> round(float(kmv_pd(100, 60, 20)), 5)
    0.02275
    """
    return ndtr(-dollar_distance(assets, debt, asset_sd))


def farm_lgd(assets: ArrayLike, debt: ArrayLike, recovery_cost: ArrayLike = 0.1) -> Floats:
    """The share of debt that the assets, less the cost of recovering them, do not repay (equation 5)."""
    assets, debt, recovery_cost = arrays(assets, debt, recovery_cost)
    NOT_NEGATIVE.check("assets", assets)
    NOT_NEGATIVE.check("debt", debt)
    PROPORTION.check("recovery_cost", recovery_cost)
    return np.maximum(debt - (1 - recovery_cost) * assets, 0) / np.where(debt > 0, debt, 1)
