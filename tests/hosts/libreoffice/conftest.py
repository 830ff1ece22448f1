import time

import pytest

from tests.hosts.libreoffice.calc import Calc, missing


@pytest.fixture(scope="module")
def offices():
    if lacking := missing():
        pytest.skip(f"needs {', '.join(lacking)}")
    running = []
    yield running
    for office in running:
        office.stop()


@pytest.fixture
def calc(offices, tmp_path_factory, request):
    """One LibreOffice serves a module's tests, unless a failure may have left it behind a dialog."""
    if not offices:
        offices.append(Calc(tmp_path_factory.mktemp("home")))
        offices[0].open("function_gallery")  # stays open, so that closing a test's workbook does not end the office
    failures = request.session.testsfailed
    yield offices[0]
    if request.session.testsfailed > failures:
        offices[0].screenshot(offices[0].home / "failure.png")
        offices.pop().stop()
    else:
        try:
            offices[0].close()
        except RuntimeError:  # it refuses while the last run's warnings are on the screen
            offices[0].alert()
            time.sleep(0.5)  # for the macro to end
            offices[0].close()


@pytest.fixture
def book(calc):
    calc.open("miu_ozdemir")
    return calc
