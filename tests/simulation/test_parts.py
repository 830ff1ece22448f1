import re

import numpy as np
import pytest
from scipy import stats

from farmcap.simulation import Parameters, land, land_factor
from farmcap.simulation.distribution import Distribution
from farmcap.simulation.lgd import TABLE_ERROR, beta_table, mean_lgd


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


def test_the_land_series_is_appendix_a(reference):
    appendix = (reference.parent / "papers" / "sakaimbo-pederson-2009.txt").read_text().split("#### Appendix A")[1]
    printed = sorted(
        [int(n.replace(",", "")) for n in row] for row in re.findall(r"(\d{4})\t([\d,]+)\t([\d,]+)", appendix)
    )
    assert printed == [list(row) for row in zip(land.YEARS, *land.VALUES.values(), strict=True)]


def test_1977_to_1981_is_not_a_yearly_change():
    scale = land.land_scale("minnesota", "zscore")
    assert np.isfinite(land.yearly_changes("minnesota")).sum() == 54
    assert (scale.mean, scale.sd) == pytest.approx((0.060089, 0.096540), abs=5e-7)


@pytest.mark.parametrize("series", land.SERIES)
def test_box_cox_standardises_the_series_and_lessens_its_skew(series):
    changes = land.yearly_changes(series)
    changes = changes[np.isfinite(changes)]
    z = land_factor(changes, series, "boxcox")
    assert (z.mean(), z.std(ddof=1)) == pytest.approx((0, 1))
    assert abs(stats.skew(z)) < abs(stats.skew(changes))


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
