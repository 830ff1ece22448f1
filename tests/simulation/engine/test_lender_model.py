"""The lender's model on synthetic books: against brute force and its closed form, and for sense."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from farmcap.models import collateral_lgd, stressed_pd
from farmcap.simulation import (
    Case,
    LoanBook,
    Parameters,
    WhatIf,
    compare,
    contributions,
    downturn_markup,
    reverse_stress,
    simulate,
    stress_test,
)
from farmcap.simulation.engine.book import Sectors
from farmcap.simulation.engine.expectation import expected_losses
from farmcap.simulation.engine.factors import Factors
from tests.simulation.engine.brute_force import brute_force_lender

LENDER = Parameters(lgd_distribution="collateral", scenarios=10_000)
SEEDS = range(3)


def columns(seed, loans=80):
    """Half have collateral, some behind prior liens. The others have an LGD, down to 0 and up to 1."""
    rng = np.random.default_rng(seed)
    exposure = rng.lognormal(0, 1.1, loans)
    return {
        "exposure": exposure,
        "pd": np.append([0, 1, 0.7], np.exp(rng.uniform(-5, -2, loans - 3))),
        "lgd": np.append(rng.uniform(0.02, 0.8, loans - 4), [0, 0, 1, 1]),
        "collateral": np.where(np.arange(loans) % 2, np.nan, exposure * rng.uniform(0, 2.5, loans)),
        "prior_liens": exposure * rng.choice([0, 0, 0.6], loans),
        "follows": rng.choice([1, 0.5, 0], loans),
        "guarantee": rng.choice([0, 0, 0.9], loans),
        "borrower": np.append([-1, -2], rng.integers(0, loans, loans - 2)),
        "sector": rng.integers(0, 3, loans),
    }


def association(seed, loans=1000, sectors=10):
    rng = np.random.default_rng(seed)
    exposure = rng.lognormal(12, 0.9, loans)
    collateral = np.where(rng.random(loans) < 0.5, exposure / rng.uniform(0.4, 1.1, loans), np.nan)
    pd, lgd, follows = rng.lognormal(-5.2, 0.9, loans), rng.uniform(0.03, 0.4, loans), rng.choice([1, 0.5], loans)
    return LoanBook.of(
        exposure, pd, lgd, sector=rng.integers(0, sectors, loans), collateral=collateral, follows=follows
    )


CASES = {
    "the defaults": {},
    "the weakest lose most": {"theta_pd": 0.9, "theta_lgd": -0.8, "collateral_sd": 0.5, "sale_cost": 0.25},
    "a fall in Iowa, held": {"land_series": "iowa", "land_change": -0.2, "factor_sd": 0},
    "Student-t, with exact appraisals": {"tail_df": 5, "collateral_sd": 0, "sector_correlation": 0.5},
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_against_brute_force(case):
    """Every comparison allows 4.5 standard errors, since there are several hundred of them."""
    model, loans = replace(LENDER, scenarios=40_000, **CASES[case]), columns(len(case))
    book, by_loan = LoanBook.of(**loans), brute_force_lender(model, loans, 40_000)
    loss, exact = by_loan.sum(axis=1), expected_losses(model, book)
    rare = np.sqrt(exact * book.exposure / len(loss))  # the error of a loan that seldom loses
    assert (np.abs(exact - by_loan.mean(axis=0)) <= 4.5 * np.maximum(stats.sem(by_loan), rare) + 1e-9).all()

    run = simulate(model, book)
    assert abs(run.risk.expected_loss - exact.sum()) < 4.5 * run.risk.expected_loss_se + 2e-3 * exact.sum()
    for point in np.quantile(loss, [0.3, 0.6, 0.9, 0.99, 0.998]) + 1e-3:
        ours, theirs = (run.loss > point) * 1.0, (loss > point) * 1.0
        error = np.hypot(run.distribution.standard_error(ours), stats.sem(theirs))
        assert abs(run.distribution.mean(ours) - theirs.mean()) <= 4.5 * error + 1e-4

    parts, tail = contributions(run, 0.95), by_loan[np.argsort(loss)[-2000:]]
    rare = np.sqrt(parts.es * book.exposure / len(tail))
    assert (np.abs(parts.es - tail.mean(axis=0)) <= 4.5 * 1.5 * np.maximum(stats.sem(tail), rare) + 1e-9).all()


def test_expected_loss_is_its_closed_form():
    """Given land, it is STRESSPD times COLLATERALLGD. Over all years, that is integrated by scipy."""
    model, scale = replace(LENDER, theta_lgd=0), LENDER.land_scale
    book = LoanBook.of(np.full(500, 100), 0.01, collateral=170, prior_liens=20, sector=np.arange(500) % 5)

    def given(x):
        return 50_000 * stressed_pd(0.01, 0.16, x, 0.7) * collateral_lgd(100, 170, scale.mean + scale.sd * x, 20)

    for changes, wanted in (
        ({"land_change": -0.3, "factor_sd": 0}, given(scale.factor(-0.3))),
        ({}, integrate.quad(lambda x: given(x) * stats.norm.pdf(x), -8, 8)[0]),
    ):
        assert expected_losses(replace(model, **changes), book).sum() == pytest.approx(wanted, rel=1e-5)
        risk = simulate(replace(model, **changes), book).risk
        assert abs(risk.expected_loss - wanted) < 4 * risk.expected_loss_se


def test_the_defaults_come_as_a_set_and_what_is_given_stays():
    assert (LENDER.pd_correlation, LENDER.beta_pd, LENDER.sector_correlation) == (0.16, 0.7, 0.8)
    assert Parameters(lgd_distribution="collateral", pd_correlation=0.08).pd_correlation == 0.08
    assert replace(Parameters(), lgd_distribution="collateral").beta_pd == 0.98


def test_all_sectors_share_one_land_market_and_keep_their_correlation():
    book = LoanBook.of([1, 1, 1], 0.01, sector=[0, 1, 2], sector_values={"beta_pd": [0.9, 0.5, np.nan]})
    loadings = Factors.of(LENDER, Sectors.of(LENDER, book)).loadings
    wanted = [[1, 0.8, 0.8, 0.9], [0.8, 1, 0.8, 0.5], [0.8, 0.8, 1, 0.7], [0.9, 0.5, 0.7, 1]]
    assert loadings.T @ loadings == pytest.approx(np.array(wanted))


def test_correlations_too_low_for_one_land_market_are_raised_and_warned_of():
    low, floor = (simulate(replace(LENDER, sector_correlation=each), association(0, 200)) for each in (0.2, 0.49))
    assert low.risk.levels[-1].var == pytest.approx(floor.risk.levels[-1].var, rel=1e-3)
    assert "used 0.49 in place of 0.20" in low.warnings[0] and not floor.warnings


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "worse", [WhatIf(collateral_change=-0.02), WhatIf(lgd_addon=0.005), WhatIf(pd_multiplier=1.02)]
)
def test_slightly_worse_collateral_or_pds_never_lower_the_risk(seed, worse):
    book = association(seed, 400)
    changed = worse.apply(book, np.random.default_rng(seed).random(400) < 0.3, np.zeros(0))
    changes = {(c.measure, c.confidence): c.what_if - c.base for c in compare(simulate(LENDER, book), changed)}
    assert changes["expected_loss", None] > 0 and changes["var", 0.99] >= 0 and changes["var", 0.999] >= 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_deeper_fall_never_lowers_the_risk(seed):
    model = replace(LENDER, seed=seed, scenarios=4000, factor_sd=seed % 2)
    risks = [case.risk for case in stress_test(model, (0.1, 0, -0.1, -0.25, -0.5), association(seed, 300))]
    assert (np.diff([[risk.expected_loss, *(v.var for v in risk.levels)] for risk in risks], axis=0) > 0).all()


def test_collateral_matters():
    """On 1,000 equal loans, the paper's LGD needs about the same capital at an LGD of 1% as at 75%."""
    capital = [
        simulate(LENDER, LoanBook.of(np.ones(1000), 0.01, lgd)).risk.levels[-1].economic_capital
        for lgd in (0.01, 0.05, 0.25, 0.5, 0.75)
    ]
    assert (np.diff(capital) > 0).all() and capital[-1] > 10 * capital[0]


