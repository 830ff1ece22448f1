"""The dairy heat insurance workbook, on real files and on untidy ones."""

import re

import numpy as np
import pandas as pd
import pytest

from farmcap import call
from tests.templates.insurance_tables import DAYS, HEADER


@pytest.fixture
def dairy(run_json):
    return lambda **settings: run_json("dairy_heat_insurance", **{"seasons": 2000, "aversions": 0.2} | settings)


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


def test_a_year_that_is_missing_whole_is_named(dairy):
    assert "days: 1975." in " ".join(dairy(weather=[HEADER, *DAYS[:85], *DAYS[170:]])["warnings"])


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


def test_where_the_contracts_are_split_does_not_change_the_herd(dairy):
    usual, later = (dairy(weather=[HEADER, *DAYS], hot_start=day)["lender"][0] for day in ("1 June", "15 June"))
    assert later == usual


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
