"""Synthetic lenders' histories, drawn borrower by borrower from known parameters."""

import numpy as np
from scipy import signal, stats

from farmcap.simulation import Parameters
from farmcap.simulation.calibration import Driver, History, LgdSample, calibrate, fit_defaults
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


def runs(rng, years, persistence):
    """A stationary standard normal series, each year of which has this correlation with the last."""
    shocks = rng.standard_normal(years)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    return signal.lfilter([1], [1, -persistence], shocks)


def _default_rates(pd, correlation, risk):
    return stats.norm.cdf((stats.norm.ppf(pd) - np.sqrt(correlation) * risk) / np.sqrt(1 - correlation))


def persistent_history(m, seed, years, persistence):
    """The last years of a driver's 200. The driver and both risks' residuals persist alike. The thetas are 0."""
    rng = np.random.default_rng(seed)
    x = stats.zscore(runs(rng, 200, persistence), ddof=1)
    p, loss = (b * x[-years:] + np.sqrt(1 - b**2) * runs(rng, years, persistence) for b in (m.beta_pd, m.beta_lgd))
    defaults, when = rng.binomial(m.borrowers, _default_rates(m.pd, m.pd_correlation, p)), 1800 + np.arange(200)
    risk = mix(np.sqrt(m.lgd_correlation), np.repeat(loss, defaults), rng, defaults.sum())
    losses = LgdSample.of(lgd(risk, m), np.repeat(when[-years:], defaults))
    counts = np.full((years, 1), float(m.borrowers)), defaults[:, None].astype(float)
    return History(when[-years:], *counts, Driver.of(when, x, "level"), losses)


def default_fits(borrowers, pd, correlation, years, true, assumed, count, method="binomial"):
    """Fits to `count` seeded histories of counts alone, less any without a default, which cannot be fitted."""
    rng = np.random.default_rng([borrowers, round(1e4 * pd), round(100 * correlation), years, count])
    drawn = (rng.binomial(borrowers, _default_rates(pd, correlation, runs(rng, years, true))) for _ in range(count))
    return [fit_defaults([borrowers] * years, k, method, persistence=assumed) for k in drawn if k.any()]


def estimates(m, past, persistence=0):
    fit = calibrate(past, thetas=(), lgd_min=m.lgd_min, lgd_max=m.lgd_max, persistence=persistence)
    found = {"pd": fit.defaults.pd, "pd_correlation": fit.defaults.pd_correlation}
    found |= {"lgd_correlation": fit.lgd_correlation.estimate}
    found |= {key: line.beta if (line := getattr(fit, key)) else None for key in ("beta_pd", "beta_lgd")}
    return found | {key: fit.lgd.parameters[key] for key in ("lgd_alpha", "lgd_beta")}


def coverage(m, histories, persistence=0):
    """For each parameter, the share of its intervals that hold it, and the mean estimate."""
    fits = [estimates(m, each, persistence) for each in histories]
    found = {key: [f[key] for f in fits if f[key]] for key in fits[0]}
    return {
        key: (np.mean([e.covers(getattr(m, key)) for e in each]), np.mean([e.value for e in each]))
        for key, each in found.items()
    }
