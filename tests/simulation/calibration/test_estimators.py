import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from farmcap import InputError
from farmcap.simulation import Parameters
from farmcap.simulation.calibration import (
    Driver,
    LgdSample,
    calibrate,
    fit_defaults,
    fit_lgd,
    fit_lgd_correlation,
)
from farmcap.simulation.calibration.backtest import back_test
from farmcap.simulation.calibration.driver import regress
from farmcap.simulation.calibration.likelihood import BinomialMixture
from farmcap.simulation.engine import land
from tests.simulation.calibration.histories import TRUTH, coverage, history
from tests.simulation.engine.brute_force import brute_force

GRADES = ["A", "BBB", "BB", "B", "CCC"]
N, K = np.array([900.0, 1000, 1100, 1000, 950, 1200, 1000]), np.array([4.0, 12, 7, 31, 9, 15, 3])


@pytest.fixture(scope="module")
def sp(reference):
    table = pd.read_csv(reference / "b_sp_defaults.csv").pivot(index="year", columns="rating")
    return (
        table["obligors"][GRADES],
        table["defaults"][GRADES],
        json.loads((reference / "b_sp_expected.json").read_text()),
    )


@pytest.mark.parametrize("grade", GRADES)
def test_the_sp_counts_against_r(sp, grade):
    """lme4's maximum is within 2e-6 of ours. R solved the moments with uniroot's default tolerance of 1e-4."""
    n, k, expected = sp[0][grade], sp[1][grade], sp[2][grade]
    fit, moments = fit_defaults(n, k), fit_defaults(n, k, "moments")
    assert fit.pd_correlation.value == pytest.approx(expected["asset_corr_mle_lme4"], abs=1e-5)
    assert moments.pd.value == pytest.approx(expected["pi"], rel=1e-10)
    assert moments.pd_correlation.value == pytest.approx(expected["asset_corr_moment"] or 0, abs=1e-4)
    assert moments.default_correlation == pytest.approx(max(expected["default_corr"], 0), abs=1e-9)
    assert any("boundary" in warning for warning in fit.warnings) == (grade == "BBB")
    assert fit.pd.covers(expected["pi"])


def test_the_pooled_sp_counts_against_r(sp):
    """lme4's pooled fit is Laplace's approximation, which is this close to the integral."""
    fit, expected = fit_defaults(sp[0], sp[1]), sp[2]["pooled"]
    assert fit.pd_correlation.value == pytest.approx(expected["asset_corr"], abs=3e-4)
    means = stats.norm.ppf(fit.class_pds) / np.sqrt(1 - fit.pd_correlation.value)
    assert means == pytest.approx(expected["mu"], abs=2e-3)


@pytest.mark.parametrize(
    ("n", "k", "spread"), [(50, 0, 0.3), (1e6, 0, 3), (1e7, 8e4, 0.3), (300, 300, 1), (200, 10.5, 9)]
)
def test_the_likelihood_against_a_fine_sum(n, k, spread):
    risk = np.linspace(-12, 12, 2_400_001)
    logs = k * stats.norm.logcdf(-2.5 - spread * risk) + (n - k) * stats.norm.logsf(-2.5 - spread * risk) - risk**2 / 2
    found = BinomialMixture(np.array([[n]]), np.array([[k]]))(np.array([-2.5]), spread)[0]
    assert found == pytest.approx(logs.max() + np.log(np.exp(logs - logs.max()).sum() * 1e-5), abs=1e-4)


def test_equations_9_and_10_as_printed():
    y = stats.norm.ppf(K / N)

    def cost(guess):
        r2, point = guess
        return -np.sum(np.log((1 - r2) / r2) / 2 + y**2 / 2 - (np.sqrt(1 - r2) * y - point) ** 2 / (2 * r2))

    r2, point = optimize.minimize(cost, [0.1, -2], method="Nelder-Mead", tol=1e-12).x
    fit = fit_defaults(N, K, "equation9")
    assert (fit.pd_correlation.value, fit.pd.value) == pytest.approx((r2, stats.norm.cdf(point)), rel=1e-6)
    assert fit.yearly.risk == pytest.approx((point - y * np.sqrt(1 - r2)) / np.sqrt(r2), abs=1e-6)
    large = fit_defaults(N * 1e5, K * 1e5)  # with so many borrowers, the exact likelihood is equation 9
    assert (large.pd_correlation.value, *large.yearly.risk) == pytest.approx((r2, *fit.yearly.risk), abs=2e-4)


