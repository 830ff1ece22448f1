"""The model validator's workbook: every published or reference value that farmcap can ship, recomputed."""

from __future__ import annotations

import datetime as dt
import platform
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from farmcap import __version__
from farmcap.cells.grid import Grid
from farmcap.cells.saving import require_writable, saving
from farmcap.errors import InputError
from farmcap.functions import FUNCTIONS
from farmcap.progress import Progress
from farmcap.sheets.book import Book, Column
from farmcap.sheets.outline import Outline
from farmcap.sheets.style import RED
from farmcap.validation import brester_watts, deng_yan, katchova_barry, sakaimbo_pederson
from farmcap.validation.check import AGREES, EXPLAINED, FAILS, Check
from farmcap.validation.errata import ERRATA

NAME = "farmcap_validation.xlsx"
_VERDICTS = AGREES, EXPLAINED, FAILS
_SCOPE = (
    "Each value was recomputed on this machine. Where a paper is wrong, the tolerance applies to the right value, "
    "which "
    "was worked out apart from farmcap. Comparisons with R's packages need data that farmcap may not pass on, so they "
    "are in its tests, as are those that have no published value: calibration, insurance optima and the capital plan."
)


def all_checks(progress: Progress | None = None) -> list[Check]:
    closed_forms = (check for paper in (brester_watts, katchova_barry, deng_yan) for check in paper.checks())
    return [*sakaimbo_pederson.checks(progress), *closed_forms, *_examples()]


def _examples() -> Iterator[Check]:
    for function in FUNCTIONS.values():
        example = function.example
        wanted, found = Grid.of(example.result), Grid.of(function.evaluate(*example.arguments).value)
        for i, (printed, computed) in enumerate(zip(wanted.flat(), found.flat(), strict=False)):
            if isinstance(printed, int | float):
                row, column = divmod(i, wanted.shape[1])
                what = function.name + f", row {row + 1}, column {column + 1}" * (wanted.shape != (1, 1))
                value = computed if isinstance(computed, int | float) else float("nan")
                yield Check(
                    "The manual's worked examples", what, printed, value, example.tolerance, why=example.story * (not i)
                )


def validate(report: Path, replace: bool = False, progress: Progress | None = None) -> tuple[str, bool]:
    """Write the workbook. Returns a summary, and whether nothing failed."""
    if report.suffix.lower() != ".xlsx":
        raise InputError(f"The report {report} must end in .xlsx.")
    require_writable(report, replace)
    checks = all_checks(progress)
    counts = Counter(check.verdict for check in checks)
    summary = (
        f"{len(checks)} values: {counts[AGREES]} agree, {counts[EXPLAINED]} differ where a paper is wrong or silent, "
        "and "
        f"{counts[FAILS]} fail." + " Do not rely on this installation." * bool(counts[FAILS])
    )
    content = Book(Outline("validation", "Validation"), {}, {}, live=False).render(partial(_draw, checks, summary))
    with saving(report, replace) as scratch:
        scratch.write_bytes(content)
    return summary, not counts[FAILS]


def _draw(checks: Sequence[Check], summary: str, book: Book) -> None:
    sheet = book.sheet("Summary", (46, 16, 22, 16))
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    sheet.title(
        "Validation", f"farmcap {__version__}, Python {platform.python_version()}, {versions}; {dt.date.today()}."
    )
    sheet.put(2, 1, summary, "strong")
    row, counts = sheet.paragraph(3, 1, _SCOPE, 4, "note") + 1, Counter((c.source, c.verdict) for c in checks)
    book.blocks = {
        "sources": [[source, *(counts[source, v] for v in _VERDICTS)] for source in sorted({c.source for c in checks})],
        "checks": [
            [
                c.source,
                c.what,
                c.printed,
                c.right,
                c.computed if c.computed == c.computed else "n/a",
                c.tolerance,
                c.verdict,
                c.why,
            ]
            for c in checks
        ],
    }
    sheet.table("sources", row, 1, [Column("Source", style="text"), *map(Column, _VERDICTS)])

    sheet = book.sheet("Checks", (32, 58, 11, 11, 13, 11, 22, 95))
    sheet.title("Checks")
    figures = Column("Printed"), Column("Right value"), Column("Computed", "0.000000"), Column("Tolerance", "0.0E+00")
    words = [Column(heading, style="indented") for heading in ("Source", "Value", "Verdict", "Remark")]
    block = sheet.table("checks", 2, 1, [*words[:2], *figures, *words[2:]])
    sheet.page.freeze_panes(block.row, 0)
    sheet.page.repeat_rows(2)
    sheet.page.autofilter(2, 1, block.below - 1, 8)
    look = book.file.add_format({"font_color": RED, "bold": True})
    sheet.page.conditional_format(
        block.row, 7, block.below, 7, {"type": "cell", "criteria": "==", "value": f'"{FAILS}"', "format": look}
    )

    sheet, row = book.sheet("Errata", (130,)), 2
    sheet.title("Where the papers are wrong, or silent")
    for paper, points in ERRATA.items():
        row = sheet.section(row, 1, paper, 1)
        for point in points:
            row = sheet.paragraph(row, 1, point, 1)
        row += 1
