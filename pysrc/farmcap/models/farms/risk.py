"""Distances, default rates and losses in a panel of farms (Katchova and Barry, 2005)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtr

from farmcap.checks import Floats, Integers, Mask
from farmcap.errors import InputError
from farmcap.models.farms.panel import FarmPanel
from farmcap.models.farms.structural import DRIFT, farm_lgd
from farmcap.models.migration.records import UNRATED


def expected_obligation(panel: FarmPanel) -> Floats:
    """Current debt and half of the rest: KMV's default point, and Yan and others' expected obligation."""
    return (panel["debt"] + panel["current_debt"]) / 2


@dataclass(frozen=True, eq=False)
class Distances:
    """By record: equation 16's distance, with the sd of assets, and equation 4's, with that of their returns.

    A farm with too few years, or with assets that never moved, is given the median farm's. The `borrowed`
    masks say which, by farm.
    """

    asset_sd: Floats
    volatility: Floats
    dollar: Floats
    lognormal: Floats
    borrowed_sd: Mask
    borrowed_volatility: Mask

    @classmethod
    def of(cls, panel: FarmPanel, default_point: Floats, drift: float = 0.0) -> Distances:
        DRIFT.check("drift", drift)
        assets = panel["assets"]
        variation, volatility = panel.sd(assets) / panel.mean(assets), panel.sd(panel.returns)
        if np.isnan(variation).all():
            raise InputError(
                "panel has no farm whose assets differ between two years, so there is no volatility. For one year's "
                "figures, use KMVPD or MERTONPD with a volatility of your own.",
                key="panel",
            )
        typical = np.nanmedian(variation if np.isnan(volatility).all() else volatility)
        sd = (np.nan_to_num(variation, nan=np.nanmedian(variation)) * panel.mean(assets))[panel.farm]
        sigma = np.nan_to_num(volatility, nan=typical)[panel.farm]
        lognormal = (np.log(assets / default_point) + drift - sigma**2 / 2) / sigma
        return cls(sd, sigma, (assets - default_point) / sd, lognormal, np.isnan(variation), np.isnan(volatility))


@dataclass(frozen=True, eq=False)
class Experience:
    """What happened in each class. A class with no records, or for `lgd` no defaults, has NaN."""

    records: Floats
    defaults: Floats
    by_count: Floats
    by_debt: Floats
    lgd: Floats

    @property
    def highest_rate(self) -> Floats:
        """The 95% upper limit of the rate by count (Clopper and Pearson's), if defaults are independent."""
        limit = betaincinv(self.defaults + 1, np.maximum(self.records - self.defaults, 1e-300), 0.95)
        return np.where(self.records > 0, limit, np.nan)


def ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def experience(
    panel: FarmPanel, defaulted: Mask, recovery_cost: float, start: Integers | None = None, classes: int = 1
) -> Experience:
    """Over all farm-years; or with each record's class in `start`, of the year that follows it.

    Farms already in default, or without a class or a following year, are then left out. Rates weigh the debt at
    the start, and LGD the debt in default.
    """
    if start is None:
        begin = end = np.arange(len(panel))
        group = np.zeros(len(panel), dtype=np.int64)
    else:
        begin = followed(panel, defaulted, start)
        end, group = begin + 1, start[begin]
    debt, failed = panel["debt"], defaulted[end]

    def total(values: Floats | Mask) -> Floats:
        return np.bincount(group, values, classes).astype(float)

    records, lost = total(np.ones(len(group))), debt[end] * failed
    lgd = ratio(total(lost * farm_lgd(panel["assets"][end], debt[end], recovery_cost)), total(lost))
    by_debt = ratio(total(debt[begin] * failed), total(debt[begin]))
    return Experience(records, total(failed), ratio(total(failed), records), by_debt, lgd)


def followed(panel: FarmPanel, defaulted: Mask, start: Integers) -> Integers:
    """The records that have a class, are not in default, and have the year after."""
    return np.flatnonzero(np.roll(panel.follows, -1) & ~defaulted & (start != UNRATED))


def migration_to_default(panel: FarmPanel, defaulted: Mask, rating: Integers, classes: int, by_debt: bool) -> Floats:
    """Table 3: from each class to each class, and last to default.

    Survivors who lose their rating are spread as the other survivors are, so that they do not raise the default rate.
    """
    begin = followed(panel, defaulted, rating)
    weight = panel["debt"][begin] if by_debt else np.ones(len(begin))
    after = np.where(defaulted[begin + 1], classes, rating[begin + 1]) + 1
    moves = (
        np.bincount(rating[begin] * (classes + 2) + after, weight, classes * (classes + 2))
        .astype(float)
        .reshape(classes, classes + 2)
    )
    failing, rated = ratio(moves[:, -1:], moves.sum(axis=1, keepdims=True)), moves[:, 1:-1]
    return np.hstack(
        [np.where(failing == 1, 0, (1 - failing) * ratio(rated, rated.sum(axis=1, keepdims=True))), failing]
    )


def statistical_pd(panel: FarmPanel, distance: Floats) -> float:
    """The debt-weighted mean of N(-distance)."""
    return float(np.average(ndtr(-distance), weights=panel["debt"]))
