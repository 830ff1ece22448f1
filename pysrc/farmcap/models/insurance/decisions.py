"""Ways to value a risky revenue (Deng 2005, chapter 3), and what a lender stands to lose on it.

The outcomes run along the last axis, so a row for each of many farms is valued at once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import ANY, CONFIDENCE, Floats, require_choice, show
from farmcap.errors import InputError
from farmcap.models.distributions import kernel_density

UTILITIES = ("cara", "crra")
VAR_METHODS = ("empirical", "kernel")


def _lottery(outcomes: ArrayLike, probabilities: ArrayLike | None) -> tuple[Floats, Floats]:
    """An outcome with no chance takes the place of the best, where it can do no harm."""
    values = np.asarray(outcomes, dtype=float)
    chances = np.broadcast_to(np.asarray(1.0 if probabilities is None else probabilities, dtype=float), values.shape)
    best = np.where(chances > 0, values, -np.inf).max(axis=-1, keepdims=True)
    return np.where(chances > 0, values, best), chances / chances.sum(axis=-1, keepdims=True)


def mean_variance(outcomes: ArrayLike, aversion: ArrayLike, probabilities: ArrayLike | None = None) -> Floats:
    """The mean less `aversion` times the variance (equation 3.5). Equation 4.10 has half its k here.

    >>> round(float(mean_variance([-6, 10], 0.1)), 9)
    -4.4
    """
    values, chances = _lottery(outcomes, probabilities)
    mean = (values * chances).sum(axis=-1, keepdims=True)
    return mean[..., 0] - np.asarray(aversion) * ((values - mean) ** 2 * chances).sum(axis=-1)


def _exponential(values: Floats, chances: Floats, aversion: Floats) -> Floats:
    """-log E exp(-a x) / a, measured from the outcome that matters most, so that nothing overflows."""
    origin = np.where(aversion > 0, values.min(axis=-1), values.max(axis=-1))
    with np.errstate(all="ignore"):
        power = -aversion[..., None] * (values - origin[..., None])
        small = (chances * np.expm1(power)).sum(axis=-1)
        log = np.where(small > -0.5, np.log1p(small), np.log((chances * np.exp(power)).sum(axis=-1)))
        return np.where(np.abs(aversion) < 1e-200, (values * chances).sum(axis=-1), origin - log / aversion)


def certainty_equivalent(
    outcomes: ArrayLike, utility: str, aversion: ArrayLike, probabilities: ArrayLike | None = None
) -> Floats:
    """The sure amount that is worth as much, under constant absolute or relative risk aversion (3.9, 3.13, 3.14).

    >>> round(float(certainty_equivalent([1, 9], "crra", 0.5, [0.2, 0.8])), 9)
    6.76
    """
    require_choice("utility", utility, UTILITIES)
    values, chances = _lottery(outcomes, probabilities)
    level = np.asarray(aversion, dtype=float)
    ANY.check("aversion", level)
    if utility == "cara":
        return _exponential(values, chances, level)
    if (values < 0).any() or not values.any(axis=-1).all():
        raise InputError(
            f"outcomes has {show(values.min())}; crra needs amounts above 0. Add the starting wealth to each, or use "
            "cara.",
            key="outcomes",
            code="#NUM!",
        )
    # Relative aversion r is absolute aversion r - 1 to the logarithm. From r = 1 up, any chance of 0 is worth 0.
    with np.errstate(divide="ignore"):
        logs = np.log(values)
    return np.where((level >= 1) & (values.min(axis=-1) == 0), 0, np.exp(_exponential(logs, chances, level - 1)))


def risk_aversion(
    outcomes: ArrayLike, utility: str, premium: ArrayLike, probabilities: ArrayLike | None = None
) -> Floats:
    """The aversion at which the certainty equivalent is the mean less this share of it (equation 4.14).

    It is NaN where the worst outcome is better than that, since nobody would pay so much.
    """
    values, chances = _lottery(outcomes, probabilities)
    mean, worst, share = (values * chances).sum(axis=-1), values.min(axis=-1), np.asarray(premium, dtype=float)
    wanted = mean - share * np.abs(mean)
    unit = 1 / np.maximum(mean - worst, 1e-300) if utility == "cara" else 1.0
    log = np.zeros(np.shape(wanted))
    for step in 32 * 0.5 ** np.arange(1, 46):
        log = log + np.where(
            certainty_equivalent(values, utility, np.minimum(unit * np.exp(log), 1e300), chances) > wanted, step, -step
        )
    return np.select([share == 0, wanted > worst + 1e-12 * np.abs(mean)], [0.0, unit * np.exp(log)], np.nan)


def revenue_var(
    outcomes: ArrayLike, level: ArrayLike = 0.05, method: str = "empirical", probabilities: ArrayLike | None = None
) -> Floats:
    """The revenue that is fallen short of with this chance."""
    require_choice("method", method, VAR_METHODS)
    CONFIDENCE.check("level", level)
    values, chances = _lottery(np.ravel(outcomes), probabilities)
    width = kernel_density.bandwidth(values[chances > 0], chances[chances > 0]) if method == "kernel" else 0.0
    return kernel_density.smoothed_quantile(values, chances, level, width)


@dataclass(frozen=True)
class LoanRisk:
    """In the units of the revenue. The reserve includes expected loss, as Brester and Watts' does."""

    pd: float
    expected_loss: float
    reserve: float


def loan_risk(
    revenue: Floats, costs: float, debt_service: float, confidence: float, probabilities: ArrayLike | None = None
) -> LoanRisk:
    """The lender loses what the revenue, after costs, leaves unpaid of the debt service."""
    values, chances = _lottery(revenue, probabilities)
    loss = np.clip(debt_service - (values - costs), 0, debt_service)
    return LoanRisk(
        float(chances @ (loss > 0)), float(chances @ loss), float(kernel_density.quantile(loss, chances, confidence))
    )
