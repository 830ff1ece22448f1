"""The worked examples: as formulas to show, and as a check that an installation computes rightly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from farmcap.cells.grid import Grid
from farmcap.functions.declaration import WorksheetFunction


def formula(function: WorksheetFunction, arguments: Sequence[str]) -> str:
    return f"={function.name}({', '.join(arguments)})"


def literal(value: Any) -> str:
    return "" if value is None else f'"{value}"' if isinstance(value, str) else str(value)


def agrees(function: WorksheetFunction, computed: Any) -> bool:
    """Whether `computed` is the example's result."""
    example = function.example
    found, wanted = Grid.of(computed), Grid.of(example.result)
    found = Grid(found.rows[: wanted.shape[0]]) if example.leading else found
    return found.shape == wanted.shape and all(
        a == b if isinstance(a, str | None) or isinstance(b, str | None) else abs(a - b) <= example.tolerance
        for a, b in zip(found.flat(), wanted.flat(), strict=True)
    )
