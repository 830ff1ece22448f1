"""Declaring a worksheet function.

One decorated Python function is the whole declaration. Its name, signature and docstring become the
xlwings UDF, the VBA wrapper, the function wizard's help, the reference page and the gallery:

    @worksheet_function(Example("Half of ten.", (10,), 5))
    def half(amount: Annotated[ArrayLike, Each("What to halve.")]) -> Floats:
        '''Half of an amount. This first paragraph is the wizard's help.

        The rest goes on the reference page.
        '''
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from farmcap.cells.grid import Grid
from farmcap.cells.kinds import all_blank
from farmcap.errors import InputError, located
from farmcap.functions.arguments import Argument, Cell, Each
from farmcap.functions.spill import OVERFLOW, Answer, spill


@dataclass(frozen=True)
class Example:
    """A worked example. `result` comes from the source that `story` names; the self-test checks it."""

    story: str
    arguments: tuple[Any, ...]
    result: Any
    tolerance: float = 1e-9
    leading: bool = False  # `result` is only the first rows


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    arguments: tuple[Argument, ...]
    summary: str
    details: str
    example: Example
    compute: Callable[..., Any]

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(argument.label for argument in self.arguments)})"

    def evaluate(self, *cells: Any) -> Answer:
        if len(cells) > len(self.arguments):
            raise InputError(f"{len(cells)} arguments are too many for {self.signature}.")
        grids = {a.name: Grid.of(value) for a, value in zip_longest(self.arguments, cells)}
        single: dict[str, Any] = {}
        spilled: dict[Argument, Grid] = {}
        try:
            for argument in self.arguments:
                name, kind, grid = argument.name, argument.kind, grids[argument.name]
                if isinstance(kind, Each) and grid.shape != (1, 1):
                    spilled[argument] = grid
                elif all_blank(grid) and not isinstance(kind, Cell):
                    if argument.required:
                        raise InputError(f"{name} is blank, but {self.signature} needs it.", key=name)
                elif isinstance(kind, Each):
                    spilled[argument] = grid
                else:
                    single[name] = kind.read(name, grid)
            if spilled:
                return spill(lambda **each: self.compute(**each, **single), spilled)
            with np.errstate(all="ignore"):
                result = self.compute(**single)
        except InputError as error:
            grid = grids.get(error.key or "", Grid([[None]]))
            message = located(str(error), error.key, grid.place() if grid.shape == (1, 1) else None)
            raise InputError(message, key=error.key, code=error.code) from None
        answer = result if isinstance(result, Answer) else Answer(result)
        if any(isinstance(cell, float) and not math.isfinite(cell) for cell in Grid.of(answer.value).flat()):
            raise InputError(OVERFLOW, code="#NUM!")
        return answer


DECLARED: list[WorksheetFunction] = []


def worksheet_function(example: Example) -> Callable[[Callable[..., Any]], WorksheetFunction]:
    def declare(compute: Callable[..., Any]) -> WorksheetFunction:
        hints = inspect.get_annotations(compute, eval_str=True)  # get_type_hints differs on Python 3.10
        arguments = tuple(
            Argument(
                name, hints[name].__metadata__[0], p.default is p.empty, None if p.default is p.empty else p.default
            )
            for name, p in inspect.signature(compute).parameters.items()
        )
        summary, _, details = inspect.cleandoc(compute.__doc__ or "").partition("\n\n")
        name = compute.__name__.upper()
        DECLARED.append(WorksheetFunction(name, arguments, " ".join(summary.split()), details, example, compute))
        return DECLARED[-1]

    return declare
