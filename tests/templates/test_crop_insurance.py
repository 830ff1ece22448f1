"""The crop insurance workbook, on real files and on untidy ones."""

import numpy as np
import pandas as pd
import pytest

from farmcap import call
from tests.templates.insurance_tables import COUNTIES, FARMS


@pytest.fixture
def crop(run_json):
    return lambda **settings: run_json("crop_insurance", **{"counties": COUNTIES, "farms": FARMS} | settings)


def test_one_farm_s_record_of_the_worst_year_does_not_stand_for_all(crop):
    counties = [[*row[:3], row[3] / 3] if row[2] == 2023 else row for row in COUNTIES]
    own = next(row[0] for row in FARMS if row[2] == 2023)
    farms = [row for row in FARMS if row[2] != 2023 or row[0] == own]
    said = "miss the counties' worst, 2023"
    assert said in " ".join(crop(counties=counties, farms=farms)["warnings"])
    assert said not in " ".join(crop(counties=counties)["warnings"])


def test_certainty_equivalents_agree_with_the_functions_farm_by_farm(crop):
    row = crop(detrend_farms="no", risk_premiums=0.02, mpci_coverages=0.85)["overall"][0]
    gains, acres = [], []
    for _, farm in pd.DataFrame(FARMS[1:], columns=FARMS[0]).groupby("Farm"):
        harvest = farm.Yield.to_numpy()
        paid = np.maximum(0.85 * harvest.mean() - harvest, 0)
        aversion = call("RISKAVERSION", 0.35 * harvest, "crra", 0.02)
        gains.append(
            call("CERTEQUIV", 0.35 * (harvest + paid - paid.mean()), "crra", aversion) - 0.98 * 0.35 * harvest.mean()
        )
        acres.append(farm.Acres.iloc[-1])
    assert (row["scheme"], row["mpci_1"]) == ("fair", pytest.approx(np.average(gains, weights=acres)))


def test_quoted_rates_replace_the_loaded_ones(crop):
    terms = [["Coverage", "MPCI subsidy", "GRP subsidy", "MPCI premium rate", "GRP rate"], [0.75, 0.5, 0.6, 0.2, 0.05]]
    rates = {row["scheme"]: row for row in crop(subsidies=terms, mpci_coverages=0.75)["premium_rates"]}
    found = [rates[scheme][product] for scheme in ("loaded", "subsidised") for product in ("mpci_1", "grp")]
    assert found == pytest.approx([0.2, 0.05, 0.1, 0.02])


def test_a_borrower_s_land_in_two_counties_is_added_up(crop):
    yields = 300, 700, 700, 700, 700, 900
    farms = [["A", f"County 10{i}", 2020 + t, y, 100] for i in (1, 2) for t, y in enumerate(yields[:: 3 - 2 * i])]
    found = crop(farms=[FARMS[0], *farms, ["A", "County 101", 2019, 0, 0]], borrower="A", detrend_farms="no", costs=164)
    assert found["lender"][0]["pd"] == 0  # its worst year has 600 pounds, or $210


def test_an_impossible_yield_is_named(crop):
    assert "row 3" in crop(farms=[*FARMS[:2], [*FARMS[2][:3], 587_782, 1222], *FARMS[3:]], status=2)


def test_withheld_yields_and_short_histories_are_counted(crop):
    counties = [[*row[:3], "(D)"] if i == 1 else row for i, row in enumerate(COUNTIES)]
    found = crop(counties=counties, farms=[*FARMS, ["New", "County 101", 2025, 700, 100]])
    assert found["counties"][0]["years"] == 29
    assert "1 farms have fewer than 6 years" in " ".join(found["notes"] + found["warnings"])
    assert "fewer than 10 years" in crop(counties=COUNTIES[:6], farms="", status=2)


