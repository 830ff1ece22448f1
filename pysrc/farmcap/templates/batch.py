"""Running a template without a spreadsheet."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from farmcap import templates
from farmcap.errors import InputError
from farmcap.simulation.engine import Progress
from farmcap.tables.saving import require_writable, saving
from farmcap.tables.workbooks import read_names
from farmcap.templates.book import Book
from farmcap.templates.inputs import read_settings
from farmcap.templates.template import FORMAT_NAME, TEMPLATE_NAME, Outcome, naming_cells


def run_batch(
    file: Path | None, settings: Sequence[str], report: Path | None, replace: bool, progress: Progress | None
) -> Outcome:
    """Run a saved workbook, or the Miu-Ozdemir defaults, with KEY=VALUE settings over its inputs."""
    cells = read_names(file, ("in_", TEMPLATE_NAME, FORMAT_NAME)) if file else {}
    template = templates.identify(cells) if file else templates.find("miu_ozdemir")
    action = template.action()
    cells |= read_settings(template.inputs, settings)
    if report:
        if report.suffix.lower() != ".xlsx":
            raise InputError(f"The report {report} must end in .xlsx.")
        if file and report.exists() and report.samefile(file):
            raise InputError(f"The report would replace its own input, {file}. Choose another name.")
        require_writable(report, replace)

    with naming_cells(cells):
        values = template.read(cells)
        outcome = action.prepare(values)(progress)
    if report:
        with saving(report, replace) as scratch:
            scratch.write_bytes(Book(template, values, outcome.blocks, live=False).render())
    return outcome
