import pytest

from farmcap import validation


@pytest.fixture(scope="package")
def checks():
    return validation.all_checks()


@pytest.fixture(scope="package")
def comparison():
    return validation.associations.compare()
