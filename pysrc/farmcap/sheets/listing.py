"""A table of results, declared once: from it come its range on a sheet, its JSON and its text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from farmcap import __version__
from farmcap.cells.grid import Grid, Rows
from farmcap.sheets.actions import Outcome
from farmcap.sheets.book import Block, Column, Sheet
from farmcap.sheets.inputs import Values
from farmcap.sheets.notices import wrapped
from farmcap.sheets.terminal import as_text, text_table

LINE = Column("", style="text")


def figure(key: str, heading: str, number_format: str = "General", bold: bool = False, brief: str = "") -> Column:
    """`key` is the JSON field. A column without one is left out of the JSON."""
    return Column(heading, number_format, "key result" if bold else "result", key, brief)


def words(key: str, heading: str, indented: bool = False, style: str = "text") -> Column:
    return Column(heading, style="indented" if indented else style, key=key)


@dataclass(frozen=True)
class Listing:
    """In its rows, `None` or NaN is a figure that cannot be estimated, and "" is one that does not apply."""

    name: str
    title: str
    columns: Sequence[Column]
    room: int = 0
    charted: bool = False  # a chart would draw "n/a" as 0, so such a figure is left blank

    def draw(self, sheet: Sheet, row: int, column: int = 1, note: str = "") -> Block:
        row = sheet.section(row, column, self.title, len(self.columns))
        if note:
            row = sheet.paragraph(row, column, note, len(self.columns), "note")
        return self.table(sheet, row, column)

    def table(self, sheet: Sheet, row: int, column: int = 1) -> Block:
        """Without its title."""
        return sheet.table(self.name, row, column, self.columns, self.room)

    def body(self, sheet: Sheet, row: int, column: int = 1) -> Block:
        """Without its headings either."""
        return sheet.block(self.name, row, column, self.columns, self.room)

    def records(self, rows: Rows) -> list[dict[str, Any]]:
        """For the JSON."""
        return [
            {c.key: None if cell == "" else cell for c, cell in zip(self.columns, row, strict=True) if c.key}
            for row in rows
        ]

    def text(self, rows: Rows) -> str:
        """For the terminal."""
        cells = [[as_text(cell, c.number_format) for c, cell in zip(self.columns, row, strict=True)] for row in rows]
        left = [i for i, c in enumerate(self.columns) if "result" not in c.style]
        return text_table([[c.brief or c.heading for c in self.columns], *cells], left)


@dataclass
class Findings:
    """A run's results, as they are gathered."""

    blocks: dict[str, Rows] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)

    def show(self, listing: Listing, rows: Iterable[Iterable[Any]]) -> Rows:
        """On its sheet alone."""
        width = len(listing.columns)
        plain = [[*map(_plain, row), *[""] * width][:width] for row in rows]
        missing = None if listing.charted else "n/a"
        self.blocks[listing.name] = [[missing if c is None else None if c == "" else c for c in row] for row in plain]
        return plain

    def add(self, listing: Listing, rows: Iterable[Iterable[Any]], printed: bool = True) -> None:
        """On its sheet, in the JSON under its name, and in the terminal."""
        plain = self.show(listing, rows)
        self.summary[listing.name] = listing.records(plain)
        if printed and plain:
            self.texts.append(f"{listing.title}\n{listing.text(plain)}")

    def line(self, name: str, text: str) -> None:
        """For a block that `Sheet.line` draws."""
        self.blocks[name] = [[text]]

    def say(self, name: str, points: Sequence[str], width: int = 125, printed: bool = True) -> None:
        """Sentences, for a block that `lines` draws."""
        self.blocks[name] = [[line] for line in wrapped(points, width)]
        if printed and points:
            self.texts.append("\n".join(wrapped(points, 110)))

    def outcome(self, warnings: Sequence[str], values: Values | None = None) -> Outcome:
        summary = self.summary | {"warnings": list(warnings)}
        if values is not None:
            summary |= {"inputs": {k: v for k, v in values.items() if not isinstance(v, Grid)}, "version": __version__}
        return Outcome(self.blocks, summary, "\n\n".join(self.texts), tuple(warnings))


def lines(sheet: Sheet, name: str, row: int, title: str, span: int, room: int = 30) -> Block:
    return sheet.block(name, sheet.section(row, 1, title, span), 1, [LINE], room)


def _plain(cell: Any) -> Any:
    value = cell.item() if isinstance(cell, np.generic | np.ndarray) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value
