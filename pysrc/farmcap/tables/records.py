"""Finding a table in a range: its header, its columns, and the rows that are not records."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from farmcap.checks import Integers
from farmcap.errors import InputError
from farmcap.tables.cells import Grid, is_blank, is_error, quoted

_HEADER_WITHIN = 30  # rows from the top that are not blank
_TOTAL = re.compile(r"(grand |sub ?-?)?totals?\b.*|sum:?|count:?", re.IGNORECASE)


def plain_heading(heading: object) -> str:
    """ "Customer ID " and "customer_id" are one heading."""
    return re.sub(r"[^a-z0-9]", "", str(heading).lower())


@dataclass(frozen=True)
class Column:
    """One column of records, as codes into its distinct values, so that each is cleaned once."""

    key: str
    codes: Integers
    distinct: list[Any]
    place: Callable[[int], str | None]  # of the record at this position

    @classmethod
    def of(cls, key: str, cells: NDArray[Any], place: Callable[[int], str | None]) -> Column:
        codes, distinct = pd.factorize(cells)
        values = list(distinct)
        if (codes < 0).any():
            codes, values = np.where(codes < 0, len(values), codes), [*values, None]
        return cls(key, codes.astype(np.int64), values, place)

    def name(self, value: int) -> str:
        """The column and the first cell that holds this distinct value."""
        return f"{self.key} ({self.place(int(np.argmax(self.codes == value)))})"

    def require_filled(self, cure: str) -> None:
        for i, value in enumerate(self.distinct):
            if is_error(value):
                raise InputError(f"{self.name(i)} is the error {quoted(value)}; mend that cell first.")
            if is_blank(value):
                raise InputError(f"{self.name(i)} is blank; {cure}.")


@dataclass(frozen=True)
class Records:
    columns: dict[str, Column]
    notes: tuple[str, ...]  # what was left out, and why


def read_records(
    key: str, grid: Grid, headings: Mapping[str, Sequence[str]], is_record: Callable[[Sequence[Any]], bool]
) -> Records:
    """Pick the columns named in `headings`, whose values are the spellings accepted, likeliest first.

    Without a header that names them, the range must have just those columns, in order. `is_record` tells
    a row of data from a title, a header or a total.
    """
    cells = np.empty(grid.shape, dtype=object)
    cells[:] = grid.rows
    filled = ~np.frompyfunc(is_blank, 1, 1)(cells).astype(bool)
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise InputError(f"{key} is empty; it needs the columns {', '.join(headings)}.", key=key)

    for above, row in enumerate(rows[:_HEADER_WITHIN]):
        columns = _match(cells[row], headings)
        if columns:
            above += 1
            break
    else:
        columns = np.flatnonzero(filled.any(axis=0)).tolist()
        if len(columns) != len(headings):
            raise InputError(
                f"{key} has {len(columns)} filled columns and no header that names them. Give just the "
                f"{len(headings)} columns {', '.join(headings)}, in that order, or head them so.",
                key=key,
            )
        above = _rows_above_data(cells[np.ix_(rows[:_HEADER_WITHIN], columns)], is_record)

    notes = [f"{above - 1} title row(s) above the header left out."] if above > 1 else []
    rows = rows[above:]
    while len(rows) and _is_total(cells[rows[-1]]) and not is_record(cells[rows[-1], columns]):
        notes.append(f"1 totals row left out ({grid.place(int(rows[-1]), columns[0])}).")
        rows = rows[:-1]
    if not len(rows):
        raise InputError(f"{key} has a header but no records.", key=key)

    def column(name: str, index: int) -> Column:
        return Column.of(name, cells[rows, index], lambda i: grid.place(int(rows[i]), index))

    return Records({name: column(name, i) for name, i in zip(headings, columns, strict=True)}, tuple(notes))


def _match(row: Sequence[Any], headings: Mapping[str, Sequence[str]]) -> list[int]:
    found = [plain_heading(cell) for cell in row]
    columns = [next((found.index(s) for s in spellings if s in found), -1) for spellings in headings.values()]
    return [] if -1 in columns else columns


def _rows_above_data(top: NDArray[Any], is_record: Callable[[Sequence[Any]], bool]) -> int:
    """Titles fill one cell, and a header has words in every cell. Any other row is data, good or bad."""
    for i, row in enumerate(top):
        filled = [cell for cell in row if not is_blank(cell)]
        if is_record(row) or not all(isinstance(cell, str) and not is_error(cell) for cell in filled):
            return i
        if len(filled) == len(row):
            return i if any(re.search(r"\d", cell) for cell in filled) else i + 1
    return 0


def _is_total(row: Sequence[Any]) -> bool:
    return any(isinstance(cell, str) and _TOTAL.fullmatch(cell.strip()) for cell in row)
