"""Each optimum against a fine grid search that values the revenue directly."""

import numpy as np
import pytest

from farmcap.models.insurance import heat
from farmcap.models.insurance.decisions import loan_risk
from farmcap.models.insurance.heat_cover import Period, best_cover
from farmcap.models.insurance.yield_cover import SCHEMES, Farms, Schedule, best_area_cover
from farmcap.models.insurance.yields import CountyYields

K = 0.2


@pytest.fixture(scope="module")
def seasons():
    """A station's index, and the revenue of a farm near it."""
    rng = np.random.default_rng(5)
    index = np.linspace(68, 79, 40) + rng.normal(0, 2, (30, 1)) + rng.normal(0, 3, (30, 40))
    farm = index + rng.normal(0, 2, index.shape)
    return index, 0.15 * heat.EQUATION_4_9.predict(farm, np.arange(40) >= 20).sum(axis=1)


def worth(revenue):
    return revenue.mean(axis=-1) - K / 2 * revenue.var(axis=-1)


def net_points(period, strikes):
    paid = np.clip(period.index - strikes[:, None, None], 0, 95 - strikes[:, None, None]).sum(axis=2)
    return paid - period.premium(strikes)[:, None]


@pytest.mark.parametrize("load", [0, 0.1, 0.4])
def test_the_best_single_heat_contract(seasons, load):
    index, revenue = seasons
    period, strikes, sizes = Period(index, 95, load), np.arange(65, 95, 0.05), np.arange(0, 1.5, 0.004)
    grid = worth(revenue + sizes[:, None, None] * net_points(period, strikes))
    cover = best_cover(revenue, [period], K, 65)
    size, strike = np.unravel_index(grid.argmax(), grid.shape)
    assert -1e-9 <= worth(revenue + cover.net) - grid.max() < 0.002
    assert (cover.strikes[0], cover.dollars[0]) == (
        pytest.approx(strikes[strike], abs=0.3),
        pytest.approx(sizes[size], abs=0.01),
    )


def test_the_best_separate_heat_contracts(seasons):
    index, revenue = seasons
    periods = [Period(each, 95, 0.1) for each in np.split(index, 2, axis=1)]
    choices = [
        (np.arange(0, 0.4, 0.01)[:, None, None] * net_points(p, np.arange(65, 85, 0.5))).reshape(-1, 30)
        for p in periods
    ]
    best = max(worth(revenue + each + choices[1]).max() for each in choices[0])
    assert -1e-9 <= worth(revenue + best_cover(revenue, periods, K, 65).net) - best < 0.02


def test_a_contract_that_hedges_nothing_is_not_bought(seasons):
    assert best_cover(-seasons[1], [Period(seasons[0], 95, 0.1)], K, 65).dollars == 0


def test_the_milk_response_comes_back_and_its_residuals_are_resampled():
    rng, true = np.random.default_rng(0), heat.EQUATION_4_9
    index, hot = rng.uniform(60, 85, 2000), rng.random(2000) < 0.5
    fit = heat.fit_milk(index, hot, true.predict(index, hot) + rng.normal(0, 3.1, 2000), np.zeros(2000, dtype=int))
    assert (np.abs(fit.coefficients - true.coefficients) < 3 * fit.errors).all()
    totals = heat.simulate_seasons(fit, index[None, :85], hot[:85], 5000, 1)
    assert totals.mean() == pytest.approx(fit.predict(index[:85], hot[:85]).sum())
    assert totals.std() == pytest.approx(fit.residuals.std() * 85**0.5, rel=0.03)  # three standard errors


def test_what_a_season_s_days_share_does_not_average_out():
    rng, season = np.random.default_rng(1), np.repeat(np.arange(60), 85)
    index, hot = rng.uniform(60, 85, len(season)), np.tile(np.arange(85) >= 36, 60)
    errors = rng.normal(0, 2.5, 60)[season] + rng.normal(0, 3.1, len(season))
    fit = heat.fit_milk(index, hot, heat.EQUATION_4_9.predict(index, hot) + errors, season)
    totals = heat.simulate_seasons(fit, index[None, :85], hot[:85], 5000, 1)
    assert totals.std() == pytest.approx(np.bincount(season, errors).std(ddof=1), rel=0.03)


@pytest.mark.parametrize("trend", ["loglinear", "linear"])
def test_detrending_agrees_with_polyfit(trend):
    county, year = np.indices((2, 20)).reshape(2, -1)
    harvest = (100 + 2 * year + 30 * county) * np.random.default_rng(0).lognormal(0, 0.15, 40)
    found, (there, back) = CountyYields.of(county, 2000 + year, harvest, trend), (np.log, np.exp)
    own = harvest[20:]
    fitted = np.polyval(np.polyfit(year[20:], there(own) if trend == "loglinear" else own, 1), year[20:])
    fitted = back(fitted) if trend == "loglinear" else fitted
    np.testing.assert_allclose(found.detrended[20:], own / fitted * fitted[-1])


@pytest.mark.parametrize("scales", [(0.9, 1.5), None])
def test_the_best_area_contract(scales):
    rng = np.random.default_rng(3)
    harvest = 700 * np.maximum(rng.normal(1, 0.2, 25), 0.1)
    county = CountyYields.of(np.zeros(25, dtype=int), np.arange(2000, 2025), harvest, "none")
    farm, record = np.indices((6, 10)).reshape(2, -1)
    own, acres = harvest[:10] * rng.lognormal(0, 0.2, (6, 10)), rng.uniform(50, 900, 6)
    farms = Farms(farm, own.ravel(), record, acres, np.zeros(6, dtype=int), county)
    levels = np.arange(70, 95, 5) / 100
    schedule = Schedule(levels, np.array([0.64, 0.64, 0.59, 0.59, 0.55]), levels * np.nan, 1 / 9)
    best = best_area_cover(farms, np.zeros(6, dtype=int), schedule, 0.35, 0.02, scales)
    sizes = np.arange(0.9, 1.5001, 0.001) if scales else np.arange(0, 8, 0.01)

    def gains(scheme, coverage):
        paid = np.maximum(1 - harvest[:10] / (coverage * harvest.mean()), 0) * harvest.mean()
        loaded = county.kernel_rate(coverage)[0] * harvest.mean() / 0.9
        premium = {"fair": paid.mean(), "loaded": loaded, "subsidised": loaded * (1 - schedule.subsidy(coverage))}
        revenue = 0.35 * (own + np.append(0, sizes)[:, None, None] * (paid - premium[scheme]))
        value = (revenue.mean(axis=2) - 0.01 * revenue.var(axis=2)) @ acres / acres.sum()
        return value[1:] - value[0]

    coverages = levels if scales else np.arange(30, 201) / 100
    for row, scheme in enumerate(SCHEMES):
        searched = max(gains(scheme, coverage).max() for coverage in coverages)
        assert -1e-9 <= best.gain[row, -1] - searched < 0.02
        assert gains(scheme, best.coverage[row, -1]).max() == pytest.approx(best.gain[row, -1], abs=5e-3)


def test_the_lender_s_view_by_hand():
    # After costs of 100 there is -20, 30, 60 and 90 for a debt service of 50, so the losses are 50, 20, 0 and 0.
    risk = loan_risk(np.array([80.0, 130, 160, 190]), 100, 50, 0.95, [0.02, 0.08, 0.4, 0.5])
    assert (risk.pd, risk.expected_loss, risk.reserve) == pytest.approx((0.1, 2.6, 20))
