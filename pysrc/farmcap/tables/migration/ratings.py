"""A rating history from three raw columns: borrower, date or year, and rating."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from farmcap.cells import dates
from farmcap.cells.grid import Grid, is_blank, is_error, quoted
from farmcap.cells.numbers import read_numbers, to_number
from farmcap.cells.records import Column
from farmcap.checks import NOT_NEGATIVE, Floats, Integers
from farmcap.errors import InputError
from farmcap.models.migration.history import RatingHistory
from farmcap.models.migration.records import UNRATED, Label
from farmcap.tables.migration.records import read_records
from farmcap.tables.shared.words import BORROWER, RATING

MOST_CLASSES = 100

HEADINGS = {
    "borrower": (*BORROWER, "loanid", "loan", "account", "id", "symbol", "ticker", "company", "name"),
    "date": ("date", "ratingdate", "asofdate", "asof", "effectivedate", "year", "fiscalyear", "period", "time"),
    "rating": (*RATING, "class", "state"),
}
_EXPOSURE = {"exposure": ("exposure", "ead", "balance", "outstanding", "principal", "amount", "debt", "totaldebt")}
WITHDRAWN = {
    *("nr", "wr", "wd", "withdrawn", "n.r.", "not rated", "unrated", "exit", "exited", "closed"),
    *("paid", "paid off", "paid-off", "payoff", "payoffs", "paid in full", "repaid", "prepaid", "matured"),
}
NOBODY_LEAVES = (
    "No record is NR, or hardly any, so ratings stand to the end. If any borrowers paid off or left, add an NR for "
    'each, or the PDs come out too low; or if each date lists all who are left, read the records as "extracts".'
)
DEFAULT = {"d", "default", "defaulted"}

_AGENCY = re.compile(r"(aaa|aa|a|bbb|baa|bb|ba|b|ccc|caa|cc|ca|c|sd|rd)([-+123]?)")
_LETTERS = {"baa": "bbb", "ba": "bb", "caa": "ccc", "ca": "cc", "rd": "sd"}  # Moody's and Fitch's, as S&P's
_LADDER = ("aaa", "aa", "a", "bbb", "bb", "b", "ccc", "cc", "c", "sd")
_NOTCH = {"+": 0, "1": 0, "": 1, "2": 1, "-": 2, "3": 2}


def read_history(
    grid: Grid, scale: Grid | None = None, exposures: bool = False, reading: str = "auto"
) -> tuple[RatingHistory, tuple[str, ...]]:
    """The history, and a note for each kind of row left out."""
    records = read_records(
        "history", grid, HEADINGS | (_EXPOSURE if exposures else {}), lambda row: dates.readings(row[1]) != (None, None)
    )
    borrower, date, rating, *owed = records.columns.values()
    borrower.require_filled("every record needs its borrower")
    date.require_filled("every record needs its date or year")
    rating.require_filled("give the rating, or NR if there was none")

    moments = dates.read_moments(date.distinct, date.name)
    times = np.array(moments, dtype=np.int64 if isinstance(moments[0], int) else "datetime64[s]")
    classes, ranks, absorbing = rating_classes(rating, scale)
    if classes and all(isinstance(label, int) and 1900 <= label <= 2200 for label in classes):
        raise InputError(
            "history has years where the ratings belong. Its columns are borrower, date or year, rating.", key="history"
        )
    amounts = _amounts(owed[0]) if owed else None
    who = borrower.labels()
    history = RatingHistory.clean(who.codes, times[date.codes], ranks[rating.codes], classes, absorbing, amounts)

    notes = [f"{len(date.codes):,} records read.", *records.notes, *who.misspellings("borrower")]
    if history.superseded:
        period = "day" if history.dated else "year"
        notes.append(f"{history.superseded:,} left out because a later record of the same {period} wins.")
    if history.after_default:
        notes.append(f"{history.after_default:,} left out because they follow the borrower's default.")
    if history.dated and reading != "log" and (extracts := history.as_extracts(reading == "extracts")):
        notes.append(
            "The dates are those of regular extracts, so a borrower counts only while it is in them. If quiet "
            'borrowers are still on the books, read the records as a "log".'
        )
        if between := len(history.time) - len(np.unique(np.asarray(extracts.source))):
            notes.append(f"{between:,} left out because they fall between yearly extracts, or where some are missing.")
        if late := int((extracts.time > extracts.latest).sum()):
            notes.append(f"{late:,} follow the last extract, and count only if a later end is given.")
        notes += absences(extracts)
        history = extracts
    elif history.dated and reading == "extracts":
        raise InputError(
            'history has no two dates that each list most of its borrowers, as extracts do. Read it as a "log".',
            key="history",
        )
    elif history.dated and (history.rating == UNRATED).sum() < 0.01 * history.borrowers:
        notes.append(NOBODY_LEAVES)
    return history, tuple(notes)


def absences(history: RatingHistory) -> list[str]:
    return [
        f"{history.absent_defaults:,} default(s) follow over a year out of the extracts, and count. Borrowers who came "
        "back do not count for their time away, so PDs lean high. List those borrowers throughout."
    ] * bool(history.absent_defaults)


def _amounts(column: Column) -> Floats:
    column.require_filled("weighing by exposure needs every record's")
    values = read_numbers(Grid([column.distinct])).values[0]
    for i in np.flatnonzero(~NOT_NEGATIVE.allows(values))[:1].tolist():
        raise InputError(f"{column.name(i)} is {quoted(column.distinct[i])}; it must be {NOT_NEGATIVE}.")
    return values[column.codes]


def _label(cell: object) -> Label:
    number = to_number(cell)
    if number is not None and np.isfinite(number):
        return int(number) if number.is_integer() else number
    return " ".join(str(cell).replace("\u2212", "-").replace("\u2013", "-").split())


def _spelling(label: Label) -> Label:
    """What labels are compared by."""
    return label.lower() if isinstance(label, str) else label


def rating_classes(rating: Column, scale: Grid | None, key: str = "scale") -> tuple[list[Label], Integers, bool]:
    """The classes, best first; the class of each distinct rating; and whether the last class is default."""
    seen = [_label(cell) for cell in rating.distinct]
    listed = _read_scale(scale) if scale else []
    shown: dict[Label, Label] = {}
    for label in listed + seen:
        shown.setdefault(_spelling(label), label)
    # On a scale that goes on to E, the letter D is a grade like the others.
    defaults = [s for s in shown if s in DEFAULT and not (s == "d" and "e" in shown)]
    ordinary = [s for s in shown if s not in WITHDRAWN and s not in defaults]
    if len(ordinary) > MOST_CLASSES:
        raise InputError(
            f"history has {len(ordinary):,} different ratings; the limit is {MOST_CLASSES}. Check that its "
            "columns are borrower, date or year, and rating.",
            key="history",
        )

    if scale:
        stray = [s for s in ordinary if s not in map(_spelling, listed)]
        cure = f"it is not in {key}. Add it there, or correct it"
    else:
        numeric = sum(not isinstance(s, str) for s in ordinary) * 2 > len(ordinary)
        order = {s: _position(s, numeric) for s in ordinary}
        stray = [s for s in ordinary if not order[s]]
        cure = f"its place among the other ratings is not known. List the ratings, best first, in {key}"
        ordinary.sort(key=order.__getitem__)
    if stray:
        i = [_spelling(label) for label in seen].index(stray[0])
        raise InputError(f"{rating.name(i)} is {quoted(rating.distinct[i])}; {cure}.")

    rank = {s: i for i, s in enumerate(ordinary)} | dict.fromkeys(defaults, len(ordinary))
    ranks = np.array([rank.get(_spelling(label), UNRATED) for label in seen], dtype=np.int64)
    return [shown[s] for s in ordinary + defaults[:1]], ranks, bool(defaults)


def in_agency_order(labels: Sequence[object]) -> bool:
    """False for agency letters that do not run from the best to the worst."""
    places = [_position(_spelling(_label(cell)), numeric=False) for cell in labels]
    return not all(places) or places == sorted(places)


def _position(spelling: Label, numeric: bool) -> tuple[float, ...]:
    """A sort key, which is empty for a rating that has no natural place."""
    if not isinstance(spelling, str):
        return (spelling,) if numeric else ()
    match = None if numeric else _AGENCY.fullmatch(spelling)
    return (_LADDER.index(_LETTERS.get(match[1], match[1])), _NOTCH[match[2]]) if match else ()


def _read_scale(scale: Grid) -> list[Label]:
    cells = [cell for cell in scale.flat() if not is_blank(cell)]
    if len(cells) == 1 and isinstance(cells[0], str):
        cells = [part for part in re.split("[,;]", cells[0]) if part.strip()]
    if min(scale.shape) > 1:
        raise InputError("scale has several rows and columns; give one list of ratings, best first.", key="scale")
    labels = [_label(cell) for cell in cells]
    if labels and _spelling(labels[0]) in ("scale", "rating scale", *HEADINGS["rating"]):
        labels = labels[1:]
    spellings = [_spelling(label) for label in labels]
    for i, label in enumerate(labels):
        if is_error(label):
            raise InputError(f"scale holds the error {label}; mend that cell first.", key="scale")
        if spellings[i] in spellings[:i]:
            raise InputError(f"scale lists {quoted(label)} twice; list each rating once.", key="scale")
    return labels
