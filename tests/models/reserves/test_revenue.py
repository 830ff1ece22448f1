"""Revenue correlations and detrending."""

import numpy as np
import pytest

from farmcap import call


def test_revenue_correlation_against_simulated_farms():
    rng = np.random.default_rng(3)
    price, county = (rng.multivariate_normal([0, 0], [[1, r], [r, 1]], 400_000) for r in (0.6, 0.3))
    revenue = (1 + price * [0.4, 0.2]) * (1 + county * [0.15, 0.25] + rng.normal(0, [0.3, 0.1], price.shape))
    found = call("REVENUECORR", 0.4, 0.15, 0.2, 0.25, 0.6, 0.3, 0.3, 0.1)
    assert found == pytest.approx(np.corrcoef(revenue.T)[0, 1], abs=0.005)  # four standard errors


def test_detrending_with_a_lag_a_deflator_and_a_gap_against_the_normal_equations():
    rng = np.random.default_rng(0)
    years = np.delete(np.arange(1990, 2012), 9)
    index, price = 1.03 ** (years - 1990), rng.uniform(3, 6, 21)
    real = dict(zip(years, price / index * index[-1], strict=True))
    used = [year for year in years if year - 1 in real]
    x, y = np.array([[1, year - 2000, real[year - 1]] for year in used]), np.array([real[year] for year in used])
    slopes = np.linalg.solve(x.T @ x, x.T @ y)
    forecast, residual = slopes @ [1, 12, real[2011]], y - x @ slopes
    arguments = price[::-1], years[::-1], "lag", index[::-1]
    values = [row[0] for row in call("DETREND", *arguments)][::-1]
    assert [values[0], values[9]] == [None, None] and list(filter(None, values)) == pytest.approx(residual + forecast)
    assert call("DETREND", *arguments, "cv") == pytest.approx(np.sqrt(residual @ residual / 16) / forecast)
