import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from farmcap import call
from tests.conftest import ROOT

SAMPLE = ROOT / "workbooks" / "sample_farms.csv"
HEADER = ["Farm", "Year", "Assets", "Debt", "Rating"]
AWKWARD = [
    HEADER,
    *(["A", 2020 + i, 1e6 + 5e4 * i * i, 4e5, "BB"] for i in range(3)),
    ["A", 2021, 9e5, 4e5, "B"],  # a repeat
    ["B", 2020, 5e5, 4e5, "B"],
    ["B", 2022, 4e5, 6e5, "B"],  # after a gap
    ["C", 2021, 7e5, 1e5, None],  # one year
    ["D", 2021, 7e5, 0, "A"],
    ["E", 2021, None, 3e5, "A"],
]


@pytest.mark.parametrize("point", ["debt", "kmv"])
def test_the_whole_analysis_against_pandas(run_json, point):
    found = run_json("farm_credit_var", panel=SAMPLE, default_point=point, distance_cuts="3,1", loans_from="farm_years")
    f = pd.read_csv(SAMPLE, skiprows=1).query("Debt > 0 and Assets >= 40000 and `Gross returns` >= 40000").copy()
    f["point"] = f["Debt"] if point == "debt" else f["Current debt"] + (f["Debt"] - f["Current debt"]) / 2
    f["failed"], by_farm = f["point"] > f["Assets"], f.groupby("Farm")["Assets"]
    sd = by_farm.transform("std").replace(0, np.nan)
    sd = sd.fillna(f["Assets"] * (by_farm.std() / by_farm.mean()).replace(0, np.nan).median())
    f["dd"], f["loss"] = (f["Assets"] - f["point"]) / sd, (f["Debt"] - 0.9 * f["Assets"]) * f["failed"]
    rate, lgd = f["Debt"][f["failed"]].sum() / f["Debt"].sum(), f["loss"].sum() / f["Debt"][f["failed"]].sum()
    statistical = np.average(stats.norm.sf(f["dd"]), weights=f["Debt"])
    assert [row["by_debt"] for row in found["rates"]] == pytest.approx([rate, statistical, lgd])
    groups = f.groupby(pd.cut(f["Debt"] / f["Assets"], [0, 0.2, 0.4, 0.7, 1, 99]), observed=False)["Net farm income"]
    assert [row["net_income"] for row in found["groups"][:5]] == pytest.approx(groups.mean().tolist())
    rho = found["asset_correlation"][0]["simple"]
    assert found["var"][1][0] == pytest.approx(
        rate * lgd + 2.326348 * lgd * np.sqrt(rate * (1 - rate) * (rho + (1 - rho) / len(f)))
    )

    pairs = f[~f["failed"]].assign(Year=f["Year"] + 1).merge(f, on=["Farm", "Year"], suffixes=("", "_next"))
    pairs["owed"] = pairs["Debt"] * pairs["failed_next"]
    for name, classes in (
        ("kmv_classes", pd.cut(-pairs["dd"], [-np.inf, -3, -1, np.inf])),
        ("rating_classes", "Rating"),
    ):
        sums = pairs.groupby(classes, observed=False)[["owed", "Debt"]].sum()
        assert [row["pd"] for row in found[name]] == pytest.approx((sums["owed"] / sums["Debt"]).tolist())
    ends = pairs["Rating_next"].where(~pairs["failed_next"], 6)
    moves = pd.crosstab(pairs["Rating"], ends, pairs["Debt"], aggfunc="sum", normalize="index")
    assert np.array(found["migration"]["shares"]) == pytest.approx(moves.to_numpy())


