import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from farmcap import InputError
from farmcap.models import beta_var, capital_reserve, loan_loss
from farmcap.validation.brester_watts import CORRELATIONS, TABLE_1


def test_table_1_scales_to_dollars():
    np.testing.assert_allclose(capital_reserve(5e5, 1e6, 2.5e5, 10, CORRELATIONS) / 1e6, TABLE_1[10], atol=1e-4)


@pytest.mark.parametrize(("payoff", "mean", "sd"), [(0.5, 1, 0.25), (900, 1000, 50), (3, 2, 1), (1, 10, 1.5)])
def test_loan_loss_against_numerical_integration(payoff, mean, sd):
    first, second = (
        integrate.quad(
            lambda x, k=k: (payoff - x) ** k * stats.norm.pdf(x, mean, sd), mean - 14 * sd, payoff, epsabs=0
        )[0]
        for k in (1, 2)
    )
    loss = loan_loss(payoff, mean, sd)
    assert (loss.expected, loss.variance) == pytest.approx((first, second - first**2), rel=1e-7)


def test_the_jump_at_a_correlation_of_one():
    assert capital_reserve(0.5, 1, 0.25, np.inf, [1 - 1e-9, 1]) == pytest.approx([0.1442, 0.16302], abs=5e-5)


def test_a_perfectly_diversified_book_needs_only_its_expected_loss():
    assert capital_reserve(0.5, 1, 0.25, np.inf, 0) == pytest.approx(0.00212268, abs=5e-9)


@pytest.mark.parametrize(("a", "b"), [(1, 3), (0.01, 5), (0.2, 0.3), (400, 9000), (2e7, 5e8)])
def test_beta_var_recovers_a_known_beta(a, b):
    known = stats.beta(a, b, loc=-10, scale=110)
    found = beta_var(known.mean(), known.var(), [0.5, 0.996], -10, 100)
    assert found == pytest.approx(known.ppf([0.5, 0.996]), abs=1e-5 * known.std())


def test_no_variance_gives_the_expected_loss():
    assert beta_var([0, 0.3, 1], 0).tolist() == [0, 0.3, 1]


@given(
    st.floats(0, 1),
    st.floats(1e-4, 0.6),
    st.sampled_from([1, 2, 7, 1000, np.inf]),
    st.floats(0, 1),
    st.floats(1e-3, 1e9),
)
def test_a_reserve_is_never_negative_and_scales_with_the_currency(payoff, sd, loans, correlation, unit):
    reserve = capital_reserve(payoff, 1, sd, loans, correlation)
    assert reserve >= 0
    assert capital_reserve(payoff * unit, unit, sd * unit, loans, correlation) / unit == pytest.approx(
        reserve, abs=1e-7
    )


@given(st.floats(1e-12, 1 - 1e-9), st.floats(1e-25, 0.999))
def test_beta_var_rises_with_confidence_within_its_range(mean, spread):
    low, high = beta_var(mean, spread * mean * (1 - mean), [0.9, 0.9999])
    assert 0 <= low <= high <= 1


@pytest.mark.parametrize(
    ("compute", "message"),
    [
        (lambda: capital_reserve(0.5, 1, 0.25, 2), "correlation is missing; with more than one loan"),
        (lambda: capital_reserve(0.5, 1, 0.25, 2.5, 0.2), "loans is 2.5; it must be a whole number"),
        (lambda: capital_reserve(0.5, 1, 0.25, confidence=99.6), "If you mean 99.6%, enter 0.996"),
        (lambda: capital_reserve(500_000, 1, 0.25, 5, 0.2), "payoff is 500,000; .* Check the units"),
        (lambda: capital_reserve(0.5, 1, 2, 5, 0.2), "sd is 2; .* no beta approximation"),
        (lambda: beta_var(0.01, 0.05), "variance is 0.05; .* below 0.0099"),
        (lambda: beta_var(5000, 100), "expected_loss is 5,000; it must lie between"),
    ],
)
def test_bad_input_is_named(compute, message):
    with pytest.raises(InputError, match=message):
        compute()
