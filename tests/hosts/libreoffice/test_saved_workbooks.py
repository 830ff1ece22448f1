"""Workbooks as they were released must go on running, with the VBA that they carry."""

import re
import shutil
from pathlib import Path

import pytest

from farmcap import templates
from farmcap.cells.package import part
from farmcap.cells.workbooks import read_names
from farmcap.sheets.notices import CURRENT
from tests.conftest import ROOT
from tests.hosts.building.test_built_files import modules

SAVED = sorted((ROOT / "tests" / "saved").glob("*.xlsm"))


def template_of(path):
    return templates.find(path.stem.rpartition("_format_")[0])


def block_of(path, block):
    return read_names(path, (f"out_{block}",))[f"out_{block}"].rows


def machinery(path):
    """What a button depends on: the VBA, but for the cell functions', and where each name points."""
    code = {name: text for name, text in modules(path).items() if name not in ("FarmcapFunctions", "FarmcapHelp")}
    return code, re.findall(rb"<definedName .*?</definedName>", part(path, "xl/workbook.xml"))


def pressed_elsewhere(path):
    """Its machinery is still the shipped file's, whose own tests press it, or press an older copy's questions.

    Capital reserves is always run, since it is made of cell functions.
    """
    name = template_of(path).name
    return name != "capital_reserves" and machinery(path) == machinery(ROOT / "workbooks" / f"{name}.xlsm")


def assert_as_saved(path, rows):
    """A simulation's capital is within five standard errors, since a later release may draw other random numbers."""
    block = template_of(path).action().shows
    saved = block_of(path, block)
    if block == "levels":
        assert abs(rows[1][7] - saved[1][7]) < 5 * saved[1][8]
    else:
        old, new = ([cell for row in each for cell in row if isinstance(cell, int | float)] for each in (saved, rows))
        assert old and new == pytest.approx(old, rel=1e-4, abs=1e-9)


def test_each_template_is_kept_as_it_was_when_it_last_gained_an_input():
    for template in filter(lambda each: each.actions, templates.TEMPLATES.values()):
        formats = [int(path.stem.rpartition("_")[2]) for path in SAVED if template_of(path) is template]
        assert max(formats, default=0) >= max(each.since for each in template.inputs), template.name


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_on_the_command_line(farmcap, path):
    shows = template_of(path).action().shows
    farmcap("run", path, "--out", "report.xlsx", *["--set=land_changes="] * (shows == "levels"))
    assert_as_saved(path, block_of(Path("report.xlsx"), shows))


@pytest.mark.host
@pytest.mark.parametrize("path", [path for path in SAVED if not pressed_elsewhere(path)], ids=lambda path: path.stem)
def test_the_buttons_fill_every_block_that_was_filled(calc, path):
    calc.load(shutil.copy(path, calc.home / path.name).as_uri(), {})
    template, buttons = template_of(path), calc.buttons()
    if "in_question_scenarios" in calc.names():
        calc.enter("in_question_scenarios", 1000)
    blocks = [name for name in calc.names() if name.startswith("out_") and calc.first(name) != ""]
    for name in blocks:
        calc.clear(name)
    main, *others = [each.label for each in map(template.action, template.reporting) if each.label in buttons]
    calc.finish(main, buttons[main])
    assert calc.value("Results!B3") == CURRENT
    assert_as_saved(path, calc.get(f"out_{template.action().shows}"))
    if others and template.name == "loan_portfolio":  # the questions are slow on the sample's 5,000 loans
        calc.clear("Tape!A103:I5002")
    for label in others:
        calc.finish(label, buttons[label])
    assert len(blocks) > 5 and [name for name in blocks if calc.first(name) == ""] == []
