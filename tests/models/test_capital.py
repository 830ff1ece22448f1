import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from farmcap import InputError
from farmcap.models import beta_var, capital_reserve, loan_loss

# Brester and Watts, Table 1: loans, then correlations 0.2 to 1. Its 0.1010 for 3 loans at 0.2 is a misprint.
TABLE_1 = {
    1: (0.1630, 0.1630, 0.1630, 0.1630, 0.1630),
    2: (0.1279, 0.1365, 0.1440, 0.1506, 0.1630),
    3: (0.1100, 0.1236, 0.1348, 0.1442, 0.1630),
    4: (0.0993, 0.1160, 0.1294, 0.1404, 0.1630),
    5: (0.0922, 0.1111, 0.1260, 0.1379, 0.1630),
    6: (0.0874, 0.1079, 0.1237, 0.1363, 0.1630),
    7: (0.0839, 0.1056, 0.1221, 0.1352, 0.1630),
    8: (0.0813, 0.1039, 0.1210, 0.1344, 0.1630),
    9: (0.0793, 0.1026, 0.1202, 0.1340, 0.1630),
    10: (0.0778, 0.1017, 0.1196, 0.1336, 0.1630),
    11: (0.0764, 0.1009, 0.1191, 0.1333, 0.1630),
    12: (0.0754, 0.1003, 0.1188, 0.1331, 0.1630),
    13: (0.0745, 0.0998, 0.1185, 0.1330, 0.1630),
    14: (0.0737, 0.0994, 0.1183, 0.1328, 0.1630),
    15: (0.0731, 0.0990, 0.1181, 0.1327, 0.1630),
    np.inf: (0.0636, 0.0941, 0.1156, 0.1318, 0.1630),
}


@pytest.mark.parametrize("loans", TABLE_1)
@pytest.mark.parametrize("unit", [1, 1_000_000])
def test_table_1_to_its_last_printed_digit(loans, unit):
    reserve = capital_reserve(0.5 * unit, unit, 0.25 * unit, loans, [0.2, 0.4, 0.6, 0.8, 1])
    np.testing.assert_allclose(reserve / unit, TABLE_1[loans], atol=1e-4)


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
