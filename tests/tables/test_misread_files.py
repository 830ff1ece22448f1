"""Invented files, in the shape of real ones, that release 0.1.0 misread or refused. Each result was worked by hand."""

from pathlib import Path

import numpy as np
import pytest

from farmcap import InputError, call
from farmcap.cells.files import read_grid
from farmcap.cells.grid import Grid
from farmcap.functions import find
from farmcap.tables.history.commodities import read_commodities
from farmcap.tables.loans.tape_reading import read_tape, read_tape_file

INPUTS = Path(__file__).parent / "inputs"


def path(name):
    return next(INPUTS.glob(f"{name}.*"))


def answer(function, name, *arguments):
    given = (-0.1, read_grid(path(name))) if function == "LANDFACTOR" else (read_grid(path(name)), *arguments)
    return find(function).evaluate(*given)


def figures(rows):
    return np.array([row[1:] for row in rows[1:]], dtype=float)


@pytest.fixture
def run_tape(run_json):
    quick = {"lgd_distribution": "fixed", "scenarios": 400, "land_changes": ""}
    return lambda name, **settings: run_json(path(name), **quick | settings)


@pytest.mark.parametrize(
    ("name", "exposure", "expected_loss", "warning"),
    [
        ("two_amounts", 600_000, 2520, 'from "Current Principal Balance", and not "Loan Amount"'),
        ("own_pd", 1_600_000, 9750, ""),
        ("other_headings", 1_600_000, 5400, ""),
        ("net_exposure", 3_100_000, 18_900, 'from "Net Balance", and not "Balance"'),
        ("two_row_header", 570_000, 2070, ""),
        ("merged_cells", 1_200_000, 9600, ""),
        ("hidden_rows", 1_200_000, 9600, "6 row(s) of the sheet Sheet are hidden"),
        ("thousands", 1300, 5.4, '"Balance ($000)" is in thousands'),
        ("balance_heading", 570_000, None, ""),
        ("accounting_figures", 580_000, None, ""),
        ("stray_cell", 10_045, 30.135, "Z1048576 is far from all else"),
    ],
)
def test_tapes(name, exposure, expected_loss, warning):
    tape = read_tape_file(path(f"tape_{name}"))
    book = tape.book
    assert book.exposure.sum() == exposure
    assert expected_loss is None or (book.at_risk * book.pd * book.lgd).sum() == pytest.approx(expected_loss)
    assert [warning in each for each in tape.all_warnings] == ([True] if warning else [])


def test_merged_cells_name_every_row_s_borrower():
    assert len(read_tape_file(path("tape_merged_cells")).book.borrower_pd) == 2


def test_a_stray_cell_is_never_laid_out():
    assert read_grid(path("tape_stray_cell")).shape == (11, 6)


@pytest.mark.parametrize(("cell", "figure"), [("12.50-", "-12.5"), ("41.00 CR", "-41")])
def test_a_ledger_s_negative_balance_is_named(cell, figure):
    with pytest.raises(InputError, match=f"row 3, column 1. is {figure};"):
        read_tape(Grid([["Balance", "PD"], [5, 0.1], [cell, 0.1]]))


def test_ratings_as_they_are_spelt():
    assert read_tape_file(path("tape_rating_spelling")).place_on_scale.tolist() == [3, 9]
    both, apart = (
        read_tape(Grid.of(rows)).book
        for rows in ([["EAD", "Rating"], [1, "7B"], [2, "10-e"]], [["EAD", "Rating", "LGD"], [1, 7, "B"], [2, 10, "E"]])
    )
    assert (both.pd.tolist(), both.lgd.tolist()) == (apart.pd.tolist(), apart.lgd.tolist())
    with pytest.raises(InputError, match="its scale has") as refusal:
        read_tape(Grid([["EAD", "Rating"], [1, "Good"], [2, "Fair"]]))
    assert "skip" not in str(refusal.value)


def test_a_guarantee_as_an_amount_and_as_a_flag():
    assert read_tape_file(path("tape_guarantee_form")).book.guarantee.tolist() == [0.9, 0]
    with pytest.raises(InputError, match="give the share that is guaranteed"):
        read_tape(Grid([["EAD", "PD", "Guaranteed (Y/N)"], [1, 0.1, "N"], [2, 0.1, "Y"]]))


def test_a_web_page_is_called_one(run_tape):
    assert "HTML" in run_tape("tape_not_really_xls", status=2)


def test_the_analyst_s_loans_on_our_scale_are_warned_of_on_the_first_screen(run_tape, farmcap):
    assert "ILLUSTRATIVE" in run_tape("tape_rating_spelling")["warnings"][0]
    own = run_tape("tape_rating_spelling", rating_scale=[[4, 0.004], [10, 0.05]])
    assert "ILLUSTRATIVE" not in " ".join(own["warnings"])
    farmcap("run", path("tape_rating_spelling"), "--set=scenarios=400", "--set=land_changes=", "--out=report.xlsx")
    top = [cell for row in read_grid(Path("report.xlsx")).rows[:6] for cell in row]
    assert "ILLUSTRATIVE" in " ".join(map(str, top))


