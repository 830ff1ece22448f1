"""Ranges that a function takes side by side, such as each year's borrowers and each year's defaults."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from farmcap.cells import dates
from farmcap.cells.grid import Grid, is_blank, quoted
from farmcap.cells.numbers import not_a_number, read_numbers
from farmcap.cells.reader import says_total
from farmcap.cells.records import as_array, is_wordy, plain_label
from farmcap.cells.roles import DASHES, MISSING
from farmcap.checks import Bounds, ElementError, Floats, Integers, Mask
from farmcap.errors import InputError, located


@dataclass(eq=False)
class Together:
    """`values` has an array for each range, with a row for each of `records` that is whole in all of them."""

    grids: dict[str, Grid]
    records: Integers
    values: list[Floats] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cell(self, key: str, record: int, column: int) -> Grid:
        grid = self.grids[key]
        row, column = (column, int(self.records[record])) if grid.shape[0] == 1 else (int(self.records[record]), column)
        return grid.cell(min(row, grid.shape[0] - 1), min(column, grid.shape[1] - 1))

    def name(self, key: str, record: int, column: int = 0) -> str:
        place = self.cell(key, record, column).place()
        return f"{key} ({place})" if place else key

    def require(self, ok: Mask, key: str, cure: str) -> None:
        for record, column in np.argwhere(~ok.reshape(len(ok), -1))[:1].tolist():
            raise InputError(
                f"{self.name(key, record, column)} is {quoted(self.cell(key, record, column).first)}; {cure}."
            )


def read_together(
    ranges: Mapping[str, tuple[Grid, Bounds | None]],
    wide: bool = False,
    strict: bool = False,
    sums: bool = True,
    ragged: bool = False,
) -> Together:
    """Each is a row, a column, or one value for all; with `wide`, several columns. Without bounds it holds years.

    Headings above the figures are left out, and unless `strict` so is a record that lacks a figure.
    With `ragged` such a record stays, with NaN. With `sums`, a last record that adds up the others is pointed out.
    """
    grids = {key: grid for key, (grid, _) in ranges.items()}
    arrays = [cells.T if len(cells) == 1 else cells for cells, _ in map(as_array, grids.values())]
    shapes = {each.shape for each in arrays} - {(1, 1)}
    if len(shapes) > 1 or (not wide and any(columns > 1 for _, columns in shapes)):
        sizes = ", ".join(f"{key} is {grid.shape[0]} by {grid.shape[1]}" for key, grid in grids.items())
        raise InputError(f"The ranges do not suit: {sizes}. Give {'ranges' if wide else 'single columns'} of one size.")
    lone = [each.shape == (1, 1) for each in arrays]
    cells = np.stack(np.broadcast_arrays(*arrays))
    found = Together(grids, np.arange(cells.shape[1]))
    own = cells if all(lone) else cells[~np.array(lone)]
    kept = (~np.array(np.frompyfunc(is_blank, 1, 1)(own), dtype=bool)).sum(axis=(0, 2)) > 0
    for record in np.flatnonzero(kept).tolist():
        words = [cell for cell in own[:, record].ravel() if not is_blank(cell)]
        if not is_wordy(words) or any(re.match(r"\W*\d", cell) for cell in words):
            break
        kept[record] = False
        found.headings = {key: plain_label(each[record, 0]) for key, each in zip(grids, cells, strict=True)}
        (found.warnings if found.notes else found.notes).append(
            f"1 heading left out ({found.cell(next(iter(grids)), record, 0).place()})."
        )
    last = np.flatnonzero(kept)[-1:]
    if len(last) and says_total(own[:, last[0]].ravel()):
        kept[last] = False
        found.notes.append("1 totals row left out.")
    found.records = found.records[kept]
    if not kept.any():
        raise InputError(f"{next(iter(grids))} has no figures.", key=next(iter(grids)))

    values = [
        _read(found, key, each[kept], valid, MISSING | DASHES if ragged else MISSING)
        for (key, (_, valid)), each in zip(ranges.items(), cells, strict=True)
    ]
    whole = (np.isnan(values).sum(axis=(0, 2)) == 0) | ragged
    if not whole.all():
        key = next(key for key, each in zip(grids, values, strict=True) if np.isnan(each[np.argmin(whole)]).any())
        first = found.name(key, int(np.argmin(whole)))
        if strict:
            raise InputError(f"{first} is blank; fill it in, or clear its whole row.")
        found.warnings.append(f"{(~whole).sum():,} row(s) that lack a figure were left out; the first lacks {first}.")
    summed = [each[whole] for each, single in zip(values, lone, strict=True) if not single]
    if sums and whole.sum() > 3 and summed and all(np.allclose(2 * each[-1], each.sum(axis=0)) for each in summed):
        found.warnings.append(
            "The last row is the sum of the others" + (", and was left out." if len(summed) > 1 else ".")
        )
        whole[np.flatnonzero(whole)[-1]] = len(summed) == 1
    found.records, found.values = found.records[whole], [each[whole] if wide else each[whole, 0] for each in values]
    return found


def _read(found: Together, key: str, cells: np.ndarray, valid: Bounds | None, missing: frozenset[str]) -> Floats:
    if valid is None:
        first = {cell: i for i, cell in reversed(list(enumerate(cells[:, 0]))) if not is_blank(cell)}
        places = list(first.values())
        moments = dates.read_moments(list(first), lambda i: found.name(key, places[i])) if first else []
        whole = dates.years_of(moments)
        for i in np.flatnonzero(dates.doubtful_years(whole))[:1]:
            raise InputError(f"{found.name(key, places[i])} is {whole[i]}; write each year with its four digits.")
        years = dict(zip(first, whole.tolist(), strict=True))
        return np.array([[years.get(cell, np.nan)] for cell in cells[:, 0]], dtype=float)
    numbers = read_numbers(Grid(cells.tolist(), decimal_comma=found.grids[key].decimal_comma))
    for record, column in np.argwhere(np.isnan(numbers.values) & ~numbers.blank).tolist():
        if plain_label(cells[record, column]).lower() not in missing:
            error = not_a_number(found.name(key, record, column), cells[record, column])
            raise InputError(error.reason, code=str(error))
    known = ~np.isnan(numbers.values)
    try:
        valid.check(key, numbers.values[known])
    except ElementError as error:
        record, column = np.argwhere(known)[np.argmax(error.bad)].tolist()
        raise InputError(located(str(error), key, found.cell(key, record, column).place()), code="#NUM!") from None
    return numbers.values


def read_sample(key: str, grid: Grid, valid: Bounds, fewest: int = 1) -> tuple[Floats, tuple[str, ...]]:
    """The figures in one column or row, and notes on what was left out. A second column may be years, or chances."""
    filled = as_array(grid)[1]
    if min(filled.any(axis=0).sum(), filled.any(axis=1).sum()) > 1:
        raise InputError(
            f"{key} has {filled.any(axis=0).sum()} columns; give the one that holds its figures, without years or "
            "probabilities. TOCOL stacks several into one.",
            key=key,
        )
    found = read_together({key: (grid, valid)}, wide=True, sums=False, ragged=True)
    values = found.values[0][~np.isnan(found.values[0])]
    if len(values) < fewest:
        raise InputError(f"{key} has {len(values)} figure(s); it needs at least {fewest}.", key=key)
    if marked := int(filled.sum()) - len(values):
        found.notes.append(f"{marked:,} cell(s) of headings, or marked as missing, were left out.")
    return values, (*found.notes, *found.warnings)
