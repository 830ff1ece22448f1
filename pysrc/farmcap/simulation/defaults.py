"""Who defaults given the systematic risks, and what each default loses (equations 3 to 6).

Only the defaults are drawn. Given P, borrowers default independently with one probability, so among
identical borrowers their number is binomial. Each default then gets its specific PD risk from the normal
truncated at the default point, and its specific LGD risk given that one.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from farmcap.checks import Floats, Integers
from farmcap.simulation.lgd import lgd_of
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.sampling import normal_quantile, pd_risk_variance

_CHUNK = 32_768  # defaults drawn at a time, to stay in the processor's cache


def expected_default_rate(model: Parameters) -> float:
    """The exact mean default rate. It differs from `pd` when the factor is shifted or held."""
    mean = math.sqrt(model.pd_correlation) * model.beta_pd * model.factor
    variance = model.pd_correlation * pd_risk_variance(model) + 1 - model.pd_correlation
    gap = model.default_point - mean
    return float(ndtr(gap / math.sqrt(variance))) if variance > 0 else float(gap > 0)


def conditional_pd(model: Parameters, pd_risk: Floats) -> Floats:
    """A borrower's probability of default given P."""
    gap = model.default_point - math.sqrt(model.pd_correlation) * pd_risk
    if model.pd_correlation == 1:
        return (gap > 0).astype(float)
    return ndtr(gap / math.sqrt(1 - model.pd_correlation))


def draw_losses(
    model: Parameters,
    rng: np.random.Generator,
    pd_risk: Floats,
    lgd_risk: Floats,
    advance: Callable[[int], None],
) -> tuple[Integers, Floats]:
    """Each scenario's defaults and loss. `advance` hears of scenarios as they are finished."""
    pd = conditional_pd(model, pd_risk)
    defaults = rng.binomial(model.borrowers, pd).astype(np.int64)
    if model.lgd_distribution == "fixed":
        advance(len(pd))
        return defaults, defaults * model.lgd_mean

    link = model.theta_pd * model.theta_lgd  # the correlation of the two specific risks
    specific = math.sqrt(1 - model.lgd_correlation)
    systematic = math.sqrt(model.lgd_correlation) * lgd_risk
    loss = np.zeros(len(pd))
    ends = np.cumsum(defaults)
    cuts = np.unique(np.searchsorted(ends, np.arange(_CHUNK, ends[-1], _CHUNK)))
    for part in np.split(np.arange(len(pd)), cuts):
        scenario = np.repeat(part, defaults[part])
        risk = rng.standard_normal(len(scenario)) * (specific * math.sqrt(1 - link**2))
        risk += normal_quantile(rng.random(len(scenario)) * pd[scenario]) * (specific * link)
        risk += systematic[scenario]
        loss += np.bincount(scenario, weights=lgd_of(risk, model), minlength=len(pd))
        advance(len(part))
    return defaults, loss
