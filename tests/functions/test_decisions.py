"""Decision criteria, against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from farmcap import call

revenues = st.lists(st.floats(1e3, 1e9), min_size=2, max_size=12).filter(lambda x: max(x) > 1.01 * min(x))


def test_millions_do_not_overflow():
    # With the better outcome's utility nothing beside the worse's, each has a closed form.
    assert call("CERTEQUIV", [4e6, 9e6], "cara", 0.1) == pytest.approx(4e6 + 10 * np.log(2), abs=1e-6)
    assert call("CERTEQUIV", [4e6, 9e6], "crra", 201) == pytest.approx(4e6 * 2 ** (1 / 200))
    assert call("CERTEQUIV", [4e6, 9e6], "crra", [[0, 1, 2]])[0] == pytest.approx([6.5e6, 6e6, 72e6 / 13])


def test_under_cara_a_normal_revenue_is_worth_its_mean_less_half_k_times_its_variance():
    z, weights = np.polynomial.hermite_e.hermegauss(30)
    arguments = (2e6 + 3e5 * z).tolist(), (weights / weights.sum()).tolist()
    assert call("CERTEQUIV", arguments[0], "cara", 4e-6, arguments[1]) == pytest.approx(2e6 - 2e-6 * 9e10)
    assert call("MEANVARIANCE", arguments[0], 4e-6, arguments[1], "half") == pytest.approx(2e6 - 2e-6 * 9e10)


@given(revenues, st.sampled_from(["cara", "crra"]), st.floats(0.01, 0.95))
def test_risk_aversion_gives_its_premium_back(outcomes, utility, part):
    from farmcap.models.insurance.decisions import certainty_equivalent, risk_aversion

    mean = np.mean(outcomes)
    premium = part * (1 - min(outcomes) / mean)
    found = certainty_equivalent(outcomes, utility, risk_aversion(outcomes, utility, premium))
    assert found == pytest.approx(mean * (1 - premium), rel=1e-8)
