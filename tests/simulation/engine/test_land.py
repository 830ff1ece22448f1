import re

import numpy as np
import pytest
from scipy import stats

from farmcap.simulation import land_factor
from farmcap.simulation.engine import land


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


@pytest.mark.parametrize("series", land.PAPER_SERIES)
def test_box_cox_standardises_the_series_and_lessens_its_skew(series):
    changes = land.yearly_changes(series)
    changes = changes[np.isfinite(changes)]
    z = land_factor(changes, series, "boxcox")
    assert (z.mean(), z.std(ddof=1)) == pytest.approx((0, 1))
    assert abs(stats.skew(z)) < abs(stats.skew(changes))
