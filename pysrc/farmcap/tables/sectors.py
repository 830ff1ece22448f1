"""Joining a tape's sectors to the analyst's table of their own parameters, and to a correlation matrix."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from farmcap.checks import Floats
from farmcap.errors import InputError
from farmcap.models.correlation import require_correlation
from farmcap.simulation.book import SECTOR_KEYS, LoanBook
from farmcap.tables import kinds
from farmcap.tables.cells import Grid, is_blank, is_error, quoted
from farmcap.tables.matrices import read_correlations
from farmcap.tables.records import plain_heading, plain_label


def with_sectors(book: LoanBook, names: list[str], table: Grid, matrix: Grid) -> tuple[LoanBook, list[str]]:
    """The book with both, either of which may be blank, and any warnings."""
    values, strangers = _own_values(table, [name.casefold() for name in names])
    warnings = [f"The table of sectors lists {', '.join(strangers)}, which the tape does not have."] * bool(strangers)
    return replace(
        book, sector_values=values, sector_matrix=None if kinds.all_blank(matrix) else _aligned(matrix, names)
    ), warnings


def _own_values(table: Grid, names: list[str]) -> tuple[dict[str, Floats], list[str]]:
    """The columns are the sector and then SECTOR_KEYS, in that order unless a header gives another."""
    values = {key: np.full(len(names), np.nan) for key in SECTOR_KEYS}
    columns = dict(enumerate(SECTOR_KEYS, 1))
    seen: list[str] = []
    for i, row in enumerate(table.rows):
        name = plain_label(row[0])
        if all(map(is_blank, row)):
            continue
        if not seen and name.casefold() == "sector":
            columns = {
                j: kinds.read_choice("sectors", table.cell(i, j), tuple(SECTOR_KEYS))
                for j in range(1, len(row))
                if plain_heading(row[j] or "")
            }
            continue
        if not name or is_error(name) or name.casefold() in map(str.casefold, seen):
            raise InputError(f"sectors ({table.place(i)}) is {quoted(row[0])}; each row needs a sector of its own.")
        seen.append(name)
        for j, key in columns.items():
            if j < len(row) and not is_blank(row[j]) and name.casefold() in names:
                values[key][names.index(name.casefold())] = kinds.read_number(key, table.cell(i, j), SECTOR_KEYS[key])
    return values, [name for name in seen if name.casefold() not in names]


def _aligned(grid: Grid, names: list[str]) -> Floats:
    matrix = read_correlations("sector_matrix", grid)
    labels = [label.casefold() for label in matrix.labels]
    missing = [name for name in names if name.casefold() not in labels]
    if missing:
        raise InputError(
            f"sector_matrix has no row labelled {', '.join(missing[:8])}. Label its rows and columns with every "
            "sector on the tape, or clear it to use sector_correlation.",
            key="sector_matrix",
        )
    require_correlation("sector_matrix", matrix.values)
    order = [labels.index(name.casefold()) for name in names]
    return matrix.values[order][:, order]
