"""Katchova and Barry's estimators on a panel. farmcap validate has their printed tables."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from farmcap import InputError, call
from farmcap.models import FarmPanel, asset_correlation
from farmcap.models.farms.risk import Distances
from farmcap.samples.farms import ASSET_CORRELATION, TYPICAL_VOLATILITY, synthetic_panel


def test_basel_s_floor_and_its_defaulted_loans():
    assert call("BASELRW", [[0, 1e-6, 1]], 0.45)[0] == [call("BASELRW", 0.0003, 0.45)] * 2 + [0]
    assert call("VASICEKVAR", [[0, 1]], 0.4, [[0.2], [1]]) == [[0, 0.4]] * 2


def test_the_two_distances_and_their_pds():
    assert call("DISTANCETODEFAULT", 1_054_499, 303_859, 148_437, None, None, "dollar") == pytest.approx(
        750_640 / 148_437
    )
    assert stats.norm.sf(call("DISTANCETODEFAULT", 100, 70, 0.2, 0.02, 3)) == pytest.approx(
        call("MERTONPD", 100, 70, 0.2, 0.02, 3)
    )
    assert call("KMVPD", 100, [[0, 100]], 15) == [[0, 0.5]]
    assert call("FARMLGD", [[301_824, 500, 5]], [[420_879, 100, 0]])[0] == [
        pytest.approx(0.35458, abs=1e-5),
        0,
        0,
    ]  # Table 1
    for dollars in (1, 1000):
        with pytest.raises(InputError, match="multiply it by the assets"):
            call("KMVPD", 1e6 / dollars, 6e5 / dollars, 0.15)
    with pytest.raises(InputError, match="infinitely far"):
        call("DISTANCETODEFAULT", 100, 0, 0.2)


def test_the_asset_correlation_against_every_pair_written_out():
    frame = pd.DataFrame(synthetic_panel(25, 9, 1)[2:]).iloc[:, :4].set_axis(["Farm", "Year", "Assets", "Debt"], axis=1)
    returns = np.log(frame.pivot(index="Year", columns="Farm", values="Assets")).diff()
    returns = returns.loc[:, returns.count() >= 3]
    market, debt, loadings = returns.mean(axis=1), frame.groupby("Farm")["Debt"].mean(), {}
    for farm, own in returns.items():
        years = own.notna()
        loadings[farm] = stats.linregress(market[years], own[years]).slope * market[years].std() / own.std()  # 12, 15
    pairs = list(itertools.combinations(loadings, 2))
    rho, years = [loadings[a] * loadings[b] for a, b in pairs], returns.count()
    for name, size in (("simple", years), ("debt", years * debt)):
        expected = np.average(rho, weights=[size[a] * size[b] for a, b in pairs])
        assert call("ASSETCORR", frame.sample(frac=1, random_state=0), name) == pytest.approx(expected)


def test_the_bias_from_few_years_is_taken_out():
    """20,000 farms leave an error near 0.002."""
    rng = np.random.default_rng(0)
    returns = 0.1**0.5 * stats.zscore(rng.standard_normal(7), ddof=1) + 0.9**0.5 * rng.standard_normal((20_000, 7))
    farm, year = np.indices((20_000, 8)).reshape(2, -1)
    found = asset_correlation(
        FarmPanel.of(farm, year, assets=np.exp(np.cumsum(np.pad(returns, [(0, 0), (1, 0)]), axis=1) / 10).ravel())
    )
    assert found.unbiased == pytest.approx(0.1, abs=0.012) and 0.08 < found.simple < 0.9 * found.unbiased


def test_the_synthetic_panels_parameters_come_back():
    """With 40 years the estimate is low by about 1/40 of itself, and 1,500 farms leave an error near 0.003."""
    farm, year, assets, debt = np.array([row[:4] for row in synthetic_panel(1500, 40, 3)[2:]], dtype=object).T
    panel = FarmPanel.of(farm, year, assets=assets, debt=debt)
    for sample in ("all", "complete"):
        found = asset_correlation(panel, sample)
        assert found.simple == pytest.approx(ASSET_CORRELATION, abs=0.01) and found.low < ASSET_CORRELATION < found.high
    volatility = Distances.of(panel.where(panel["debt"] > 0), panel["debt"][panel["debt"] > 0]).volatility
    assert np.median(volatility) == pytest.approx(TYPICAL_VOLATILITY, rel=0.04)
