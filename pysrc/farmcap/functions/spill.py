"""Broadcasting over ranges, so that a blank row stays blank and a bad element fails alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from farmcap.cells.grid import MOST_CELLS, Grid
from farmcap.cells.numbers import Numbers, not_a_number, read_numbers
from farmcap.checks import ElementError, Floats, Mask
from farmcap.errors import CellError, InputError, located
from farmcap.functions.arguments import Argument

OVERFLOW = "The inputs are too extreme to give a number. Check their units."


@dataclass(frozen=True)
class Answer:
    """A result, with notes on how the input was read. A body with no notes returns the bare result."""

    value: Any
    notes: tuple[str, ...] = ()


def spill(compute: Callable[..., Floats | Answer], grids: Mapping[Argument, Grid]) -> Answer:
    """Call `compute` on the good elements. Single cells give a float or raise; ranges give rows."""
    shape = _shape(grids)
    named = {argument.name: grid for argument, grid in grids.items()}
    read = {argument: read_numbers(grid) for argument, grid in grids.items()}
    blank = _blank(list(read.values()), shape)
    live = ~blank
    errors: dict[int, CellError] = {}

    def cell(key: str, i: int) -> tuple[int, int]:
        (row, column), (rows, columns) = divmod(i, shape[1]), named[key].shape
        return row % rows, column % columns

    def fail(key: str, i: int, code: str, reason: str) -> None:
        place = named[key].place(*cell(key, i)) if key in named else None
        errors[i], live[i] = CellError(code, located(reason, key, place)), False

    values = {}
    for argument, numbers in read.items():
        key = argument.name
        bad = np.isnan(numbers.values) & (argument.required | ~numbers.blank)
        for i in np.flatnonzero(_spread(bad, shape) & live).tolist():
            row, column = cell(key, i)
            error = not_a_number(key, named[key].rows[row][column])
            fail(key, i, error, error.reason)
        default = np.nan if argument.default is None else argument.default
        values[key] = _spread(np.where(numbers.blank, default, numbers.values), shape)

    result, answer = np.zeros(len(live)), Answer(None)
    while live.any():  # each turn sets aside the elements that break one rule
        try:
            with np.errstate(all="ignore"):
                found = compute(**{key: each[live] for key, each in values.items()})
            answer = found if isinstance(found, Answer) else Answer(found)
            result[live] = answer.value
            break
        except ElementError as error:
            if error.bad.shape != (live.sum(),):  # it is about something else
                raise
            bad = error.bad
            for j, i in zip(np.flatnonzero(bad).tolist(), np.flatnonzero(live)[bad].tolist(), strict=True):
                fail(error.key or "", i, error.code, error.explain(j))
    errors.update(dict.fromkeys(np.flatnonzero(~np.isfinite(result)).tolist(), CellError("#NUM!", OVERFLOW)))

    if shape == (1, 1):
        if errors:
            raise InputError(errors[0].reason, key=errors[0].reason.split()[0], code=str(errors[0]))
        return Answer(float(result[0]), answer.notes)
    if not errors and not blank.any():
        return Answer(result.reshape(shape).tolist(), answer.notes)
    cells = np.where(blank, np.array(None), result)
    for i, failure in errors.items():
        cells[i] = failure
    return Answer(cells.reshape(shape).tolist(), answer.notes)


def _shape(grids: Mapping[Argument, Grid]) -> tuple[int, int]:
    rows, columns = (max(sizes) for sizes in zip(*(grid.shape for grid in grids.values()), strict=True))
    if any(grid.shape[0] not in (1, rows) or grid.shape[1] not in (1, columns) for grid in grids.values()):
        sizes = ", ".join(f"{a.name} is {g.shape[0]} by {g.shape[1]}" for a, g in grids.items() if g.shape != (1, 1))
        raise InputError(f"The ranges do not line up: {sizes}. Make them the same size, or a row and a column.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"The result would have {rows * columns:,} cells; the limit is {MOST_CELLS:,}.")
    return rows, columns


def _spread(values: Any, shape: tuple[int, int]) -> Any:
    return np.broadcast_to(values, shape).ravel()


def _blank(arguments: list[Numbers], shape: tuple[int, int]) -> Mask:
    """Blank where all the ranges of one shape are: an empty row of a table, or an empty heading of a grid."""
    blank = np.zeros(shape, dtype=bool)
    for each in {numbers.blank.shape for numbers in arguments} - {(1, 1)}:
        blank |= np.logical_and.reduce([numbers.blank for numbers in arguments if numbers.blank.shape == each])
    return blank.ravel()
