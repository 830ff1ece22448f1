"""A portfolio's loss from its PD, LGD and correlation: Katchova and Barry's, Vasicek's and Basel's."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from farmcap.checks import CONFIDENCE, PROPORTION, Bounds, Floats, arrays
from farmcap.models.distributions.vasicek import stressed_pd

LOANS = Bounds(1, infinite=True)  # an effective number need not be whole
MATURITY = Bounds(0, 100, strict=True)
BASEL_PD_FLOOR = 0.0003


def unexpected_loss(
    pd: ArrayLike, lgd: ArrayLike, correlation: ArrayLike, loans: ArrayLike = np.inf, confidence: ArrayLike = 0.99
) -> Floats:
    """N^-1(confidence) sqrt(pd (1 - pd) (correlation + (1 - correlation) / loans)) lgd, equations 7, 9 and 10.

    >>> round(float(unexpected_loss(0.00785, 0.35458, 0.1005, 16049)), 5)
    0.02308
    """
    pd, lgd, correlation, loans, confidence = arrays(pd, lgd, correlation, loans, confidence)
    for key, values in (("pd", pd), ("lgd", lgd), ("correlation", correlation)):
        PROPORTION.check(key, values)
    LOANS.check("loans", loans)
    CONFIDENCE.check("confidence", confidence)
    Bounds(0.5, 1).check("confidence", confidence)
    return ndtri(confidence) * np.sqrt(pd * (1 - pd) * (correlation + (1 - correlation) / loans)) * lgd


def credit_var(
    pd: ArrayLike, lgd: ArrayLike, correlation: ArrayLike, loans: ArrayLike = np.inf, confidence: ArrayLike = 0.99
) -> Floats:
    """Expected plus unexpected loss, as a share of debt (equation 11)."""
    return unexpected_loss(pd, lgd, correlation, loans, confidence) + np.multiply(pd, lgd)


def vasicek_var(pd: ArrayLike, lgd: ArrayLike, correlation: ArrayLike, confidence: ArrayLike = 0.999) -> Floats:
    """The loss quantile of very many small loans, as a share of debt. It includes expected loss.

    >>> round(float(vasicek_var(0.00785, 0.35458, 0.1005, 0.99)), 4)
    0.0136
    """
    pd, lgd, correlation, confidence = arrays(pd, lgd, correlation, confidence)
    PROPORTION.check("lgd", lgd)
    CONFIDENCE.check("confidence", confidence)
    rate = stressed_pd(pd, correlation, np.clip(-ndtri(confidence), -20, 20))
    return lgd * np.where(correlation == 1, pd > 1 - confidence + 1e-12, rate)


def basel_risk_weight(pd: ArrayLike, lgd: ArrayLike, maturity: ArrayLike = 2.5) -> Floats:
    """The corporate IRB risk weight (CRE31), with PD at least 0.03% and maturity held to 1 to 5 years.

    >>> round(float(basel_risk_weight(0.01, 0.45)), 4)
    0.9232
    """
    pd, lgd, maturity = arrays(pd, lgd, maturity)
    PROPORTION.check("pd", pd)
    MATURITY.check("maturity", maturity)
    pd = np.maximum(pd, BASEL_PD_FLOOR)
    weight = np.expm1(-50 * pd) / np.expm1(-50)
    slope = (0.11852 - 0.05478 * np.log(pd)) ** 2
    capital = vasicek_var(pd, lgd, 0.12 * weight + 0.24 * (1 - weight), 0.999) - pd * lgd
    return 12.5 * capital * (1 + (np.clip(maturity, 1, 5) - 2.5) * slope) / (1 - 1.5 * slope)