def test_moments_match_the_pairs_that_default():
    fit = fit_defaults(N, K, "moments")
    point, r = stats.norm.ppf(fit.pd.value), fit.pd_correlation.value
    both = integrate.quad(
        lambda x: stats.norm.pdf(x) * stats.norm.cdf((point - r**0.5 * x) / (1 - r) ** 0.5) ** 2, -9, 9
    )
    assert both[0] == pytest.approx(np.mean(K * (K - 1) / N / (N - 1)), rel=1e-6)


@pytest.mark.slow
@given(
    st.lists(
        st.tuples(st.sampled_from([2, 30, 5000, 10**7]), st.sampled_from([0, 0, 0.001, 0.1, 1])), min_size=3, max_size=6
    )
)
@settings(max_examples=25)
def test_any_counts_give_finite_estimates_inside_their_intervals(years):
    n, k = np.array([(size, round(size * rate)) for size, rate in years]).T
    if not 0 < k.sum() < n.sum():
        with pytest.raises(InputError, match="nothing to fit"):
            fit_defaults(n, k)
        return
    for method in ("binomial", "equation9"):
        fit = fit_defaults(n, k, method)
        assert all(0 <= e.value <= 1 and (e.low is None or e.covers(e.value)) for e in (fit.pd, fit.pd_correlation))
        assert np.isfinite(fit.yearly.risk).all() and "Only" in fit.warnings[0]


@pytest.mark.slow
def test_known_parameters_come_back_within_their_intervals():
    """Of 30 histories, true 95% intervals miss more than five in one case of 300."""
    for key, (share, mean) in coverage(TRUTH, (history(TRUTH, seed) for seed in range(30))).items():
        assert share >= 25 / 30 and mean == pytest.approx(getattr(TRUTH, key), rel=0.15), key


@pytest.mark.slow
def test_a_calm_history_is_restated_over_the_whole_cycle():
    """The lender saw only the better 70% of years. The tolerance is three standard errors of the mean of 8."""
    fits = [calibrate(history(TRUTH, seed, 100, slice(60, 200)), thetas=(), lgd_min=0, lgd_max=1) for seed in range(8)]
    own, cycle = (
        pd.DataFrame([getattr(f, name) for f in fits]).mean(numeric_only=True) for name in ("settings", "whole_cycle")
    )
    for key in ("pd", "pd_correlation", "lgd_correlation", "beta_pd", "beta_lgd", "lgd_alpha", "lgd_beta"):
        assert cycle[key] == pytest.approx(getattr(TRUTH, key), rel=0.15), key
    assert own["pd"] < 0.8 * TRUTH.pd and own["pd_correlation"] < 0.85 * TRUTH.pd_correlation
    assert all(any("not typical" in warning for warning in fit.warnings) for fit in fits)


def test_weighing_by_loans_overstates_the_mean_lgd_and_by_years_does_not():
    sample = history(TRUTH, 1, 200).lgds
    assert sample.weight @ sample.lgd == pytest.approx(0.8 / 2.8, abs=0.025) and sample.lgd.mean() > 0.8 / 2.8 + 0.04


def test_the_three_distributions_against_scipy():
    lgds = np.random.default_rng(4).beta(2, 5, 400) * 1.2 + 0.1
    sample = LgdSample.of(lgds)
    beta, power, normal = (fit_lgd(sample, name) for name in ("beta", "boxcox", "normal"))
    p = beta.settings
    fitted = stats.beta(p["lgd_alpha"], p["lgd_beta"], lgds.min(), np.ptp(lgds))
    assert (fitted.mean(), fitted.std()) == pytest.approx((lgds.mean(), lgds.std(ddof=1)))
    assert beta.ks_distance == pytest.approx(stats.kstest(lgds, fitted.cdf).statistic, abs=1e-4)  # 20,000 quantiles
    assert beta.scores[5:-5] == pytest.approx(stats.norm.ppf(fitted.cdf(np.sort(lgds)))[5:-5])
    values, best = stats.boxcox(lgds + power.settings["lgd_shift"])
    assert (power.settings["lgd_lambda"], power.settings["lgd_mean"]) == pytest.approx((best, values.mean()), abs=1e-4)
    assert beta.quantile_error < normal.quantile_error
    interval = stats.ttest_1samp(lgds, 0).confidence_interval()
    assert (normal.parameters["lgd_mean"].low, normal.parameters["lgd_mean"].high) == pytest.approx(tuple(interval))


