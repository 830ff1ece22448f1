"""Reserves across sectors, and the return on equity that they leave (Brester and Watts, 2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import (
    CONFIDENCE,
    NOT_NEGATIVE,
    POSITIVE,
    PROPORTION,
    Bounds,
    Floats,
    arrays,
    require,
    require_choice,
)
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import correlation_matrix
from farmcap.models.reserves.capital import LOANS, beta_var, capital_reserve, loan_loss

SECTOR_METHODS = ("appendix", "printed")
RATE = Bounds(-1, 1, fraction=True)


def return_on_equity(loan_rate: ArrayLike, cost_rate: ArrayLike, funding_rate: ArrayLike, reserve: ArrayLike) -> Floats:
    """(i - z - c (1 - w)) / w, equation 8, where the reserve w is a share of the loans.

    >>> round(float(return_on_equity(0.06, 0.015, 0.035, 0.05)), 3)
    0.235
    """
    loan_rate, cost_rate, funding_rate, reserve = arrays(loan_rate, cost_rate, funding_rate, reserve)
    for key, rate in (("loan_rate", loan_rate), ("cost_rate", cost_rate), ("funding_rate", funding_rate)):
        RATE.check(key, rate)
    PROPORTION.check("reserve", reserve)
    require(reserve > 0, "reserve", reserve, "with no equity there is no return on it")
    return (loan_rate - cost_rate - funding_rate * (1 - reserve)) / reserve


def check_sectors(within: Floats, sectors: Floats, across: Floats) -> None:
    PROPORTION.check("within", within)
    LOANS.check("sectors", sectors)
    PROPORTION.check("across", across)


def sector_reserve(
    payoff: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    within: ArrayLike,
    sectors: ArrayLike,
    across: ArrayLike,
    confidence: ArrayLike = 0.996,
    method: str = "appendix",
) -> Floats:
    """The reserve per loan for equal sectors of very many loans (Table 2).

    Appendix B makes the covariance of two sectors across * within * VL. The printed table has within squared.

    >>> round(float(sector_reserve(0.5, 1, 0.25, 0.6, 2, 0.5)), 4)
    0.1001
    """
    require_choice("method", method, SECTOR_METHODS)
    payoff, mean, sd, within, sectors, across, confidence = arrays(
        payoff, mean, sd, within, sectors, across, confidence
    )
    check_sectors(within, sectors, across)
    between = across * np.where((method == "printed") & (across < 1), within, 1)
    return capital_reserve(payoff, mean, sd, np.inf, within * (between + (1 - between) / sectors), confidence)


@dataclass(frozen=True, eq=False)
class SectorMix:
    """One entry a sector: all that it owes, and its typical loan. `across` correlates the sectors' losses."""

    exposure: Floats
    payoff: Floats
    mean: Floats
    sd: Floats
    within: Floats
    across: Floats

    @classmethod
    def of(
        cls,
        exposure: ArrayLike,
        payoff: ArrayLike,
        mean: ArrayLike,
        sd: ArrayLike,
        within: ArrayLike,
        across: ArrayLike,
    ) -> SectorMix:
        """`across` is a matrix, or one number for every pair."""
        exposure, payoff, mean, sd, within = arrays(np.ravel(exposure), payoff, mean, sd, within)
        NOT_NEGATIVE.check("exposure", exposure)
        POSITIVE.check("payoff", payoff)
        PROPORTION.check("within", within)
        if not exposure.any():
            raise InputError("exposure is 0 in every sector, so there is nothing to reserve for.", key="exposure")
        return cls(exposure, payoff, mean, sd, within, correlation_matrix("across", across, len(exposure)))

    @property
    def loans(self) -> Floats:
        return self.exposure / self.payoff


def mix_reserve(mix: SectorMix, confidence: float = 0.996) -> float:
    """The whole book's reserve: the beta quantile for Appendix B's mean and variance, on 0 to all mean funds.

    >>> round(mix_reserve(SectorMix.of([0.25, 0.25], 0.5, 1, 0.25, 0.6, 0.5)), 4)
    0.1001
    """
    CONFIDENCE.check("confidence", confidence)
    held = mix.exposure > 0
    if (mix.within[held] == 1).all() and (mix.across[held][:, held] == 1).all():  # as one loan, like Table 1
        return float(mix.loans @ capital_reserve(mix.payoff, mix.mean, mix.sd, confidence=confidence))
    loss = loan_loss(mix.payoff, mix.mean, mix.sd)
    spread, funds = mix.loans * np.sqrt(mix.within * loss.variance), float(mix.loans @ mix.mean)
    expected, variance = float(mix.loans @ loss.expected), max(float(spread @ mix.across @ spread), 0)
    if not (variance < expected * (funds - expected) or variance == 0 == expected):
        raise InputError("These losses are too large against the mean funds for a beta. Check the units of sd.")
    return float(beta_var(expected, variance, confidence, 0, funds))
