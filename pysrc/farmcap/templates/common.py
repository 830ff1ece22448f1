"""The sheets and lines that every template shares: About, the run record and the stale flag."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from farmcap import __version__
from farmcap.tables.cells import Rows
from farmcap.templates.book import Book, Column, Sheet
from farmcap.templates.inputs import Free
from farmcap.templates.style import GREEN, RED
from farmcap.templates.template import FORMAT, FORMAT_NAME, NOW_NAME, TEMPLATE_NAME, USED_BLOCK

CURRENT = "The results match the inputs."
STALE = "STALE: an input has changed since these results were run. Run again."
NO_WARNINGS = "No warnings."
VALUES_ONLY = "This report holds values only. The Run Record has its inputs."
WARNING_LINES = 30


def about(book: Book, paragraphs: Sequence[str]) -> None:
    sheet = book.sheet("About", (22, 90))
    sheet.title(book.template.title, "farmcap: farm credit risk and capital")
    row = 3
    for text in paragraphs:
        row = sheet.paragraph(row, 1, text, 2)
    if not book.live:
        return

    row = sheet.section(row + 1, 1, "Colours", 2)
    for style, sample, meaning in (
        ("input", "Input", "Yours to change. Select the cell for its help."),
        ("formula", "Formula", "Worked out in the cell, and always up to date."),
        ("key result", "Result", "Written by a run. The next run replaces it, so keep your notes elsewhere."),
    )[: 3 if book.template.actions else 2]:
        sheet.put(row, 1, sample, style, align="center")
        sheet.put(row, 2, meaning, indent=1)
        row += 1

    if book.template.actions:
        row = sheet.section(row + 1, 1, "Master check", 2)
        freshness(sheet, row, 1)
        warning_count(sheet, row + 1, 1)
        row += 2
    row = sheet.section(row + 1, 1, "This workbook", 2)
    for label, value, name in (
        ("Template", book.template.name, TEMPLATE_NAME),
        ("Format version", FORMAT, FORMAT_NAME),
        ("Made by", f"farmcap {__version__}", ""),
    ):
        sheet.put(row, 1, label)
        sheet.put(row, 2, value, align="left", indent=1)
        if name:
            sheet.define(name, row, 2)
        row += 1


def freshness(sheet: Sheet, row: int, column: int) -> None:
    """A line that turns red as soon as an input differs from the one the results were run with."""
    if sheet.book.live:
        formula = f'=IF(stale_inputs=0,"{CURRENT}","{STALE}")'
        sheet.formula(row, column, formula, CURRENT, "strong", font_color=GREEN)
        _red_unless(sheet, row, column, CURRENT)


def warning_count(sheet: Sheet, row: int, column: int) -> None:
    """Repeats the line `out_warning_count`."""
    if sheet.book.live:
        text = sheet.book.blocks["warning_count"][0][0]
        sheet.formula(row, column, '=out_warning_count&""', text, "text", font_color=GREEN)
        _red_unless(sheet, row, column, NO_WARNINGS)


def run_controls(sheet: Sheet, row: int, column: int, warnings_column: int) -> int:
    """Under a template's buttons: the last run's status, the stale flag and the count of warnings."""
    sheet.put(row, column, "The saved results are those of the default inputs.", "note")
    sheet.define("farmcap_status", row, column)
    freshness(sheet, row + 1, column)
    warning_count(sheet, row + 1, warnings_column)
    return row + 2


def results_heading(sheet: Sheet, title: str) -> int:
    """The title, the stamp and the flags that head a template's main results."""
    sheet.title(title)
    sheet.line("stamp", 1, 1, "note")
    freshness(sheet, 2, 1)
    row = 3 if sheet.book.live else 2
    sheet.line("warning_count", row, 1, "note")
    _red_unless(sheet, row, 1, NO_WARNINGS)
    sheet.page.freeze_panes(row + 1, 0)
    return row + 2


def warnings_list(sheet: Sheet, row: int, span: int) -> None:
    sheet.block("warnings", sheet.section(row, 1, "Warnings", span), 1, [Column("", style="text")], WARNING_LINES)


def wrapped(points: Sequence[str], width: int = 85) -> list[str]:
    """Lines of text for a block, which cannot grow its rows to fit."""
    lines = [
        line for point in points for line in textwrap.wrap(point, width, initial_indent="• ", subsequent_indent="   ")
    ]
    if len(lines) > WARNING_LINES:
        lines[WARNING_LINES - 1 :] = ["There are more: farmcap run prints them all."]
    return lines


def stamp_blocks(method: str, warnings: Sequence[str]) -> dict[str, Rows]:
    """The rows of the blocks that `results_heading` and `warnings_list` draw."""
    count = f"{len(warnings)} warning(s): read them under the charts." if warnings else NO_WARNINGS
    return {
        "stamp": [[f"farmcap {__version__}. {method}"]],
        "warning_count": [[count]],
        "warnings": [[line] for line in wrapped(warnings, 135) or ["None."]],
    }


def run_record(book: Book) -> None:
    """Every input as the last run used it, and in a live workbook whether it has changed since."""
    sheet = book.sheet("Run Record", (40, 18, 42, 42, 11) if book.live else (40, 18, 42))
    sheet.title("Run record", "The inputs behind the results. Each key also works with farmcap run --set.")
    headings = [Column("Input", style="text"), Column("Key", style="text"), Column("In the last run")]
    top = sheet.headings(3, 1, headings + [Column("Now"), Column("Changed")] * book.live)
    sheet.page.freeze_panes(top, 0)
    sheet.page.fit_to_pages(1, 1)
    inputs = [each for each in book.template.inputs if book.live or each.valid is not Free.TABLE]
    for row, each in enumerate(inputs, top):
        used = book.values[each.key]
        now = f'IF({each.name}="","",{each.name})'
        if each.valid is Free.TABLE:
            now, used = book.checksums[each.key]
        elif each.slots or used is None:
            now, used = f'_xlfn.TEXTJOIN(", ",TRUE,{each.name})' if each.slots else now, each.text(used)
        sheet.put(row, 1, each.label + ", as a checksum" * (each.valid is Free.TABLE))
        sheet.put(row, 2, each.key, "note")
        sheet.put(row, 3, used, "result")
        if book.live:
            if each.valid is Free.TABLE:
                sheet.page.write_array_formula(row, 4, row, 4, "=" + now, book.format("formula"), used)
            else:
                sheet.formula(row, 4, "=" + now, used)
            sheet.formula(row, 5, f"=IF(IFERROR(EXACT(D{row + 1},E{row + 1}),FALSE),0,1)", 0)
    if book.live:
        end = top + len(inputs)
        sheet.define(f"out_{USED_BLOCK}", top, 3, len(inputs))
        sheet.define(NOW_NAME, top, 4, len(inputs))
        sheet.put(end, 4, "Inputs changed", "key result")
        sheet.formula(end, 5, f"=SUM(F{top + 1}:F{end})", 0, bold=True)
        sheet.define("stale_inputs", end, 5)
        red = book.file.add_format({"font_color": RED, "bold": True})
        sheet.page.conditional_format(top, 5, end, 5, {"type": "cell", "criteria": ">", "value": 0, "format": red})


def _red_unless(sheet: Sheet, row: int, column: int, text: str) -> None:
    red = sheet.book.file.add_format({"font_color": RED, "bold": True})
    rule = {"type": "cell", "criteria": "!=", "value": f'"{text}"', "format": red}
    sheet.page.conditional_format(row, column, row, column, rule)
