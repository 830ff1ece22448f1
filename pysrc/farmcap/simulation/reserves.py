"""The reserve that Brester and Watts approximate with a beta, by simulating the borrowers' normal funds.

The paper's correlations are those of losses. Each is first turned into the correlation of funds that gives it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtr, ndtri

from farmcap.checks import CONFIDENCE, Floats, arrays, require
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import matrix_power
from farmcap.models.distributions.kernel_density import smoothed_excess
from farmcap.models.reserves.capital import capital_reserve
from farmcap.models.reserves.diversification import SectorMix, check_sectors
from farmcap.models.reserves.shortfalls import correlation_for, funds_correlation, loss_covariance, standard_payoff
from farmcap.simulation.engine.distribution import Distribution
from farmcap.simulation.engine.risk import level_at
from farmcap.simulation.engine.sampling import block_normals, block_sizes

SCENARIOS, SEED = 40_000, 2018
MOST_CELLS = 500
MOST_DRAWN = 200  # beyond this many loans, the number of defaults is drawn, and then their total as one gamma

Reserve = tuple[float, float]  # and its standard error


def simulated_reserve(
    payoff: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    loans: ArrayLike = 1,
    correlation: ArrayLike | None = None,
    confidence: ArrayLike = 0.996,
) -> tuple[Floats, Floats]:
    """What `capital_reserve` approximates, and its standard error. One loan, or infinitely many, need no simulation."""
    capital_reserve(payoff, mean, sd, loans, correlation, confidence)
    given = np.nan_to_num(np.asarray(np.nan if correlation is None else correlation, dtype=float), nan=1.0)
    payoff, mean, sd, loans, rho, confidence = arrays(payoff, mean, sd, loans, given, confidence)
    shared = funds_correlation(payoff, mean, sd, rho)
    return _each(sd, (payoff - mean) / sd, np.ones_like(sd), loans, shared, confidence)


def simulated_sector_reserve(
    payoff: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    within: ArrayLike,
    sectors: ArrayLike,
    across: ArrayLike,
    confidence: ArrayLike = 0.996,
) -> tuple[Floats, Floats]:
    """What `sector_reserve` approximates, and its standard error."""
    payoff, mean, sd, within, sectors, across, confidence = arrays(
        payoff, mean, sd, within, sectors, across, confidence
    )
    check_sectors(within, sectors, across)
    CONFIDENCE.check("confidence", confidence)
    require((sectors <= MOST_DRAWN) | np.isinf(sectors), "sectors", sectors, f'simulate up to {MOST_DRAWN}, or "inf"')
    inside, between = (funds_correlation(payoff, mean, sd, each) for each in (within, within * across))
    shared = np.minimum(between / np.maximum(inside, 1e-300), 1)
    return _each(sd, (payoff - mean) / sd, inside, sectors, shared, confidence)


def simulated_mix_reserve(mix: SectorMix, confidence: float = 0.996) -> Reserve:
    """What `mix_reserve` approximates, and its standard error."""
    CONFIDENCE.check("confidence", confidence)
    point = standard_payoff(mix.payoff, mix.mean, mix.sd)
    inside = funds_correlation(mix.payoff, mix.mean, mix.sd, mix.within)
    spread, size = np.sqrt(loss_covariance(point, point, inside)), mix.loans * mix.sd
    between = correlation_for(point[:, None], point, mix.across * np.outer(spread, spread))
    factors = between / np.maximum(np.sqrt(np.outer(inside, inside)), 1e-300)
    np.fill_diagonal(factors, 1)
    if np.linalg.eigvalsh(factors)[0] < -1e-6:
        raise InputError(
            "across cannot be simulated: no normal funds give the sectors' losses these correlations. Losses are "
            "rare, so they can be only slightly negatively correlated, and unlike sectors not perfectly.",
            key="across",
            code="#NUM!",
        )
    return _quantile(factors, size * spread, lambda x: _shortfall(point, inside, x) @ size, confidence)


def _each(sd: Floats, *arguments: Floats) -> tuple[Floats, Floats]:
    if sd.size > MOST_CELLS:
        raise InputError(f"That is {sd.size:,} simulations; the limit for one formula is {MOST_CELLS}.")
    level = arguments[-1]
    require((level >= 0.5) & (level <= 0.9999), "confidence", level, "a simulated reserve takes 0.5 to 0.9999")
    reserve, error = np.vectorize(_equal_units, otypes=[float, float])(*arguments)
    return reserve * sd, error * sd


@lru_cache(maxsize=4096)
def _equal_units(point: float, inside: float, count: float, shared: float, confidence: float) -> Reserve:
    """A unit is a loan, or a sector whose funds have the correlation `inside`. Units' factors correlate by `shared`."""
    if count == 1 or shared == 1 or count == math.inf or inside == 0:
        return float(_shortfall(point, inside * (1 if count == 1 else shared), -ndtri(confidence))), 0.0
    if count <= MOST_DRAWN:
        factors = np.where(np.eye(int(count)), 1, shared)
        return _quantile(factors, np.ones(int(count)), lambda x: _shortfall(point, inside, x).mean(axis=1), confidence)

    from scipy.stats import binom  # slow to import

    def loss(normals: Floats) -> Floats:
        gap = np.clip((point - math.sqrt(shared) * normals[:, 0]) / math.sqrt(1 - shared), -8, 1e3)
        defaults, each = (
            binom.ppf(ndtr(np.minimum(-normals[:, 1], 8)), count, ndtr(gap)),
            _shortfall(gap, 0, 0) / ndtr(gap),
        )
        scale = (1 + gap * each - each**2) / each  # a default's variance over its mean
        total = scale * gammaincinv(np.maximum(defaults, 1) * each / scale, ndtr(np.minimum(-normals[:, 2], 8)))
        return np.where(defaults > 0, total, 0) * math.sqrt(1 - shared) / count

    return _quantile(np.eye(3), np.array([shared**0.5, count**-0.5, count**-0.5]), loss, confidence)


def _shortfall(point: ArrayLike, inside: ArrayLike, factor: ArrayLike) -> Floats:
    """The mean loss, in sds of funds, of very many loans whose common factor has this value."""
    gap, sd = np.subtract(point, np.sqrt(inside) * np.asarray(factor)), np.sqrt(1 - np.asarray(inside))
    return smoothed_excess(gap, sd) if sd.any() else np.maximum(gap, 0)


@lru_cache(maxsize=16)
def _normals(size: int) -> tuple[Floats, Floats]:
    blocks = [block_normals("importance", SEED, i, int(n), size) for i, n in enumerate(block_sizes(SCENARIOS))]
    normals, weight = map(np.concatenate, zip(*blocks, strict=True))
    return normals, weight / weight.sum()


def _quantile(factors: Floats, weights: Floats, loss: Callable[[Floats], Floats], confidence: float) -> Reserve:
    """The first normal, which is stratified and shifted, is turned to lower the weighted sum of the factors."""
    root = matrix_power(factors, 0.5)
    toward = root @ weights + 1e-12
    mirror = toward / np.linalg.norm(toward) + np.eye(len(root))[0]
    reflection = np.eye(len(root)) - 2 * np.outer(mirror, mirror) / max(mirror @ mirror, 1e-300)
    normals, weight = _normals(len(root))
    level = level_at(Distribution(loss(normals @ (reflection @ root)), weight, block_sizes(SCENARIOS)), confidence)
    return level.var, level.var_se or 0.0
