"""The dairy and crop workbooks, on real files and on untidy ones."""

import re

import numpy as np
import pandas as pd
import pytest

from farmcap import call
from farmcap.samples.insurance import synthetic_weather, synthetic_yields

HEADER, *DAYS = (row[:3] for row in synthetic_weather()[1 : 2 + 6 * 85])
COUNTIES, FARMS = (table[1:] for table in synthetic_yields(40))


@pytest.fixture
def dairy(run_json):
    return lambda **settings: run_json("dairy_heat_insurance", **{"seasons": 2000, "aversions": 0.2} | settings)


@pytest.fixture
def crop(run_json):
    return lambda **settings: run_json("crop_insurance", **{"counties": COUNTIES, "farms": FARMS} | settings)


def test_the_sample_has_table_4_1_s_shape_and_the_dissertation_s_ranking(dairy):
    found = dairy()
    assert found["places"][0]["hot_mean"] == pytest.approx(76.54, abs=0.5)
    assert found["places"][1]["cool_correlation"] == pytest.approx(0.9142, abs=0.03)
    farm, north, south = found["mean_variance"]
    assert farm["single_change"] > north["single_change"] > south["single_change"] >= 0
    assert farm["separate_change"] > farm["single_change"]
    uninsured = found["certainty_equivalents"][0]["uninsured"]
    assert uninsured == pytest.approx(found["expected_revenue"] * (1 - 0.005))
    assert found["lender"][1]["expected_loss"] < found["lender"][0]["expected_loss"]


def test_a_contract_s_premium_is_the_function_s(dairy):
    contract = dairy(weather=[HEADER, *DAYS])["contracts"][0]
    index = call("THINDEX", [row[1] for row in DAYS], [row[2] for row in DAYS])
    points = call("THIPREMIUM", index, contract["strike"], 95, 85, 0.1)
    assert contract["premium"] == pytest.approx(points * contract["dollars_a_point"])


def test_celsius_percent_and_any_order_give_the_same_result(dairy):
    clean, rows = dairy(weather=[HEADER, *DAYS]), [[day, (f - 32) / 1.8, 100 * h] for day, f, h in DAYS[::-1]]
    assert "looks like Celsius" in dairy(weather=[HEADER, *rows], status=2)
    found = dairy(weather=[HEADER, *rows], temperatures_in="celsius")
    assert found["contracts"][0] == pytest.approx(clean["contracts"][0])
    assert any("percent" in note for note in found["notes"])


def test_missing_days_are_filled_and_broken_seasons_left_out(dairy):
    rows = [[DAYS[0][0], "-", "(D)"], *DAYS[1:40], *DAYS[42:-30]]
    found = dairy(weather=[HEADER, *rows])
    assert len(found["years"]) == 5 and any("3 missing day(s)" in note for note in found["notes"])
    assert any("1 season(s) left out" in each for each in found["warnings"])
    assert "Add years" in dairy(weather=[HEADER, *DAYS[:170]], status=2)


def test_a_year_that_is_missing_whole_is_named(dairy, crop):
    assert "days: 1975." in " ".join(dairy(weather=[HEADER, *DAYS[:85], *DAYS[170:]])["warnings"])
    counties = [row for row in COUNTIES if row[2] != 2001]
    assert "No county has a yield for 2001" in " ".join(crop(counties=counties)["warnings"])


def test_one_farm_s_record_of_the_worst_year_does_not_stand_for_all(crop):
    counties = [[*row[:3], row[3] / 3] if row[2] == 2023 else row for row in COUNTIES]
    own = next(row[0] for row in FARMS if row[2] == 2023)
    farms = [row for row in FARMS if row[2] != 2023 or row[0] == own]
    said = "miss the counties' worst, 2023"
    assert said in " ".join(crop(counties=counties, farms=farms)["warnings"])
    assert said not in " ".join(crop(counties=counties)["warnings"])


def test_a_herd_s_rising_yield_is_not_taken_for_risk(dairy):
    index, rng = np.ravel(call("THINDEX", *np.array(DAYS)[:, 1:].T.tolist())), np.random.default_rng(0)
    milk, years_before = 150 - index + rng.normal(0, 1, len(DAYS)), np.repeat(np.arange(5, -1, -1), 85)
    level, rising = (
        dairy(
            weather=[HEADER, *DAYS],
            response="records",
            lag=0,
            milk=[[row[0], x] for row, x in zip(DAYS, each, strict=True)],
        )
        for each in (milk, milk - 2 * years_before)
    )
    assert rising["expected_revenue"] == pytest.approx(level["expected_revenue"], abs=3)  # of 1,000; the trend's error
    assert "a trend of +" in " ".join(rising["notes"]) and "trend" not in " ".join(level["notes"])


def test_costs_that_no_year_comes_near_are_pointed_out(dairy):
    assert "Even the worst year" in " ".join(dairy(weather=[HEADER, *DAYS], costs=10)["warnings"])


