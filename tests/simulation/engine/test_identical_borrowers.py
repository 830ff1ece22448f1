from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from farmcap import InputError
from farmcap.errors import Cancelled
from farmcap.simulation import Parameters, simulate, stress_test
from tests.simulation.engine.brute_force import brute_force

# Strong specific links and weak systematic ones, so that a slip in the truncated draw would show.
LINKED = Parameters(
    borrowers=40, pd=0.06, theta_pd=0.9, theta_lgd=-0.8, lgd_correlation=0.3, beta_lgd=-0.6, pd_correlation=0.25
)
CASES = {
    "calibrated": Parameters(),
    "beta": LINKED,
    "normal": replace(LINKED, lgd_distribution="normal", lgd_mean=0.4, lgd_sd=0.3),
    "boxcox": replace(LINKED, lgd_distribution="boxcox", lgd_mean=-0.8, lgd_sd=0.7, lgd_shift=0.05),
    "boxcox, log": replace(LINKED, lgd_distribution="boxcox", lgd_mean=-1, lgd_lambda=0, lgd_shift=0.1),
    "boxcox, negative": replace(LINKED, lgd_distribution="boxcox", lgd_lambda=-2, lgd_sd=0.2),
    "fixed": replace(LINKED, lgd_distribution="fixed", lgd_mean=0.45),
    "same signs": replace(LINKED, theta_lgd=0.8, beta_lgd=0.6),
    "held factor": replace(LINKED, land_change=-0.15, factor_sd=0, beta_pd=0.7),
    "wide factor": replace(LINKED, factor_mean=0.5, factor_sd=2, beta_pd=-0.7),
    "all or none": replace(LINKED, pd_correlation=1, beta_pd=1, theta_pd=1),
    "independent": replace(LINKED, pd_correlation=0, lgd_correlation=0),
}


@pytest.mark.parametrize("case", CASES)
def test_the_sampler_agrees_with_brute_force(case):
    """Four standard errors for the means, and a two-sample test at 0.1% for the whole distribution."""
    loss, defaults = brute_force(CASES[case], 30_000)
    for sampling in ("importance", "latin", "random"):
        run = simulate(replace(CASES[case], sampling=sampling))
        risk = run.risk
        assert abs(risk.expected_loss - loss.mean()) < 4 * np.hypot(risk.expected_loss_se, stats.sem(loss))
        assert abs(risk.expected_defaults - defaults.mean()) < 4 * np.hypot(
            risk.expected_defaults_se, stats.sem(defaults)
        )
        if sampling != "importance":
            assert stats.ks_2samp(run.loss.round(4), loss.round(4)).pvalue > 0.001


def exact_defaults(borrowers, pd, correlation):
    """The distribution of the number of defaults, by quadrature over the factor."""
    factor = np.linspace(-8, 8, 1601)
    given = stats.norm.cdf((stats.norm.ppf(pd) - correlation**0.5 * factor) / (1 - correlation) ** 0.5)
    weights = stats.norm.pdf(factor) / stats.norm.pdf(factor).sum()
    return stats.binom.pmf(np.arange(min(borrowers, 7000) + 1)[:, None], borrowers, given) @ weights


VASICEK = Parameters(borrowers=10_000, pd=0.01, pd_correlation=0.2, lgd_distribution="fixed", lgd_mean=1)


@pytest.mark.slow
def test_the_exact_1457_and_1816():
    tail = simulate(replace(VASICEK, scenarios=2_000_000)).risk.levels[1]
    assert np.searchsorted(exact_defaults(10_000, 0.01, 0.2).cumsum(), 0.999) == 1457
    assert abs(tail.var - 1457) < 4 * tail.var_se < 20
    assert abs(tail.es - 1816) < 4 * tail.es_se < 30


def test_expected_shortfall_is_right_where_losses_tie():
    chance = exact_defaults(20, 0.02, 0.1)
    above = np.clip(chance.cumsum() - 0.99, 0, chance)  # each count's share of the worst 1%
    tail = simulate(replace(VASICEK, borrowers=20, pd=0.02, pd_correlation=0.1, scenarios=400_000)).risk.levels[0]
    assert tail.var == np.flatnonzero(above)[0]
    assert abs(tail.es - above @ np.arange(21) / 0.01) < 4 * tail.es_se < 0.1


@pytest.mark.parametrize("sampling", ["importance", "latin", "random"])
@pytest.mark.slow
def test_standard_errors_are_the_spread_between_seeds(sampling):
    """100 seeds measure a spread to 7%, so 0.75 to 1.3 is four of those either way."""
    risks = [
        simulate(Parameters(scenarios=20_000, seed=seed, sampling=sampling, threads=1)).risk for seed in range(100)
    ]
    measures = [(risks, name) for name in ("expected_loss", "loss_sd", "expected_defaults", "implied_lgd")]
    measures += [([risk.levels[0] for risk in risks], name) for name in ("var", "es", "economic_capital")]
    for results, name in measures:
        values, errors = np.array([(getattr(each, name), getattr(each, name + "_se")) for each in results]).T
        assert 0.75 < np.sqrt(np.mean(errors**2)) / values.std(ddof=1) < 1.3, name


