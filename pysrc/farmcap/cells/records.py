"""A range's cells as arrays: its filled rows, its columns as codes, and their labels."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import countOf
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from farmcap.cells import dates
from farmcap.cells.grid import Area, Grid, is_blank, is_error, quoted
from farmcap.cells.numbers import to_number
from farmcap.checks import Integers, Mask
from farmcap.errors import InputError

_UNTIDY = re.compile(r"[^!-~ \n]|  | \n|\n ")
_PUNCTUATION = re.compile(r"[.,;'\u2019 ](?:(?!\d)|(?<!\d.))")  # but not between digits: 1.12 is not 11.2
_UNIT = re.compile(
    r"[(\[](in )?([%$€£]|usd|eur|cad|dollars|pct|percent|decimal|fraction|\$?'?000s?|thousands)[)\]]"
    r"|(?<=[ _])(pct|percent)\b"
)


def plain_heading(heading: object) -> str:
    """Customer ID and customer_id are one heading, and so are Rate and Rate (%), but not Rate (stressed)."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", plain_label(heading).lower()))


def plain_label(cell: object) -> str:
    """Stray spaces do not tell labels apart, nor does 12 from "12". "012" is another label."""
    if isinstance(cell, float):
        return f"{cell:.15g}" if abs(cell) < 1e15 else f"{cell:.0f}"
    text = "" if cell is None else " ".join(str(cell).split())
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def is_wordy(row: Iterable[Any]) -> bool:
    """It has no number, date or error."""
    return all(
        is_blank(cell)
        or (isinstance(cell, str) and not is_error(cell) and to_number(cell) is None and not any(dates.readings(cell)))
        for cell in row
    )


def as_array(grid: Grid) -> tuple[NDArray[Any], Mask]:
    """The cells, and which of them are filled."""
    cells = np.empty(grid.shape, dtype=object)
    cells[:] = grid.rows
    return cells, ~np.array(np.frompyfunc(is_blank, 1, 1)(cells), dtype=bool)


def table_rows(grid: Grid) -> list[list[Grid]]:
    """A small table's rows as single cells, without its blank rows, or the blank columns to its left."""
    filled = as_array(grid)[1]
    columns = range(int(np.argmax(filled.any(axis=0))), grid.shape[1])
    return [[grid.cell(row, column) for column in columns] for row in np.flatnonzero(filled.any(axis=1)).tolist()]


@dataclass(frozen=True)
class Labels:
    """Each record's group as a code into `names`, which are sorted. Letter case does not tell groups apart."""

    codes: Integers
    names: list[str]

    def misspellings(self, what: str) -> list[str]:
        """A warning, if some names differ only as Acme, Inc. and Acme Inc do. They stay apart."""
        if not _PUNCTUATION.search("\n".join(self.names)):
            return []
        bare = pd.Series(self.names, dtype=object).str.casefold().str.replace(_PUNCTUATION, "", regex=True)
        again = np.flatnonzero(bare.duplicated())
        if not len(again):
            return []
        first, second = self.names[int(np.argmax(bare == bare[again[0]]))], self.names[again[0]]
        return [
            f'{len(again):,} {what} name(s) differ from another only in punctuation or spacing, like "{first}" and '
            f'"{second}". They are counted apart; if they are one, spell them alike.'
        ]


