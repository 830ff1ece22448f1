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


def joined(cells: Sequence[Any]) -> str | None:
    """Cells that are all text, each between two line ends. One look at that is quicker than one at each cell."""
    try:
        return "\n" + "\n".join(cells) + "\n"
    except TypeError:
        return None


def is_tidy(text: str, cells: int) -> bool:
    """Whether each of the `joined` cells is its own `plain_label`."""
    if not text.isascii():
        return False
    codes = np.frombuffer(text.encode(), np.uint8)
    space, blank = codes == 32, codes <= 32
    stray = (space[1:] & blank[:-1]).any() or (space[:-1] & blank[1:]).any()
    return not stray and np.count_nonzero(codes < 32) == cells + 1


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
        text = "\n".join(self.names)
        stripped = text.casefold().replace("\u2019", "").encode(errors="replace").translate(None, b".,;' ")
        if len(stripped) == len(text) and text.isascii():
            return []
        if len(set(stripped.split(b"\n"))) == len(self.names):  # a quick look, which takes out more than the rule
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

    def labels(self, blanks: Container[str] = ()) -> Labels:
        """`blanks` are lower-case labels that stand for none."""
        shown = self.distinct
        if (text := joined(shown)) is None or not is_tidy(text, len(shown)):
            shown = list(map(plain_label, shown))
        folded = ["" if label in blanks else label for label in map(str.casefold, shown)]
        order = np.array(sorted(range(len(folded)), key=folded.__getitem__), dtype=np.int64)
        keys = np.array(folded, dtype=object)[order]
        first = np.append(True, keys[1:] != keys[:-1])
        codes = np.empty_like(order)
        codes[order] = np.cumsum(first) - 1
        return Labels(codes[self.codes], np.where(keys == "", "", np.array(shown, dtype=object)[order])[first].tolist())


@dataclass(eq=False)
class Cells:
    """The rows of a grid that are not blank. `lines` are their places in it."""

    grid: Grid
    values: NDArray[Any]
    lines: Integers
    origins: tuple[Integers, Integers] | None = None  # each cell's row and column in the grid, if it was moved
    titles: str = ""  # that were left behind then
    filled: Mask = field(init=False)
    tidy: dict[int, str] = field(default_factory=dict)  # the `joined` columns that are tidy text
    _coded: dict[int, tuple[Integers, Integers, list[Any]]] = field(default_factory=dict)  # the last rows asked for

    def __post_init__(self) -> None:
        self.filled = np.zeros(self.values.shape, dtype=bool, order="F")
        for i, cells in enumerate(self.values.T):
            if (text := joined(cells.tolist())) is not None and is_tidy(text, len(cells)):
                self.filled[:, i], self.tidy[i] = cells != "" if "\n\n" in text else True, text
            else:
                codes, distinct = pd.factorize(cells)
                self.filled[:, i] = np.array([*(not is_blank(cell) for cell in distinct.tolist()), False])[codes]
        if not (kept := self.filled.any(axis=1)).all():
            self.values, self.lines, self.filled = self.values[kept], self.lines[kept], self.filled[kept]
            self.origins = self.origins and (self.origins[0][kept], self.origins[1][kept])

    @classmethod
    def of(cls, grid: Grid) -> Cells:
        rows, width = grid.rows, grid.shape[1]
        if isinstance(rows, np.ndarray):
            return cls(grid, rows, np.arange(len(rows)))
        lines = [i for i, row in enumerate(rows) if countOf(row, None) < width]
        values = np.empty((len(lines), width), dtype=object)
        values[:] = [rows[i] for i in lines] or None
        return cls(grid, values, np.array(lines, dtype=np.int64))

    def place(self, row: int, column: int) -> str:
        where = (self.lines[row], column) if self.origins is None else (each[row, column] for each in self.origins)
        return self.grid.place(*map(int, where)) or ""

    def column(self, key: str, column: int, rows: Integers) -> Column:
        if column not in self._coded or not np.array_equal(self._coded[column][0], rows):
            codes, distinct = pd.factorize(self.values[:, column][rows])
            values = [*distinct.tolist(), None] if (codes < 0).any() else distinct.tolist()
            self._coded[column] = rows, np.where(codes < 0, len(distinct), codes).astype(np.int64), values
        return Column(key, *self._coded[column][1:], lambda i: self.place(rows[i], column))

    def holding(self, rows: Integers) -> list[bool]:
        """Which columns have anything in these rows."""
        return [bool(each[rows].any()) for each in self.filled.T]

    def repeats(self, column: int) -> bool:
        """Whether a column has so few distinct values that it is quicker to look at those."""
        top = self.values[:5000, column].tolist()
        return 2 * len(set(top)) < len(top)

    def text(self, column: int, first: int) -> str:
        """All the text in a column from this row on, in lower case."""
        if column in self.tidy and not self.repeats(column):
            return self.tidy[column].split("\n", first + 1)[-1].lower()
        return "\n".join(cell for cell in set(self.values[first:, column].tolist()) if isinstance(cell, str)).lower()

    def fill_down(self, merged: Area, header: int) -> None:
        """Give each row of a merged cell its value."""
        top, end = np.searchsorted(self.lines, [merged.row, merged.row + merged.rows])
        if header < top < end and self.lines[top] == merged.row and merged.column < self.values.shape[1]:
            for each in (self.values.T[merged.column], self.filled.T[merged.column]):
                each[top:end] = each[top]
            self._coded.pop(merged.column, None)
            self.tidy.pop(merged.column, None)

    def moved(self, rows: Integers, columns: Integers, top: int, written: Mapping[int, Sequence[Any]]) -> Cells:
        """These cells, from below `top`, as a new table. Some of its columns begin with `written` in their place."""
        values = self.values[rows, columns]
        for column, cells in written.items():
            values[: len(cells), column] = cells
        titles = " ".join(map(plain_label, self.values[:top][self.filled[:top]]))
        grid = replace(self.grid, merged=(), notes=(*self.grid.notes, "The years were read from across the page."))
        return Cells(grid, values, self.lines[rows[:, -1]], (self.lines[rows], columns), titles)