def test_a_latin_hypercube_about_halves_the_error_of_expected_loss():
    latin, random = (simulate(Parameters(sampling=s)).risk.expected_loss_se for s in ("latin", "random"))
    assert latin < 0.55 * random


def test_a_markup_is_capital_over_the_first_case_s():
    """The brute-force figures are those of farmcap validate."""
    cases = stress_test(Parameters(), (0.063, -0.2272))
    assert cases[0].markups == (0, 0)
    assert cases[1].markups[1] == pytest.approx((87.4 - 20.10) / (21.8 - 0.994) - 1, rel=0.04)


def test_table_1_holds_the_factor():
    """The paper's 300 scenarios gave 14 defaults; the closed form gives 14.9."""
    model = Parameters(land_change=-0.2272, factor_sd=0)
    exact = 300 * stats.norm.cdf(stats.norm.ppf(0.008), 0.08**0.5 * 0.98 * model.factor, (1 - 0.08 * 0.98**2) ** 0.5)
    risk = simulate(model).risk
    assert round(exact) == 15
    assert abs(risk.expected_defaults - exact) < 4 * risk.expected_defaults_se


def test_one_seed_gives_one_result_on_any_threads():
    runs = [simulate(Parameters(threads=threads)) for threads in (1, 2, 7)]
    assert all(np.array_equal(run.loss, runs[0].loss) and run.risk == runs[0].risk for run in runs)
    assert simulate(Parameters(seed=1)).risk != runs[0].risk


def test_progress_rises_to_one_and_can_cancel():
    heard = []
    stress_test(Parameters(scenarios=20_000), progress=heard.append)
    assert heard == sorted(heard) and heard[-1] == pytest.approx(1)

    def cancel(share):
        heard.append(share)
        raise Cancelled

    with pytest.raises(Cancelled):
        simulate(Parameters(borrowers=1_000_000), progress=cancel)
    assert heard[-1] < 1


EDGE = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
SIGNED = st.sampled_from([-1.0, 0.0, 1.0]) | st.floats(-1, 1)


@settings(max_examples=60)
@given(
    st.fixed_dictionaries(
        dict.fromkeys(["pd", "pd_correlation", "lgd_correlation", "factor_sd"], EDGE)
        | dict.fromkeys(["beta_pd", "beta_lgd", "theta_pd", "theta_lgd"], SIGNED)
        | {
            "factor_mean": st.floats(-20, 20),
            "lgd_distribution": st.sampled_from(["beta", "boxcox", "normal", "fixed"]),
        }
    )
)
def test_any_valid_inputs_give_ordered_finite_measures(inputs):
    run = simulate(Parameters(borrowers=7, scenarios=2000, **inputs))
    low, high = run.risk.levels
    assert (run.loss >= -0.0803 * run.defaults - 1e-9).all() and (run.loss <= 1.2137 * run.defaults + 1e-9).all()
    assert low.var <= high.var <= high.es and run.risk.expected_loss <= low.es + 1e-9 <= high.es + 2e-9
    assert np.isfinite([run.risk.loss_sd_se, high.var_se, high.es_se, high.economic_capital_se]).all()


@pytest.mark.parametrize(
    ("inputs", "warning"),
    [
        ({"beta_lgd": 0.98}, "beta_pd and beta_lgd have the same sign"),
        ({"theta_pd": -0.1}, "theta_pd and theta_lgd have the same sign"),
        ({"scenarios": 30_000, "sampling": "latin"}, "too few for the 99.9% level"),
        (
            {"lgd_distribution": "normal"},
            "moves the mean LGD from 16.8% to 22.1%",
        ),  # the clipped normal, in closed form
        ({"lgd_mean": 0.45}, "lgd_mean (0.45) is unused"),
        ({"land_change": -0.1, "factor_mean": 1}, "factor_mean (1) is unused"),
    ],
)
def test_warnings(inputs, warning):
    [found] = simulate(Parameters(**inputs)).warnings
    assert warning in found


def test_too_few_scenarios_have_no_standard_error():
    low, high = simulate(Parameters(scenarios=300, sampling="latin")).risk.levels
    assert low.var_se > 0 and high.var_se is None


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"pd": 1.5}, r"pd is 1.5; .* If you mean 1.5%, enter 0.015"),
        ({"land_change": -15}, "enter -0.15"),
        ({"lgd_max": -0.5}, "lgd_max is -0.5; it must be above lgd_min"),
        ({"lgd_distribution": "fixed", "lgd_mean": 45}, "enter 0.45"),
        ({"lgd_distribution": "boxcox", "lgd_mean": -5}, "no median LGD"),
        ({"confidence": ()}, "confidence is empty"),
        ({"borrowers": 10**7, "scenarios": 10**7}, "the limit is"),
    ],
)
def test_bad_inputs_are_named(inputs, message):
    with pytest.raises(InputError, match=message):
        simulate(Parameters(**inputs))
