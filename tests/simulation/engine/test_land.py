import re

import numpy as np
import pandas as pd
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


def test_every_state_against_its_yearly_values(reference):
    """The table is rounded to four decimals."""
    values = pd.read_csv(reference / "m_land_by_state.csv")
    values = values.pivot(index="year", columns="state", values=values.columns[-1]).loc[1950:2019]
    changes = (values / values.shift() - 1).rename(columns=lambda name: name.lower().replace(" ", "_"))
    assert set(changes) == set(land.SERIES)
    for state, own in changes.items():
        last = (1 + own).rolling(3).apply(np.prod).idxmin()
        assert land.worst_years(state) == pytest.approx(own.loc[last - 2 : last].to_dict(), abs=6e-5), state
        if state not in land.PAPER_SERIES:
            scale = land.land_scale(state, "zscore")
            assert (scale.mean, scale.sd) == pytest.approx((own.mean(), own.std()), abs=6e-5), state


@pytest.mark.parametrize("method", land.METHODS)
def test_a_factor_is_undone_to_its_change(method):
    scale, changes = land.land_scale("minnesota", method), np.linspace(-0.9, 0.9, 19)
    assert scale.change(scale.factor(changes)) == pytest.approx(changes)
    assert scale.change(-1e6) == pytest.approx(land.DEEPEST)
