"""Merton's structural model of default, as Katchova and Barry (2005) apply it to farms."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from farmcap.checks import NOT_NEGATIVE, POSITIVE, Bounds, Floats, arrays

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
