"""A Gaussian kernel density (Deng, equation 4.7), and what an insurance layer on it is worth, in closed form."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from farmcap.checks import Floats


def quantile(values: Floats, weights: Floats, level: ArrayLike) -> Floats:
    """The least value that has at least this share of the weight at or below it."""
    order = np.argsort(values[weights > 0])
    shares = np.cumsum(weights[weights > 0][order]) / weights.sum()
    return values[weights > 0][order][np.minimum(np.searchsorted(shares, np.asarray(level) - 1e-12), len(order) - 1)]


def bandwidth(values: Floats, weights: Floats | None = None) -> float:
    """Silverman's rule, since the dissertation does not give its own: 0.9 min(sd, IQR / 1.34) n^(-1/5)."""
    if weights is None or np.ptp(weights) == 0:
        count, sd, spread = (
            float(len(values)),
            values.std(ddof=len(values) > 1),
            np.ptp(np.quantile(values, [0.25, 0.75])),
        )
    else:
        count, spread = weights.sum() ** 2 / (weights @ weights), np.ptp(quantile(values, weights, [0.25, 0.75]))
        sd = np.sqrt(np.average((values - np.average(values, weights=weights)) ** 2, weights=weights))
    return float(0.9 * min(sd, spread / 1.34 or sd) * count**-0.2)


def smoothed_excess(gap: Floats, width: Floats | float) -> Floats:
    """The mean of max(gap + width Z, 0). A width of 0 gives the plain excess."""
    z = np.clip(gap / np.maximum(width, 1e-150), -40, 40)
    return np.maximum(gap * ndtr(z) + width * np.exp(-z * z / 2) / math.sqrt(2 * math.pi), 0)


def layer(values: Floats, low: ArrayLike, high: ArrayLike, width: float) -> Floats:
    """The mean of x - low, held between 0 and high - low, under the density.

    >>> float(layer(np.array([70.0, 80.0, 100.0]), 75, 95, 0.0)) * 3
    25.0
    """
    excess = np.vectorize(lambda edge: smoothed_excess(values - edge, width).mean(), otypes=[float])
    return np.maximum(excess(low) - excess(high), 0)


def smoothed_quantile(values: Floats, weights: Floats, level: ArrayLike, width: float) -> Floats:
    from scipy.optimize import brentq

    def solve(share: float) -> float:
        ends = values.min() - 40 * width, values.max() + 40 * width
        return brentq(
            lambda x: np.average(ndtr((x - values) / width), weights=weights) - share, *ends, xtol=1e-10 * width
        )

    return np.vectorize(solve, otypes=[float])(level) if width > 0 else quantile(values, weights, level)
