"""The real associations' figures against the call reports, and what is said of the model beside them."""

import numpy as np
import pandas as pd
import pytest

from farmcap.validation import associations, sheets_associations
from farmcap.validation.associations import ALL, LATEST, LEVELS, MIDSIZE, spread

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def years(reference):
    """Association-years with four quarters and no merger."""
    quarters = pd.read_csv(reference / "l_associations_by_quarter.csv")
    quarters = quarters.eval("loans = accrual_loans + nonaccrual").eval("net = charge_offs - recoveries")
    grouped, december = quarters.groupby(["uninum", "year"]), quarters.query("month == 12")
    opening = december.assign(year=december.year + 1).set_index(["uninum", "year"])
    found = grouped[["na_in", "net"]].sum()[grouped.size() == 4]
    found = found.assign(loans=opening.loans, accruing=opening.accrual_loans)
    growth = december.set_index(["uninum", "year"]).loans.reindex(found.index) / found.loans
    return found[growth.between(0.7, 1.35)]


@pytest.mark.parametrize(("record", "sizes"), [(ALL, (0, np.inf)), (MIDSIZE, (7e5, 4e6))])
def test_the_real_figures_are_the_call_reports(years, record, sizes):
    own = years[years.loans.between(*sizes)]
    assert len(own) == record.years
    for carried, rate, digits in (
        (record.new_nonaccruals, 100 * own.na_in / own.accruing, 2),
        (record.charge_offs, 100 * own.net / own.loans, 3),
    ):
        assert carried == pytest.approx(np.round([rate.mean(), *rate.quantile([*LEVELS, 1])], digits))


def test_the_latest_figures_are_the_call_reports(years, reference):
    end = pd.read_csv(reference / "l_associations_by_quarter.csv").query("year == 2025 and month == 12")
    loans, year = end.accrual_loans + end.nonaccrual, years.xs(2025, level="year")
    assert len(end) == len(year) == 55
    rates = end.allowance / loans, end.nonaccrual / loans, year.net / year.loans, end.cet1_ratio
    for carried, rate in zip(LATEST.values(), rates, strict=True):
        assert carried == pytest.approx(100 * rate.quantile([0.1, 0.5, 0.9]).to_numpy(), abs=0.005)


def test_the_sample_plan_sits_among_the_real_associations(comparison):
    for (low, _, high), planned in zip(LATEST.values(), comparison.plan, strict=True):
        assert low < planned < high


def test_the_real_years_hold_no_crash_in_land_values(reference):
    """The second file has 2021 to 2025."""
    land = pd.read_csv(reference / "m_land_by_state.csv").query("state == 'United States'")
    value = land.set_index("year").dollars_per_acre
    changes = value.pct_change().loc[2001:]
    said = f"{-changes.min():.1%}, in {changes.idxmin()}, against {1 - value[1987] / value[1984]:.0%} from 1984 to 1987"
    assert said in sheets_associations.CAUTIONS[0]
    later = pd.read_csv(reference / "g_usda_farm_real_estate.csv").query("state == 'United States' and year > 2020")
    assert len(later) == 5 and (np.diff([value[2019], *later.sort_values("year").usd_per_acre]) > 0).all()


def test_the_worst_real_years_lie_beyond_the_model_s_tail(comparison):
    for model in (comparison.typical, comparison.sample):
        assert spread(model.losses)[-1] < ALL.charge_offs[-1]
        assert spread(model.defaults)[-1] < ALL.new_nonaccruals[-1]
    assert "far tail is thinner" in sheets_associations.finding(comparison)
    assert associations.years_between(comparison.typical.losses, MIDSIZE.charge_offs[-1]) > 5 * MIDSIZE.years


def test_the_typical_book_matches_the_midsize_99th_percentile_and_loses_more_in_ordinary_years(comparison):
    """As the manual says."""
    losses = spread(comparison.typical.losses)
    assert losses[3] == pytest.approx(MIDSIZE.charge_offs[3], rel=0.15)
    assert np.greater(losses[:3], MIDSIZE.charge_offs[:3]).all()


def test_the_mean_default_rate_is_the_pd_of_the_accruing_loans(comparison):
    assert spread(comparison.typical.defaults)[0] == pytest.approx(0.8, rel=0.01)
    book = associations.sample_tape().book
    pd_ = book.borrower_pd[book.borrower]
    wanted = np.average(pd_, weights=book.exposure * (pd_ < 1))
    assert spread(comparison.sample.defaults)[0] == pytest.approx(100 * wanted, rel=0.02)