def test_each_place_s_mean_columns_are_the_ones_read(dairy):
    header = ["Date", "High Point temp F", "High Point relative humidity", "Temperature", "Humidity", "Max temp"]
    rows = [[day, f - 5, h, f, h, f + 9, f - 9] for day, f, h in DAYS]
    farm, other = dairy(weather=[[*header, "High Point temp min"], *rows])["places"]
    assert (farm["place"], other["place"]) == ("Farm", "High Point")
    assert farm["season_mean"] == pytest.approx(np.mean(call("THINDEX", *np.array(DAYS)[:, 1:].T.tolist())))
    assert "one column of mean" in dairy(weather=[[*header, "High Point temperature"], *rows], status=2)


def test_readings_that_cannot_be_right_are_not_used(dairy):
    zeros = dairy(weather=[HEADER, *DAYS[:50], [DAYS[50][0], 0, 0], *DAYS[51:]])
    assert zeros["lender"] == dairy(weather=[HEADER, *DAYS[:50], *DAYS[51:]])["lender"]
    one_in_celsius = [[day, (f - 32) / 1.8, h] for day, f, h in DAYS[:85]] + DAYS[85:]
    assert "Celsius" in dairy(weather=[HEADER, *one_in_celsius], status=2)
    assert "Celsius" in dairy(weather=[HEADER, *DAYS[:70], *one_in_celsius[70:]], status=2)
    assert "Shorten the season" in dairy(weather=[HEADER, *DAYS], season_end="25 July", status=2)


def test_cold_is_no_heat_stress(dairy):
    cold = [HEADER, *([day, f - 25, h] for day, f, h in DAYS)]
    found = dairy(weather=cold, temperatures_in="fahrenheit")
    peak = 7.0358**2 / 4 / 0.053 - 157.0971
    assert found["expected_revenue"] == pytest.approx(0.15 * (85 * peak - 49 * 5.3704), rel=1e-4)


def test_the_milk_records_give_back_equation_4_9(dairy):
    terms = dairy(response="records")["response"][:4]
    assert all(
        abs(t["value"] - true) < 3 * t["se"]
        for t, true in zip(terms, (-157.0971, 7.0358, -0.053, -5.3704), strict=True)
    )


def test_austin_s_weather_goes_through(dairy, reference):
    path = reference / "h_austin_daily_weather.csv"
    found, days = dairy(weather=f"@{path}"), pd.read_csv(path, parse_dates=["Date"], na_values="-")
    days = days[(days.Date.dt.month * 100 + days.Date.dt.day).between(426, 719)]
    index = days.TempAvgF - 0.55 * (1 - days.HumidityAvgPercent / 100) * (days.TempAvgF - 58)
    assert found["years"] == [2014, 2015, 2016, 2017]
    assert found["places"][0]["season_mean"] == pytest.approx(index.interpolate().mean())
    assert any("Only 4 seasons" in each for each in found["warnings"])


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


def test_where_the_contracts_are_split_does_not_change_the_herd(dairy):
    usual, later = (dairy(weather=[HEADER, *DAYS], hot_start=day)["lender"][0] for day in ("1 June", "15 June"))
    assert later == usual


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


def test_milk_is_read_before_other_figures_a_cow_and_a_lower_last_season_is_pointed_out(dairy):
    index, rng = np.ravel(call("THINDEX", *np.array(DAYS)[:, 1:].T.tolist())), np.random.default_rng(0)
    milk = 150 - index + rng.normal(0, 1, len(DAYS))

    def fitted(pounds, *others):
        rows = [[day[0], x, *[50] * len(others)] for day, x in zip(DAYS, pounds, strict=True)]
        return dairy(weather=[HEADER, *DAYS], response="records", lag=0, milk=[["Date", "Milk", *others], *rows])

    level, fallen = fitted(milk), fitted(milk - np.repeat([0, 0, 0, 0, 0, 3], 85))
    assert fitted(milk, "Feed per cow", "ECM per cow", "Milk cows")["expected_revenue"] == level["expected_revenue"]
    assert re.search(r"2\.[2-8] pounds a day less", fallen["warnings"][0])  # 3 x 5/6, within three standard errors
    assert "a day less" not in " ".join(level["warnings"])


@pytest.mark.parametrize(
    "header", [["DATE", "TAVG", "RHAV"], ["DATE", "DailyAverageDryBulbTemperature", "DailyAverageRelativeHumidity"]]
)
def test_weather_headed_as_noaa_s_with_m_for_missing(dairy, header):
    found = dairy(weather=[header, *DAYS[:50], [DAYS[50][0], "M", "M"], *DAYS[51:]])
    assert found["lender"] == dairy(weather=[HEADER, *DAYS[:50], *DAYS[51:]])["lender"]


def test_a_stretch_of_celsius_among_fahrenheit_is_not_waved_through(dairy):
    rows = [HEADER, *DAYS[:60], *([day, (f - 32) / 1.8, h] for day, f, h in DAYS[60:85]), *DAYS[85:]]
    assert "convert those like it" in dairy(weather=rows, status=2)
    assert "convert those like it" in " ".join(dairy(weather=rows, temperatures_in="fahrenheit")["warnings"])
