"""Overruling the reader on the Columns sheet, in a real LibreOffice."""

import pytest

from farmcap.sheets.notices import STALE
from tests.hosts.libreoffice.steps import paste, press_run

pytestmark = pytest.mark.host

YEARS = range(2005, 2025)


def export(*headings):
    figures = {
        "Year": YEARS,
        "Corn yield": [150 + year % 7 for year in YEARS],
        "Soy yield": [50 + year % 3 for year in YEARS],
    }
    return [list(headings), *map(list, zip(*(figures.get(name, ["x"] * 20) for name in headings), strict=True))]


def test_a_refused_table_fills_the_drop_downs_and_a_choice_outlasts_the_export(calc, tmp_path):
    calc.open("crop_insurance")
    calc.delete_all("Farms")
    paste(calc, "Counties", export("Year", "Corn yield", "Soy yield"))
    assert calc.run("Run", "Crop").startswith("Not run") and "choose it on the Columns sheet" in calc.alert()
    assert calc.show() == "Columns" and calc.value("Results!B3") == STALE

    calc.pick_from_list("Columns!D8", 3, tmp_path / "list.png")  # after (none), Year and Corn yield
    assert calc.get("in_counties_columns")[2] == ["yield", "Soy yield"]
    press_run(calc)
    first = calc.get("out_counties")[0]
    assert calc.get("out_columns_read")[2] == ["Counties", "Soy yield", "Yield", "You chose it."]

    paste(calc, "Counties", export("Note", "Soy yield", "Corn yield", "Year"))
    press_run(calc)
    assert calc.get("out_counties")[0] == first and 45 < max(x for x in first if isinstance(x, float)) < 60
    calc.enter("Columns!D8", "Corn yield")
    assert calc.value("Results!B3") == STALE
