import pytest

from tests.hosts.calc import Calc, missing


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    if lacking := missing():
        pytest.skip(f"needs {', '.join(lacking)}")
    office = Calc(tmp_path_factory.mktemp("home"))
    try:
        office.open("function_gallery")  # stays open, so that closing a test's workbook does not end the office
        yield office
    finally:
        office.stop()


@pytest.fixture
def calc(office):
    yield office
    office.close()
