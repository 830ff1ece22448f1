from collections import Counter

import openpyxl
import pytest

from farmcap import validation
from farmcap.validation.check import AGREES, EXPLAINED, FAILS, Check
from tests.workbook_edits import named


def test_every_published_value_is_reproduced_or_explained(farmcap):
    assert " 0 fail." in farmcap("validate")
    rows = named(openpyxl.load_workbook("farmcap_validation.xlsx"), "out_checks")
    assert all(abs(computed - (right or printed)) <= limit for _, _, printed, right, computed, limit, *_ in rows)
    assert all(row[7] for row in rows if row[6] == EXPLAINED)
    counts = Counter(row[0] for row in rows)
    tables = (
        "Brester and Watts, Table 1",
        "Katchova and Barry, Table 2",
        "Katchova and Barry, Table 4",
        "Deng, Table 4.2",
    )
    assert [counts[table] for table in tables] == [16 * 5, 6 * 16 + 2, 9 * 3, 9 * 2]


@pytest.mark.parametrize(
    ("computed", "right", "verdict"),
    [(1.05, None, AGREES), (1.2, None, FAILS), (float("nan"), None, FAILS), (2, 2, EXPLAINED), (1, 2, FAILS)],
)
def test_verdicts(computed, right, verdict):
    assert Check("", "", 1, computed, 0.1, right).verdict == verdict


def test_a_failure_sets_the_exit_status(farmcap, monkeypatch):
    monkeypatch.setattr(validation, "all_checks", lambda _: [Check("Paper", "Value", 1, float("nan"), 0.1)])
    farmcap("validate", "--out", "failed.xlsx", status=1)
    assert "Do not rely" in openpyxl.load_workbook("failed.xlsx")["Summary"]["B3"].value
