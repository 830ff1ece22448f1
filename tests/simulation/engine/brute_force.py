"""The model exactly as the paper writes it: every borrower's every draw, and no table. For comparison only."""

import numpy as np
from scipy import optimize, stats


def lgd(risk, m):
    if m.lgd_distribution == "fixed":
        return np.full(risk.shape, m.lgd_mean)
    if m.lgd_distribution == "beta":  # equation 15
        return stats.beta.ppf(stats.norm.cdf(risk), m.lgd_alpha, m.lgd_beta, m.lgd_min, m.lgd_max - m.lgd_min)
    value = m.lgd_mean + m.lgd_sd * risk
    if m.lgd_distribution == "boxcox" and m.lgd_lambda == 0:
        value = np.exp(value) - m.lgd_shift
    elif m.lgd_distribution == "boxcox":
        value = np.maximum(1 + m.lgd_lambda * value, 1e-30) ** (1 / m.lgd_lambda) - m.lgd_shift
    return np.clip(value, m.lgd_min, m.lgd_max)


def mix(weight, shared, rng, shape):
    return weight * shared + np.sqrt(1 - weight**2) * rng.standard_normal(shape)


def brute_force(m, scenarios, seed=1):
    """Each scenario's loss and defaults."""
    rng = np.random.default_rng(seed)
    losses, counts = [], []
    for start in range(0, scenarios, 500):
        year = (min(500, scenarios - start), 1)
        each = (year[0], m.borrowers)
        factor = m.factor + m.factor_sd * rng.standard_normal(year)
        systematic_pd, systematic_lgd = mix(m.beta_pd, factor, rng, year), mix(m.beta_lgd, factor, rng, year)  # 1, 2
        own = rng.standard_normal(each)
        specific_pd, specific_lgd = mix(m.theta_pd, own, rng, each), mix(m.theta_lgd, own, rng, each)  # 3, 4
        pd_risk = np.sqrt(m.pd_correlation) * systematic_pd + np.sqrt(1 - m.pd_correlation) * specific_pd  # 5
        lgd_risk = np.sqrt(m.lgd_correlation) * systematic_lgd + np.sqrt(1 - m.lgd_correlation) * specific_lgd  # 6
        defaulted = pd_risk < stats.norm.ppf(m.pd)
        loss = np.zeros(each)
        loss[defaulted] = lgd(lgd_risk[defaulted], m)
        losses.append(loss.sum(axis=1))
        counts.append(defaulted.sum(axis=1))
    return np.concatenate(losses), np.concatenate(counts)


def brute_force_book(m, book, scenarios, seed=1):
    """Each scenario's loss on each loan. It works out the borrowers for itself, one by one."""
    rng = np.random.default_rng(seed)
    owned = [np.flatnonzero(book.borrower == who) for who in range(book.borrower.max() + 1)]
    pd = np.array([book.pd[loans].max() for loans in owned])
    sector = np.array([book.sector[loans[book.exposure[loans].argmax()]] for loans in owned])
    count = book.sector.max() + 1
    matrix = book.sector_matrix if book.sector_matrix is not None else np.where(np.eye(count), 1, m.sector_correlation)
    own = {
        key: book.sector_values.get(key, np.full(count, np.nan)) for key in ("pd_correlation", "beta_pd", "beta_lgd")
    }
    correlation, beta_pd, beta_lgd = (np.where(np.isnan(v), getattr(m, key), v)[sector] for key, v in own.items())

    x, first, second = (rng.multivariate_normal(np.zeros(count), matrix, scenarios)[:, sector] for _ in range(3))
    x = m.factor + m.factor_sd * x
    shape = (scenarios, len(pd))
    fortune = rng.standard_normal(shape)
    pd_risk = np.sqrt(correlation) * (beta_pd * x + np.sqrt(1 - beta_pd**2) * first)
    pd_risk += np.sqrt(1 - correlation) * mix(m.theta_pd, fortune, rng, shape)
    lgd_risk = np.sqrt(m.lgd_correlation) * (beta_lgd * x + np.sqrt(1 - beta_lgd**2) * second)
    lgd_risk += np.sqrt(1 - m.lgd_correlation) * mix(m.theta_lgd, fortune, rng, shape)
    if m.tail_df:
        defaulted = pd_risk / np.sqrt(rng.chisquare(m.tail_df, (scenarios, 1)) / m.tail_df) < stats.t.ppf(pd, m.tail_df)
    else:
        defaulted = pd_risk < stats.norm.ppf(pd)

    year, loan = np.nonzero(defaulted[:, book.borrower])
    risk, size = lgd_risk[year, book.borrower[loan]], m.lgd_alpha + m.lgd_beta
    if book.lgd is None:
        drawn = lgd(risk, m)
    elif m.lgd_distribution == "beta":
        mean = book.lgd[loan]
        drawn = np.where(mean % 1 == 0, mean, stats.beta.ppf(stats.norm.cdf(risk), mean * size, (1 - mean) * size))
    elif m.lgd_distribution == "normal":
        drawn = np.clip(book.lgd[loan] + m.lgd_sd * risk, m.lgd_min, m.lgd_max)
    else:
        drawn = book.lgd[loan]
    losses = np.zeros((scenarios, len(book.pd)))
    losses[year, loan] = drawn * (book.exposure * (1 - book.guarantee))[loan]
    return losses


