"""Which of a tape's loans are nonaccrual, by any column that says so."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from farmcap.cells.grid import quoted
from farmcap.cells.numbers import to_number
from farmcap.cells.records import Column, plain_heading, plain_label
from farmcap.checks import Mask
from farmcap.tables.loans.tape import PLACEHOLDERS, Tape

DAYS_LATE = 90
_LATE = re.compile("pastdue|delinq|overdue|arrears|dayslate|latedays|^(current|loan|client)?dpd")
_NO_DAYS = re.compile(r"\d|\$|amount|amt|balance|principal|interest|volume|times|count\b", re.IGNORECASE)
_FLAG = re.compile(
    "(loan|is|on|in)*(?:(?P<bad>non(accrual|accruing|performing)|default(ed)?|npl)|accrual|accruing|performing)"
    "(loan)?(flag|ind|indicator|status|yn)?"
)
_STANDING = re.compile(
    ".*(accru|performing|status).*|performance(category|code)?"
    "|(loan|credit|asset|risk|uniform|regulatory|performance|fca|ucs)*class(ification)?"
)
_OF_SOMETHING_ELSE = re.compile("prior|previous|last(year|q)|orig|max|guarant|(?<!c)lien|collateral|insur|^accrued")
_ALARMING = re.compile(r"non.?(accru|perform)|doubtful|\bnpl\b", re.IGNORECASE)
_YES, _NO = ("y", "yes", "true", "1", "x"), ("n", "no", "false", "0")
_ACCRUING = ("accrual", "accruing", "a")
_WORDS = {
    **dict.fromkeys(("nonaccrual", "nonaccruing", "nonperforming", "npl", "default", "defaulted"), True),
    **dict.fromkeys(("doubtful", "loss"), True),
    **dict.fromkeys((*_ACCRUING, "current", "performing", "active"), False),
    **dict.fromkeys(("acceptable", "pass", "specialmention", "oaem", "substandard"), False),
}
_MOST_NAMED = 6
Marks = list[bool | None]  # of a column's distinct values; None is one that is not understood


def nonaccruals(tape: Tape, known: Mask, notes: list[str], warnings: list[str]) -> Mask:
    """`known` are nonaccrual already, by their rating or PD."""
    table, found, unread = tape.table, known.copy(), []
    for number in table.unused:
        title = table.header[number]
        heading, column = plain_heading(title), table.column(number)
        late = _LATE.search(heading) or "dpd" in re.split(r"[\W_]", title.lower())
        if not (late or _STANDING.fullmatch(heading) or _FLAG.fullmatch(heading)):
            unread.append(column)
        elif _OF_SOMETHING_ELSE.search(heading):
            notes.append(f'"{title}" is not read, since it may not be the loan\'s own standing today.')
        elif late and (_NO_DAYS.search(title) or not re.search("day|dpd", heading)):
            warnings.append(f'The column "{title}" is not used. If it counts days, head it Days past due.')
        else:
            marks = _by_days(column) if late else _by_words(column, heading, warnings)
            failed = np.array([bool(mark) for mark in marks])[column.codes]
            if heading in ("class", "assetclass", "loanclass") and not failed.any():  # it may be of anything
                unread.append(column)
                continue
            if None in marks:
                cure = "give the days as a number" if late else "write Nonaccrual for those that are not"
                warnings.append(f"{_listed(column, marks)}. Such loans count as accruing; {cure}.")
            notes.append(f'"{title}" makes {failed.sum():,} loan(s) nonaccrual.')
            table.columns[f"standing ({title})"] = number
            found |= failed
    for column in unread:
        alarming = np.array([isinstance(cell, str) and bool(_ALARMING.search(cell)) for cell in column.distinct])
        if len(missed := np.flatnonzero(alarming[column.codes] & ~found)):
            warnings.append(
                f'The column "{column.key}" is not used, but has the like of '
                f"{quoted(column.distinct[column.codes[missed[0]]])} for {len(missed):,} loan(s) that count as "
                "accruing. If it is their standing, head it Status."
            )
    return found


def _listed(column: Column, marks: Marks) -> str:
    """The values that are not understood, the commonest first."""
    counts = np.bincount(column.codes) * np.array([mark is None for mark in marks])
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    named = ", ".join(f"{quoted(column.distinct[i])} on {counts[i]:,} loan(s)" for i in order[:_MOST_NAMED])
    others = len(order) - _MOST_NAMED
    return f"{column.name(order[0])} is {named}" + f", and {others:,} other value(s)" * (others > 0)


def _blank(cell: Any) -> bool:
    return plain_label(cell).lower() in {"", *PLACEHOLDERS}


def _by_days(column: Column) -> Marks:
    days = [0 if _blank(cell) else to_number(cell) for cell in column.distinct]
    return [None if each is None else each >= DAYS_LATE for each in days]


def _by_words(column: Column, heading: str, warnings: list[str]) -> Marks:
    words, known = [plain_heading(plain_label(cell)) for cell in column.distinct], dict(_WORDS)
    known |= {word: True for word in words if re.match("(cashbasis)?nonaccru", word)}
    if flag := _FLAG.fullmatch(heading):
        known |= dict.fromkeys(_YES, bool(flag["bad"])) | dict.fromkeys(_NO, not flag["bad"])
        if heading == "accrualstatus":  # a system's own codes, which could run either way
            del known["0"], known["1"]
    marks: Marks = [
        False if _blank(cell) else known.get(word) for cell, word in zip(column.distinct, words, strict=True)
    ]
    # Beside Accrual, NA and N are nonaccrual. Otherwise they are not applicable, and no.
    short = bool(set(words) & set(_ACCRUING)) and True not in map(_WORDS.get, words)
    for i in [i for i, word in enumerate(words) if word == "na" or (word == "n" and short and not marks[i])]:
        marks[i] = short
        meaning = "nonaccrual. If it is not, leave it blank" if short else "blank. If it is nonaccrual, write that"
        warnings.append(f"{column.name(i)} is {quoted(column.distinct[i])}, which was read as {meaning}.")
    if flag and not flag["bad"] and True not in marks and "" in words and set(words) & set(_YES):
        warnings.append(f"{column.name(words.index(''))} is blank, which counts as accruing. If it is not, write N.")
    return marks
