"""Brester and Watts beyond their printed tables, which farmcap validate has."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from farmcap import InputError, call
from farmcap.models import SectorMix, funds_correlation, loss_correlation, mix_reserve
from farmcap.simulation.reserves import simulated_mix_reserve

LOAN = 0.5, 1, 0.25
SECTORS, ACROSS = [*([n] for n in range(1, 11)), ["inf"]], [[0.25, 0.5, 0.75, 1]]
MIX = [300, 100, 50], [0.5, 9, 30], [1, 16, 56], [0.25, 3.8, 14], [0.6, 0.3, 0.45]
MATRIX = [[1, 0.3, 0.1], [0.3, 1, 0.4], [0.1, 0.4, 1]]


def test_the_printed_table_2_understates_capital_by_up_to_27_percent():
    printed, derived = (
        np.array(call("SECTORRESERVE", *LOAN, 0.6, SECTORS, ACROSS, None, m)) for m in ("printed", None)
    )
    assert (1 - printed / derived).max() == pytest.approx(0.27, abs=0.005)


def test_loss_correlation_against_simulated_funds():
    funds = 1 + 0.25 * np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 2_000_000)
    assert call("LOSSCORR", *LOAN, 0.6) == pytest.approx(np.corrcoef(np.maximum(0.5 - funds, 0).T)[0, 1], abs=0.008)


@given(st.floats(0, 2), st.floats(0.01, 1))
def test_funds_correlation_is_the_inverse_and_the_higher(payoff, wanted):
    funds = funds_correlation(payoff, 1, 0.2, wanted)
    assert loss_correlation(payoff, 1, 0.2, funds) == pytest.approx(wanted, abs=1e-7) and funds >= wanted - 1e-9


@pytest.mark.parametrize(("loans", "correlation"), [(2, 0.2), (10, 0.6), (12, 0), (260, 0.02)])
def test_the_simulated_reserve_against_plain_draws(loans, correlation):
    """Plain draws exceed it in 1% of years, within four binomial standard errors."""
    rng, shared, years = np.random.default_rng(2), call("FUNDSCORR", *LOAN, correlation), 60_000
    funds = 1 + 0.25 * (
        shared**0.5 * rng.standard_normal((years, 1)) + (1 - shared) ** 0.5 * rng.standard_normal((years, loans))
    )
    reserve = call("CAPRESERVE", *LOAN, loans, correlation, 0.99, "simulated")
    assert np.mean(np.maximum(0.5 - funds, 0).mean(axis=1) > reserve) == pytest.approx(0.01, abs=0.0018)


def test_the_simulations_meet_where_their_cases_do():
    def reserve(*arguments):
        return [call(*arguments, 0.996, method) for method in ("simulated", "simulated-se")]

    assert reserve("CAPRESERVE", *LOAN, 1, 0.3) == [pytest.approx(0.16302, abs=5e-6), 0]
    for first, second in (
        (("CAPRESERVE", *LOAN, 200, 0.4), ("CAPRESERVE", *LOAN, 201, 0.4)),
        (("CAPRESERVE", *LOAN, 1e6, 0.3), ("SECTORRESERVE", *LOAN, 0.6, "inf", 0.5)),
        (("CAPRESERVE", *LOAN, 200, 0), ("CAPRESERVE", *LOAN, 201, 0)),
        (("SECTORRESERVE", *LOAN, 0.6, 4, 0.5), ("MIXRESERVE", [0.125] * 4, *LOAN, 0.6, 0.5)),
    ):
        (a, a_se), (b, b_se) = reserve(*first), reserve(*second)
        assert a == pytest.approx(b, abs=4 * np.hypot(a_se, b_se) + 1e-4) and max(a_se, b_se) < 0.015 * a


def test_an_unequal_mix_against_appendix_b_written_out():
    loans = np.divide(MIX[0], MIX[1])
    mean, variance = (np.ravel(call("LOANLOSS", *MIX[1:4], measure)) for measure in ("expected", "variance"))
    total = sum(
        loans[i] * loans[j] * MATRIX[i][j] * np.sqrt(MIX[4][i] * variance[i] * MIX[4][j] * variance[j])
        for i in range(3)
        for j in range(3)
    )
    funds = loans @ MIX[2]
    m, v = loans @ mean / funds, total / funds**2
    size = m * (1 - m) / v - 1
    assert call("MIXRESERVE", *MIX, MATRIX) == pytest.approx(funds * stats.beta.ppf(0.996, m * size, (1 - m) * size))
    assert mix_reserve(SectorMix.of([0.5 / 3] * 3, *LOAN, 0.6, 0.25)) == pytest.approx(
        call("SECTORRESERVE", *LOAN, 0.6, 3, 0.25)
    )


def test_the_simulated_mix_has_the_correlations_that_were_asked_for(monkeypatch):
    """Its variance is then Appendix B's, which the beta shares."""
    seen = []
    monkeypatch.setattr("farmcap.simulation.reserves.level_at", lambda losses, _: seen.append(losses) or 1 / 0)
    mix = SectorMix.of(*MIX, MATRIX)
    with pytest.raises(ZeroDivisionError):
        simulated_mix_reserve(mix)
    spread = mix.loans * np.sqrt(mix.within * np.ravel(call("LOANLOSS", *MIX[1:4], "variance")))
    squares = (seen[0].loss - seen[0].expected_loss) ** 2
    assert seen[0].mean(squares) == pytest.approx(spread @ mix.across @ spread, abs=4 * seen[0].standard_error(squares))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("MIXRESERVE", [1, 2], [0.5, None], 1, 0.25, 0.6, 0.5), r"payoff \(row 2\) is blank"),
        (("MIXRESERVE", [1, 2], *LOAN, 0.6, MATRIX), "across has 3 rows"),
        (("MIXRESERVE", [1, 2, 3], *LOAN, 0.6, -0.9), "not positive semi-definite"),
        (("MIXRESERVE", [1, 2], *LOAN, 0.6, -0.5, None, "simulated"), "no normal funds"),
        (("SECTORRESERVE", *LOAN, 0.6, 2.5, 0.5), "whole number"),
        (("RETURNONEQUITY", 6, 0.015, 0.035, 0.05), "enter 0.06"),
        (("REVENUECORR", 0, 0, 0.3, 0.1, 0, 0), "never varies"),
        (("DETREND", [1, 2, 3, 4, 5, 6], [2001, 2003, 2005, 2007, 2009, 2011], "lag"), "that follow another"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        call(*arguments)