def test_awkward_farms_get_sensible_results_and_counts(run_json):
    found = run_json("farm_credit_var", "--out", "r.xlsx", panel=AWKWARD)
    said = " ".join(found["notes"] + found["warnings"])
    for count in (
        "1 repeated farm-year",
        "1 farm-year(s) left out: no debt",
        "1 row(s) left out",
        "1 farm(s) have too few",
    ):
        assert count in said
    assert found["rates"][0]["by_count"] == 1 / 6 and found["rates"][2]["by_debt"] == pytest.approx(0.4)
    assert found["cases"][0]["correlation"] == 0.1005 and "The paper's 10.05% is used" in said
    assert [(row["class"], row["pd"], row["lgd"]) for row in found["rating_classes"][1:]] == [
        ("BB", 0, None),
        ("B", 0, None),
    ]
    cells = [cell.value for sheet in openpyxl.load_workbook("r.xlsx") for row in sheet for cell in row]
    assert not [cell for cell in cells if str(cell).lower().startswith(("nan", "#num", "#div", "#value"))]


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        ([HEADER, ["A", 2020, 1e6, -5, 1]], {}, "debt (panel.csv, row 2, column 4) is -5"),
        ([HEADER, ["A", 2020, 900, 300, 1]], {}, "no farm-years left: no assets, or under least_assets"),
        ([HEADER, ["A", 2020, 1e6, 3e5, 1]], {}, "no volatility"),
        ([["Farm", "Year", "Equity"], ["A", 2020, 5]], {}, "no column for assets and debt"),
        (AWKWARD, {"default_point": "kmv"}, "needs a Current debt column"),
        ([*AWKWARD, ["F", 2020, 1e6, 1e5, "Watch"]], {}, "best first, in rating_order"),
    ],
)
def test_bad_panels_are_named(run_json, rows, settings, message):
    assert message in run_json("farm_credit_var", status=2, panel=rows, **settings)


def test_the_exported_tape_runs_and_has_the_last_years_farms(run_json):
    run_json("farm_credit_var", "--export", "tape.xlsm", panel=AWKWARD)
    run = run_json("tape.xlsm", scenarios=2000, land_changes="")
    own = call("KMVPD", 1.2e6, 4e5, np.std([1e6, 9e5, 1.2e6], ddof=1))
    assert (run["exposure"], run["loans"]) == (1e6, 2) and run["expected_loss"] == pytest.approx(
        0.4 * (6e5 + own * 4e5)
    )


def test_a_lower_default_ratio_is_the_same_barrier_as_more_debt(run_json):
    rows = pd.read_csv(SAMPLE, skiprows=1)[HEADER[:4]].dropna().head(600)
    lower, more = (
        run_json("farm_credit_var", panel=[HEADER[:4], *each.to_numpy().tolist()], default_ratio=ratio)["rates"]
        for each, ratio in ((rows, 0.8), (rows.assign(Debt=rows.Debt / 0.8), 1))
    )
    assert [row["by_debt"] for row in lower[:2]] == pytest.approx([row["by_debt"] for row in more[:2]])


def test_the_correlation_that_few_independent_farms_give_is_pointed_out(run_json):
    assets = 1e6 * np.exp(np.random.default_rng(0).normal(0, 0.1, (30, 12)).cumsum(axis=1))
    rows = [[f"F{i}", 2010 + t, each, 4e5] for (i, t), each in np.ndenumerate(assets)]
    assert "about 3.3%" in " ".join(run_json("farm_credit_var", panel=[HEADER[:4], *rows])["warnings"])


def test_without_defaults_lgd_is_that_of_a_farm_just_in_default(run_json):
    found = run_json("farm_credit_var", "--export=tape.xlsm", panel=AWKWARD, default_ratio=2, stricter_ratio=2.5)
    assert openpyxl.load_workbook("tape.xlsm")["Tape"]["D3"].value == pytest.approx(1 - 0.9 / 2)
    assert "Stricter column is the looser" in " ".join(found["warnings"])


def test_without_kmv_defaults_lgd_is_that_at_kmv_s_point(run_json):
    rows = [["A", 2020 + i, 1e6 + 5e4 * i * i, 4e5, 1e5] for i in range(4)]
    found = run_json("farm_credit_var", panel=[[*HEADER[:4], "Current debt"], *rows], default_point="kmv")
    assert found["cases"][0]["lgd"] == pytest.approx(1 - 0.9 * (1e5 + 3e5 / 2) / 4e5)


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ([3e5, 4e5, "B", 15_000], "gross returns under"),
        ([3e4, 4e5, "B", 1e5], "no assets, or under"),
        ([3e5, 0, "D", 1e5], "no debt"),
        ([None, None, "D", None], "assets or debt is missing"),
    ],
)
def test_a_default_that_a_filter_takes_out_is_pointed_out(run_json, row, why):
    rows = [[*HEADER, "Gross returns"], *([*each, 1e5] for each in AWKWARD[1:]), ["A", 2023, *row]]
    said = "1 of the 2 farm-year(s) in default are left out, so the default rate is too low: " + why
    assert said in " ".join(run_json("farm_credit_var", panel=rows)["warnings"])


def test_a_bare_default_does_not_replace_the_row_with_its_figures(run_json):
    listed = run_json("farm_credit_var", panel=[*AWKWARD, ["B", 2022, None, None, "D"]])
    assert listed["rates"] == run_json("farm_credit_var", panel=AWKWARD)["rates"]
