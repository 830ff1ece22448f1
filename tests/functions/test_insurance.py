"""Indemnities and premiums, against closed forms and numerical integration."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import gaussian_kde

from farmcap import InputError, call


def density(values):
    """scipy's, with Silverman's width."""
    width = 0.9 * min(values.std(ddof=1), np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34) * len(values) ** -0.2
    kde = gaussian_kde(values, width / values.std(ddof=1))
    return kde, lambda x: kde(x)[0]


def test_heat_premiums_and_kernel_var_agree_with_numerical_integration():
    days = np.random.default_rng(1).normal(76, 6, 200)
    kde, f = density(days)
    for strike, cap in ((70, 95), (80, 85)):
        wanted = quad(lambda x, low=strike: (x - low) * f(x), strike, cap)[0]
        wanted += (cap - strike) * kde.integrate_box_1d(cap, np.inf)
        assert call("THIPREMIUM", days, strike, cap, 85, 0.1) == pytest.approx(85 * 1.1 * wanted, rel=1e-8)
    assert kde.integrate_box_1d(-np.inf, call("REVENUEVAR", days, 0.05, "kernel")) == pytest.approx(0.05)


def test_yield_premiums_agree_with_numerical_integration_and_with_the_indemnities():
    history = np.random.default_rng(2).gamma(4, 40, 30)
    (kde, f), mean = density(history), history.mean()
    wanted = quad(lambda y: (1 - y / (0.9 * mean)) * f(y), 0, 0.9 * mean)[0] + kde.integrate_box_1d(-np.inf, 0)
    assert call("YIELDPREMIUM", history, 0.9, 1 / 9, 0.55, "kernel") == pytest.approx(wanted / 0.9 * 0.45, rel=1e-8)
    rate = call("YIELDPREMIUM", history, 0.75)
    assert np.mean(call("MPCIINDEMNITY", history, mean, 0.75)) == pytest.approx(rate * 0.75 * mean)
    assert np.mean(call("GRPINDEMNITY", history, mean, 0.75, 1.2)) == pytest.approx(rate * 1.2 * mean)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("THINDEX", 88, 60), "humidity"),
        (("THIPREMIUM", [25, 28, 31], 72, 95), "Celsius"),
        (("YIELDPREMIUM", [[2020, 150], [2021, 90], [2022, 170]], 0.85), "2 columns"),
        (("CERTEQUIV", [[1, 0.2], [9, 0.8]], "crra", 0.5), "2 columns"),
        (("THIINDEMNITY", 80, 95, 73), "at least the strike"),
        (("MPCIINDEMNITY", 90, 160, 75), "coverage"),
        (("CERTEQUIV", [-6, 10], "crra", 2), "starting wealth"),
        (("CERTEQUIV", [1, 9], "cara", 2, [0.5, 0.8]), "add up to 1"),
        (("RISKAVERSION", [95, 105], "cara", 0.1), "only 5.000% below"),
    ],
)
def test_bad_arguments_are_named(arguments, said):
    with pytest.raises(InputError, match=said):
        call(*arguments)