@dataclass(frozen=True)
class Column:
    """One column of records, as codes into its distinct values, so that each is cleaned once."""

    key: str
    codes: Integers
    distinct: list[Any]
    place: Callable[[int], str | None]  # of the record at this position

    def name(self, value: int) -> str:
        """The column and the first cell that holds this distinct value."""
        return f"{self.key} ({self.place(int(np.argmax(self.codes == value)))})"

    def require_filled(self, cure: str) -> None:
        for i, value in enumerate(self.distinct):
            if is_error(value):
                raise InputError(f"{self.name(i)} is the error {quoted(value)}; mend that cell first.")
            if is_blank(value):
                raise InputError(f"{self.name(i)} is blank; {cure}.")

    def lettered(self) -> Mask:
        """The records whose text has a letter, or a sign that no plain number or date has."""
        texts = [cell if isinstance(cell, str) else "" for cell in self.distinct]
        if not re.search(r"[^-\d.,/$ ]", "".join(texts)):
            return np.zeros(len(self.codes), dtype=bool)
        return np.array([bool(text.strip("-0123456789.,/$% ")) for text in texts])[self.codes]

    def labels(self, blanks: Container[str] = ()) -> Labels:
        """`blanks` are lower-case labels that stand for none."""
        shown = self.distinct
        text = "\n".join(["", *shown, ""]) if set(map(type, shown)) == {str} else "\0"
        if _UNTIDY.search(text) or text.count("\n") > len(shown) + 1:
            shown = list(map(plain_label, shown))
        folded = ["" if label in blanks else label for label in map(str.casefold, shown)]
        first = dict(zip(reversed(folded), reversed(shown), strict=True)) | {"": ""}
        codes, keys = pd.factorize(np.array(folded, dtype=object))
        order = sorted(range(len(keys)), key=keys.tolist().__getitem__)
        return Labels(np.argsort(order)[codes][self.codes], list(map(first.__getitem__, keys[order])))


@dataclass(eq=False)
class Cells:
    """The rows of a grid that are not blank. `lines` are their places in it."""

    grid: Grid
    values: NDArray[Any]
    lines: Integers
    origins: tuple[Integers, Integers] | None = None  # each cell's row and column in the grid, if it was moved
    titles: str = ""  # that were left behind then
    filled: Mask = field(init=False)
    _coded: list[tuple[Integers, NDArray[Any]]] = field(init=False)

    def __post_init__(self) -> None:
        self._coded = [pd.factorize(each) for each in self.values.T]
        self.filled = np.zeros(self.values.shape, dtype=bool, order="F")
        for i, (codes, distinct) in enumerate(self._coded):
            marks = [not isinstance(cell, str) or bool(cell.strip()) for cell in distinct.tolist()]
            self.filled[:, i] = np.array([*marks, False])[codes]

    @classmethod
    def of(cls, grid: Grid) -> Cells:
        rows, width = grid.rows, grid.shape[1]
        if isinstance(rows, np.ndarray):
            found = cls(grid, rows, np.arange(len(rows)))
        else:
            lines = [i for i, row in enumerate(rows) if countOf(row, None) < width]
            values = np.empty((len(lines), width), dtype=object)
            values[:] = [rows[i] for i in lines] or None
            found = cls(grid, values, np.array(lines, dtype=np.int64))
        kept = found.filled.any(axis=1)
        if not kept.all():
            found._coded = [(codes[kept], distinct) for codes, distinct in found._coded]
            found.values, found.lines, found.filled = found.values[kept], found.lines[kept], found.filled[kept]
        return found

    def place(self, row: int, column: int) -> str:
        where = (self.lines[row], column) if self.origins is None else (each[row, column] for each in self.origins)
        return self.grid.place(*map(int, where)) or ""

    def column(self, key: str, column: int, rows: Integers) -> Column:
        codes, distinct = self._coded[column]
        own, seen = pd.factorize(codes[rows])
        values = np.append(distinct, None)[seen].tolist()
        return Column(key, own.astype(np.int64), values, lambda i: self.place(rows[i], column))

    def fill_down(self, merged: Area, header: int) -> None:
        """Give each row of a merged cell its value."""
        top, end = np.searchsorted(self.lines, [merged.row, merged.row + merged.rows])
        if header < top < end and self.lines[top] == merged.row and merged.column < len(self._coded):
            for each in (self.values.T[merged.column], self.filled.T[merged.column], self._coded[merged.column][0]):
                each[top:end] = each[top]

    def moved(self, rows: Integers, columns: Integers, top: int, written: Mapping[int, Sequence[Any]]) -> Cells:
        """These cells, from below `top`, as a new table. Some of its columns begin with `written` in their place."""
        values = self.values[rows, columns]
        for column, cells in written.items():
            values[: len(cells), column] = cells
        titles = " ".join(map(plain_label, self.values[:top][self.filled[:top]]))
        grid = replace(self.grid, merged=(), notes=(*self.grid.notes, "The years were read from across the page."))
        return Cells(grid, values, self.lines[rows[:, -1]], (self.lines[rows], columns), titles)
