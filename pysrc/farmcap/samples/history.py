"""The tables that the workbook starts with: a synthetic lender in Minnesota's real land cycle."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.models.distributions.vasicek import stressed_pd
from farmcap.simulation import Parameters
from farmcap.simulation.engine import land
from farmcap.simulation.engine.lgd import lgd_of

TRUTH = Parameters(
    pd=0.008, beta_pd=0.8, beta_lgd=-0.8, pd_correlation=0.08, lgd_correlation=0.3,
    lgd_alpha=0.8, lgd_beta=2.0, lgd_min=0.0, lgd_max=1.0,
)  # fmt: skip
_FIRST_YEAR = 1987


@cache
def _history() -> tuple[Rows, Rows]:
    rng, years = np.random.default_rng(1993), np.array(land.YEARS)
    factor = land.land_factor(land.yearly_changes("minnesota")[years >= _FIRST_YEAR])
    years = years[years >= _FIRST_YEAR]
    pd_risk, lgd_risk = (
        beta * factor + math.sqrt(1 - beta**2) * rng.standard_normal(len(years))
        for beta in (TRUTH.beta_pd, TRUTH.beta_lgd)
    )
    borrowers = np.round(2400 * 1.02 ** (years - _FIRST_YEAR) + rng.normal(0, 30, len(years))).astype(int)
    defaults = rng.binomial(borrowers, stressed_pd(TRUTH.pd, TRUTH.pd_correlation, pd_risk))
    risk = math.sqrt(TRUTH.lgd_correlation) * np.repeat(lgd_risk, defaults)
    risk += math.sqrt(1 - TRUTH.lgd_correlation) * rng.standard_normal(len(risk))
    lgds = zip(np.repeat(years, defaults).tolist(), lgd_of(risk, TRUTH).round(3).tolist(), strict=True)
    return np.column_stack([years, borrowers, defaults]).tolist(), [list(row) for row in lgds]


def defaults() -> Rows:
    return [["Synthetic history: every count is made up"], ["Year", "Borrowers", "Defaults"], *_history()[0]]


def estimates() -> Rows:
    answers = [[1983, 200, 3], [1983, 200, 4], [1983, 200, 2], [1986, 200, 9], [1986, 200, 12], [1986, 200, 8]]
    return [
        ["Synthetic estimates for crisis years: every answer is made up"],
        ["Year", "Borrowers", "Defaults"],
        *answers,
    ]


def lgds() -> Rows:
    return [["Synthetic LGDs: every loss is made up"], ["Year", "LGD"], *_history()[1]]


def driver() -> Rows:
    title = "USDA value of Minnesota farm land and buildings, dollars an acre, as in Sakaimbo and Pederson's Appendix A"
    return [[title], ["Year", "Value"], *map(list, zip(land.YEARS, land.VALUES["minnesota"], strict=True))]
