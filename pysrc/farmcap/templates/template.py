"""What a template is, and what running one gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from farmcap.errors import InputError, located
from farmcap.simulation.blocks import Progress
from farmcap.tables import kinds
from farmcap.tables.cells import Grid, Rows
from farmcap.templates.inputs import Dialog, Input, Values, read_inputs

if TYPE_CHECKING:
    from farmcap.templates.book import Book

FORMAT = 1  # stamped in each workbook. Raise it when a template gains an input; see docs/architecture.md
FORMAT_NAME = "farmcap_format"
TEMPLATE_NAME = "farmcap_template"
NOW_NAME = "farmcap_inputs_now"  # a run copies these cells to the block below, to tell when results are stale
USED_BLOCK = "inputs_used"


@dataclass(frozen=True)
class Outcome:
    """What a run gives: rows for each `out_<name>` range, the `--json` object and the terminal's text."""

    blocks: dict[str, Rows]
    summary: dict[str, Any]
    text: str
    warnings: tuple[str, ...] = ()


Task = Callable[[Progress | None], Outcome]


@dataclass(frozen=True)
class Action:
    """A button. `prepare` checks what it can at once, and returns the slow part to run."""

    label: str
    prepare: Callable[[Values], Task]
    shows: str  # the block to bring into view afterwards


@dataclass(frozen=True)
class Template:
    name: str
    title: str
    draw: Callable[[Book], None]
    inputs: tuple[Input, ...] = ()
    dialogs: tuple[Dialog, ...] = ()
    actions: Mapping[str, Action] = field(default_factory=dict)
    unused_keys: tuple[str, ...] = ()  # simulation keys that --set accepts here, with a warning

    def action(self, key: str = "run") -> Action:
        if key not in self.actions:
            raise InputError(f"{self.title} has nothing to run: its formulas recalculate by themselves.")
        return self.actions[key]

    def read(self, cells: Mapping[str, Grid]) -> Values:
        """The inputs in a workbook's named cells. Without a workbook, those not given take their defaults."""
        version = kinds.read_number(FORMAT_NAME, cells[FORMAT_NAME]) if FORMAT_NAME in cells else 0
        return read_inputs(self.inputs, cells, int(version))


@contextmanager
def naming_cells(cells: Mapping[str, Grid]) -> Iterator[None]:
    """Add the cell's address to an error that a model raises about an input."""
    try:
        yield
    except InputError as error:
        grid = cells.get(f"in_{error.key}")
        message = located(str(error), error.key, grid.place() if grid else None)
        raise InputError(message, key=error.key, code=error.code) from None
