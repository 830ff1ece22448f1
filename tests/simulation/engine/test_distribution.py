"""Weighted losses."""

import numpy as np
import pytest

from farmcap.simulation.engine.distribution import Distribution


def test_a_weighted_distribution_is_that_of_its_scenarios_repeated():
    rng = np.random.default_rng(0)
    loss, copies = (rng.gamma(0.5, 3, 2000) - 0.3).round(2), rng.permutation(np.tile([1, 2, 3, 4], 500))
    losses, plain = Distribution(loss, copies / 5000, None), np.sort(np.repeat(loss, copies))
    assert losses.percentiles([0.07, 0.5, 0.99, 0.999]).tolist() == plain[[349, 2499, 4949, 4994]].tolist()
    assert losses.worst(0.3) @ loss == pytest.approx(plain[-1500:].mean())
    assert losses.share_with_mean(plain[-200:].mean()) == pytest.approx(0.04)
    edges, shares = losses.histogram(40)
    np.testing.assert_allclose(shares, np.histogram(plain + 1e-9, [*edges, np.inf])[0] / 5000)
    assert Distribution(np.zeros(4), np.full(4, 0.25), None).histogram(40)[1].sum() == 1
