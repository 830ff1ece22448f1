"""One borrower's draw, taken through the equations one at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from farmcap.simulation.engine.lgd import lgd_of
from farmcap.simulation.engine.parameters import Parameters


def trace_borrower(model: Parameters, draws: Sequence[float]) -> dict[str, float]:
    """`draws` are six standard normals: the factor and its two residuals, then the borrower's three."""

    def blend(weight: float, shared: float, own: float) -> float:
        return weight * shared + math.sqrt(1 - weight**2) * own

    factor = model.factor + model.factor_sd * draws[0]
    step = {
        "factor_mean": model.factor,
        "factor": factor,
        "systematic_pd": blend(model.beta_pd, factor, draws[1]),
        "systematic_lgd": blend(model.beta_lgd, factor, draws[2]),
        "specific_pd": blend(model.theta_pd, draws[3], draws[4]),
        "specific_lgd": blend(model.theta_lgd, draws[3], draws[5]),
    }
    pd_risk = blend(math.sqrt(model.pd_correlation), step["systematic_pd"], step["specific_pd"])
    lgd_risk = blend(math.sqrt(model.lgd_correlation), step["systematic_lgd"], step["specific_lgd"])
    lgd = float(lgd_of(np.array([lgd_risk]), model)[0])
    defaulted = float(pd_risk < model.default_point)
    return step | {
        "pd_risk": pd_risk,
        "lgd_risk": lgd_risk,
        "defaulted": defaulted,
        "lgd_percentile": float(ndtr(lgd_risk)),
        "lgd": lgd,
        "loss": defaulted * lgd,
    }
