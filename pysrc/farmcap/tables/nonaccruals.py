"""Which of a tape's loans are nonaccrual, by any column that says so."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from farmcap.checks import Mask
from farmcap.tables.cells import quoted
from farmcap.tables.numbers import to_number
from farmcap.tables.records import Column, plain_heading, plain_label
from farmcap.tables.tape import PLACEHOLDERS, Tape

DAYS_LATE = 90
_LATE = re.compile("pastdue|delinq|overdue|arrears|dayslate|latedays|^dpd$")
_NO_DAYS = re.compile(r"\d|\$|amount|amt|balance|principal|interest|volume|times|count\b", re.IGNORECASE)
_STANDING = re.compile(
    ".*(accru|performing|status).*|(loan|credit|asset|risk|uniform|regulatory|performance)*class(ification)?|performance"
)
_OF_SOMETHING_ELSE = re.compile("prior|previous|last(year|q)|orig|max|guarant|lien|collateral|insur|^accrued")
_FLAG = re.compile("(loan|is|on)*(non)?(accrual|accruing|performing)(loan)?(flag|ind|indicator|status|yn)?")
_YES, _NO = ("y", "yes", "true", "1", "x"), ("n", "no", "false", "0")
_ACCRUING = ("accrual", "accruing", "a")
_WORDS = {
    **dict.fromkeys(("nonaccrual", "nonaccruing", "nonperforming", "default", "defaulted", "doubtful", "loss"), True),
    **dict.fromkeys((*_ACCRUING, "current", "performing", "active"), False),
    **dict.fromkeys(("acceptable", "pass", "specialmention", "oaem", "substandard"), False),
}
Marks = list[bool | None]  # of a column's distinct values; None is one that is not understood


def nonaccruals(tape: Tape, notes: list[str], warnings: list[str]) -> Mask:
    layout, found = tape.layout, np.zeros(len(tape.rows), dtype=bool)
    for number in range(layout.cells.shape[1]):
        title = layout.heading(number)
        heading = plain_heading(title)
        late = _LATE.search(heading)
        if number in layout.columns.values() or _OF_SOMETHING_ELSE.search(heading):
            continue
        if late and (_NO_DAYS.search(title) or not re.search("day|dpd", heading)):
            warnings.append(f'The column "{title}" is not used. If it counts days, head it Days past due.')
        elif late or _STANDING.fullmatch(heading):
            column = Column.of(title, layout.grid, layout.cells, tape.rows, number)
            marks = _by_days(column) if late else _by_words(column, heading, warnings)
            failed = np.array([bool(mark) for mark in marks])[column.codes]
            if heading in ("class", "assetclass", "loanclass") and not failed.any():  # it may be of anything
                continue
            if None in marks:
                i = marks.index(None)
                cure = "give the days as a number" if late else "write Nonaccrual for those that are not"
                warnings.append(
                    f"{column.name(i)} is {quoted(column.distinct[i])}. Such loans count as accruing; {cure}."
                )
            notes.append(f'"{title}" makes {failed.sum():,} loan(s) nonaccrual.')
            found |= failed
    return found


def _blank(cell: Any) -> bool:
    return plain_label(cell).lower() in {"", *PLACEHOLDERS}


def _by_days(column: Column) -> Marks:
    days = [0 if _blank(cell) else to_number(cell) for cell in column.distinct]
    return [None if each is None else each >= DAYS_LATE for each in days]


def _by_words(column: Column, heading: str, warnings: list[str]) -> Marks:
    words, known = [plain_heading(plain_label(cell)) for cell in column.distinct], dict(_WORDS)
    known |= {word: True for word in words if word.startswith("nonaccru")}
    if _FLAG.fullmatch(heading):
        known |= dict.fromkeys(_YES, "non" in heading) | dict.fromkeys(_NO, "non" not in heading)
        if heading == "accrualstatus":  # a system's own codes, which could run either way
            del known["0"], known["1"]
    marks: Marks = [
        False if _blank(cell) else known.get(word) for cell, word in zip(column.distinct, words, strict=True)
    ]
    # NA is nonaccrual beside Accrual, and otherwise not applicable.
    for i in [i for i, word in enumerate(words) if word == "na"]:
        short = bool(set(words) & set(_ACCRUING)) and True not in map(_WORDS.get, words)
        marks[i] = short
        meaning = "nonaccrual. If it is not, leave it blank" if short else "blank. If it is nonaccrual, write that"
        warnings.append(f"{column.name(i)} is {quoted(column.distinct[i])}, which was read as {meaning}.")
    return marks
