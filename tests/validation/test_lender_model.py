"""The lender's model's independent results, worked out again here without farmcap."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import ndtr, ndtri

from farmcap.validation.lender_model import BRUTE_FORCE, LEVELS, NOISE

pytestmark = pytest.mark.slow

LUCK = stats.lognorm(0.3, scale=np.exp(-0.045)).ppf((np.arange(100_000) + 0.5) / 100_000)


def mean_lgd(proceeds):
    return np.maximum(1 - proceeds * LUCK, 0).mean()


def test_the_closed_form_s_values_by_integration(checks):
    rights = [check.right for check in checks if check.source == "Closed form, LGD from collateral"]
    assert rights == pytest.approx([mean_lgd(1.5 * 0.9), mean_lgd(1.5 * 0.9 * 0.7)], abs=5e-6)


@pytest.mark.parametrize(("shape", "figures"), BRUTE_FORCE.items())
def test_the_brute_force_table_by_another_trial(shape, figures):
    """PD correlation 0.16, beta_pd 0.7, sector correlation 0.8, and Minnesota's land. Sizes are drawn anew."""
    (loans, spread, sectors, pd, lgd), years, rng = shape, 200_000, np.random.default_rng(1)
    land, common, own = (rng.normal(size=(years, n)) for n in (1, 1, sectors))
    risk = 0.7 * land + 0.31**0.5 * common + 0.2**0.5 * own
    defaults = rng.binomial(loans // sectors, ndtr((ndtri(pd) - 0.4 * risk) / 0.84**0.5)).sum(axis=1)
    year, sizes = np.repeat(np.arange(years), defaults), np.exp(spread * ndtri((np.arange(loans) + 0.5) / loans))
    proceeds = optimize.brentq(lambda x: mean_lgd(x) - lgd, 0, 9) * (1.060089 + 0.09654 * land[year, 0])
    lost = rng.choice(sizes, len(year)) * np.maximum(1 - proceeds * rng.choice(LUCK, len(year)), 0)
    loss = 100 * np.bincount(year, lost, years) / sizes.sum()
    for found, figure, noise in zip([loss.mean(), *np.quantile(loss, LEVELS)], figures.split(), NOISE, strict=True):
        assert abs(found - float(figure)) <= 0.5 / 10 ** len(figure.partition(".")[2]) + noise * float(figure)