@pytest.mark.parametrize("seed", SEEDS)
def test_relabeling_sectors_keeps_70_percent_and_var_covers_the_worst_year(seed):
    book = association(seed, sectors=1)
    split = replace(book, sector=np.arange(1000) % (20, 50, 100)[seed])
    whole, apart = (simulate(LENDER, each) for each in (book, split))
    assert 0.7 < apart.risk.levels[-1].economic_capital / whole.risk.levels[-1].economic_capital < 1.05
    in_1986 = expected_losses(replace(LENDER, land_change=-0.2272, factor_sd=0), book).sum()
    assert apart.risk.levels[-1].var > in_1986 and not apart.warnings


def test_an_add_on_adds_to_the_mean_lgd_of_recorded_and_implied_collateral():
    book = LoanBook.of([100, 100, 100], 0.01, 0.2, collateral=[150, 220, np.nan], prior_liens=[0, 70, 0])
    changed = WhatIf(lgd_addon=0.1, exposure_growth=0.5).apply(book, np.ones(3, dtype=bool), np.zeros(0))
    assert changed.mean_lgd(LENDER) - book.mean_lgd(LENDER) == pytest.approx([0.1] * 3, abs=2e-6)
    cut = WhatIf(collateral_change=-0.3).apply(book, np.array([True, False, False]), np.zeros(0))
    assert cut.mean_lgd(LENDER) == pytest.approx([0.14550, *book.mean_lgd(LENDER)[1:]], abs=1e-5)


