"""The opening book in cohorts: loans of one rating and one PD, which keep their own collateral as they migrate.

A loan's moves do not depend on its collateral. So a cohort's loss is the share of it that has defaulted, times a
curve: what all its loans would lose at each level of land values. The curve is summed loan by loan.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from farmcap.checks import Floats, Integers, Mask
from farmcap.simulation.engine.security import Sales
from farmcap.simulation.plan.credit import Portfolio, share, with_defaults

LOG_LEVELS = 0.35 * np.sinh(np.arange(-56, 45) * 0.06)  # from a 99% fall to an elevenfold rise, closest near today's
MOST_PDS = 32
_LOANS_AT_ONCE = 10_000
_SAFEST = 1e-7


@dataclass(frozen=True, eq=False)
class Loans:
    """One entry a loan, or a part of a rating mix. `place` is its row of the matrix."""

    place: Integers
    pd: Floats
    balance: Floats
    drawn: Floats  # what its borrower draws on the way to default
    guarantee: Floats
    sales: Sales


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Amounts are shares of all loans, in two rows: the lender's own part, and the guaranteed part.

    `pd` is the first year's, and `matrix` has those of later years. `losses` is by LOG_LEVELS and cohort.
    """

    matrix: Floats
    classes: Integers
    place: Integers
    pd: Floats
    balance: Floats
    exposure: Floats  # at default
    losses: Floats

    @classmethod
    def of(cls, portfolio: Portfolio, loans: Loans) -> Cohorts:
        """The portfolio gives the matrix and the classes."""
        from scipy.sparse import csc_array

        failed = loans.place == len(portfolio.classes)
        pds, lower, upper_share = _pd_steps(loans.pd, ~failed)
        keys = np.concatenate([loans.place * len(pds) + lower + step for step in (0, 1)])
        weights = np.concatenate([1 - upper_share, upper_share]) / loans.balance.sum()
        used, (loan,) = weights > 0, np.tile(np.indices(failed.shape), 2)
        found, cohort = np.unique(keys[used], return_inverse=True)
        members = csc_array((weights[used], (cohort, loan[used])), shape=(len(found), len(failed)))

        parts, exposure = np.array([1 - loans.guarantee, loans.guarantee]), loans.balance + loans.drawn * ~failed
        losses, levels = np.zeros((len(found), len(LOG_LEVELS))), np.exp(LOG_LEVELS)[:, None]
        for some in np.array_split(np.arange(len(failed)), 1 + len(failed) // _LOANS_AT_ONCE):
            losses += members[:, some] @ (loans.sales[some].mean_lgd(levels) * parts[0, some] * exposure[some]).T
        place, step = np.divmod(found, len(pds))
        amounts = [(members @ (parts * each).T).T for each in (loans.balance, exposure)]
        matrix = _matched(portfolio.matrix, place, pds[step], amounts[1].sum(axis=0))
        return cls(matrix, portfolio.classes, place, pds[step], amounts[0], amounts[1], losses.T)

    @cached_property
    def _curves(self) -> Callable[[Floats], Floats]:
        from scipy.interpolate import PchipInterpolator

        with np.errstate(over="ignore"):  # of a slope that is all but 0
            return PchipInterpolator(LOG_LEVELS, self.losses)

    def loss(self, land_level: ArrayLike, addon: float = 0.0) -> Floats:
        """By level and cohort, if all of it defaulted. The level is land values over those when it was secured."""
        losses = self._curves(np.clip(np.log(np.ravel(land_level)), LOG_LEVELS[0], LOG_LEVELS[-1]))
        return np.clip(losses + addon * self.exposure[0], 0, self.exposure[0])

    @property
    def accruing(self) -> Mask:
        return self.place < len(self.classes)

    @property
    def mean_lgd(self) -> float:
        """Of the accruing loans' unguaranteed exposure, at today's land values."""
        return float(share(self.loss(1)[0] @ self.accruing, self.exposure[0] @ self.accruing))

    @cached_property
    def new_loans(self) -> tuple[Floats, Cohorts]:
        """A dollar of them as one cohort, and its ratings. It is like the opening loans of the best credit class."""
        classes = np.append(self.classes, np.inf)[self.place]
        best = classes == classes[self.balance.any(axis=0)].min()
        weights = best[:, None] / (self.balance @ best).sum()
        ratings = np.bincount(self.place, self.balance.sum(axis=0) * weights[:, 0], len(self.matrix))[:-1].astype(float)
        amounts = (each @ weights for each in (self.balance, self.exposure, self.losses))
        return ratings, Cohorts(self.matrix, self.classes, np.zeros(1, np.int64), np.zeros(1), *amounts)


def _pd_steps(pd: Floats, accruing: Mask) -> tuple[Floats, Integers, Floats]:
    """A few PDs, and each loan as a blend of the one below it and the next, with its own PD as the mean."""
    steps = np.unique(pd[accruing])
    if len(steps) > MOST_PDS:
        low, high = ndtri(np.clip(steps[[0, -1]], 1e-5, 0.999))
        inner = ndtr(np.linspace(low, high, MOST_PDS))[1:-1]
        steps = np.unique([steps[0], *inner, steps[-1]])
    position = np.interp(pd, steps, np.arange(len(steps))) * accruing
    return steps, position.astype(np.int64), position % 1


def _matched(matrix: Floats, place: Integers, pd: Floats, exposure: Floats) -> Floats:
    """The matrix with all its default points moved alike, until it expects as many defaults as the loans' own PDs."""
    from scipy.optimize import brentq

    accruing = (place < len(matrix) - 1) & (pd < 1) & (exposure > 0)
    place, pd, exposure = place[accruing], pd[accruing], exposure[accruing]
    if np.array_equal(pd, matrix[place, -1]):
        return matrix
    points = ndtri(np.clip(matrix[:-1, -1], _SAFEST, 1 - _SAFEST))
    wanted = np.clip(np.average(pd, weights=exposure), _SAFEST, 1 - _SAFEST)
    shift = brentq(lambda by: np.average(ndtr(points + by)[place], weights=exposure) - wanted, -12, 12)
    return np.vstack([with_defaults(matrix[:-1], ndtr(points + shift)), matrix[-1]])
