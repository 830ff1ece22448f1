"""What follows from the parameters alone."""

import numpy as np
import pytest

from farmcap.simulation import Parameters


def test_equations_7_and_8_against_simulated_risks():
    model = Parameters(
        beta_pd=0.8, beta_lgd=-0.5, theta_pd=0.7, theta_lgd=-0.9, pd_correlation=0.3, lgd_correlation=0.6
    )
    x, own, *noise = np.random.default_rng(0).standard_normal((6, 400_000))
    p = 0.3**0.5 * (0.8 * x + 0.6 * noise[0]), 0.7**0.5 * (0.7 * own + 0.51**0.5 * noise[1])
    q = 0.6**0.5 * (-0.5 * x + 0.75**0.5 * noise[2]), 0.4**0.5 * (-0.9 * own + 0.19**0.5 * noise[3])
    # A product of unit normals has a standard error below 1.5 / sqrt(400,000) = 0.0024.
    assert model.systematic_correlation == pytest.approx(np.mean(p[0] * q[0]), abs=0.007)
    assert model.pd_lgd_correlation == pytest.approx(np.mean(sum(p) * sum(q)), abs=0.007)
