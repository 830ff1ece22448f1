"""The calibration workbook in a real LibreOffice."""

import pytest

from farmcap import call
from farmcap.sheets.notices import CURRENT, NOT_RUN, STALE
from tests.hosts.libreoffice.calc import until

pytestmark = pytest.mark.host

K = [4, 12, 0, 31, 9, 15, 7, 22, 3, 6, 18, 5]


def test_paste_a_history_calibrate_and_carry_it(calc):
    path = calc.open("calibration")
    calc.calculate()
    assert calc.value("Results!B3") == CURRENT
    calc.delete_all("Defaults")
    calc.delete_all("Estimates")
    calc.set("Defaults!C3:E15", [["Year", "Loans", "Defaults"], *([1985 + i, 900, k] for i, k in enumerate(K))])
    assert calc.value("Results!B3") == STALE
    calc.press("Calibrate", "Calibration")
    assert "SYNTHETIC figures on LGDs are mixed" in calc.alert()
    fitted = {row[0]: row[1] for row in calc.get("out_fitted")}
    assert fitted["pd_correlation"] == pytest.approx(dict(call("FITDEFAULTS", 900, K, None, 0.7))["pd_correlation"])
    assert calc.value("Results!B3") == CURRENT

    calc.press("Carry to Simulation", "Calibration")
    calc.alert()
    carried = calc.home / "miu_ozdemir_calibrated.xlsm"
    assert calc.value("farmcap_status") == f"Saved {carried}"
    until(lambda: calc.adopt(carried.as_uri()), "the new workbook")
    keys = ("pd", "pd_correlation", "lgd_correlation", "beta_pd", "beta_lgd", "lgd_alpha", "lgd_max")
    assert [calc.value(f"in_{key}") for key in keys] == pytest.approx([fitted[key] for key in keys])
    calc.calculate()
    assert (calc.value("Results!B3"), calc.value("Tornado!B3")) == (CURRENT, NOT_RUN)
    calc.close()
    calc.adopt(path.as_uri())
    calc.close()
    calc.open(carried)  # trusted, so no question about its macros
    saved = calc.get("out_levels")[1]
    calc.clear("out_levels")
    calc.finish("Run Simulation", "Simulation")
    assert calc.get("out_levels")[1] == pytest.approx(saved)
