"""Joining a tape's sectors to the analyst's table of their own parameters, and to a correlation matrix."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from farmcap.cells import kinds
from farmcap.cells.grid import Grid, is_blank, is_error, quoted
from farmcap.cells.matrices import read_correlations
from farmcap.cells.records import plain_label, table_rows
from farmcap.checks import Floats
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import require_correlation
from farmcap.simulation.engine.book import SECTOR_KEYS, LoanBook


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
    rows, keys = table_rows(table), list(SECTOR_KEYS)
    if rows and any(isinstance(c.first, str) and c.first.strip()[:1].isalpha() for c in rows[0][1:]):
        keys = ["" if is_blank(c.first) else kinds.read_choice("sectors", c, keys) for c in rows.pop(0)[1:]]
        if any(keys.count(key) > 1 for key in SECTOR_KEYS):
            raise InputError("sectors has one heading twice; keep one of those columns.", key="sectors")
    seen: list[str] = []
    for label, *cells in rows:
        name = plain_label(label.first)
        if not name or is_error(name) or name.casefold() in map(str.casefold, seen):
            raise InputError(f"sectors ({label.place()}) is {quoted(label.first)}; each row needs a sector of its own.")
        seen.append(name)
        for key, cell in zip(keys, cells, strict=False):
            if key and not is_blank(cell.first) and name.casefold() in names:
                values[key][names.index(name.casefold())] = kinds.read_number(key, cell, SECTOR_KEYS[key])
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
