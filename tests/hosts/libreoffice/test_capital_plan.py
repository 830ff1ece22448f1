"""The capital plan's cell formulas, worked out by a real LibreOffice."""

import pytest

from farmcap.sheets.notices import STALE
from farmcap.templates.capital_plan.listings import LINES
from farmcap.templates.capital_plan.sheets_board import SOUND, UNSOUND

pytestmark = pytest.mark.host


def test_the_formulas_give_what_farmcap_run_gives_on_the_saved_workbook(calc, run_json):
    calc.open("capital_plan")
    for key, value in {"retained_earnings": 2e8, "preferred_stock": 1e7, "growth": -0.02, "scenarios": 500}.items():
        calc.enter(f"in_{key}", value)
    for key, text in {"minimum_permanent": "7%", "patronage": "35%", "allowance": "9000000"}.items():
        calc.enter(f"in_{key}", text)
        assert calc.value(f"in_{key}") == text
    calc.set("in_own_land", [[-0.12, 0.1, 0.1]])
    calc.set("in_conservation_steps", [[0.03, 0.02, 0.01, 0.005]])
    assert calc.value("Board!B3") == STALE
    calc.finish("Run", "Plan")
    calc.store((calc.home / "plan.xlsm").as_uri(), "Calc MS Excel 2007 VBA XML")
    found = run_json(calc.home / "plan.xlsm")
    for name, lines in found["projections"].items():
        for key in LINES:
            cells = [None if cell == "" else cell for cell in calc.get(f"live_{name}_{key}")[0]]
            wanted = [None if figure is None else pytest.approx(figure, rel=1e-9, abs=1e-5) for figure in lines[key]]
            assert cells == wanted, (name, key)
    assert len({cap for lines in found["projections"].values() for cap in lines["payout_cap"][1:]}) > 2
    assert [calc.value(f"live_verdict_{name}") for name in ("baseline", "replay")] == ["Holds", "Breach"]

    assert calc.value("live_master_check") == SOUND
    calc.set("live_adverse_cash_lent", [["", 1, 2, 3]])
    assert calc.value("live_master_check") == UNSOUND