@given(st.lists(st.sampled_from([0, 0, 0, 1, 1, 0.001, 0.4, -0.05, 1.2]), min_size=6, max_size=30).filter(np.ptp))
@settings(max_examples=30)
def test_lgds_at_the_ends_have_finite_scores_in_their_order(lgds):
    for name in ("beta", "boxcox", "normal"):
        fit = fit_lgd(LgdSample.of(lgds, np.arange(len(lgds)) % 3), name)
        assert (
            np.isfinite([*fit.scores, fit.ks_distance, fit.quantile_error]).all() and (np.diff(fit.scores) >= 0).all()
        )
        assert 0 <= fit_lgd_correlation(fit).estimate.value <= 1


def test_a_badly_fitting_distribution_is_not_taken_for_correlation():
    """Independent LGDs, most of them exactly 0. Their raw scores have a variance far below 1."""
    rng = np.random.default_rng(0)
    fit = fit_lgd(LgdSample.of(rng.random(4000) * (rng.random(4000) < 0.3), np.arange(4000) % 20))
    assert fit.scores.var() < 0.8 and fit_lgd_correlation(fit).estimate.value < 0.01


def test_equation_16_and_its_interval_on_a_balanced_table():
    """The textbook interval of a one-way analysis of variance."""
    rng = np.random.default_rng(2)
    table = 0.4 + 0.1 * (rng.standard_normal((12, 1)) + rng.standard_normal((12, 9)))
    found = fit_lgd_correlation(fit_lgd(LgdSample.of(table, np.repeat(np.arange(12), 9)), "normal"))
    within = table.var(axis=1, ddof=1).mean()
    scores = (table - table.mean()) / np.sqrt(table.mean(axis=1).var(ddof=1) + within * 8 / 9)
    assert found.estimate.value == pytest.approx(1 - scores.var(axis=1, ddof=1).mean())
    assert found.yearly.risk == pytest.approx(scores.mean(axis=1) / found.estimate.value**0.5)
    ratios = stats.f_oneway(*table).statistic / stats.f.ppf([0.975, 0.025], 11, 96)
    assert [found.estimate.low, found.estimate.high] == pytest.approx((ratios - 1) / (ratios + 8))


def test_the_regression_is_the_papers_with_equation_9():
    years = np.arange(1990, 1997)
    driver = Driver.of(land.YEARS[::-1], land.VALUES["minnesota"][::-1])
    fit = fit_defaults(N, K, "equation9", years)
    line, found = (
        stats.linregress(driver.factor[np.isin(driver.years, years)], fit.yearly.risk),
        regress(fit.yearly, driver),
    )
    assert (found.slope, found.slope_se, found.intercept) == pytest.approx((line.slope, line.stderr, line.intercept))
    assert (len(driver.years), driver.scale.mean, driver.scale.sd) == pytest.approx((54, 0.060089, 0.096540), abs=1e-6)


def test_the_back_test_against_brute_force_and_table_1():
    driver, years = Driver.of(land.YEARS, land.VALUES["minnesota"]), np.array([1983, 1986])
    counts = np.full((2, 1), 300.0), np.array([[4.5], [15.75]])
    test = back_test(Parameters(), np.array([0.008]), years, *counts, driver, (0.1, 0.9))
    assert 300 * test.rates[1, 0] == pytest.approx(15, abs=0.5)  # the paper's 300 scenarios gave 14
    for column, theta in enumerate(test.thetas):
        model = replace(Parameters(), theta_pd=theta, theta_lgd=-theta, factor_mean=test.factor[0], factor_sd=0)
        loss, defaults = brute_force(model, 8000)
        assert 300 * test.rates[0, column] == pytest.approx(defaults.mean(), abs=4 * stats.sem(defaults))
        assert test.lgds[0, column] == pytest.approx(loss.sum() / defaults.sum(), abs=0.012)  # four standard errors
        assert [300 * test.low[0], 300 * test.high[0]] == pytest.approx(np.percentile(defaults, [2.5, 97.5]), abs=1)
