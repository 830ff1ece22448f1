import pytest

from tests.hosts.libreoffice.calc import Calc, missing, until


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
        until(lambda: closed(offices[0]), "the workbook to close", 20)


def closed(office):
    """LibreOffice refuses while a macro is still ending, or its warnings are on the screen."""
    try:
        office.close()
    except RuntimeError:
        office.warnings()
        return False
    return True


@pytest.fixture
def book(calc):
    calc.open("miu_ozdemir")
    return calc
