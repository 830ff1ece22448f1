"""Finding the three columns of a rating history in a range."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from farmcap.cells.grid import Grid, is_blank, is_error
from farmcap.cells.records import HEADER_WITHIN, Column, Headings, as_array, match_header, require_aligned
from farmcap.errors import InputError
from farmcap.tables.shared.words import says_total


@dataclass(frozen=True)
class Records:
    columns: dict[str, Column]
    notes: tuple[str, ...]  # what was left out, and why


def read_records(key: str, grid: Grid, headings: Headings, is_record: Callable[[Any], bool]) -> Records:
    """Pick the columns in `headings`. Without a header that names them, the range must have just those, in order.

    `is_record` tells a row of data from a title, a header or a total.
    """
    cells, filled = as_array(grid)
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise InputError(f"{key} is empty; it needs the columns {', '.join(headings)}.", key=key)

    matches = [match_header(cells[row], headings) for row in rows[:HEADER_WITHIN]]
    header = next((i for i, match in enumerate(matches) if len(match) == len(headings)), None)
    if header is None:
        columns = np.flatnonzero(filled.any(axis=0)).tolist()
        if len(columns) != len(headings):
            raise InputError(
                f"{key} has {len(columns)} filled columns and no header that names them. Give just the "
                f"{len(headings)} columns {', '.join(headings)}, in that order, or head them so.",
                key=key,
            )
        above = _rows_above_data(cells[rows[:HEADER_WITHIN]][:, columns], is_record)
    else:
        columns, above = list(matches[header].values()), header + 1
        require_aligned(grid, filled, int(rows[header]))

    notes = [f"{above - 1} title row(s) above the header left out."] if above > 1 else []
    rows = rows[above:]
    while len(rows) and says_total(cells[rows[-1]]) and not is_record(cells[rows[-1], columns]):
        notes.append(f"1 totals row left out ({grid.place(int(rows[-1]), columns[0])}).")
        rows = rows[:-1]
    if not len(rows):
        raise InputError(f"{key} has a header but no records.", key=key)
    found = {name: Column.of(name, grid, cells, rows, i) for name, i in zip(headings, columns, strict=True)}
    return Records(found, tuple(notes))


def _rows_above_data(top: NDArray[Any], is_record: Callable[[Any], bool]) -> int:
    """Titles fill few cells, and a header has words in every cell. Any other row is data, good or bad."""
    for i, row in enumerate(top):
        filled = [cell for cell in row if not is_blank(cell)]
        if is_record(row) or not all(isinstance(cell, str) and not is_error(cell) for cell in filled):
            return i
        if len(filled) == len(row):
            return i if any(re.search(r"\d", cell) for cell in filled) else i + 1
    return 0
