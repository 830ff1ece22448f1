"""A template: an outline, and the function that draws it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from farmcap.cells.grid import Grid
from farmcap.errors import InputError, located
from farmcap.sheets.book import Book
from farmcap.sheets.outline import Outline


@dataclass(frozen=True)
class Template(Outline):
    draw: Callable[[Book], None] = field(kw_only=True)


@contextmanager
def naming_cells(cells: Mapping[str, Grid]) -> Iterator[None]:
    """Add the cell's address to an error that a model raises about an input."""
    try:
        yield
    except InputError as error:
        grid = cells.get(f"in_{error.key}")
        error.args = (located(str(error), error.key, grid.place() if grid else None),)
        raise
