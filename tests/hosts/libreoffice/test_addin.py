"""The add-in in a real LibreOffice."""

import shutil

import pytest

from tests.conftest import ROOT
from tests.hosts.libreoffice.calc import until

pytestmark = pytest.mark.host


def test_the_addin_loads_and_passes_its_self_test(book):
    path = shutil.copy(ROOT / "addin" / "farmcap.xlam", book.home / "farmcap.xlam")
    book.close()
    book.load(path.as_uri(), {"FilterName": "Calc MS Excel 2007 VBA XML"})
    book.press_ribbon("FarmcapRibbonSelfTest")
    assert "checks passed" in book.alert("farmcap self-test")
    book.press_ribbon("FarmcapRibbonValidate")
    assert " 0 fail." in book.alert()
    until(lambda: book.adopt((book.home / "farmcap_validation.xlsx").as_uri()), "the validator's workbook")
    book.close()
    book.adopt(path.as_uri())
