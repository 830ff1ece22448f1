"""Joint default in a Gaussian copula, and a portfolio's mean and sd of loss (Yan and others, equations 7 to 9)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, owens_t

from farmcap.checks import NOT_NEGATIVE, PROPORTION, Floats, arrays, require
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import CORRELATION


def joint_pd(pd1: ArrayLike, pd2: ArrayLike, asset_correlation: ArrayLike) -> Floats:
    """The chance that both default: the bivariate normal, by Owen's T.

    >>> round(float(joint_pd(0.5, 0.5, 0.5)), 9)  # 1/4 + asin(0.5) / (2 pi)
    0.333333333
    """
    first, second, rho = arrays(pd1, pd2, asset_correlation)
    PROPORTION.check("pd1", first)
    PROPORTION.check("pd2", second)
    CORRELATION.check("asset_correlation", rho)
    h, k = (np.where(each == 0.5, 1e-100, ndtri(np.clip(each, 1e-300, 1 - 1e-16))) for each in (first, second))
    root = np.maximum(np.sqrt(1 - rho**2), 1e-100)
    both = (first + second - (h * k < 0)) / 2 - owens_t(h, (k / h - rho) / root) - owens_t(k, (h / k - rho) / root)
    least, most = np.maximum(first + second - 1, 0), np.minimum(first, second)
    return np.select([rho == 0, rho == 1, rho == -1], [first * second, most, least], np.clip(both, least, most))


def indicator_correlation(first: Floats, second: Floats, both: Floats) -> Floats:
    """Equation 7. It is NaN where a default is impossible or certain."""
    spread = np.sqrt(first * (1 - first) * second * (1 - second))
    return np.clip((both - first * second) / np.where(spread > 0, spread, np.nan), -1, 1)


def default_correlation(pd1: ArrayLike, pd2: ArrayLike, asset_correlation: ArrayLike) -> Floats:
    """The correlation of the two default events.

    >>> round(float(default_correlation(0.04, 0.1, 0.25)), 5)
    0.08328
    """
    first, second, rho = arrays(pd1, pd2, asset_correlation)
    both = joint_pd(first, second, rho)
    for key, pd in (("pd1", first), ("pd2", second)):
        require((pd >= 1e-10) & (pd < 1), key, pd, "a default that is impossible or certain has no correlation")
    return indicator_correlation(first, second, both)


def default_correlations(pd: Floats, assets: Floats) -> Floats:
    """The matrix for a borrower of each class. One whose default is impossible or certain has NaN."""
    return indicator_correlation(pd[:, None], pd, joint_pd(pd[:, None], pd, assets))


def require_possible(pd: Floats, correlations: Floats) -> None:
    """Two defaults cannot coincide more often than the rarer happens, nor less often than never."""
    spread = np.sqrt(pd * (1 - pd))
    both = np.outer(pd, pd) + correlations * np.outer(spread, spread)
    for i, j in np.argwhere(
        (both > np.minimum.outer(pd, pd) + 1e-9) | (both < (np.add.outer(pd, pd) - 1).clip(0) - 1e-9)
    )[:1]:
        raise InputError(
            f"correlation is {correlations[i, j]:g} for PDs of {pd[i]:g} and {pd[j]:g}, which defaults cannot have. If "
            'these are asset correlations, set kind to "asset".',
            key="correlation",
            code="#NUM!",
        )


def portfolio_moments(weights: Floats, pd: Floats, lgd: Floats, correlations: Floats) -> tuple[float, float]:
    """Expected loss and the sd of loss, as shares of the weights' total, from the default correlations."""
    NOT_NEGATIVE.check("weights", weights)
    if not weights.any():
        raise InputError("weights is 0 for every class, so there is no portfolio.", key="weights")
    lost = weights / weights.sum() * lgd
    spread = lost * np.sqrt(pd * (1 - pd))
    return float(lost @ pd), float(np.sqrt(max(spread @ np.nan_to_num(correlations) @ spread, 0)))
