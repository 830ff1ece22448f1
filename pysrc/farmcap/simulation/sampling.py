"""The systematic risks P and L of each scenario (equations 1 and 2)."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtri

from farmcap.checks import Floats, Integers
from farmcap.simulation.parameters import Parameters

_FEWEST_BLOCKS = 40  # the spread between blocks gives Latin hypercube sampling its standard errors
_LARGEST_BLOCK = 32_768


def block_edges(scenarios: int) -> Integers:
    """Where each block starts, and the last one ends. It depends on nothing else, such as the threads."""
    blocks = max(_FEWEST_BLOCKS, math.ceil(scenarios / _LARGEST_BLOCK))
    return np.arange(blocks + 1, dtype=np.int64) * scenarios // blocks


def normal_quantile(probability: Floats) -> Floats:
    """N^-1, kept finite at 0 and 1."""
    return ndtri(np.clip(probability, 1e-300, 1 - 2**-53))


def pd_risk_variance(model: Parameters) -> float:
    return (model.beta_pd * model.factor_sd) ** 2 + 1 - model.beta_pd**2


def systematic_risks(model: Parameters, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    """Draw P, then L given P.

    X and the two residuals matter only through P and L, which are bivariate normal. Drawing P itself puts
    the Latin hypercube's strata on the one variable that drives defaults.
    """
    if model.sampling == "latin":
        strata = rng.permuted(np.tile(np.arange(count), (2, 1)), axis=1)
        first, second = normal_quantile((strata + rng.random((2, count))) / count)
    else:
        first, second = rng.standard_normal((2, count))
    pd_sd = math.sqrt(pd_risk_variance(model))
    shared = model.beta_pd * model.beta_lgd * model.factor_sd**2 / pd_sd if pd_sd else 0.0
    lgd_variance = (model.beta_lgd * model.factor_sd) ** 2 + 1 - model.beta_lgd**2
    own = math.sqrt(max(lgd_variance - shared**2, 0))
    factor = model.factor
    return model.beta_pd * factor + pd_sd * first, model.beta_lgd * factor + shared * first + own * second
