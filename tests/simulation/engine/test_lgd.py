"""The LGD at each LGD risk."""

import numpy as np
import pytest
from scipy import stats

from farmcap.simulation import Parameters
from farmcap.simulation.engine.lgd import TABLE_ERROR, beta_table, mean_lgd


@pytest.mark.parametrize(
    ("a", "b"), [(0.1805, 0.7621), (0.63, 0.975), (2, 5), (0.01, 0.02), (0.001, 0.001), (5000, 3), (1, 1)]
)
def test_the_lgd_table_keeps_its_stated_error(a, b):
    risk = np.append(np.random.default_rng(0).uniform(-6, 6, 20_000), [-12, 12])
    exact = np.where(risk < 0, stats.beta.ppf(stats.norm.cdf(risk), a, b), stats.beta.isf(stats.norm.sf(risk), a, b))
    assert np.abs(beta_table(a, b).read(risk) - exact).max() < TABLE_ERROR


def test_the_default_mean_and_sd_are_the_default_betas():
    model = Parameters()
    beta = stats.beta(model.lgd_alpha, model.lgd_beta, model.lgd_min, model.lgd_max - model.lgd_min)
    assert (model.lgd_mean, model.lgd_sd, mean_lgd(model)) == pytest.approx(
        (beta.mean(), beta.std(), beta.mean()), abs=5e-5
    )
