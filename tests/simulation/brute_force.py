"""The model exactly as the paper writes it: every borrower's every draw, and no table. For comparison only."""

import numpy as np
from scipy import stats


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
