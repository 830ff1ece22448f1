"""Defaults and losses among identical borrowers (equations 3 to 6).

Only the defaults are drawn. Given P, borrowers default independently with one probability, so their number
is binomial. Each default then gets its specific PD risk from the normal truncated at the default point, and
its specific LGD risk given that one.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from farmcap.checks import Floats, Integers
from farmcap.simulation.engine.book import Sectors
from farmcap.simulation.engine.expectation import normal_nodes
from farmcap.simulation.engine.factors import Years, conditional_pd
from farmcap.simulation.engine.lgd import lgd_of
from farmcap.simulation.engine.parameters import Parameters
from farmcap.simulation.engine.sampling import generator, normal_quantile

CHUNK = (
    130_000  # defaults drawn at a time: enough that threads seldom wait for each other, and few enough for the cache
)

Advance = Callable[[float], None]  # hears of each share of a block that is finished


def chunks(work: Floats | Integers) -> list[Integers]:
    """Runs of consecutive scenarios with about CHUNK of work in each."""
    ends = np.cumsum(work)
    cuts = np.unique(np.searchsorted(ends, np.arange(CHUNK, ends[-1], CHUNK)))
    return [part for part in np.split(np.arange(len(ends)), cuts) if len(part)]


def specific_lgd_risk(model: Parameters, rng: np.random.Generator, specific_pd_risk: np.ndarray) -> np.ndarray:
    """The borrower's own part of equation 6, given its specific PD risk."""
    link, weight = model.theta_pd * model.theta_lgd, math.sqrt(1 - model.shared_lgd)
    risk = rng.standard_normal(len(specific_pd_risk), dtype=specific_pd_risk.dtype)
    risk *= weight * math.sqrt(1 - link**2)
    risk += specific_pd_risk * (weight * link)
    return risk


def mean_given(model: Parameters, lgd_risk: Floats, lgd: Callable[[Floats], Floats]) -> Floats:
    """Roughly the mean LGD given each systematic LGD risk. `lgd` gets one more axis than `lgd_risk` has."""
    scores, weights = normal_nodes(9, 3)
    risk = math.sqrt(model.lgd_correlation) * lgd_risk[..., None] + math.sqrt(1 - model.lgd_correlation) * scores
    return (lgd(risk.ravel()).reshape(risk.shape) * weights).sum(axis=-1)


class IdenticalBorrowers:
    def __init__(self, model: Parameters) -> None:
        self.model, self.sectors, self.exposure = model, Sectors.of(model, None), float(model.borrowers)
        self.defaulted_exposure = None  # each default is 1
        self.exact_loss = None
        self._where = np.array([model.default_point]), np.zeros(1, dtype=np.int64)

    def draws(self, years: Years) -> Floats:
        """About how many random draws each scenario takes."""
        return 3 + self._pd(years) * self.model.borrowers * (self.model.lgd_distribution != "fixed")

    def rough_loss(self, years: Years) -> Floats:
        return self._pd(years) * mean_given(self.model, years.lgd_risk[:, 0], lambda risk: lgd_of(risk, self.model))

    def draw(self, block: int, years: Years, advance: Advance) -> tuple[Integers, Floats]:
        """Each scenario's defaults and loss."""
        model, rng, pd = self.model, generator(self.model.seed, block, 1), self._pd(years)
        defaults = rng.binomial(model.borrowers, pd).astype(np.int64)
        if model.lgd_distribution == "fixed":
            return defaults, defaults.astype(float) * model.lgd_mean

        shared, loss = math.sqrt(model.lgd_correlation) * years.lgd_risk[:, 0], np.zeros(len(pd))
        for part in chunks(defaults):
            scenario = np.repeat(np.arange(len(part)), defaults[part])
            risk = specific_lgd_risk(model, rng, normal_quantile(rng.random(len(scenario)) * pd[part][scenario]))
            risk += shared[part][scenario]
            loss[part] = np.bincount(scenario, weights=lgd_of(risk, model), minlength=len(part))
            advance(len(scenario) / max(defaults.sum(), 1))
        return defaults, loss

    def _pd(self, years: Years) -> Floats:
        return conditional_pd(*self._where, years, self.sectors)[:, 0]