def brute_force_lender(m, loans, scenarios, seed=1):
    """Each scenario's loss on each loan, from the arguments of `LoanBook.of`, and with a plain z-score for land."""
    rng = np.random.default_rng(seed)
    exposure, lgd, who = loans["exposure"], loans["lgd"], np.unique(loans["borrower"], return_inverse=True)[1]
    owned = [np.flatnonzero(who == each) for each in range(who.max() + 1)]
    pd = np.array([loans["pd"][own].max() for own in owned])
    sector = np.array([loans["sector"][own[exposure[own].argmax()]] for own in owned])

    def mean_lgd(value):  # of a loan of 1, by numerical integration
        scores = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
        luck = np.exp(m.collateral_sd * scores - m.collateral_sd**2 / 2)
        return np.maximum(1 - value * luck * (1 - m.sale_cost), 0).mean()

    collateral, liens = loans["collateral"].copy(), np.where(np.isnan(loans["collateral"]), 0, loans["prior_liens"])
    for i in np.flatnonzero(np.isnan(collateral)):
        collateral[i] = exposure[i] * (optimize.brentq(lambda v, i=i: mean_lgd(v) - lgd[i], 0, 99) if lgd[i] else 1e9)

    x, shape = m.factor + m.factor_sd * rng.standard_normal((scenarios, 1)), (scenarios, len(pd))
    everyone = np.sqrt(m.sector_correlation - m.beta_pd**2) * rng.standard_normal((scenarios, 1))
    own = np.sqrt(1 - m.sector_correlation) * rng.standard_normal((scenarios, sector.max() + 1))[:, sector]
    fortune = rng.standard_normal(shape)
    pd_risk = np.sqrt(m.pd_correlation) * (m.beta_pd * x + everyone + own)
    pd_risk += np.sqrt(1 - m.pd_correlation) * mix(m.theta_pd, fortune, rng, shape)
    if m.tail_df:
        defaulted = pd_risk / np.sqrt(rng.chisquare(m.tail_df, (scenarios, 1)) / m.tail_df) < stats.t.ppf(pd, m.tail_df)
    else:
        defaulted = pd_risk < stats.norm.ppf(pd)
    luck = np.exp(-m.collateral_sd * mix(m.theta_lgd, fortune, rng, shape) - m.collateral_sd**2 / 2)[:, who]
    level = np.maximum(1 + m.land_scale.mean + m.land_scale.sd * x, 0.01)
    recovery = np.maximum(collateral * level ** loans["follows"] * luck * (1 - m.sale_cost) - liens, 0)
    return defaulted[:, who] * np.maximum(exposure - recovery, 0) * (1 - loans["guarantee"])
