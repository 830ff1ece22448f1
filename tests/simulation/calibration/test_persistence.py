"""The long study of coverage is tests/benchmarks/persistence.py."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from farmcap.simulation.calibration import LgdSample, calibrate, fit_defaults, fit_lgd, fit_lgd_correlation
from farmcap.simulation.calibration.driver import Driver, regress
from farmcap.simulation.calibration.estimate import YearlyRisk
from farmcap.simulation.calibration.persistence import PersistentYears, doubt_of_independence
from tests.simulation.calibration.histories import TRUTH, default_fits, persistent_history, runs

YEARS = np.arange(10)
N, K = np.array([900.0, 1000, 1100, 1000, 950, 1200, 1000]), np.array([4.0, 12, 7, 31, 9, 15, 3])


def test_independent_years_give_the_textbook_intervals():
    """Chi-square for the variance and Student's t for the mean. The tolerance is the grids'."""
    figures = 0.3 * np.random.default_rng(0).standard_normal(10)
    found, variance = PersistentYears(YEARS, lambda _: (figures, np.zeros(10)), 0), figures.var(ddof=1)
    expected = variance, *(9 * variance / stats.chi2.ppf([0.975, 0.025], 9))
    assert (found.variance, found.low, found.high) == pytest.approx(expected, rel=0.005)
    interval = stats.ttest_1samp(figures, 0).confidence_interval()
    assert np.quantile(found.plausible()[0], [0.025, 0.975]) == pytest.approx(tuple(interval), abs=0.003)


def test_persistent_years_with_a_gap_against_brute_force():
    """The sample variance's mean and percentiles over 200,000 series, whose errors are under 1%."""
    rng, years = np.random.default_rng(1), np.array([0, 3, *range(8, 16)])
    drawn = rng.multivariate_normal(np.zeros(16), 0.7 ** np.abs(np.subtract.outer(*[np.arange(16)] * 2)), 200_000)
    variances = drawn[:, years].var(axis=1)
    found = PersistentYears(years, lambda _: (drawn[0, years], np.zeros(10)), 0.7)
    expected = variances[0] / np.array([variances.mean(), *np.quantile(variances, [0.975, 0.025])])
    assert (found.variance, found.low, found.high) == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
def test_ten_persistent_years_are_covered_and_not_too_widely():
    """True 95% intervals miss more than 10 of 100 in one case of 90. The means' standard errors are 0.06."""
    fits = default_fits(50_000, 0.01, 0.1, 10, 0.7, 0.7, 100, "equation9")
    assert np.mean([fit.plain.pd.covers(0.01) for fit in fits]) < 0.8
    assert np.mean([fit.pd.covers(0.01) for fit in fits]) >= 0.9
    assert np.mean([fit.pd_correlation.covers(0.1) for fit in fits]) >= 0.9
    assert np.mean([fit.plain.pd_correlation.value for fit in fits]) < 0.075
    assert np.mean([fit.pd_correlation.value for fit in fits]) == pytest.approx(0.1, rel=0.18)
    assert np.median([fit.pd.high for fit in fits]) < 0.06


@pytest.mark.slow
def test_few_defaults_a_year_are_covered_too():
    """True 95% intervals miss more than 3 of 15 in one case of 180."""
    fits = default_fits(300, 0.01, 0.15, 10, 0.7, 0.7, 15)
    assert sum(fit.pd.covers(0.01) for fit in fits) >= 12 <= sum(fit.pd_correlation.covers(0.15) for fit in fits)


def test_a_large_book_gives_equation_9_whether_or_not_it_is_split_into_classes():
    exact = fit_defaults(N, K, "equation9", persistence=0.7)
    for n, k in ((N * 1e4, K * 1e4), (np.outer(N, [300, 700]), np.outer(K, [300, 700]))):
        fit = fit_defaults(n, k, persistence=0.7)
        assert astuple(fit.pd) + astuple(fit.pd_correlation) == pytest.approx(
            astuple(exact.pd) + astuple(exact.pd_correlation), rel=0.005
        )


@pytest.mark.parametrize("method", ["binomial", "equation9"])
@pytest.mark.parametrize(
    ("n", "k"),
    [
        ([1000] * 5, [10] * 5),
        ([2, 2, 2], [0, 1, 2]),
        ([1e7, 30, 5000, 1e7], [0, 30, 5, 1e6]),
        ([1e7] * 4, [0, 0, 0, 1]),
        ([[50, 100, 5]] * 4, [[0, 1, 5], [0, 9, 5], [0, 3, 5], [0, 0, 5]]),
    ],
)
def test_awkward_counts_keep_their_estimates_inside_their_intervals(n, k, method):
    fit = fit_defaults(n, k, method, persistence=0.95)
    assert all(0 <= e.value < 1 and (e.low is None or e.covers(e.value)) for e in (fit.pd, fit.pd_correlation))
    assert fit.pd_correlation.value >= fit.plain.pd_correlation.value - 1e-12 and np.isfinite(fit.yearly.risk).all()


def test_the_lgd_correlation_of_independent_years_is_the_analysis_of_variance():
    rng = np.random.default_rng(2)
    table = 0.4 + 0.1 * (rng.standard_normal((12, 1)) + rng.standard_normal((12, 9)))
    fit = fit_lgd(LgdSample.of(table, np.repeat(np.arange(12), 9)), "normal")
    plain, barely, much = (fit_lgd_correlation(fit, each).estimate for each in (0, 1e-9, 0.7))
    assert astuple(barely) == pytest.approx(astuple(plain), abs=0.003) and much.value > plain.value + 0.05


def test_a_slope_s_error_against_brute_force():
    """A trending driver, and persistent residuals. 1,000 series give each variance to about 5%."""
    rng, driver = np.random.default_rng(3), Driver.of(YEARS, YEARS, "level")
    risks = [YearlyRisk(YEARS, each, each, np.ones(10)) for each in (runs(rng, 10, 0.7) for _ in range(1000))]
    lines, plain = ([regress(each, driver, told) for each in risks] for told in (0.7, 0))
    spread = np.var([line.slope for line in lines])
    assert np.mean([line.slope_se**2 for line in lines]) == pytest.approx(spread, rel=0.15)
    assert np.mean([line.slope_se**2 for line in plain]) < spread / 2


def test_correcting_the_correlation_leaves_the_effect_of_land_as_it_was_seen():
    """The probit's slope on the driver is observed, so a higher correlation must mean a lower sensitivity."""
    past = persistent_history(replace(TRUTH, borrowers=20_000, theta_pd=0, theta_lgd=0), 0, 10, 0.7)
    plain, corrected = (calibrate(past, thetas=(), persistence=each) for each in (0, 0.7))
    slopes = [fit.beta_pd.slope / np.sqrt(1 / fit.defaults.pd_correlation.value - 1) for fit in (plain, corrected)]
    assert slopes[1] == pytest.approx(slopes[0], rel=0.02) and abs(corrected.beta_pd.slope) < abs(plain.beta_pd.slope)
    before, after = (fit.lgd.parameters["lgd_alpha"] for fit in (plain, corrected))
    assert after.low < before.low < before.value == after.value < before.high < after.high


@pytest.mark.parametrize(
    ("years", "persistence", "said"), [(10, 0, "too few"), (60, 0.7, "look persistent"), (60, 0, "")]
)
def test_a_fit_without_persistence_says_when_it_needs_one(years, persistence, said):
    risk = runs(np.random.default_rng(4), years, persistence)
    doubts = doubt_of_independence(years, YearlyRisk(np.arange(years), risk, risk, np.ones(years)))
    assert [said in each for each in doubts] == [True] * bool(said)
