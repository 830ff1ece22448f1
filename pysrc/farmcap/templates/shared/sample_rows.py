"""Noticing that a table still holds the sample."""

from __future__ import annotations

from collections.abc import Sequence

from farmcap.cells.grid import Grid
from farmcap.cells.table import Table
from farmcap.sheets.inputs import Input


def sample_rows(each: Input, grid: Grid) -> int:
    """How many of the sample's rows are still in their old places."""

    def figures(row: Sequence[object]) -> list[object]:
        return [cell for cell in row if isinstance(cell, int | float)]

    pairs = zip(each.initial().rows, grid.rows, strict=False)
    return sum(bool(figures(a)) and figures(a) == figures(b) for a, b in pairs)


def is_sample(each: Input, table: Table) -> bool:
    """Whether it holds the sample, or says that it is synthetic. It warns of sample rows left among others."""
    same = sample_rows(each, table.grid)
    if 3 <= same < len(table) - min(len(table) // 10, 20):
        table.warnings.append(f"{same:,} rows of the SYNTHETIC sample are still on {each.label}. Clear them.")
    return same >= 3 or table.synthetic
