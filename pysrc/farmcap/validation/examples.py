"""The manual's worked examples. They show that an installation computes as ours does, and little more."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

from farmcap.cells.grid import Grid
from farmcap.functions import FUNCTIONS
from farmcap.functions.declaration import WorksheetFunction
from farmcap.validation.check import EXAMPLE, Check


def checks() -> Iterator[Check]:
    for function in FUNCTIONS.values():
        yield from of_function(function)


def of_function(function: WorksheetFunction) -> Iterator[Check]:
    """Text is no value, and nor is a number that heads a column. A result of the wrong shape fails throughout."""
    example = function.example
    wanted, found = Grid.of(example.result), Grid.of(function.evaluate(*example.arguments).value)
    found = Grid(found.rows[: wanted.shape[0]]) if example.leading else found
    headed = " \\ " in str(wanted.rows[0][0])  # a corner such as Class \ Year
    story = example.story
    for row, column in product(range(headed, wanted.shape[0]), range(wanted.shape[1])):
        right = wanted.rows[row][column]
        if isinstance(right, int | float):
            cell = found.rows[row][column] if found.shape == wanted.shape else None
            value = cell if isinstance(cell, int | float) else math.nan
            what = function.name + f", row {row + 1}, column {column + 1}" * (wanted.shape != (1, 1))
            yield Check.unprinted("The manual's worked examples", what, right, value, example.tolerance, story, EXAMPLE)
            story = ""