def test_the_markup_is_over_a_constant_lgd_on_the_same_defaults():
    book = LoanBook.of(np.ones(1000), 0.01, 0.25)
    _, markups = downturn_markup(Case(replace(LENDER, confidence=(0.999,)), book))
    fixed = simulate(replace(LENDER, lgd_distribution="fixed"), book).risk.levels[-1].economic_capital
    assert markups[0].capital == pytest.approx(fixed, rel=0.06)  # four standard errors
    assert markups[0].lgd == pytest.approx(0.25, abs=0.005) and 0.3 < markups[0].downturn_lgd < 0.5


@pytest.mark.parametrize("series", ["iowa", "none"])
def test_the_reverse_stress_test_fed_forward_returns_its_capital(series):
    model, book = replace(LENDER, land_series=series, factor_sd=0, scenarios=2000), association(1, 100)
    capital = 0.02 * book.exposure.sum()
    [mean, *_], _ = reverse_stress(Case(model, book), capital)
    assert expected_losses(replace(model, factor_mean=mean.factor), book).sum() == pytest.approx(capital, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"land_series": "louisiana"}, "A repeat of 1987"),
        ({"land_series": "arizona"}, "a few sharp rises"),
        ({"land_series": "none"}, "collateral keeps its value"),
        ({"lgd_correlation": 0.3}, "Unused, because LGD comes from collateral: lgd_correlation"),
        ({"lgd_distribution": "beta", "sector_correlation": 1}, "ignores collateral"),
        ({"lgd_distribution": "fixed", "sector_correlation": 0.5}, "45% of the variance of land values"),
    ],
)
def test_a_model_that_does_not_suit_the_book_is_warned_of(changes, said):
    book = LoanBook.of(np.ones(3000), 0.008, 0.13, sector=np.arange(3000) % 10)
    [warning] = simulate(replace(LENDER, **changes), book).warnings
    assert said in warning
