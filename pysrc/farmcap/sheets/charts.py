"""Series for `Sheet.chart`, from the columns of a block."""

from __future__ import annotations

from typing import Any

from farmcap.sheets.book import Block

SCATTER = {"type": "scatter", "subtype": "straight_with_markers"}
Series = dict[str, Any]


def dots(colour: str, size: int = 7) -> dict[str, object]:
    return {"type": "circle", "size": size, "fill": {"color": colour}, "border": {"color": colour}}


def _series(name: Any, block: Block, x: int, y: int) -> Series:
    return {"name": name, "categories": block.series(x), "values": block.series(y)}


def curve(name: Any, block: Block, x: int, y: int, colour: str, marked: bool = False, dashed: bool = False) -> Series:
    line = {"color": colour, "width": 1.25 if dashed else 2, "dash_type": "dash" if dashed else "solid"}
    return _series(name, block, x, y) | {"line": line, "marker": dots(colour, 5) if marked else {"type": "none"}}


def points(name: Any, block: Block, x: int, y: int, colour: str, size: int = 5) -> Series:
    return _series(name, block, x, y) | {"line": {"none": True}, "marker": dots(colour, size)}


def bars(name: Any, block: Block, x: int, y: int, colour: str, **options: Any) -> Series:
    return _series(name, block, x, y) | {"fill": {"color": colour}, "gap": 50, **options}


def axis(title: str, number_format: str, **options: Any) -> dict[str, Any]:
    """The other axis stays at the edge, and does not cross at 0."""
    return {"title": title, "number_format": number_format, "crossing": "min", **options}
