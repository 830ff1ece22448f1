"""A migration matrix as people lay one out: with labels or without; as fractions, in percent, or as counts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from farmcap.cells.grid import Grid, Rows, is_blank, is_error, quoted
from farmcap.cells.matrices import LARGEST
from farmcap.cells.numbers import not_a_number, read_numbers, to_number
from farmcap.cells.records import as_array, plain_label
from farmcap.checks import Floats
from farmcap.errors import InputError
from farmcap.tables.loans.scales import scale_key
from farmcap.tables.migration.ratings import DEFAULT, WITHDRAWN, in_agency_order
from farmcap.tables.shared.columns import DASHES
from farmcap.tables.shared.words import TOTAL

CORNER = "From \\ To"
_ROUNDING = 0.005
_FAILED = {*DEFAULT, "nonaccrual", "loss"}


@dataclass(frozen=True, eq=False)
class Transitions:
    """Each row adds up to 1. `labels` is empty if the matrix had none."""

    probabilities: Floats
    labels: list[Any]
    notes: tuple[str, ...]

    def rows(self, values: Floats) -> Rows:
        """Another matrix, laid out as this one was."""
        if not self.labels:
            return values.tolist()
        return [[CORNER, *self.labels], *([a, *row] for a, row in zip(self.labels, values.tolist(), strict=True))]


def read_transitions(key: str, grid: Grid) -> Transitions:
    """A missing or empty last row is an absorbing default. A column for withdrawn ratings is shared out."""
    cells, filled = as_array(grid)
    numbers = read_numbers(grid).values
    rows = np.flatnonzero(filled.sum(axis=1) > 1)  # a title or a footnote has one cell
    columns = np.flatnonzero(filled[rows].any(axis=0))
    if len(rows) < 1 or len(columns) > LARGEST:
        raise InputError(f"{key} must be a square table of 2 to {LARGEST} classes.", key=key)

    def wordy(values: np.ndarray) -> bool:
        return all(isinstance(c, str) and to_number(c) is None and not is_error(c) and c not in DASHES for c in values)

    corner = cells[rows[0], columns[0]]
    both = (is_blank(corner) or wordy(np.array([corner], dtype=object))) and filled[rows[1:], columns[0]].all()
    across, down = both or wordy(cells[rows[0], columns]), both or wordy(cells[rows, columns[0]])
    if np.isfinite(numbers[rows[0], columns[1:]]).all() and len(rows) < len(columns) and wordy(cells[rows, columns[0]]):
        across = False  # labels down the side alone
    if not (across or down):  # classes numbered from 1
        first, side = numbers[rows[0], columns[1:]], numbers[rows, columns[0]]
        across = len(first) > 1 and _counts_up(first) and _counts_up(side[1:])
        down = across or (len(columns) > len(rows) > 1 and _counts_up(side))
    heads = cells[rows[0], columns[int(down) :]].tolist() if across else []
    sides = cells[rows[int(across) :], columns[0]].tolist() if down else []
    rows, columns = rows[int(across) :], columns[int(down) :]
    notes: list[str] = []
    if sides and TOTAL.fullmatch(plain_label(sides[-1])):
        rows, sides = rows[:-1], sides[:-1]
    if heads and TOTAL.fullmatch(plain_label(heads[-1])):
        columns, heads = columns[:-1], heads[:-1]

    values = numbers[rows][:, columns]
    if not values.size:
        raise InputError(f"{key} has labels, but no figures.", key=key)
    for r, c in np.argwhere(~(np.isfinite(values) & (values >= 0))).tolist():
        cell, name = cells[rows[r], columns[c]], f"{key} ({grid.place(int(rows[r]), int(columns[c]))})"
        if plain_label(cell) not in {"", *DASHES}:
            reason = (
                not_a_number(name, cell).reason
                if np.isnan(values[r, c])
                else f"{name} is {quoted(cell)}; it must be 0 or more."
            )
            raise InputError(reason)
    values = np.nan_to_num(values)
    if values.shape[1] > max(len(values), 2) and np.allclose(2 * values[:, -1], values.sum(axis=1)):
        values, heads = values[:, :-1], heads[:-1]  # the rows' totals
    values = _as_shares(key, values, [grid.place(int(row), int(columns[0])) for row in rows], notes)
    rated = [plain_label(head).lower() not in WITHDRAWN for head in heads]
    if not all(rated):
        values, heads = values[:, rated], [head for head, kept in zip(heads, rated, strict=True) if kept]
        notes.append("Withdrawn ratings were shared among the other classes, in proportion.")
    return Transitions(_squared(key, values, heads, sides), heads or _with_default(sides, values), tuple(notes))


def _counts_up(values: Floats) -> bool:
    return np.array_equal(values, np.arange(1, len(values) + 1))


def _with_default(sides: list[Any], values: Floats) -> list[Any]:
    return sides and [*sides, "Default"][: values.shape[1]]


def _as_shares(key: str, values: Floats, places: list[str | None], notes: list[str]) -> Floats:
    totals = values.sum(axis=1)
    unit = 100 if np.median(totals) > 10 else 1
    off = (np.abs(totals / unit - 1) > _ROUNDING) & (totals > 0)
    if off.any() and np.allclose(values.sum(axis=0) / unit, 1, atol=_ROUNDING):
        raise InputError(f"{key}'s columns add up to {unit}, and its rows must. Paste it transposed.", key=key)
    if off.sum() > (totals > 0).sum() / 2 and (values % 1 == 0).all():
        notes.append("The figures were taken as counts.")
    elif off.any():
        i = int(off.argmax())
        raise InputError(
            f"{key}'s row from {places[i]} adds up to {totals[i]:.6g}; each must add up to {unit}. Include every "
            "class, with any column for default or NR."
        )
    return values


def _squared(key: str, values: Floats, heads: list[Any], sides: list[Any]) -> Floats:
    height, width = values.shape
    names = [[scale_key(label).casefold() for label in each] for each in (heads, sides)]
    if width < 2 or height not in (width, width - 1):
        raise InputError(
            f"{key} has {height} rows and {width} columns; it must be square, or lack only default's row.", key=key
        )
    if heads and sides and names[0][:height] != names[1]:
        a, b = next((a, b) for a, b in zip(*names, strict=False) if a != b)
        raise InputError(f"{key} has {a} across and {b} down; give both the same labels, in one order.", key=key)
    order = names[0] or names[1]
    if any(name in DEFAULT - ({"d"} if "e" in order else set()) for name in order[: width - 1]) or not in_agency_order(
        [name for name in order if name not in DEFAULT]
    ):
        raise InputError(f"{key} must run from the best class to the worst, with default last.", key=key)
    if heads and 1 < height < width and values[-1, -2] == values[-1].sum() > 0 and order[-1] not in _FAILED:
        raise InputError(
            f"In {key}, nobody leaves {heads[-2]}, and {heads[-1]} comes after it. Head that last column NR if it is "
            "of borrowers who left, or Default if it is of defaults.",
            key=key,
        )
    values = np.vstack([values, np.zeros((width - height, width))])
    values[-1, -1] += not values[-1].any()
    for i in np.flatnonzero(values.sum(axis=1) == 0)[:1]:
        raise InputError(
            f"{key} has nothing in row {i + 1}. Fill that class in, or merge it with a neighbour.", key=key
        )
    return values / values.sum(axis=1, keepdims=True)
