"""The downturn markup, the reverse stress test, the tornado and the two-way table."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from farmcap import InputError, call
from farmcap.simulation import (
    Case,
    LoanBook,
    Parameters,
    downturn_markup,
    reverse_stress,
    simulate,
    tornado,
    two_way,
)
from farmcap.simulation.questions.cases import Trials
from tests.simulation.engine.brute_force import brute_force

MODEL = Parameters(scenarios=20_000)
_rng = np.random.default_rng(5)
BOOK = LoanBook.of(
    _rng.lognormal(0, 0.7, 400), _rng.uniform(0.002, 0.03, 400), _rng.uniform(0.1, 0.5, 400),
    guarantee=0.5 * (np.arange(400) % 5 == 0), sector=np.arange(400) % 3,
    sector_values={"beta_lgd": [-0.9, np.nan, -0.5]},
)  # fmt: skip


def capital(model, book=None):
    return simulate(model, book).risk.levels[-1].economic_capital


@pytest.mark.slow
def test_each_markup_against_brute_force():
    """At 99%, where 40,000 brute-force scenarios give capital within 6% at three standard errors."""
    model = replace(MODEL, borrowers=200, pd=0.03, confidence=(0.99,))

    def brute(**changes):
        loss, defaults = brute_force(replace(model, **changes), 40_000)
        return np.quantile(loss, 0.99) - loss.mean(), loss.sum() / defaults.sum()

    (full, among_defaults), (unit, _) = brute(), brute(lgd_distribution="fixed", lgd_mean=1)
    apart = {"beta_lgd": 0, "theta_lgd": 0}
    simpler = [unit * 0.1675, unit * among_defaults, brute(**apart)[0], brute(**apart, lgd_correlation=0)[0]]
    markups = downturn_markup(Case(model))[1]
    assert [1 + each.markup for each in markups] == pytest.approx([full / each for each in simpler], rel=0.08)


@pytest.mark.parametrize("book", [None, BOOK], ids=["identical", "tape"])
def test_the_marked_up_lgd_fed_forward_gives_the_correlated_capital(book):
    model = replace(MODEL, lgd_correlation=0.1, lgd_alpha=2, lgd_beta=6)
    _, markups = downturn_markup(Case(model, book))
    mean, defaults, uncorrelated, _ = markups[-4:]
    raised = book and replace(book, lgd=book.lgd * (1 + mean.markup))
    fixed = replace(model, lgd_distribution="fixed", lgd_mean=mean.downturn_lgd)
    assert capital(fixed, raised) == pytest.approx(capital(model, book), rel=1e-6)
    assert defaults.downturn_lgd == pytest.approx(mean.downturn_lgd) and 0 < defaults.markup < mean.markup
    plain = book and replace(book, sector_values={})
    assert uncorrelated.capital == capital(replace(model, beta_lgd=0, theta_lgd=0), plain)


@pytest.mark.slow
@pytest.mark.parametrize("book", [None, BOOK], ids=["identical", "tape"])
def test_the_reverse_stress_test_fed_forward_returns_its_capital(book):
    """On another seed, so within four standard errors of the two runs."""
    model = replace(MODEL, scenarios=10_000, land_method="boxcox")
    points, _ = reverse_stress(Case(model, book), 33)
    assert [(p.factor_sd, p.confidence) for p in points] == [(sd, c) for sd in (1, 0) for c in (None, 0.99, 0.999)]
    for point in points:
        risk = simulate(replace(model, land_change=point.land_change, factor_sd=point.factor_sd, seed=7), book).risk
        level = next((each for each in risk.levels if each.confidence == point.confidence), None)
        found, error = (level.var, level.var_se) if level else (risk.expected_loss, risk.expected_loss_se)
        assert found == pytest.approx(33, abs=4 * np.hypot(error, point.loss_se))


def test_the_reverse_stress_test_against_its_closed_form_and_beyond_reach():
    model = replace(MODEL, lgd_distribution="fixed", lgd_mean=0.5, factor_sd=0, scenarios=2000, confidence=(0.9,))
    loading = 0.98 * 0.08**0.5
    z = (stats.norm.ppf(0.008) - stats.norm.ppf(12 / 150) * (1 - loading**2) ** 0.5) / loading
    assert reverse_stress(Case(model), 12)[0][0].land_change == pytest.approx(0.060089 + 0.096540 * z, abs=1e-5)
    assert [point.land_change for point in reverse_stress(Case(model), 151)[0]] == [None, None]


def test_every_bar_is_a_plain_run_and_the_widest_comes_first():
    model = replace(MODEL, scenarios=4000, land_change=-0.1, theta_pd=0)
    result = tornado(Case(model), ranges={"pd": (0.001, 0.2)})
    assert result.bars[0].key == "pd" and result.left_out == ("theta_pd",) and len(result.bars) == 13
    for bar in result.bars:
        assert bar.low < bar.base < bar.high
        assert bar.at_high.tail.economic_capital == capital(replace(model, **{bar.key: bar.high}))
    assert next((bar.low, bar.high) for bar in result.bars if bar.key == "land_change") == (-0.15, -0.05)


@pytest.mark.parametrize("kind", ["beta", "normal", "boxcox", "fixed"])
@pytest.mark.parametrize("book", [None, BOOK], ids=["identical", "tape"])
@pytest.mark.slow
def test_the_inputs_left_out_are_just_those_without_effect(kind, book):
    model = replace(
        MODEL, scenarios=300, lgd_distribution=kind, tail_df=9 if book else None, lgd_max=0.6, factor_mean=-1
    )
    case = Case(model, book, np.geomspace(0.001, 0.5, 9))
    base = Trials().run(case).risk
    for key in set(case.keys[:-1]) - ({"beta_lgd"} if kind == "fixed" else set()):  # that one only reshuffles the draws
        value = {"notches": 1, "borrowers": 200}.get(key) or 0.9 * (case.value(key) or 0.1)
        assert (Trials().run(case.changed({key: value})).risk != base) == (key in case.effective_keys), key


@pytest.mark.slow
def test_the_error_of_a_change_is_its_spread_over_seeds():
    def change(seed):
        base, other = Trials().each(Case(replace(MODEL, scenarios=4000, seed=seed)), [{}, {"pd_correlation": 0.1}])
        return other.change_from(base)

    changes, errors = np.array([change(seed) for seed in range(40)]).T
    assert 0.7 < np.sqrt(np.mean(errors**2)) / changes.std(ddof=1) < 1.5  # 40 seeds give an sd within 30%


def test_a_two_way_table_holds_plain_runs_and_refuses_idle_inputs():
    case = Case(replace(MODEL, scenarios=2000), BOOK)
    runs = two_way(case, "pd_multiplier", [1, 2], "land_change", [0, -0.1, -0.2])
    assert runs[1][2].tail.economic_capital == capital(
        replace(case.model, land_change=-0.2), replace(BOOK, pd=BOOK.pd * 2)
    )
    with pytest.raises(InputError, match="lgd_mean has no effect"):
        two_way(case, "lgd_mean", [0.2], "land_change", [0])
    with pytest.raises(InputError, match=r"column_values .* land_change is -15.*enter -0.15"):
        two_way(case, "pd_multiplier", [1], "land_change", [-15])


@pytest.mark.parametrize(
    ("mean", "sd", "correlation"), [(0.3, 0.2, 0.3), (0.19, 0.28, 0.9), (0.4, 0.48, 0.1), (0.5, 0.01, 0)]
)
def test_downturn_lgd_against_an_integral_of_its_survival_function(mean, sd, correlation):
    size = mean * (1 - mean) / sd**2 - 1
    law = stats.beta(mean * size, (1 - mean) * size)

    def above(x):
        return stats.norm.sf((stats.norm.isf(law.sf(x)) - 2 * correlation**0.5) / (1 - correlation) ** 0.5)

    assert call("DOWNTURNLGD", mean, sd, correlation, -2) == pytest.approx(integrate.quad(above, 0, 1)[0], abs=1e-5)


def test_stressed_pd_and_lgd_average_back_and_multiply_to_the_loss():
    factors = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)[:, None].tolist()
    assert np.mean(call("STRESSPD", 0.02, 0.15, factors, 0.8)) == pytest.approx(0.02, rel=2e-3)
    assert np.mean(call("DOWNTURNLGD", 0.2, 0.3, 0.5, factors, -0.1, 1.2)) == pytest.approx(0.2, rel=2e-3)
    model = Parameters(theta_pd=0, factor_sd=0, land_change=-0.1, lgd_alpha=2, lgd_beta=2, lgd_min=0, lgd_max=1)
    risk, x = simulate(model).risk, call("LANDFACTOR", -0.1)
    loss = 300 * call("STRESSPD", 0.008, 0.08, x, 0.98) * call("DOWNTURNLGD", 0.5, 0.05**0.5, 0.9 * 0.98**2, x)
    assert loss == pytest.approx(risk.expected_loss, abs=4 * risk.expected_loss_se)
