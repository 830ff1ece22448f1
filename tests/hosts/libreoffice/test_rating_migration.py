"""The rating migration workbook in a real LibreOffice."""

import pytest

from farmcap import call
from tests.hosts.libreoffice.steps import paste, press_run
from tests.models.migration import chains

pytestmark = pytest.mark.host


def test_rating_migration(calc):
    calc.open("rating_migration")
    rows = chains.rows(0, 150, 5)
    paste(calc, "Records", rows)
    press_run(calc, "Estimate")
    assert calc.get("out_estimators")[0][4] == pytest.approx(call("MOBILITY", call("MIGRATIONMATRIX", rows)))
