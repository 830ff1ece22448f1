"""The built files are what the source makes, on any processor. If one is not, run `farmcap build`."""

import pytest
from pyopenvba import ExcelFile

from farmcap.cells.package import packed
from farmcap.hosts.building import build
from tests.conftest import ROOT, slow
from tests.nudging import nudge_the_maths
from tests.packages import differences, modules

MAKERS = build.makers()
SIMULATIONS = ("workbooks/miu_ozdemir.xlsm", "workbooks/loan_portfolio.xlsm")  # most of a build's time
TOLERANCE = 1e-6  # a search for a root or an optimum magnifies the last digits


def forms(path):
    with ExcelFile(path) as file:
        return {form.name: [(control.name, control.properties()) for control in form.walk()] for form in file.forms()}


def assert_same(old, new):
    """Builds of a workbook are not byte for byte alike, so compare the code, the forms, the XML and the numbers."""
    if old.suffix in (".xlsm", ".xlam"):
        assert differences(old.read_bytes(), new.read_bytes(), TOLERANCE) == []
        assert modules(old) == modules(new) and forms(old) == forms(new)
    else:
        assert old.read_bytes() == new.read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("name", [slow(name) if name in SIMULATIONS else name for name in MAKERS])
def test_a_built_file_is_fresh_or_else_run_farmcap_build(name, tmp_path, monkeypatch):
    """The maths is nudged, so what hangs on a last digit fails here too, and not only on another machine."""
    nudge_the_maths(monkeypatch, seed=1)
    fresh = tmp_path / (ROOT / name).name
    fresh.write_bytes(MAKERS[name]())
    assert_same(ROOT / name, fresh)


def test_farmcap_build_writes_each_file(farmcap, tmp_path, monkeypatch):
    monkeypatch.setattr(build, "makers", lambda: {name: name.encode for name in MAKERS})
    farmcap("build", "--out", ".")
    assert [(tmp_path / name).read_text() for name in MAKERS] == list(MAKERS)


def test_the_check_sees_changed_code(tmp_path):
    with ExcelFile(ROOT / "addin" / "farmcap.xlam") as file:
        file.set_module("FarmcapRun", file.get_module("FarmcapRun").replace("= 18", "= 19"))
        file.save(tmp_path / "changed.xlam")
    assert modules(tmp_path / "changed.xlam") != modules(ROOT / "addin" / "farmcap.xlam")
    with pytest.raises(AssertionError):
        assert_same(ROOT / "addin" / "farmcap.xlam", tmp_path / "changed.xlam")


@pytest.mark.parametrize(
    ("cell", "same"),
    [
        (b'<c s="1"><v>1.5000000000001</v></c><c><v>0</v></c>', True),
        (b'<c s="1"><v>1.50001</v></c><c><v>0</v></c>', False),
        (b'<c s="2"><v>1.5</v></c><c><v>0</v></c>', False),
        (b'<c s="1"><v>1.5</v></c><c><v>-1E-17</v></c>', False),
        (b'<c s="1"><v>1.5</v></c>', False),
    ],
)
def test_the_check_allows_last_digits_and_nothing_else(cell, same):
    old, new = (packed({"sheet.xml": each}) for each in (b'<c s="1"><v>1.5</v></c><c><v>0</v></c>', cell))
    assert (differences(old, new, TOLERANCE) == []) == same
