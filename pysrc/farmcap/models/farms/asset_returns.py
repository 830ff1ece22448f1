"""The average correlation of farms' asset returns, by a single factor (Katchova and Barry, equations 12 to 15)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, hyp2f1

from farmcap.checks import Floats, require_choice
from farmcap.errors import InputError
from farmcap.models.farms.panel import FarmPanel

SAMPLES = ("all", "complete")
FEWEST_RETURNS = 3


@dataclass(frozen=True, eq=False)
class AssetCorrelation:
    """Means over pairs of different farms. `beta` has each farm's slope on the average farm, or NaN.

    A farm counts in proportion to its years. Few years pull each correlation towards 0, and `unbiased` is `simple`
    without that (Olkin and Pratt's correction). `low` and `high` are a rough 95% interval for `simple`,
    from the number of years alone.
    """

    simple: float
    weighted: float | None  # by each farm's mean debt
    unbiased: float
    low: float | None
    high: float | None
    beta: Floats
    farms: int
    years: int


def asset_correlation(panel: FarmPanel, sample: str = "all") -> AssetCorrelation:
    """From all farms with enough returns, or as in the paper from those with every year.

    Equation 15 is a product of each farm's correlation with the average farm, so the mean over all pairs
    comes from two sums, in time linear in the farms.
    """
    require_choice("sample", sample, SAMPLES)
    returns, year = panel.returns, panel.year - panel.year.min()
    wanted = FEWEST_RETURNS if sample == "all" else max(len(np.unique(year[~np.isnan(returns)])), FEWEST_RETURNS)
    chosen = (panel.count(returns) >= wanted) & ~np.isnan(panel.sd(returns))
    known = chosen[panel.farm] & ~np.isnan(returns)
    counts = np.bincount(year, known)
    known &= counts[year] > 1  # a farm alone in a year would be its own market
    returns = np.where(known, returns, np.nan)
    market = np.where(known, (np.bincount(year, np.nan_to_num(returns)) / np.maximum(counts, 1))[year], np.nan)
    covariance, market_sd = panel.covariance(returns, market), panel.sd(market)
    loading = np.where(panel.count(returns) >= FEWEST_RETURNS, covariance / market_sd / panel.sd(returns), np.nan)
    used = ~np.isnan(loading)
    if used.sum() < 2:
        raise InputError(
            f"panel has {used.sum()} farm(s) with {wanted} or more yearly changes in assets that vary; an asset "
            "correlation needs at least two. A change takes two years in a row.",
            key="panel",
        )

    own, count = np.clip(loading[used], -1, 1), panel.count(returns)[used]

    def mean_of_pairs(weights: Floats, loadings: Floats = own) -> float | None:
        parts, pairs = weights * loadings, weights.sum() ** 2 - weights @ weights
        return float((parts.sum() ** 2 - parts @ parts) / pairs) if (weights > 0).sum() > 1 else None

    simple, years = mean_of_pairs(count) or 0.0, int((counts > 1).sum())
    unbiased = mean_of_pairs(count, own * hyp2f1(0.5, 0.5, count / 2 - 1, np.minimum(1 - own**2, 1 - 1e-9))) or 0.0
    debt = np.nan_to_num(panel.mean(panel["debt"])[used]) if "debt" in panel.figures else np.zeros(used.sum())
    common = max(simple, 0) * (years - 1) / chdtri(years - 1, [0.025, 0.975])
    low, high = (common / (common + 1 - min(simple, 1))).tolist() if simple > 0 else (None, None)
    beta = covariance / market_sd**2
    return AssetCorrelation(simple, mean_of_pairs(debt * count), unbiased, low, high, beta, int(used.sum()), years)
