"""Every button of every shipped workbook."""

import pytest

from farmcap.templates import TEMPLATES
from tests.hosts.libreoffice.buttons import macros_in, press_every_button, presses

pytestmark = pytest.mark.host


@pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)
def test_every_button_does_its_work(calc, template):
    path = calc.open(template.name)
    assert set(macros_in(path)) == set(presses(template))
    press_every_button(calc, template, path)
