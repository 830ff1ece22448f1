"""Tables for the terminal."""

from __future__ import annotations

from collections.abc import Sequence


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header. The first column is set left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *(cell.rjust(w) for cell, w in zip(row[1:], widths[1:], strict=True))])
        for row in [rows[0], ["-" * width for width in widths], *rows[1:]]
    ]
    return "\n".join(line.rstrip() for line in lines)


def figure(value: float | str | None, spec: str) -> str:
    return "n/a" if value is None else value if isinstance(value, str) else format(value, spec)
