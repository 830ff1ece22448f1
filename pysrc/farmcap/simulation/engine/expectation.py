"""Each borrower's PD and each loan's expected loss under the model, by quadrature and free of sampling error."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from farmcap.checks import Floats, Integers
from farmcap.models.distributions.collateral import mean_loss
from farmcap.simulation.engine.book import LoanBook, Sectors
from farmcap.simulation.engine.factors import below, tail_scale
from farmcap.simulation.engine.loan_lgd import LoanLgd
from farmcap.simulation.engine.parameters import Parameters


def normal_nodes(count: int, reach: float = 6.5) -> tuple[Floats, Floats]:
    """Evenly spaced points, and weights that average a function over a standard normal."""
    points = np.linspace(-reach, reach, count)
    weights = np.exp(-(points**2) / 2)
    return points, weights / weights.sum()


def _moments(model: Parameters, beta: Floats, correlation: Floats | float) -> tuple[Floats, Floats]:
    """The mean and sd, by sector, of a borrower's PD risk or LGD risk."""
    variance = 1 + correlation * beta**2 * (model.factor_sd**2 - 1)
    return np.sqrt(correlation) * beta * model.factor, np.sqrt(np.maximum(variance, 0))


def _defaulting(model: Parameters, point: Floats, mean: Floats, sd: Floats) -> Floats:
    if model.tail_df is None:
        return below(point - mean, sd)
    scores, weights = normal_nodes(21 if model.tail_df > 5 else 53)
    chances = (w * below(point * s - mean, sd) for s, w in zip(tail_scale(scores, model.tail_df), weights, strict=True))
    return sum(chances, np.zeros(len(point)))


def expected_pd(model: Parameters, sectors: Sectors, point: Floats, sector: Integers) -> Floats:
    """It differs from the long-run PD when the factor is shifted or held."""
    mean, sd = _moments(model, sectors.beta_pd, sectors.pd_correlation)
    return _defaulting(model, point, mean[sector], sd[sector])


def expected_losses(model: Parameters, book: LoanBook) -> Floats:
    """A loan's LGD at each LGD risk l, times its PD given l, averaged over l."""
    if model.secured:
        return _from_collateral(model, book)
    sectors, lgd, loans = Sectors.of(model, book), LoanLgd(model, book), np.arange(len(book.pd))
    point, sector = model.default_points(book.borrower_pd), book.borrower_sector
    if model.lgd_distribution == "fixed":
        pd = expected_pd(model, sectors, point, sector)
        return book.at_risk * pd[book.borrower] * lgd(np.zeros(len(loans)), loans)

    pd_mean, pd_sd = _moments(model, sectors.beta_pd, sectors.pd_correlation)
    lgd_mean, lgd_sd = _moments(model, sectors.beta_lgd, model.lgd_correlation)
    covariance = np.sqrt(sectors.pd_correlation * model.lgd_correlation) * sectors.beta_pd * sectors.beta_lgd
    covariance *= model.factor_sd**2
    covariance += np.sqrt((1 - sectors.pd_correlation) * (1 - model.lgd_correlation)) * model.theta_pd * model.theta_lgd
    slope = covariance / np.maximum(lgd_sd, 1e-150)
    left = np.sqrt(np.maximum(pd_sd**2 - slope**2, 0))[sector]
    total = np.zeros(len(loans))
    for score, weight in zip(*normal_nodes(48, 5.9), strict=True):
        pd = _defaulting(model, point, (pd_mean + slope * score)[sector], left)
        total += weight * pd[book.borrower] * lgd((lgd_mean + lgd_sd * score)[sector][book.borrower], loans)
    return book.at_risk * total


def _from_collateral(model: Parameters, book: LoanBook) -> Floats:
    """Given the land market X, PD and mean LGD have closed forms. Their product is averaged over X.

    The thetas give those who default a worse sale. Their LGD risk is taken as normal, with its exact mean and sd.
    """
    sectors, sales = Sectors.of(model, book), book.sales(model.lgd_mean, model.sale_cost, model.collateral_sd)
    point, sector = model.default_points(book.borrower_pd), book.borrower_sector
    on_land = (np.sqrt(sectors.pd_correlation) * sectors.beta_pd)[sector]
    left = np.maximum(np.sqrt(1 - on_land**2), 1e-9)
    link = model.theta_pd * model.theta_lgd * np.sqrt(1 - sectors.pd_correlation)[sector] / left
    scales, shares = np.ones(1), np.ones(1)
    if model.tail_df is not None:
        normals, shares = normal_nodes(21 if model.tail_df > 5 else 53)
        scales = tail_scale(normals, model.tail_df)

    total = np.zeros(len(book.pd))
    for score, weight in zip(*(normal_nodes(41, 6) if model.factor_sd else ([0.0], [1.0])), strict=True):
        factor = model.factor + model.factor_sd * score
        gap = np.clip((np.outer(scales, point) - on_land * factor) / left, -30, 30)
        density = np.exp(-(gap**2) / 2) / np.sqrt(2 * np.pi)
        pd, first, second = (np.einsum("i,ij->j", shares, each) for each in (ndtr(gap), density, gap * density))
        mean = (-link * first / pd)[book.borrower]
        variance = np.maximum(1 - link**2 * (second / pd + (first / pd) ** 2), 0)[book.borrower]
        luck = np.exp(-sales.sd * mean + sales.sd**2 * (variance - 1) / 2)
        proceeds = sales.proceeds * model.land_level(factor) ** sales.follows * luck
        total += weight * pd[book.borrower] * mean_loss(proceeds, sales.liens, sales.sd * np.sqrt(variance))
    return book.at_risk * total * (book.borrower_pd > 0)[book.borrower]
