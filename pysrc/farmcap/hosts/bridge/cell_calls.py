"""Answering worksheet functions for a spreadsheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from farmcap import functions
from farmcap.cells.grid import Area, Grid, is_error
from farmcap.cells.kinds import all_blank
from farmcap.errors import CellError, InputError
from farmcap.functions.diagnostics import NO_ERROR
from farmcap.functions.spill import Answer
from farmcap.hosts.bridge.reasons import Account, Reasons
from farmcap.hosts.faults import explain

_REASONS = Reasons()
_ZERO_HINT = ' LibreOffice cannot tell a typed 0 here from a skipped argument; for zero, type "0" in quotes.'


def grid_at(values: Any, address: str) -> Grid:
    """A flat array from a spreadsheet is a row."""
    if isinstance(values, list | tuple) and values and not isinstance(values[0], list | tuple):
        values = [values]
    return replace(Grid.of(values), area=Area.parse(address))


def call(name: str, caller: str, *arguments: Any) -> Any:
    """`arguments` alternates each argument's values with its address. Any failure becomes the cell's error."""
    grids: list[Grid] = []
    skipped: list[str] = []
    try:
        function = functions.find(name)
        grids = _evened([grid_at(*pair) for pair in zip(arguments[::2], arguments[1::2], strict=True)])
        if caller == "LibreOffice":
            skipped = _perhaps_skipped(function, grids)
        given = [None if a and a.name in skipped else grid for grid, a in zip_longest(grids, function.arguments)]
        answer = function.evaluate(*given)
    except Exception as error:
        hint = _ZERO_HINT if getattr(error, "key", None) in skipped else ""
        answer = Answer(CellError(error.code if isinstance(error, InputError) else "#VALUE!", explain(error) + hint))
    _REASONS.record(name, grids, Area.parse(caller), answer.value, answer.notes)
    if not isinstance(answer.value, list):
        return answer.value
    return [["" if cell is None else cell for cell in row] for row in answer.value]  # Empty would show as 0


def _perhaps_skipped(function: functions.WorksheetFunction, grids: Sequence[Grid]) -> list[str]:
    """LibreOffice turns the gap in F(1,,2) into a 0, which must not pass for a correlation of 0."""
    last = max((i for i, grid in enumerate(grids) if grid.area or not all_blank(grid)), default=0)
    before = zip(function.arguments, grids[:last], strict=False)
    return [argument.name for argument, grid in before if not argument.required and grid == Grid([[0]])]


def _evened(grids: Sequence[Grid]) -> list[Grid]:
    """Whole columns from different sheets are cut to different lengths; give them one."""
    evened = []
    for grid in grids:
        alike = [g.shape for g in grids if g.area and grid.area and _size(g.area) == _size(grid.area)]
        rows, columns = (max(sizes) for sizes in zip(grid.shape, *alike, strict=True))
        if (rows, columns) != grid.shape:
            filled = [[*row, *[None] * (columns - len(row))] for row in grid.rows]
            grid = replace(grid, rows=filled + [[None] * columns] * (rows - len(filled)))
        evened.append(grid)
    return evened


def _size(area: Area) -> tuple[int, int]:
    return area.rows, area.columns


def why(values: Any, address: str, formulas: Any, spill_address: str, spill_formula: str, trouble: str) -> Any:
    """WHYERROR on a range. Its first cell is in the spill or array given, which may be just that cell."""
    grid, written, spill = grid_at(values, address), grid_at(formulas, address), Area.parse(spill_address)
    if grid.area is None or spill is None:
        raise InputError(f"{address} is not a range.")
    area, in_spill = grid.area, _REASONS.accounts(spill_formula, spill)

    def reason(r: int, c: int, value: Any) -> str:
        row, column = area.row + r - spill.row, area.column + c - spill.column
        if 0 <= row < spill.rows and 0 <= column < spill.columns:
            accounts = in_spill
        elif is_error(value):
            home = Area(area.sheet, area.row + r, area.column + c, book=area.book)
            accounts, row, column = _REASONS.accounts(str(written.rows[r][c]), home), 0, 0
        else:
            accounts = []
        if not is_error(value):
            return " ".join([NO_ERROR, *(accounts[0].notes if accounts and grid.shape == (1, 1) else ())])
        found = _reason_at(accounts, row, column) or (trouble if value == "#N/A" else "")
        return str(functions.find("WHYERROR").evaluate(CellError(value, found)).value)

    reasons = [[reason(r, c, value) for c, value in enumerate(row)] for r, row in enumerate(grid.rows)]
    # Excel refuses an array that holds a text of over 255 characters.
    return reasons[0][0] if grid.shape == (1, 1) else [[text[:255] for text in row] for row in reasons]


def _reason_at(accounts: Sequence[Account], row: int, column: int) -> str:
    found = [account.errors.get((0, 0) if account.whole else (row, column)) for account in accounts]
    distinct = [reason for reason in dict.fromkeys(found) if reason]
    if len(distinct) < 2:
        return "".join(distinct)
    return "Calls like this one have failed in several ways. Latest first: " + " | ".join(distinct[:3])
