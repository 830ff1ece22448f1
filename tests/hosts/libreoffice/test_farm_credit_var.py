"""The farm credit VaR workbook in a real LibreOffice."""

import pytest

from farmcap import call
from farmcap.samples.farms import synthetic_panel
from farmcap.sheets.notices import CURRENT
from tests.hosts.libreoffice.calc import until

pytestmark = pytest.mark.host


def test_paste_a_panel_run_it_and_export_it(calc):
    path = calc.open("farm_credit_var")
    rows = [row[:5] for row in synthetic_panel(120, 8, 4)[1:]]
    calc.delete_all("Panel")
    calc.set(f"Panel!A1:E{len(rows)}", rows)
    calc.finish("Run Analysis", "Analysis")
    rho = call("ASSETCORR", [row for row in rows if row[3]])
    assert calc.value("out_case_correlation") == pytest.approx(rho)
    calc.set("in_confidence", [[0.9], [0.99], [0.995]])
    figures = [calc.get(f"out_case_{key}")[0][1] for key in ("pd", "lgd", "correlation", "loans")]
    assert calc.get("live_var")[0][1] == pytest.approx(call("CREDITVAR", *figures, 0.9))
    assert calc.value("Results!B3") == CURRENT

    calc.press("Export Tape", "Analysis")
    assert "statistical PDs" in calc.alert()
    until(lambda: calc.adopt((calc.home / "loan_portfolio_farms.xlsm").as_uri()), "the new workbook")
    calc.calculate()
    assert calc.value("Results!B3") == CURRENT
    assert calc.get("out_moments")[0][1] == sum(row[3] for row in rows if row[1] == 2022)
    calc.close()
    calc.adopt(path.as_uri())
