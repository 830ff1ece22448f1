"""The kinds of argument a worksheet function can declare. Each carries the argument's help."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from farmcap.cells import kinds
from farmcap.cells.grid import Grid


@dataclass(frozen=True)
class Kind:
    help: str

    def read(self, key: str, grid: Grid) -> Any:
        """The value that the function's body gets."""
        return grid


class Range(Kind):
    """Raw cells, as a `Grid`."""


class Cell(Kind):
    """Raw cells, where a blank is an answer and not an omission."""


class Each(Kind):
    """A number or a range of them. The body gets arrays of the good elements, and the result spills."""


class Number(Kind):
    """One number."""

    def read(self, key: str, grid: Grid) -> Any:
        return kinds.read_number(key, grid)


class Text(Kind):
    """Any one word or phrase."""

    def read(self, key: str, grid: Grid) -> Any:
        return kinds.read_text(key, grid)


class Date(Kind):
    """One date, or a year."""

    def read(self, key: str, grid: Grid) -> Any:
        return kinds.read_moment(key, grid)


@dataclass(frozen=True)
class Choice(Kind):
    """One word from a list."""

    choices: Sequence[str]

    def read(self, key: str, grid: Grid) -> Any:
        return kinds.read_choice(key, grid, self.choices)


@dataclass(frozen=True)
class Argument:
    name: str
    kind: Kind
    required: bool
    default: Any

    @property
    def label(self) -> str:
        """As it stands in a signature: `payoff`, `[correlation]` or `[loans=1]`."""
        if self.required:
            return self.name
        shown = f'"{self.default}"' if isinstance(self.default, str) or self.default == math.inf else self.default
        return f"[{self.name}]" if self.default is None else f"[{self.name}={shown}]"

    @property
    def help(self) -> str:
        if self.required:
            return self.kind.help
        return "Optional. " + self.kind.help + ("" if self.default is None else f" Default: {self.default}.")
