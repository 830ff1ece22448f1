"""An input that is a whole sheet, so that a table can be pasted anywhere on it and in any shape."""

from __future__ import annotations

from collections.abc import Sequence

from farmcap.cells.grid import Grid
from farmcap.sheets.book import Book, Column, Sheet
from farmcap.sheets.checksum import checksum, checksum_formula
from farmcap.sheets.inputs import WHOLE, Input

SIZES = ("rows", "columns", "cells")


def paste_sheet(book: Book, each: Input, name: str, widths: Sequence[float] = (), words: int = 0) -> None:
    """Its first rows are a title and a header, and its first `words` columns are text.

    The VBA mends `in_<key>` if all the cells are deleted. It finds the sheet by its name, which must be the key.
    """
    assert name.lower() == each.key
    key, grid = each.key, book.values[each.key]
    sheet = book.sheet(name, (*widths[1:], *[14] * 20))
    sheet.page.set_column(0, 0, widths[0] if widths else 14)
    sheet.page.hide_gridlines(1)
    for row, cells in enumerate(grid.rows):
        style = ("note", "heading")[row] if row < 2 else "pasted"
        for column, cell in enumerate(cells):  # no number formats: they would outlast the sample
            sheet.put(row, column, cell, style, align="left" if column < words or not row else "right")
    sheet.long_list(2, columns=max(grid.shape[1], 7))
    book.file.define_name(each.name, f"={name}!$1:$1048576")
    # The checksum covers the filled part, with a margin; the count of cells notices anything beyond it.
    corner = f"INDEX({each.name},MIN({key}_rows+100,ROWS({each.name})),{key}_columns+6)"
    book.file.define_name(f"{key}_filled", f"=INDEX({each.name},1,1):{corner}")
    book.checksums[key] = f"{checksum_formula(f'{key}_filled')}+{key}_cells", checksum(grid, 0, 0) + _filled(grid)


def size_cells(sheet: Sheet, row: int, columns: Sequence[int], each: Input) -> None:
    """SIZES, in cells of their own: inside the checksum's array formula, LibreOffice would count cell by cell."""
    grid = sheet.book.values[each.key]
    down = ",".join(f"COUNTA(INDEX({each.name},0,{column}))" for column in range(1, 9))
    across = ",".join(f"COUNTA(INDEX({each.name},{line},0))" for line in (1, 2, 5, 10, 40))
    formulas = f"=MAX({down})", f"=MAX({across})", f"=COUNTA({each.name})"
    for column, what, formula, value in zip(columns, SIZES, formulas, (*grid.shape, _filled(grid)), strict=True):
        sheet.formula(row, column, formula, value, num_format=WHOLE)
        sheet.define(f"{each.key}_{what}", row, column)


def sizes_table(sheet: Sheet, row: int, column: int, inputs: Sequence[Input]) -> int:
    """A line for each pasted sheet: what it is for, and how much is on it."""
    headings = [Column("Pasted sheet", style="text"), *(Column(what.title()) for what in SIZES)]
    row = sheet.headings(sheet.section(row, column, "Your data", 5), column, [*headings, Column("", style="text")])
    for each in inputs:
        sheet.put(row, column, each.label)
        size_cells(sheet, row, range(column + 1, column + 4), each)
        row = sheet.paragraph(row, column + 4, each.help, 1, "unit")
    return row


def _filled(grid: Grid) -> int:
    return sum(cell is not None for cell in grid.flat())
