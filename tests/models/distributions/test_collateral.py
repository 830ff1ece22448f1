"""LGD from collateral."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import farmcap
from farmcap.models import collateral_lgd
from farmcap.models.distributions.collateral import implied_proceeds, mean_loss


@pytest.mark.parametrize(
    "loan",
    [(100, 150, 0, 0, 0.1, 0.3), (100, 150, -0.3, 40, 0.1, 0.3), (7, 3, 0.5, 2, 0, 1.2), (1, 9, 0, 8, 0.28, 0.05)],
)
def test_against_numerical_integration(loan):
    exposure, collateral, change, liens, cost, sd = loan

    def lgd(z):
        recovery = max(0, collateral * (1 + change) * np.exp(sd * z - sd * sd / 2) * (1 - cost) - liens)
        return max(0, 1 - recovery / exposure) * stats.norm.pdf(z)

    assert farmcap.call("COLLATERALLGD", *loan) == pytest.approx(integrate.quad(lgd, -9, 9, limit=200)[0], abs=1e-7)


def test_by_hand_without_luck_and_at_the_ends():
    assert collateral_lgd(100, [0, 50, 100, 200], 0, 30, 0.1, 0) == pytest.approx([1, 0.85, 0.4, 0])
    assert collateral_lgd(100, 150, -1) == 1


@given(st.floats(0, 5), st.floats(-1, 1), st.floats(0, 3), st.floats(0, 0.8), st.floats(0, 1.5), st.floats(0, 0.1))
def test_less_security_never_lowers_it(collateral, change, liens, cost, sd, step):
    lgd = collateral_lgd(1, collateral, change, liens, cost, sd)
    worse = collateral_lgd(
        [1 + step, 1, 1, 1],
        [collateral, collateral * (1 - step), collateral, collateral],
        change,
        [liens, liens, liens + step, liens],
        [cost, cost, cost, cost + step],
        sd,
    )
    assert 0 <= lgd <= 1 and (worse >= lgd - 1e-12).all()


@pytest.mark.parametrize("sd", [0, 0.01, 0.3, 1.5])
@pytest.mark.parametrize("liens", [0, 0.7])
def test_implied_collateral_gives_its_lgd_back(sd, liens):
    lgd = np.concatenate([[0, 1], np.random.default_rng(0).random(500), np.geomspace(1e-11, 0.01, 50)])
    assert mean_loss(implied_proceeds(lgd, sd, liens), liens, sd) == pytest.approx(lgd, abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [((0, 150), "exposure is 0"), ((100, -1), "collateral is -1"), ((100, 150, -30), "If you mean -30%, enter -0.3")],
)
def test_bad_input_is_named(arguments, said):
    with pytest.raises(farmcap.InputError, match=said):
        farmcap.call("COLLATERALLGD", *arguments)
