"""Workbooks as they were released must go on running, with the VBA that they carry."""

import json
import shutil

import openpyxl
import pytest
from click.testing import CliRunner

from farmcap.cli import main
from farmcap.templates import TEMPLATES
from farmcap.templates.common import CURRENT
from farmcap.templates.template import FORMAT
from tests.conftest import ROOT
from tests.workbook_edits import named

SAVED = sorted((ROOT / "tests" / "saved").glob("*.xlsm"))
each_saved = pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)


def assert_as_saved(path, capital):
    """Within five standard errors, since a later release may draw other random numbers."""
    *_, saved, error, _ = named(openpyxl.load_workbook(path, data_only=True), "out_levels")[1]
    assert abs(capital - saved) < 5 * error


def test_the_current_format_of_each_template_is_kept():
    assert {f"{t.name}_format_{FORMAT}" for t in TEMPLATES.values() if t.actions} <= {path.stem for path in SAVED}


@each_saved
def test_on_the_command_line(path):
    printed = CliRunner().invoke(main, ["run", str(path), "--json", "--set", "land_changes="]).stdout
    assert_as_saved(path, json.loads(printed)["levels"]["0.999"]["economic_capital"])


@pytest.mark.host
@each_saved
def test_the_button_fills_every_block_that_was_filled(calc, path):
    calc.load(shutil.copy(path, calc.home / path.name).as_uri(), {})
    blocks = [name for name in calc.names() if name.startswith("out_") and calc.first(name) != ""]
    for name in blocks:
        calc.clear(name)
    assert calc.run(sheet=calc.show()).startswith("Finished")
    assert len(blocks) > 15 and [name for name in blocks if calc.first(name) == ""] == []
    assert calc.value("Results!B3") == CURRENT
    assert_as_saved(path, calc.get("out_levels")[1][7])
