"""Tables for the terminal."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from farmcap.digits import settled


def text_table(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    """The first row is the header. The columns in `left` are set left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in [rows[0], ["-" * width for width in widths], *rows[1:]]
    ]
    return "\n".join(line.rstrip() for line in lines)


def figure(value: float | str | None, spec: str) -> str:
    return "n/a" if value is None else value if isinstance(value, str) else format(settled(value), spec)


def as_text(cell: Any, number_format: str) -> str:
    """Roughly as the cell shows it."""
    if cell is None or isinstance(cell, str):
        return "n/a" if cell is None else cell
    cell = settled(cell)
    if number_format == "General":
        return f"{cell:.6g}"
    large = re.match(r"\[>=(\d+)]", number_format)
    first = number_format.split(";")[-1 if large and abs(cell) < int(large[1]) else 0]
    decimals = len("".join(re.findall(r"\.([0#]+)", first)))
    if "0#" in first:  # optional decimals
        decimals = max(len(f"{cell * 100 ** ('%' in first):.{decimals}f}".rstrip("0").partition(".")[2]), 1)
    sign, commas, kind = "+" * first.startswith("+"), "," * ("," in first), "%" if "%" in first else "f"
    return f"{cell:{sign}{commas}.{decimals}{kind}}"
