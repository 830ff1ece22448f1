"""Each year's predicted default rate and LGD, with the factor held at that year's value (Table 1)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc, ndtri

from farmcap.checks import Floats, Integers
from farmcap.digits import above
from farmcap.models.distributions.vasicek import stressed_pd
from farmcap.simulation.calibration.driver import Driver
from farmcap.simulation.calibration.estimate import UPPER
from farmcap.simulation.engine.expectation import normal_nodes
from farmcap.simulation.engine.factors import below
from farmcap.simulation.engine.lgd import lgd_of
from farmcap.simulation.engine.parameters import Parameters


@dataclass(frozen=True, eq=False)
class BackTest:
    """One row a year. `low` and `high` hold 95% of the default rates that the model expects of that year.

    `rates` and `lgds`, the mean LGD among defaults, have a column for each theta.
    """

    years: Integers
    figure: Floats
    factor: Floats
    borrowers: Floats
    defaults: Floats
    low: Floats
    high: Floats
    thetas: tuple[float, ...]
    rates: Floats
    lgds: Floats

    @property
    def observed(self) -> Floats:
        return self.defaults / self.borrowers

    @property
    def outside(self) -> Integers:
        return self.years[above(self.low, self.observed) | above(self.observed, self.high)]


def back_test(
    model: Parameters,
    class_pds: Floats,
    years: Integers,
    borrowers: Floats,
    defaults: Floats,
    driver: Driver,
    thetas: Sequence[float],
) -> BackTest:
    """Counts have a row a year and a column a class. Each theta is given to PD, and its negative to LGD."""
    held = borrowers.sum(axis=1) > 0
    shared, own, other = np.intersect1d(years[held], driver.years, return_indices=True)
    counts, factor = borrowers[held][own], driver.factor[other]
    total = counts.sum(axis=1)
    mix = counts / total[:, None]
    cases = [_held(replace(model, theta_pd=theta, theta_lgd=-theta), class_pds, mix, factor) for theta in thetas]
    rates, losses = (np.column_stack(each) for each in zip(*cases, strict=True))

    scores, weights = normal_nodes(801, 5)
    risk = np.clip(model.beta_pd * factor[:, None] + math.sqrt(1 - model.beta_pd**2) * scores, -20, 20)
    chances = np.einsum("tg,tjg->tj", mix, stressed_pd(class_pds, model.pd_correlation, risk[:, :, None]))
    size = np.round(total)
    low, high = (_count_at(level, size, chances, weights) / size for level in (1 - UPPER, UPPER))
    observed, lgds = defaults[held][own].sum(axis=1), losses / np.maximum(rates, 1e-300)
    return BackTest(shared, driver.figure[other], factor, total, observed, low, high, tuple(thetas), rates, lgds)


def _held(model: Parameters, class_pds: Floats, mix: Floats, factor: Floats) -> tuple[Floats, Floats]:
    """The default rate and the loss rate: a borrower's PD given its LGD risk, averaged over that risk."""
    to_pd, to_lgd = model.beta_pd * math.sqrt(model.pd_correlation), model.beta_lgd * math.sqrt(model.lgd_correlation)
    lgd_sd = math.sqrt(1 - to_lgd**2)
    slope = (model.pd_lgd_correlation - model.systematic_correlation) / max(lgd_sd, 1e-150)
    scores, weights = normal_nodes(201, 8)
    gap = ndtri(class_pds) - (to_pd * factor[:, None] + slope * scores)[:, :, None]
    pd = np.einsum("tg,tjg->tj", mix, below(gap, math.sqrt(max(1 - to_pd**2 - slope**2, 0))))
    return pd @ weights, (pd * lgd_of(to_lgd * factor[:, None] + lgd_sd * scores, model)) @ weights


def _count_at(level: float, size: Floats, chances: Floats, weights: Floats) -> Floats:
    """The quantile of each year's mixture of binomials, by bisection."""
    low, high = np.full(len(size), -1.0), size
    while (high - low > 1).any():
        middle = np.where(high - low > 1, (low + high) // 2, high)
        within = betainc(np.maximum(size - middle, 1e-300)[:, None], middle[:, None] + 1, 1 - chances) @ weights
        reached = (within >= level) | (middle == high)
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high
