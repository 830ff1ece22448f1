"""The credit model of release 0.1.0: one beta LGD, which follows each year's change in land values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from farmcap.checks import PROPORTION, Bounds, Floats
from farmcap.models.distributions.vasicek import FACTOR, SENSITIVITY
from farmcap.simulation.engine.parameters import valid_within
from farmcap.simulation.plan import accounts
from farmcap.simulation.plan.accounts import Year
from farmcap.simulation.plan.credit import PERSISTENCE, Path, Portfolio, describe, matrices, share, usual_lifetime
from farmcap.simulation.plan.terms import YEARS, Terms, check_fields
from farmcap.simulation.questions.downturn import downturn_lgd


@dataclass(frozen=True, kw_only=True)
class CreditModel:
    """The first three are Sakaimbo and Pederson's. Their LGD, with 0.9 and 0.94 for the next two, is far harsher."""

    pd_correlation: float = valid_within(0.08, PROPORTION)
    beta_pd: float = valid_within(0.98, SENSITIVITY)
    beta_lgd: float = valid_within(-0.98, SENSITIVITY)
    lgd_correlation: float = valid_within(0.25, PROPORTION)
    lgd_concentration: float = valid_within(4.0, Bounds(0.2, 10_000))
    persistence: float = valid_within(0.7, PERSISTENCE)

    def project(self, portfolio: Portfolio, path: Path, terms: Terms) -> list[Year]:
        return project(portfolio, path, terms, self)


def project(portfolio: Portfolio, path: Path, terms: Terms, model: CreditModel) -> list[Year]:
    """The opening year and the three after it. Each figure has an entry for each path, or one for all."""
    check_fields(model)
    factor, multiplier, addon = np.broadcast_arrays(
        np.clip(np.atleast_2d(path.factor), FACTOR.low, FACTOR.high), path.pd_multiplier, path.lgd_addon
    )
    now, ahead = _outlook(portfolio, model, path, factor, multiplier, addon)
    staying, accruing = 1 - terms.repayment, portfolio.mix[:, :-1]
    usual = usual_lifetime(portfolio.matrix, terms)
    fresh = accruing * (portfolio.classes == portfolio.classes[accruing.any(axis=0)].min())

    defaulted = portfolio.mix[:, -1].sum()
    old_lgd = portfolio.lgd if portfolio.nonaccrual_lgd is None else portfolio.nonaccrual_lgd
    y = Year(factor=0.0, stress=0.0, pd_multiplier=1.0, lgd=old_lgd, nonaccrual_share=defaulted)
    y.guaranteed_defaults = portfolio.mix[1, -1] / (defaulted or 1)
    accounts.open_loans(y, terms)
    mix = terms.loans * accruing[None]
    _describe(y, mix, portfolio, usual * portfolio.lgd)
    accounts.open_accounts(y, terms)
    years = [y]
    for i in range(YEARS):
        matrix, next_matrix, last = now.matrices(i), ahead.matrices(i), y
        lgd, next_lgd = now.lgds(i, portfolio.lgd), ahead.lgds(i, portfolio.lgd)
        moved = mix @ matrix
        failed = moved[:, :, -1].sum(axis=1)
        if old_lgd != portfolio.lgd:  # the accounts take one LGD, that of all the year's nonaccruals
            old = terms.loans * portfolio.mix[0, -1] * (1 - terms.resolution) ** i
            old_share = share(old, last.nonaccrual - last.guaranteed_nonaccrual + moved[:, 0, -1])
            lgd = lgd + np.minimum(old_share, 1) * (now.lgds(i, old_lgd) - lgd)
        y = Year(factor=factor[:, i], lgd=lgd, default_rate=share(failed, last.accruing))
        y.stress, y.pd_multiplier, y.guaranteed_defaults = y.factor, multiplier[:, i], share(moved[:, 1, -1], failed)
        y.drawn_rate = y.reinstated_share = y.below_baseline = 0.0
        accounts.roll_loans(y, last, terms, *path.lending(i))
        mix = staying * moved[:, :, :-1] + y.new_loans[:, None, None] * fresh / fresh.sum()
        lifetime = next_matrix[:, :, -1] * next_lgd[:, None] + staying * next_matrix[:, :, :-1] @ usual * portfolio.lgd
        _describe(y, mix, portfolio, lifetime)
        accounts.roll_accounts(y, last, terms)
        years.append(y)
    return years


def _describe(y: Year, mix: Floats, portfolio: Portfolio, lifetime: Floats) -> None:
    describe(y, mix.sum(axis=1), portfolio.classes)
    y.guaranteed_share = share(mix[:, 1].sum(axis=1), y.accruing)
    y.lifetime_rate = share((mix[:, 0] * lifetime).sum(axis=1), y.accruing)


class Conditions(NamedTuple):
    matrices: Callable[[int], Floats]  # a year's, without nonaccrual's row
    lgds: Callable[[int, float], Floats]  # a year's, given the usual one


def _outlook(
    portfolio: Portfolio, model: CreditModel, path: Path, factor: Floats, multiplier: Floats, addon: Floats
) -> tuple[Conditions, Conditions]:
    """Each year as it happens, and the next as the allowance foresees it: `persistence` of the stress lasts."""

    def conditions(risks: tuple[Floats, Floats], betas: tuple[float, float], lasting: float) -> Conditions:
        def moves(i: int) -> Floats:
            z, times = np.sign(betas[0]) * risks[0][:, i], 1 + lasting * (multiplier[:, i] - 1)
            return matrices(portfolio.matrix, model.pd_correlation * betas[0] ** 2, z, times)

        def lgds(i: int, usual: float) -> Floats:
            curve = _lgd_curve(usual, model.lgd_concentration, model.lgd_correlation * betas[1] ** 2)
            return np.clip(curve(-np.sign(betas[1]) * risks[1][:, i]) + lasting * addon[:, i], 0, 1)

        return Conditions(moves, lgds)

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