@pytest.mark.parametrize(
    ("name", "pds"),
    [
        ("paid_state_as_default", {"Performing": 1 / 87, "Past Due": 26 / 96}),
        ("margin_as_class", {"1": 0.01, "2": 0.1}),
        ("classes_in_text_order", {"Acceptable": 0.001, "OAEM": 0.015, "Substandard": 0.09, "Doubtful": 0.44}),
        ("exit_row_in_matrix", {"A": 1 / 95, "B": 10 / 90}),
        ("withdrawn_label_marked", {"A": 0.1 / 96, "Baa": 0.5 / 95, "Ba": 2 / 90}),
    ],
)
def test_matrices(name, pds):
    labels, found = zip(*answer("PDCURVE", name, 1).value[1:], strict=True)
    assert list(labels) == list(pds) and found == pytest.approx(list(pds.values()))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("prior_rating_as_year", [[0.5, 0.5, 0], [0.2, 0.4, 0.4], [0, 0.5, 0.5]]),
        ("agencies_mixed", [[1, 0], [0, 1]]),
        ("history_headings", [[0.8, 0.2]]),
        ("second_sheet", [[0.75, 0.25]]),
        ("agency_symbols", [[0.5, 0.5]]),
        ("selective_default", [[0.8, 0.2]]),
    ],
)
def test_histories(name, rows):
    np.testing.assert_allclose(figures(answer("MIGRATIONMATRIX", name).value)[: len(rows)], rows)


def test_the_workbook_counts_a_selective_default_and_takes_pairs(run_json):
    for name, first_row in (("selective_default", [0.8, 0.2]), ("prior_rating_as_year", [0.5, 0.5, 0])):
        found = run_json("rating_migration", records=path(name), draws=100)
        assert found["matrices"]["cohort"]["probabilities"][0] == pytest.approx(first_row)


def test_acres_are_not_yields(run_json):
    said = run_json("crop_insurance", counties=path("data_item_ignored"), farms="", status=2)
    assert 'Data Item "OATS - ACRES HARVESTED"' in said


@pytest.mark.parametrize(
    ("name", "z", "digits"), [("fred_percent_change", -6.25, 2), ("year_in_e_notation", -3.2593, 4)]
)
def test_series(name, z, digits):
    assert round(answer("LANDFACTOR", name).value, digits) == z


def test_a_function_suggests_no_key_that_it_lacks():
    with pytest.raises(InputError, match="keep the rows of one State") as refusal:
        answer("LANDFACTOR", "names_missing_setting")
    assert "_only" not in str(refusal.value)


def test_a_state_and_a_land_type_together(run_json):
    driver = {"driver": path("one_filter_only"), "lgds": ""}
    assert '"State=Eastmark; Land type=Cropland"' in run_json("calibration", **driver, status=2)
    rows = [row[2:] for row in read_grid(driver["driver"]).rows if row[:2] == ["Westmark", "Pasture"]]
    wanted = run_json("calibration", driver=[["Year", "Value"], *rows], lgds="")["settings"]
    assert run_json("calibration", **driver, driver_only="State=Westmark; land type=pasture")["settings"] == wanted


def test_recoveries_are_not_losses(run_json):
    rows = answer("FITLGD", "recovery_as_lgd").value
    assert dict(rows)["mean"] == pytest.approx(0.18, abs=5e-4) and any("recovery rates" in str(x) for _, x in rows)
    assert run_json("calibration", lgds=path("recovery_as_lgd"))["lgd_fits"][0]["mean"] == pytest.approx(0.18, abs=5e-4)


def test_a_ratio_is_no_commodity():
    found = read_commodities(read_grid(path("ratio_as_commodity")))
    assert list(found.prices) == ["wool", "straw"] and "wool_feed_price_ratio" in found.table.warnings[0]


@pytest.mark.parametrize(("name", "mean"), [("weather_missing_code", 73.14), ("weather_headings", 73.04)])
def test_weather(run_json, name, mean):
    found = run_json("dairy_heat_insurance", weather=path(name), seasons=1000, aversions=0.2)
    assert round(found["places"][0]["season_mean"], 2) == mean


def test_the_size_of_a_repair_is_said():
    [note] = answer("NEARESTCORR", "repair_size_unreported").notes
    moved = np.abs(figures(call("NEARESTCORR", read_grid(path("repair_size_unreported"))))[0, 1:] - [0.85, -0.8]).max()
    assert moved > 0.3 and f"by {moved:.2f}" in note
