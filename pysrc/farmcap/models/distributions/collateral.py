"""Loss given default from what a loan's collateral fetches.

    recovery = max(0, collateral * (1 + land change) * U * (1 - sale_cost) - prior_liens)
    LGD      = max(0, 1 - recovery / exposure)

U is the luck of the sale and the error of the appraisal: lognormal, with a mean of 1. Below, `proceeds` is what
the sale is expected to bring after its costs, and both it and `liens` are per dollar of exposure.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit, ndtr

from farmcap.checks import NOT_NEGATIVE, POSITIVE, Bounds, Floats, arrays, require

SALE_COST = Bounds(0, 0.9, fraction=True)
COLLATERAL_SD = Bounds(0, 1.5, fraction=True)
LAND_LEVEL = Bounds(-1, 4, fraction=True)  # since the appraisal, which may be many years
USUAL_SALE_COST = 0.10  # Katchova and Barry's
USUAL_SD = 0.30  # illustrative
AMPLE = 1e12  # proceeds that no fall can bring below the loan


def collateral_lgd(
    exposure: ArrayLike,
    collateral: ArrayLike,
    land_change: ArrayLike = 0.0,
    prior_liens: ArrayLike = 0.0,
    sale_cost: ArrayLike = USUAL_SALE_COST,
    collateral_sd: ArrayLike = USUAL_SD,
) -> Floats:
    """The mean LGD over the luck of the sale.

    >>> collateral_lgd(100, 150, [0, -0.3]).round(5).tolist()
    [0.02882, 0.1455]
    """
    owed, value, change, liens, cost, sd = arrays(
        exposure, collateral, land_change, prior_liens, sale_cost, collateral_sd
    )
    POSITIVE.check("exposure", owed)
    NOT_NEGATIVE.check("collateral", value)
    LAND_LEVEL.check("land_change", change)
    NOT_NEGATIVE.check("prior_liens", liens)
    SALE_COST.check("sale_cost", cost)
    COLLATERAL_SD.check("collateral_sd", sd)
    require(liens / 1e6 <= owed, "prior_liens", liens, "give it in the same unit as the exposure")
    return mean_loss(np.minimum(value / AMPLE, owed) / owed * AMPLE * (1 + change) * (1 - cost), liens / owed, sd)


def mean_loss(proceeds: ArrayLike, liens: ArrayLike, sd: ArrayLike) -> Floats:
    """A spread of two Black puts: the lender is short one struck at all the debt, and long one at the prior liens."""
    forward, senior, spread = (np.asarray(each, dtype=float) for each in (proceeds, liens, sd))
    loss = _put(forward, 1 + senior, spread)
    return np.clip(loss - _put(forward, senior, spread) if senior.any() else loss, 0, 1)


def _put(forward: Floats, strike: Floats, sd: Floats) -> Floats:
    moneyness = np.log(np.maximum(strike, 1e-150) / np.maximum(forward, 1e-150))
    short = moneyness / np.maximum(sd, 1e-12) + sd / 2
    return strike * ndtr(short) - forward * ndtr(short - sd)


def implied_proceeds(lgd: ArrayLike, sd: float, liens: ArrayLike = 0.0) -> Floats:
    """The proceeds whose mean LGD is `lgd`, to within 1e-6 of it. An LGD of 0 implies that they are ample.

    >>> round(float(implied_proceeds(0.02882, 0.3)), 3)
    1.35
    """
    wanted, senior = arrays(lgd, liens)
    proceeds = np.array(np.exp(np.interp(logit(np.clip(wanted, 1e-12, 1 - 1e-12)), *_first_lien_table(sd))))
    junior = senior > 0
    if junior.any():
        proceeds[junior] = _junior_proceeds(wanted[junior], senior[junior], sd)
    return np.select([wanted <= 0, wanted >= 1], [AMPLE, 0.0], proceeds)


@lru_cache(maxsize=8)
def _first_lien_table(sd: float) -> tuple[Floats, Floats]:
    """The log of the proceeds against the logit of the mean LGD, which is nearly a straight line."""
    near = sd * np.linspace(-8, 8 + sd, 4001)
    logs = np.unique(np.concatenate([-np.geomspace(1e-12, 28, 8001), near]))
    lgds, first = np.unique(np.clip(mean_loss(np.exp(logs), 0, sd), 1e-13, 1 - 1e-13), return_index=True)
    return logit(lgds), logs[first]


def _junior_proceeds(lgd: Floats, liens: Floats, sd: float) -> Floats:
    low, high = np.full(len(lgd), -28.0), np.full(len(lgd), 28.0)
    for _ in range(44):
        middle = (low + high) / 2
        short = mean_loss(np.exp(middle), liens, sd) > lgd
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.exp(high)
