"""Synthetic lenders' histories, drawn borrower by borrower from known parameters."""

import numpy as np
from scipy import stats

from farmcap.simulation import Parameters
from farmcap.simulation.calibration import Driver, History, LgdSample, calibrate
from tests.simulation.engine.brute_force import lgd, mix

TRUTH = Parameters(
    borrowers=1500, pd=0.02, pd_correlation=0.1, lgd_correlation=0.3, beta_pd=0.7, beta_lgd=-0.7,
    lgd_alpha=0.8, lgd_beta=2.0, lgd_min=0.0, lgd_max=1.0,
)  # fmt: skip


def history(m, seed, years=25, chosen=slice(None)):
    """The driver has 200 years in rising order of X, if `chosen` picks the lender's from among them."""
    rng = np.random.default_rng(seed)
    x = stats.zscore(rng.standard_normal(200), ddof=1)
    x = x if chosen == slice(None) else np.sort(x)
    when = rng.permutation(np.arange(200)[chosen])[:years]
    when.sort()
    shape, factor = (years, m.borrowers), x[when, None]
    own = rng.standard_normal(shape)
    pd_risk = np.sqrt(m.pd_correlation) * mix(m.beta_pd, factor, rng, (years, 1))
    pd_risk = pd_risk + np.sqrt(1 - m.pd_correlation) * mix(m.theta_pd, own, rng, shape)
    lgd_risk = np.sqrt(m.lgd_correlation) * mix(m.beta_lgd, factor, rng, (years, 1))
    lgd_risk = lgd_risk + np.sqrt(1 - m.lgd_correlation) * mix(m.theta_lgd, own, rng, shape)
    defaulted = pd_risk < stats.norm.ppf(m.pd)
    losses = LgdSample.of(lgd(lgd_risk[defaulted], m), 1800 + when[np.nonzero(defaulted)[0]])
    counts = np.full((years, 1), float(m.borrowers)), defaulted.sum(axis=1, keepdims=True).astype(float)
    return History(1800 + when, *counts, Driver.of(1800 + np.arange(200), x, "level"), losses)


def estimates(m, seed):
    fit = calibrate(history(m, seed), thetas=(), lgd_min=m.lgd_min, lgd_max=m.lgd_max)
    found = {"pd": fit.defaults.pd, "pd_correlation": fit.defaults.pd_correlation}
    found |= {"lgd_correlation": fit.lgd_correlation.estimate, "beta_pd": fit.beta_pd.beta}
    return found | {"beta_lgd": fit.beta_lgd.beta} | {key: fit.lgd.parameters[key] for key in ("lgd_alpha", "lgd_beta")}


def coverage(m, seeds):
    """For each parameter, the share of histories whose interval holds it, and the mean estimate."""
    fits = [estimates(m, seed) for seed in seeds]
    return {
        key: (np.mean([f[key].covers(getattr(m, key)) for f in fits]), np.mean([f[key].value for f in fits]))
        for key in fits[0]
    }
