"""Capital reserves per loan, after Brester and Watts (2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, ndtr, ndtri

from farmcap.checks import (
    ANY,
    CONFIDENCE,
    NOT_NEGATIVE,
    POSITIVE,
    PROPORTION,
    Bounds,
    Floats,
    arrays,
    require,
    show,
)

LOANS = Bounds(1, whole=True, infinite=True)
SMALL_PORTFOLIO_DECAY = 0.65  # Appendix C: each further loan keeps this share of the beta's error


@dataclass(frozen=True)
class LoanLoss:
    """One loan's probability of default, and the mean and variance of its loss."""

    pd: Floats
    expected: Floats
    variance: Floats


def loan_loss(payoff: ArrayLike, mean: ArrayLike, sd: ArrayLike) -> LoanLoss:
    """The loss max(payoff - funds, 0) when funds are normal (equations 18 and 20).

    With z = (payoff - mean) / sd: EL = sd (f(z) + z F(z)) and VL = sd^2 F(z) + (payoff - mean) EL - EL^2.

    >>> round(float(loan_loss(0.5, 1, 0.25).expected), 8)
    0.00212268
    """
    payoff, mean, sd = arrays(payoff, mean, sd)
    NOT_NEGATIVE.check("payoff", payoff)
    POSITIVE.check("mean", mean)
    POSITIVE.check("sd", sd)
    z = (payoff - mean) / sd
    pd = ndtr(z)
    expected = np.maximum(sd * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) + z * pd), 0)
    variance = np.maximum(sd**2 * pd + (payoff - mean - expected) * expected, 0)
    return LoanLoss(pd, expected, variance)


def beta_var(
    expected_loss: ArrayLike,
    variance: ArrayLike,
    confidence: ArrayLike = 0.996,
    minimum: ArrayLike = 0.0,
    maximum: ArrayLike = 1.0,
) -> Floats:
    """The quantile of the beta on [minimum, maximum] with this mean and variance (Appendix C).

    >>> round(float(beta_var(0.5, 1 / 12, 0.9)), 6)  # the uniform distribution
    0.9
    """
    mean, variance, confidence, low, high = arrays(expected_loss, variance, confidence, minimum, maximum)
    ANY.check("minimum", low)
    ANY.check("maximum", high)
    require(high > low, "maximum", high, lambda i: f"it must be above the minimum, {show(low.flat[i])}")
    require(
        (mean >= low) & (mean <= high),
        "expected_loss",
        mean,
        lambda i: f"it must lie between the minimum, {show(low.flat[i])}, and maximum, {show(high.flat[i])}",
    )
    NOT_NEGATIVE.check("variance", variance)
    CONFIDENCE.check("confidence", confidence)
    widest = (mean - low) * (high - mean)
    require(
        (variance < widest) | (variance == 0),
        "variance",
        variance,
        lambda i: (
            f"a beta with this mean and range has a variance below {widest.flat[i]:,.6g}. "
            "Check that it is a variance and not a standard deviation"
        ),
    )
    width = high - low
    return low + width * _unit_beta_quantile((mean - low) / width, variance / width / width, confidence)


def capital_reserve(
    payoff: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    loans: ArrayLike = 1,
    correlation: ArrayLike | None = None,
    confidence: ArrayLike = 0.996,
) -> Floats:
    """The reserve per loan that covers losses with this confidence, in the units of `payoff`.

    One loan, or perfectly correlated ones, need exactly payoff - mean + z sd (equation 13). Otherwise
    the reserve is the quantile of a beta with mean EL and variance VL (1 + (n - 1) correlation) / n, plus
    0.65^(n - 1) of the beta's error on one loan (equation 26, Appendix C). `correlation` is that of the
    loans' losses, not of the borrowers' funds.

    >>> round(float(capital_reserve(0.5, 1, 0.25, loans=10, correlation=0.4)), 4)  # Table 1
    0.1017
    """
    given = np.nan if correlation is None else correlation
    payoff, mean, sd, loans, rho, confidence = arrays(payoff, mean, sd, loans, given, confidence)
    loss = loan_loss(payoff, mean, sd)
    LOANS.check("loans", loans)
    require((loans == 1) | ~np.isnan(rho), "correlation", rho, f"with more than one loan, give {PROPORTION}")
    rho = np.where(np.isnan(rho), 1.0, rho)
    PROPORTION.check("correlation", rho)
    CONFIDENCE.check("confidence", confidence)

    single = np.maximum(payoff - mean + ndtri(confidence) * sd, 0)
    pooled = (loans > 1) & (rho < 1)
    # The paper's beta lives on [0, 1] in units of mean funds.
    expected = np.where(pooled, loss.expected / mean, 0)
    variance = np.where(pooled, loss.variance / mean / mean, 0)
    unfit = "losses that large against the mean funds have no beta approximation. Check the units"
    require(expected < 1, "payoff", payoff, unfit)
    require((variance < expected * (1 - expected)) | (variance == 0), "sd", sd, unfit)

    error = single - mean * _unit_beta_quantile(expected, variance, confidence)
    portfolio = mean * _unit_beta_quantile(expected, variance * (rho + (1 - rho) / loans), confidence)
    return np.where(pooled, np.maximum(portfolio + error * SMALL_PORTFOLIO_DECAY ** (loans - 1), 0), single)


def _unit_beta_quantile(mean: Floats, variance: Floats, confidence: Floats) -> Floats:
    """The moment-matched quantile on [0, 1]. Without variance, it is the mean."""
    with np.errstate(all="ignore"):
        concentration = mean * (1 - mean) / variance - 1
        alpha, beta = mean * concentration, (1 - mean) * concentration
        # A narrow beta is normal but for its skew, and too narrow for betaincinv's iteration.
        narrow = np.minimum(alpha, beta) > 1e7
        z = ndtri(confidence)
        skewed = mean + z * np.sqrt(variance) + (z * z - 1) * (1 - 2 * mean) / (3 * concentration)
        solved = (variance > 0) & (alpha > 1e-100) & ~narrow
        exact = betaincinv(np.where(solved, alpha, 1), np.where(solved, beta, 1), confidence)
    return np.select([variance == 0, solved, narrow], [mean, np.where(exact < 1e-300, 0, exact), skewed], 0.0)
