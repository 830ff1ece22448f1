"""Warnings about inputs that are valid but probably not what was meant."""

from __future__ import annotations

import math

from farmcap.checks import show
from farmcap.simulation.lgd import mean_lgd
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.risk import scenarios_beyond

ENOUGH_IN_TAIL = 50  # with fewer scenarios beyond VaR, its standard error is itself unreliable


def cautions(model: Parameters) -> tuple[str, ...]:
    found = []
    if model.lgd_distribution != "fixed":
        if model.beta_pd * model.beta_lgd > 0:
            found.append(
                "beta_pd and beta_lgd have the same sign, so LGD falls in the years when defaults rise, and "
                "capital comes out low. For downturn LGD give them opposite signs."
            )
        if model.theta_pd * model.theta_lgd > 0:
            found.append(
                "theta_pd and theta_lgd have the same sign, so the weakest borrowers lose the least. For the "
                "reverse, give them opposite signs."
            )
    if model.beta_pd < 0:
        found.append("beta_pd is negative, so a fall in land values lowers defaults. It is usually positive.")
    if model.lgd_distribution == "normal" and abs(mean_lgd(model) - model.lgd_mean) > 0.01:
        found.append(
            f"Clipping to lgd_min and lgd_max moves the mean LGD from {model.lgd_mean:.1%} to {mean_lgd(model):.1%}."
        )
    if model.land_change is not None and model.factor_mean != 0:
        found.append(f"land_change sets the factor's mean, so factor_mean ({show(model.factor_mean)}) is unused.")
    for level in model.confidence:
        if scenarios_beyond(model.scenarios, level) < ENOUGH_IN_TAIL:
            needed = math.ceil(round(ENOUGH_IN_TAIL / min(level, 1 - level), 3))
            found.append(
                f"{model.scenarios:,} scenarios are too few for the {show(level * 100)}% level: its figures "
                f"and standard errors are unreliable. Use {needed:,} or more."
            )
        if level < 0.5:
            found.append(f"A confidence of {show(level)} is a good year. For the bad tail use {show(1 - level)}.")
    return tuple(found)
