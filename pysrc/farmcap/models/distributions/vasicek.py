"""Closed forms of the one-factor Gaussian model of default."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from farmcap.checks import PROPORTION, Bounds, Floats, arrays

FACTOR = Bounds(-20, 20)
SENSITIVITY = Bounds(-1, 1, fraction=True)


def stressed_pd(pd: ArrayLike, correlation: ArrayLike, factor: ArrayLike, sensitivity: ArrayLike = 1.0) -> Floats:
    """N((N^-1(pd) - r factor) / sqrt(1 - r^2)), with r = sensitivity sqrt(correlation). A low factor is a bad year.

    >>> round(float(stressed_pd(0.01, 0.2, -3.0902)), 4)
    0.1455
    """
    pd, correlation, factor, sensitivity = arrays(pd, correlation, factor, sensitivity)
    PROPORTION.check("pd", pd)
    PROPORTION.check("correlation", correlation)
    FACTOR.check("factor", factor)
    SENSITIVITY.check("sensitivity", sensitivity)
    return conditional_pd(pd, sensitivity * np.sqrt(correlation), factor)


def conditional_pd(pd: Floats, loading: Floats | float, factor: Floats) -> Floats:
    """Unchecked, and each PD's quantile is taken once, however many factors there are."""
    return ndtr((ndtri(pd) - loading * factor) / np.maximum(np.sqrt(1 - loading**2), 1e-150))
