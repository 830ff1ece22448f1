"""The rating mix, its defaults and its lifetime losses, year by year along paths of the factor."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import PROPORTION, Bounds, Floats, Integers
from farmcap.models.distributions.vasicek import FACTOR, SENSITIVITY
from farmcap.models.migration.transitions import stressed_matrix
from farmcap.simulation.engine.parameters import valid_within
from farmcap.simulation.plan import accounts
from farmcap.simulation.plan.accounts import Year
from farmcap.simulation.plan.terms import YEARS, Terms, check_fields
from farmcap.simulation.questions.downturn import downturn_lgd

ACCEPTABLE, SPECIAL_MENTION, SUBSTANDARD, NONACCRUAL = range(4)


@dataclass(frozen=True, kw_only=True)
class CreditModel:
    """The first three are Sakaimbo and Pederson's. Their LGD, with 0.9 and 0.94 for the next two, is far harsher."""

    pd_correlation: float = valid_within(0.08, PROPORTION)
    beta_pd: float = valid_within(0.98, SENSITIVITY)
    beta_lgd: float = valid_within(-0.98, SENSITIVITY)
    lgd_correlation: float = valid_within(0.25, PROPORTION)
    lgd_concentration: float = valid_within(4.0, Bounds(0.2, 10_000))
    persistence: float = valid_within(0.7, Bounds(0, 0.99, fraction=True))


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`matrix` has the accruing ratings, and then nonaccrual. `mix` has their shares of all loans in two rows:
    the part that the lender stands behind, and the guaranteed part. `classes` has each accruing rating's class.
    `nonaccrual_lgd` is that of the opening nonaccruals, if it differs."""

    matrix: Floats
    mix: Floats
    classes: Integers
    lgd: float
    nonaccrual_lgd: float | None = None


@dataclass(frozen=True, eq=False)
class Path:
    """Each has a last axis of YEARS, and broadcasts with the others. `residuals` holds those of P and of L.

    Without residuals, the losses are their mean given the factor.
    """

    factor: ArrayLike
    pd_multiplier: ArrayLike = 1.0
    lgd_addon: ArrayLike = 0.0
    residuals: Floats | None = None


def project(portfolio: Portfolio, path: Path, terms: Terms, model: CreditModel) -> list[Year]:
    """The opening year and the three after it. Each figure has an entry for each path, or one for all."""
    check_fields(model)
    factor, multiplier, addon = np.broadcast_arrays(
        np.clip(np.atleast_2d(path.factor), FACTOR.low, FACTOR.high), path.pd_multiplier, path.lgd_addon
    )
    now, ahead = _outlook(portfolio, model, path, factor, multiplier, addon)
    staying, accruing = 1 - terms.repayment, portfolio.mix[:, :-1]
    # A loan's chance of default in its remaining life, in usual years.
    usual = np.linalg.solve(np.eye(accruing.shape[1]) - staying * portfolio.matrix[:-1, :-1], portfolio.matrix[:-1, -1])
    fresh = accruing * (portfolio.classes == portfolio.classes[accruing.any(axis=0)].min())

    defaulted = portfolio.mix[:, -1].sum()
    old_lgd = portfolio.lgd if portfolio.nonaccrual_lgd is None else portfolio.nonaccrual_lgd
    y = Year(factor=0.0, lgd=old_lgd, nonaccrual_share=defaulted)
    y.guaranteed_defaults = portfolio.mix[1, -1] / (defaulted or 1)
    accounts.open_loans(y, terms)
    mix = terms.loans * accruing[None]
    _describe(y, mix, portfolio.classes, usual * portfolio.lgd)
    accounts.open_accounts(y, terms)
    years = [y]
    for i in range(YEARS):
        matrix, next_matrix, last = now.matrices(i), ahead.matrices(i), y
        lgd, next_lgd = now.lgds(i, portfolio.lgd), ahead.lgds(i, portfolio.lgd)
        moved = mix @ matrix
        failed = moved[:, :, -1].sum(axis=1)
        if old_lgd != portfolio.lgd:  # the accounts take one LGD, that of all the year's nonaccruals
            old = terms.loans * portfolio.mix[0, -1] * (1 - terms.resolution) ** i
            old_share = _share(old, last.nonaccrual - last.guaranteed_nonaccrual + moved[:, 0, -1])
            lgd = lgd + np.minimum(old_share, 1) * (now.lgds(i, old_lgd) - lgd)
        y = Year(factor=factor[:, i], lgd=lgd, default_rate=_share(failed, last.accruing))
        y.guaranteed_defaults = _share(moved[:, 1, -1], failed)
        accounts.roll_loans(y, last, terms)
        mix = staying * moved[:, :, :-1] + y.new_loans[:, None, None] * fresh / fresh.sum()
        lifetime = next_matrix[:, :, -1] * next_lgd[:, None] + staying * next_matrix[:, :, :-1] @ usual * portfolio.lgd
        _describe(y, mix, portfolio.classes, lifetime)
        accounts.roll_accounts(y, last, terms)
        years.append(y)
    return years


def _describe(y: Year, mix: Floats, classes: Integers, lifetime: Floats) -> None:
    y.mix = _share(mix.sum(axis=1), mix.sum(axis=(1, 2))[:, None])
    y.guaranteed_share = _share(mix[:, 1].sum(axis=1), y.accruing)
    y.lifetime_rate = _share((mix[:, 0] * lifetime).sum(axis=1), y.accruing)
    y.special_share, y.substandard_share = (y.mix @ (classes == each) for each in (SPECIAL_MENTION, SUBSTANDARD))


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, 1)


class Conditions(NamedTuple):
    matrices: Callable[[int], Floats]  # a year's, without nonaccrual's row
    lgds: Callable[[int, float], Floats]  # a year's, given the usual one


def _outlook(
    portfolio: Portfolio, model: CreditModel, path: Path, factor: Floats, multiplier: Floats, addon: Floats
) -> tuple[Conditions, Conditions]:
    """Each year as it happens, and the next as the allowance foresees it: `persistence` of the stress lasts."""

    def conditions(risks: tuple[Floats, Floats], betas: tuple[float, float], lasting: float) -> Conditions:
        def matrices(i: int) -> Floats:
            z = np.sign(betas[0]) * risks[0][:, i, None, None]
            matrix = stressed_matrix(portfolio.matrix[:-1], model.pd_correlation * betas[0] ** 2, z)
            pd = np.minimum(matrix[:, :, -1:] * (1 + lasting * (multiplier[:, i, None, None] - 1)), 1)
            # Where the factor leaves no survivor to spread, one whom the multiplier spares stays in its rating.
            others = matrix[:, :, :-1] + 1e-300 * np.eye(matrix.shape[1])
            return np.concatenate([others / others.sum(axis=2, keepdims=True) * (1 - pd), pd], axis=2)

        def lgds(i: int, usual: float) -> Floats:
            curve = _lgd_curve(usual, model.lgd_concentration, model.lgd_correlation * betas[1] ** 2)
            return np.clip(curve(-np.sign(betas[1]) * risks[1][:, i]) + lasting * addon[:, i], 0, 1)

        return Conditions(matrices, lgds)

    betas, phi = (model.beta_pd, model.beta_lgd), model.persistence
    ahead = conditions((factor, factor), (betas[0] * phi, betas[1] * phi), phi)
    if path.residuals is None:
        return conditions((factor, factor), betas, 1), ahead
    p, lgd = (
        np.clip(beta * factor + np.sqrt(1 - beta**2) * own, FACTOR.low, FACTOR.high)
        for beta, own in zip(betas, path.residuals, strict=True)
    )
    return conditions((p, lgd), (1, 1), 1), ahead


@lru_cache(maxsize=16)
def _lgd_curve(mean: float, concentration: float, correlation: float) -> Callable[[Floats], Floats]:
    """DOWNTURNLGD by the factor, as a spline, since each exact value is a quadrature."""
    from scipy.interpolate import CubicSpline

    factors = np.concatenate([np.arange(FACTOR.low, -6), np.arange(-6, 6, 0.1), np.arange(6, FACTOR.high + 1)])
    sd = np.sqrt(mean * (1 - mean) / (1 + concentration))
    return CubicSpline(factors, downturn_lgd(mean, sd, correlation, factors))
