"""Insurance on the temperature-humidity index: its payments, its price, and the best contract (Deng, 4.5 to 4.12)."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import ANY, Floats, arrays, require, show
from farmcap.models.distributions import kernel_density

_COARSE, _FINE = 0.25, 0.01


def check_layer(strike: Floats, cap: Floats) -> None:
    ANY.check("strike", strike)
    ANY.check("cap", cap)
    require(
        cap >= strike,
        "cap",
        cap,
        lambda i: f"it is the index at which payment stops, so at least the strike, {show(strike.flat[i])}",
    )


def heat_indemnity(index: ArrayLike, strike: ArrayLike, cap: ArrayLike) -> Floats:
    """A day's payment, in points of the index (equation 4.5)."""
    index, strike, cap = arrays(index, strike, cap)
    ANY.check("index", index)
    check_layer(strike, cap)
    return np.clip(index - strike, 0, cap - strike)


def heat_liability(days: int, price: float, scale: float, slope: float, strike: float, cap: float) -> float:
    """The most that a contract can pay a cow, with `price` for a pound of milk.

    >>> round(heat_liability(85, 0.15, 1.03, -0.175, 73, 95), 2)
    50.56
    """
    return days * price * scale * abs(slope) * (cap - strike)


@dataclass(frozen=True, eq=False)
class Period:
    """A station's index over some days (columns) of each year, and the terms on which it can be insured."""

    index: Floats
    cap: float
    load: float

    def points(self, strikes: Floats) -> Floats:
        """What each strike (rows) pays in each year."""
        return np.array([np.clip(self.index - strike, 0, self.cap - strike).sum(axis=1) for strike in strikes])

    def premium(self, strikes: Floats) -> Floats:
        """In points, from the kernel density of all the days (equation 4.8)."""
        days = self.index.ravel()
        return (
            (1 + self.load)
            * self.index.shape[1]
            * kernel_density.layer(days, strikes, self.cap, kernel_density.bandwidth(days))
        )


@dataclass(frozen=True, eq=False)
class Cover:
    """For each period: the strike, the dollars paid for a point, and the premium. `net` is each year's gain."""

    strikes: Floats
    dollars: Floats
    premiums: Floats
    net: Floats


def best_cover(revenue: Floats, periods: Sequence[Period], aversion: float, lowest_strike: float) -> Cover:
    """The strikes and sizes that maximise the mean less half `aversion` times the variance, in dollars (4.10).

    `revenue` is each year's. Given the strikes, the best sizes have a closed form, which for one period is
    equation 4.12. The strikes are found on a coarse grid and then on a fine one.
    """
    cap = periods[0].cap
    strikes, dollars = _search(revenue, periods, [np.arange(lowest_strike, cap, _COARSE)] * len(periods), aversion)
    steps = np.arange(-_COARSE, _COARSE + _FINE / 2, _FINE)
    grids = [np.unique(np.clip(strike + steps, lowest_strike, cap).round(6)) for strike in strikes]
    strikes, dollars = _search(revenue, periods, grids, aversion)
    paid, cost = (
        np.array([getattr(p, what)(strikes[i : i + 1])[0] for i, p in enumerate(periods)])
        for what in ("points", "premium")
    )
    return Cover(strikes, dollars, dollars * cost, dollars @ (paid - cost[:, None]))


def _search(
    revenue: Floats, periods: Sequence[Period], grids: Sequence[Floats], aversion: float
) -> tuple[Floats, Floats]:
    """The gain is d'g - aversion d'Cd / 2. No size may be negative, so each subset of the periods is tried."""
    count, years = len(periods), len(revenue)
    paid = [period.points(grid) for period, grid in zip(periods, grids, strict=True)]
    spread = [each - each.mean(axis=1, keepdims=True) for each in paid]
    gains = [
        own.mean(axis=1) - period.premium(grid) - aversion * moving @ (revenue - revenue.mean()) / years
        for own, moving, period, grid in zip(paid, spread, periods, grids, strict=True)
    ]
    picks = np.indices([len(grid) for grid in grids]).reshape(count, -1)
    gain = np.column_stack([each[pick] for each, pick in zip(gains, picks, strict=True)])
    risk = np.empty((len(gain), count, count))
    for i, j in itertools.product(range(count), repeat=2):
        risk[:, i, j] = aversion * (spread[i] @ spread[j].T)[picks[i], picks[j]] / years

    best, sizes = np.zeros(len(gain)), np.zeros(gain.shape)
    for used in np.array(list(itertools.product([False, True], repeat=count)))[1:]:
        trial = np.einsum("nij,nj->ni", np.linalg.pinv(risk * np.outer(used, used), rcond=1e-10, hermitian=True), gain)
        value = (trial * gain).sum(axis=1) - np.einsum("ni,nij,nj->n", trial, risk, trial) / 2
        better = (trial >= 0).all(axis=1) & (value > best)
        best, sizes = np.where(better, value, best), np.where(better[:, None], trial, sizes)
    choice = int(np.argmax(best.round(12)))
    return np.array([grid[pick[choice]] for grid, pick in zip(grids, picks, strict=True)]), sizes[choice]
