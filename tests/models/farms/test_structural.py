import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from farmcap import InputError
from farmcap.models import distance_to_default, merton_pd


def test_the_published_matlab_example(reference):
    firms = pd.read_csv(reference / "k_matlab_mertonmodel.csv")
    inputs = firms.A, firms.Liability, firms.Sa, firms.Drift
    # Its asset volatility is printed to 4 decimals, which moves a distance of 4.4 by up to 0.0014.
    np.testing.assert_allclose(distance_to_default(*inputs), firms.DD, atol=1.5e-3)
    np.testing.assert_allclose(merton_pd(*inputs), firms.PD, atol=1e-4)


@given(st.floats(1, 1e9), st.floats(0.05, 3), st.floats(0.02, 1), st.floats(-0.2, 0.2), st.floats(0.1, 30))
def test_it_is_the_lognormal_probability_of_ending_below_the_debt(assets, leverage, volatility, drift, years):
    ending = stats.lognorm(volatility * years**0.5, scale=assets * np.exp((drift - volatility**2 / 2) * years))
    found = merton_pd(assets, assets * leverage, volatility, drift, years)
    assert found == pytest.approx(ending.cdf(assets * leverage), rel=1e-8, abs=1e-300)


def test_no_debt_and_no_assets():
    assert merton_pd([100, 0, 0], [0, 0, 10], 0.2).tolist() == [0, 0, 1]


def test_a_volatility_in_percent_is_refused():
    with pytest.raises(InputError, match=r"volatility is 20; .* enter 0\.2"):
        merton_pd(100, 50, 20)
