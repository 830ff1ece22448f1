"""The classes' dynamic system, on a panel with planted coefficients and correlations."""

import numpy as np
import pytest
from scipy.stats import binom

from farmcap import InputError
from farmcap.models.correlation.class_system import fit_classes
from farmcap.models.correlation.class_tests import residual_tests
from farmcap.models.farms.default_rates import cohort_defaults
from farmcap.models.farms.panel import FarmPanel

SLOPES = np.array([[1.0, 0.5, 0.3], [0.6, 0.7, -0.2], [0.2, 0.3, 0.6]])  # intercept, lag, nroa
LOADINGS = np.array([0.7, 0.5, 0.3])
NAMES = ["1", "2", "3"]


def planted(seed, years, loadings=LOADINGS):
    """Classes of unequal size. Two farms' errors have the product of their classes' loadings as correlation."""
    rng, group = np.random.default_rng(seed), np.repeat([0, 1, 2], [12, 25, 7])
    x, own = rng.normal(size=(2, years, len(group)))
    errors = loadings[group] * rng.normal(size=(years, 1)) + np.sqrt(1 - loadings[group] ** 2) * own
    cover = [np.full(len(group), 2.0)]
    for year in range(1, years):
        cover.append(SLOPES[group, 0] + SLOPES[group, 1] * cover[-1] + SLOPES[group, 2] * x[year] + 0.2 * errors[year])
    farm, year = np.indices((len(group), years)).reshape(2, -1)
    panel, cover = FarmPanel.of(farm, 1900 + year), np.transpose(cover).ravel()
    return panel, {"cover": cover, "lag": panel.before(cover), "nroa": x.T.ravel()}, group[farm]


@pytest.mark.parametrize("method", ["sur", "3sls"])
def test_planted_coefficients_and_correlations_come_back(method):
    fit = fit_classes(*planted(0, 200), NAMES, method, 1)
    assert (np.abs(fit.coefficients - SLOPES) < 3.5 * fit.errors).all() and fit.errors.max() < 0.1
    wanted = np.outer(LOADINGS, LOADINGS)
    # The factor's variance over 200 years has a standard error of a tenth.
    np.testing.assert_allclose(fit.within, np.diag(wanted), rtol=0.3)
    np.fill_diagonal(wanted, 1)
    np.testing.assert_allclose(fit.correlation, wanted, rtol=0.3)


def test_rescaling_a_regressor_changes_no_verdict():
    panel, figures, group = planted(1, 12)
    fits = [fit_classes(panel, figures | {"nroa": figures["nroa"] * k}, group, NAMES, "sur", 1) for k in (1, 1e9)]
    np.testing.assert_allclose(*(fit.coefficients / fit.errors for fit in fits), rtol=1e-6)
    tests = [residual_tests(fit.own_residuals, fit.group, fit.year, fit.correlation, 500, 1) for fit in fits]
    assert vars(tests[0]) == pytest.approx(vars(tests[1]))


def test_the_test_of_independence_keeps_its_size_and_has_power():
    year, group = np.indices((9, 3, 10))[:2].reshape(2, -1)

    def rejections(loading):
        rng = np.random.default_rng(0)
        samples = (loading * rng.normal(size=9)[year] + rng.normal(size=len(year)) for _ in range(200))
        return sum(residual_tests(each, group, year, np.eye(3), 199, 0).shuffle_p <= 0.05 for each in samples)

    assert rejections(0) <= binom.ppf(0.999, 200, 0.05) and rejections(0.6) > 170


def test_few_years_do_not_make_independent_classes_look_correlated():
    year, group = np.indices((7, 7, 10))[:2].reshape(2, -1)
    test = residual_tests(np.random.default_rng(0).normal(size=len(year)), group, year, np.eye(7), 500, 0)
    assert test.ratio > test.critical and not test.ratio_rejects
    assert test.ratio == pytest.approx(test.ratio_if_independent, rel=0.1)


def test_what_cannot_be_fitted_says_what_to_change():
    panel, figures, group = planted(0, 12)
    for arguments, said in (
        (planted(0, 4), "too few years"),
        ((panel, figures, np.where(group == 2, -1, group)), "Class 3 .* Pool classes"),
        ((panel, figures | {"size": 2 * figures["nroa"]}, group), "size is collinear"),
    ):
        with pytest.raises(InputError, match=said):
            fit_classes(*arguments, NAMES, "sur", 0)


def test_cohort_default_rates_by_hand():
    """Three farms of one class. The first defaults in its second year, and the second in its third."""
    farm, year = np.indices((3, 3)).reshape(2, -1)
    defaulted = np.array([0, 1, 1, 0, 0, 1, 0, 0, 0], dtype=bool)
    figures = {"assets": np.where(defaulted, 100.0, 500), "debt": np.full(9, 200.0), "current_debt": np.full(9, 100.0)}
    cohorts = cohort_defaults(FarmPanel.of(farm, 2000 + year, **figures), defaulted, np.zeros(9, dtype=int), 1, 0.1)
    np.testing.assert_allclose(cohorts.rates, [[1 / 3, 1 / 2]])
    assert cohorts.lgd[0] == pytest.approx(1 - 0.9 * 100 / 150)
    assert cohorts.long_run[0] == pytest.approx(3 / (1 + 2 + 1 + 2 + 1))
