"""A number that changes when a table does, as a cell formula and in Python, for the stale flag.

It weighs each number to six decimals, and each text's length and first, middle and last letters, by its place.
"""

from __future__ import annotations

from farmcap.cells.grid import Grid

_OFF_HALF = 0.0123456789  # so that no figure falls on a half, which a spreadsheet and Python round differently


def checksum_formula(cells: str) -> str:
    """An array formula."""
    letters = [f"LEFT({cells})", f"MID({cells},1+INT(LEN({cells})/2),1)", f"RIGHT({cells})"]
    text = "+".join(
        [f"LEN({cells})", *(f"{w}*_xlfn.UNICODE({letter})" for w, letter in zip((3, 7, 19), letters, strict=True))]
    )
    number = f"1+MOD(ROUND({cells}*1000000+{_OFF_HALF},0),99991)"
    place = f"1+MOD(ROW({cells})+37*COLUMN({cells}),101)"
    return f'SUM(IFERROR(IF(ISNUMBER({cells}),{number},IF({cells}="",0,{text})),1)*({place}))'


def checksum(grid: Grid, row: int, column: int) -> int:
    """What the formula gives for a table whose first cell is here."""

    def worth(cell: str | float | None) -> int:
        if isinstance(cell, str):
            return len(cell) + 3 * ord(cell[0]) + 7 * ord(cell[len(cell) // 2]) + 19 * ord(cell[-1]) if cell else 0
        return 0 if cell is None else 1 + round(cell * 1_000_000 + _OFF_HALF) % 99991

    return sum(
        worth(cell) * (1 + (r + 37 * c) % 101)
        for r, cells in enumerate(grid.rows, row + 1)
        for c, cell in enumerate(cells, column + 1)
    )
