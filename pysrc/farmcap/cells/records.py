"""Finding a table in a range: its header, its columns, and the rows that are not records."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from farmcap.cells.grid import Grid, is_blank, is_error, quoted
from farmcap.checks import Integers, Mask
from farmcap.errors import InputError

Headings = Mapping[str, Sequence[str]]  # each column's key, and the spellings accepted, likeliest first

HEADER_WITHIN = 30  # rows from the top that are not blank
PERCENT_HEADING = re.compile(r"%|pct|percent", re.IGNORECASE)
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


def match_header(row: Sequence[Any], headings: Headings) -> dict[str, int]:
    """The column of each key that this row has a heading for."""
    found = [plain_heading(cell) if isinstance(cell, str) else "" for cell in row]
    matches = {key: [found.index(s) for s in spellings if s in found] for key, spellings in headings.items()}
    return {key: columns[0] for key, columns in matches.items() if columns}


def top_rows(grid: Grid) -> list[int]:
    """The first rows that are not blank: where a header may be."""
    return list(islice((i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))), HEADER_WITHIN))


def as_array(grid: Grid) -> tuple[NDArray[Any], Mask]:
    """The cells, and which of them are filled."""
    cells = np.empty(grid.shape, dtype=object)
    cells[:] = grid.rows
    return cells, ~np.array(np.frompyfunc(is_blank, 1, 1)(cells), dtype=bool)


def require_aligned(grid: Grid, filled: Mask, header: int) -> None:
    """In a text file, a row that runs past the header has been split at a comma inside a value."""
    last = int(np.flatnonzero(filled[header])[-1])
    wide = np.flatnonzero(filled[header:, last + 1 :].any(axis=1))
    if grid.file and len(wide):
        raise InputError(
            f"{grid.file}, row {header + wide[0] + 1} has more fields than the header. Put quotation marks around "
            "values that hold a comma, such as 1,250,000, or give the last column a heading."
        )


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

    @classmethod
    def of(cls, key: str, grid: Grid, cells: NDArray[Any], rows: Integers, column: int) -> Column:
        codes, distinct = pd.factorize(cells[rows, column])
        values = list(distinct)
        if (codes < 0).any():
            codes, values = np.where(codes < 0, len(values), codes), [*values, None]
        return cls(key, codes.astype(np.int64), values, lambda i: grid.place(int(rows[i]), column))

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
        shown = ["" if label.lower() in blanks else label for label in map(plain_label, self.distinct)]
        codes, keys = pd.factorize(np.array([label.casefold() for label in shown], dtype=object), sort=True)
        first = np.zeros(len(keys), dtype=np.int64)
        first[codes[::-1]] = np.arange(len(codes))[::-1]
        return Labels(codes.astype(np.int64)[self.codes], [shown[i] for i in first.tolist()])
