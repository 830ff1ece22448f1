"""What a template is, and what running one gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from farmcap.errors import InputError, located, unknown
from farmcap.simulation.blocks import Progress
from farmcap.tables import kinds
from farmcap.tables.cells import Grid, Rows
from farmcap.templates.inputs import Dialog, Input, Values, read_inputs

if TYPE_CHECKING:
    from farmcap.templates.book import Book

FORMAT = 3  # stamped in each workbook. Raise it when a template gains an input; see docs/architecture.md
FORMAT_NAME = "farmcap_format"
TEMPLATE_NAME = "farmcap_template"
NOW_NAME = "farmcap_inputs_now"  # a run copies these cells to the block below, to tell when results are stale
RUN = "run"  # the action of a template's main button, of the ribbon's, and of the command line


def suffix(action: str) -> str:
    """Each action has its own record of the inputs, and its own stale flag."""
    return "" if action == RUN else f"_{action}"


def used_block(action: str) -> str:
    return "inputs_used" + suffix(action)


@dataclass(frozen=True)
class Export:
    """A new workbook: a template with these values in place of its defaults. `origin` says where they came from."""

    template: str
    values: Values
    stem: str
    origin: str


@dataclass(frozen=True)
class Outcome:
    """What a run gives: rows for each `out_<name>` range, the `--json` object and the terminal's text."""

    blocks: dict[str, Rows]
    summary: dict[str, Any]
    text: str
    warnings: tuple[str, ...] = ()
    export: Export | None = None


Task = Callable[[Progress | None], Outcome]


@dataclass(frozen=True)
class Action:
    """A button. `prepare` checks what it can at once, and returns the slow part to run."""

    label: str
    prepare: Callable[[Values], Task]
    shows: str = ""  # the block to bring into view afterwards. An action without one makes an export
    own: tuple[Input, ...] = ()  # inputs that only the actions which list them read


@dataclass(frozen=True)
class Preset:
    """A button that sets a switch, and then runs the main action."""

    label: str
    switch: Input
    choice: str


@dataclass(frozen=True)
class Template:
    name: str
    title: str
    draw: Callable[[Book], None]
    inputs: tuple[Input, ...] = ()
    dialogs: tuple[Dialog, ...] = ()
    actions: Mapping[str, Action] = field(default_factory=dict)
    unused_keys: tuple[str, ...] = ()  # simulation keys that --set accepts here, with a warning
    presets: tuple[Preset, ...] = ()
    live: tuple[Input, ...] = ()  # inputs that only cell formulas read, so that no result goes stale by them

    def action(self, key: str = RUN) -> Action:
        if not self.actions:
            raise InputError(f"{self.title} has nothing to run: its formulas recalculate by themselves.")
        if key not in self.actions:
            raise unknown(f"button in {self.name}", key, self.actions)
        return self.actions[key]

    @property
    def reporting(self) -> list[str]:
        """The actions that write results."""
        return [key for key, action in self.actions.items() if action.shows]

    def readers(self, each: Input) -> list[str]:
        """The actions that read an input."""
        if each in self.live:
            return []
        return [key for key, action in self.actions.items() if each in action.own] or list(self.actions)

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
