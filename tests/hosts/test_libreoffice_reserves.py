"""The capital reserves and farm credit VaR workbooks in a real LibreOffice."""

import pytest

from farmcap import call
from farmcap.tables.synthetic_farms import synthetic_panel
from farmcap.templates.common import CURRENT
from tests.hosts.calc import until

pytestmark = pytest.mark.host


def test_the_reserve_sheets_follow_their_inputs_at_once(calc):
    calc.open("capital_reserves")
    calc.enter("in_sd", 0.3)
    calc.enter("in_sector_method", "printed")
    assert calc.get("live_loan_reserves")[9][1] == pytest.approx(call("CAPRESERVE", 0.5, 1, 0.3, 10, 0.4))
    assert calc.get("live_loan_reserves_simulated")[1][0] == pytest.approx(
        call("CAPRESERVE", 0.5, 1, 0.3, 2, 0.2, None, "simulated")
    )
    assert calc.get("live_sector_reserves_infinite")[0][0] == pytest.approx(
        call("SECTORRESERVE", 0.5, 1, 0.3, 0.6, "inf", 0.25, None, "printed")
    )
    assert "illustrative" in calc.value("Mix!H9")
    calc.clear("in_mix")
    calc.clear("in_mix_matrix")
    calc.set("Mix!B14:G15", [["A", 50, 0.5, 1, 0.25, 0.6], ["B", 50, 0.5, 1, 0.25, 0.6]])
    calc.set("Mix!C28:D29", [[1, ""], [0.5, 1]])
    assert calc.value("live_mix_gain") == pytest.approx(1 - 0.1001 / 0.1156, abs=1e-3)
    assert calc.value("Mix!H9") == ""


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
