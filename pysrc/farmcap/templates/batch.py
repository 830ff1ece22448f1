"""Running a template without a spreadsheet."""

from __future__ import annotations

import dataclasses
import zipfile
from collections.abc import Sequence
from pathlib import Path

from farmcap import templates
from farmcap.errors import InputError
from farmcap.simulation.blocks import Progress
from farmcap.tables.cells import Grid
from farmcap.tables.saving import require_writable, saving
from farmcap.tables.workbooks import read_names
from farmcap.templates.book import Book
from farmcap.templates.inputs import Free, read_settings, setting_key
from farmcap.templates.template import FORMAT_NAME, TEMPLATE_NAME, Outcome, Template, naming_cells


def run_batch(
    file: Path | None, settings: Sequence[str], report: Path | None, replace: bool, progress: Progress | None
) -> Outcome:
    """Run a saved workbook, a loan tape or the Miu-Ozdemir defaults, with KEY=VALUE settings over its inputs."""
    template, cells = _open(file) if file else (templates.find("miu_ozdemir"), {})
    action = template.action()
    unused = [setting for setting in settings if setting_key(setting) in template.unused_keys]
    cells |= read_settings(template.inputs, [setting for setting in settings if setting not in unused])
    if report:
        if report.suffix.lower() != ".xlsx":
            raise InputError(f"The report {report} must end in .xlsx.")
        paths = [cells[i.name].rows[0][0] for i in template.inputs if i.valid is Free.FILE and i.name in cells]
        if report.resolve() in [Path(str(source)).resolve() for source in (file, *paths) if source]:
            raise InputError(f"The report {report} would replace its own input. Choose another name.")
        require_writable(report, replace)

    with naming_cells(cells):
        values = template.read(cells)
        outcome = action.prepare(values)(progress)
    if report:
        with saving(report, replace) as scratch:
            scratch.write_bytes(Book(template, values, outcome.blocks, live=False).render())
    warnings = (*outcome.warnings, *(f"{setting} is unused by the {template.name} template." for setting in unused))
    return dataclasses.replace(outcome, warnings=warnings, summary=outcome.summary | {"warnings": list(warnings)})


def _open(file: Path) -> tuple[Template, dict[str, Grid]]:
    cells = read_names(file, (TEMPLATE_NAME, FORMAT_NAME)) if zipfile.is_zipfile(file) else {}
    if not cells:
        return templates.find("loan_portfolio"), {"in_tape_file": Grid([[str(file.absolute())]])}
    template = templates.identify(cells)
    cells |= read_names(file, ("in_",))
    for name in [each.name for each in template.inputs if each.valid is Free.FILE and each.name in cells]:
        path = cells[name].rows[0][0]
        if isinstance(path, str) and path.strip():  # it may be relative to the workbook
            cells[name] = Grid([[str(file.absolute().parent / path.strip())]], cells[name].area)
    return template, cells
