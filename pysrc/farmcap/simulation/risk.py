"""Risk measures of simulated losses, each with the standard error of the sampling that was used.

Every measure is, to first order, the mean of some value per scenario: its influence. Its standard error
is the standard error of that mean, taken between scenarios when they are independent, and between blocks
when each block is a Latin hypercube.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from farmcap.checks import Floats, Integers

_NORMAL_POINTS = ndtri((np.arange(200) + 0.5) / 200)


@dataclass(frozen=True)
class Level:
    """The tail at one confidence. Standard errors are `None` when no scenario is expected beyond VaR."""

    confidence: float
    var: float
    var_se: float | None
    es: float
    es_se: float | None
    economic_capital: float  # VaR less expected loss
    economic_capital_se: float | None


@dataclass(frozen=True)
class Risk:
    """A loss distribution in brief. `implied_lgd` is loss per default, and `None` without defaults."""

    exposure: float
    expected_loss: float
    expected_loss_se: float
    loss_sd: float
    loss_sd_se: float
    expected_defaults: float
    expected_defaults_se: float
    implied_lgd: float | None
    implied_lgd_se: float | None
    levels: tuple[Level, ...]


def quantile(ordered: Floats, probability: float) -> float:
    """The smallest of the sorted losses that this share of scenarios do not exceed."""
    rank = math.ceil(round(probability * len(ordered), 6))
    return float(ordered[min(max(rank, 1), len(ordered)) - 1])


def scenarios_beyond(scenarios: int, confidence: float) -> float:
    """How many scenarios fall on the thinner side of this quantile."""
    return round(scenarios * min(confidence, 1 - confidence), 6)


def measure(
    loss: Floats, defaults: Integers, exposure: float, confidence: tuple[float, ...], blocks: Integers | None
) -> Risk:
    """`blocks` holds the edges of the independent blocks, or is `None` if every scenario is independent."""
    mean, sd, count = float(loss.mean()), float(loss.std(ddof=1)), float(defaults.mean())
    lgd = mean / count if count else None
    ordered = np.sort(loss)
    return Risk(
        exposure=exposure,
        expected_loss=mean,
        expected_loss_se=_standard_error(loss, blocks),
        loss_sd=sd,
        loss_sd_se=_standard_error((loss - mean) ** 2, blocks) / (2 * sd) if sd else 0.0,
        expected_defaults=count,
        expected_defaults_se=_standard_error(defaults.astype(float), blocks),
        implied_lgd=lgd,
        implied_lgd_se=None if lgd is None else _standard_error(loss - lgd * defaults, blocks) / count,
        levels=tuple(_level(loss, ordered, mean, level, blocks) for level in confidence),
    )


def _level(loss: Floats, ordered: Floats, mean: float, confidence: float, blocks: Integers | None) -> Level:
    var = quantile(ordered, confidence)
    excess = np.maximum(loss - var, 0)
    es = var + float(excess.mean()) / (1 - confidence)  # also right when many losses equal VaR
    if scenarios_beyond(len(loss), confidence) < 1:
        return Level(confidence, var, None, es, None, var - mean, None)

    # The probability beyond VaR has a normal error. Taken through the quantile function, it gives VaR's,
    # and does so where losses bunch at a few values too (Maritz and Jarrett's method).
    beyond = (loss > var).astype(float)
    spread = _standard_error(beyond, blocks)
    others = np.array([quantile(ordered, confidence + spread * z) for z in _NORMAL_POINTS])
    slope = math.sqrt(np.mean((others - var) ** 2)) / spread if spread else 0.0
    return Level(
        confidence=confidence,
        var=var,
        var_se=slope * spread,
        es=es,
        es_se=_standard_error(excess, blocks) / (1 - confidence),
        economic_capital=var - mean,
        economic_capital_se=_standard_error(slope * beyond - loss, blocks),
    )


def _standard_error(influence: Floats, blocks: Integers | None) -> float:
    if blocks is None:
        return float(influence.std(ddof=1)) / math.sqrt(len(influence))
    totals = np.add.reduceat(influence, blocks[:-1]) - np.diff(blocks) * influence.mean()
    return float(totals.std(ddof=1)) * math.sqrt(len(totals)) / len(influence)
