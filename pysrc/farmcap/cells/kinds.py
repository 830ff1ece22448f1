"""The kinds of single value that function arguments and template inputs take.

Each reads a grid that is not all blank, and raises an `InputError` that names the cell.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Sequence
from typing import Any

from farmcap.cells import dates, expressions
from farmcap.cells.grid import Grid, is_blank, is_error, quoted
from farmcap.cells.numbers import not_a_number, to_number
from farmcap.checks import ANY, Bounds
from farmcap.errors import InputError, listed, located


def all_blank(grid: Grid) -> bool:
    return all(is_blank(cell) for row in grid.rows for cell in row)


def read_number(key: str, grid: Grid, valid: Bounds = ANY) -> float:
    return _number(key, _one(key, grid), grid.place(), valid, grid.decimal_comma)


def read_list(key: str, grid: Grid, valid: Bounds = ANY) -> tuple[float, ...]:
    """Numbers in several cells, or in one cell with commas or semicolons between them."""
    found = []
    for i, cell in enumerate(grid.flat()):
        place = grid.place(*divmod(i, grid.shape[1]))
        found += [_number(key, part, place, valid) for part in _parts(cell) if not is_blank(part)]
    return tuple(found)


def read_choice(key: str, grid: Grid, choices: Sequence[str]) -> str:
    """Letter case, spaces and hyphens do not matter."""
    cell = _one(key, grid)
    for choice in choices:
        if re.sub(r"[\W_]", "", choice) == re.sub(r"[\W_]", "", str(cell).lower().replace("\u00d7", "x")):
            return choice
    cure = "mend that error first" if is_error(cell) else f"it must be one of {listed(choices)}"
    raise _refusal(key, f"{key} is {quoted(cell)}; {cure}.", grid.place())


def read_text(key: str, grid: Grid) -> str:
    cell = _one(key, grid)
    if is_error(cell):
        raise _refusal(key, f"{key} is {quoted(cell)}; mend that error first.", grid.place())
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def read_moment(key: str, grid: Grid) -> dt.date | int:
    """A date, or a year."""
    name = f"{key} ({grid.place()})" if grid.place() else key
    moment = dates.read_moments([_one(key, grid)], lambda _: name)[0]
    return moment if isinstance(moment, int) else moment.date()


def _one(key: str, grid: Grid) -> Any:
    if grid.shape != (1, 1):
        rows, columns = grid.shape
        raise InputError(f"{key} is a range of {rows} by {columns} cells; it takes a single value.")
    return grid.rows[0][0]


def _parts(cell: object) -> Sequence[object]:
    if not isinstance(cell, str) or expressions.is_expression(cell):
        return [cell]
    if ";" in cell or re.fullmatch(r"\s*-?(0,\d+|\d+,\d+ ?%)\s*", cell):  # decimal commas
        return cell.split(";")
    return re.split(r",|(?<=[\d%])\s+(?=[-+.\d])", cell)


def _number(key: str, cell: object, place: str | None, valid: Bounds, decimal_comma: bool = False) -> float:
    try:
        number = (
            expressions.evaluate(key, str(cell)) if expressions.is_expression(cell) else to_number(cell, decimal_comma)
        )
        if number is None:
            error = not_a_number(key, cell)
            raise InputError(error.reason, code=error)
        valid.check(key, number)
        if valid is not ANY and (1e50 < abs(number) < math.inf or 0 < abs(number) < 1e-50):
            raise InputError(f"{key} is {number:g}, which is too extreme. Check its unit.", code="#NUM!")
    except InputError as error:
        raise _refusal(key, str(error), place, error.code) from None
    return number


def _refusal(key: str, message: str, place: str | None, code: str = "#VALUE!") -> InputError:
    return InputError(located(message, key, place), key=key, code=str(code))