@pytest.mark.parametrize(
    ("file", "settings", "forecasts"),
    [
        ("h_nass_iowa_county_yields.csv", {"counties_only": "corn"}, (140, 240)),
        ("h_nass_state_corn_2010_2025.csv", {}, (100, 250)),
        ("h_nass_state_yields.csv", {"counties_only": "soybean", "first_year": 1970}, (20, 60)),
        ("h_thompson_cornsoy_weather.csv", {"yield_column": "corn"}, (40, 90)),
    ],
)
def test_real_yields_go_through(crop, reference, file, settings, forecasts):
    found = crop(counties=f"@{reference / file}", farms="", price=4, aversion=0.005, **settings)
    low, middle, high = np.quantile([row["forecast"] for row in found["counties"]], [0.05, 0.5, 0.95])
    assert forecasts[0] < low < middle < high < forecasts[1]
    assert 0.001 < np.median([row["rate"] for row in found["counties"]]) < 0.06
    assert found["overall"][0]["grp"] > 0  # fair cover is worth having


def test_two_crops_in_one_table_are_refused(crop, reference):
    assert "counties_only" in crop(counties=f"@{reference / 'h_nass_iowa_county_yields.csv'}", farms="", status=2)


def test_the_farm_s_own_harvest_is_read_and_not_its_county_s_or_its_approved_yield(crop):
    header = [*FARMS[0][:3], "Cotton yield", "Acres", "County yield", "Approved yield"]
    found = crop(farms=[header, *([*row, 700, 650] for row in FARMS[1:])])
    assert found["lender"] == crop()["lender"] and 'and not "Approved yield"' in " ".join(found["warnings"])


def test_a_farm_s_bad_year_counts_though_its_county_s_is_withheld(crop):
    farms = [FARMS[0], *(["A", "County 101", 2018 + t, 100 if t == 3 else 900, 50] for t in range(8))]
    withheld = [row for row in COUNTIES if "County 101" not in row or row[2] != 2021]
    whole, found = (crop(counties=each, farms=farms, borrower="A", trend="none") for each in (COUNTIES, withheld))
    assert len(withheld) == len(COUNTIES) - 1 and found["lender"][0]["pd"] == 1 / 8
    assert found["lender"][0] == whole["lender"][0] and "lacks 1 county-year" in " ".join(found["warnings"])
    nowhere = crop(counties=[row for row in COUNTIES if row[2] != 2021], farms=farms)
    assert "For 1 farm(s), the worst year is one that counties lacks" in " ".join(nowhere["warnings"])


def test_counties_of_one_name_in_two_states_stay_apart(crop):
    rng = np.random.default_rng(0)
    counties = [["State", "Ag District", "County", "Region", "Year", "Value"]] + [
        [state, "SOUTHEAST", "ADAIR", "", year, level + rng.normal(0, 5)]
        for state, level in (("IOWA", 170), ("MISSOURI", 110))
        for year in range(2005, 2025)
    ]
    farms = [["Farm", "State", "County", "Year", "Yield"]]
    farms += [
        [f"In {state}", state, "Adair County", 2015 + t, 100 + 9 * t] for state in ("MO", "Ohio", "") for t in range(8)
    ]
    found = crop(counties=counties, farms=farms, trend="none")["counties"]
    assert [(row["county"], row["farms"]) for row in found] == [("ADAIR, IOWA", 0), ("ADAIR, MISSOURI", 1)]
    assert "in another state" in crop(counties=counties, farms=farms[:17], counties_only="iowa", status=2)
    assert "under 10 years of it" in crop(counties=counties[:25], farms=farms[:17], status=2)
    assert crop(counties=counties[:25], farms=farms)["counties"][0]["farms"] == 1  # the farm without a state


def test_a_trend_that_early_droughts_have_steepened_is_pointed_out(crop):
    yields = [60, 170, 50, 60, *[165, 175] * 6]
    counties = [["Year", "Yield"], *([2009 + t, each] for t, each in enumerate(yields))]
    farms = [["Farm", "Year", "Yield"], *(["A", *row] for row in counties[-10:])]
    found, usual = (" ".join(each["warnings"]) for each in (crop(counties=counties, farms=farms), crop()))
    for said in ("runs well above recent yields", "above the best they ever harvested"):
        assert said in found and said not in usual


def test_a_year_that_is_missing_whole_is_named(crop):
    counties = [row for row in COUNTIES if row[2] != 2001]
    assert "No county has a yield for 2001" in " ".join(crop(counties=counties)["warnings"])
