"""Every worksheet function, with its help and its worked example as a live formula."""

from __future__ import annotations

import math
from typing import Any

from farmcap.cells.grid import Grid, column_letters
from farmcap.digits import settled_rows
from farmcap.functions import FUNCTIONS, WorksheetFunction
from farmcap.functions.examples import formula
from farmcap.sheets.book import Book, Sheet
from farmcap.sheets.notices import about

_SPAN = 8


def draw(book: Book) -> None:
    about(
        book,
        [
            "One sheet for each worksheet function: what it does, its arguments, and a worked example. Change an "
            "input and the result follows. The examples are illustrations, and their data is synthetic.",
            "The functions work in this workbook, in every template, and in any workbook once the add-in is "
            "installed. If a cell shows an error, =WHYERROR(that cell) says why.",
        ],
    )
    index = book.sheet("Index", (22, 130))
    index.title("The functions")
    for row, function in enumerate(FUNCTIONS.values(), 2):
        index.page.write_url(row, 1, f"internal:'{function.name}'!A1", string=function.name)
        index.put(row, 2, function.summary)
    for function in FUNCTIONS.values():
        _function(book.sheet(function.name, (14, *[17] * (_SPAN - 1))), function)


def _function(sheet: Sheet, function: WorksheetFunction) -> None:
    sheet.title(function.name, "=" + function.signature)
    row = sheet.paragraph(3, 1, function.summary, _SPAN)
    row = sheet.paragraph(row, 1, function.example.story, _SPAN, "note")

    row = sheet.section(row + 1, 1, "Arguments", _SPAN)
    references = []
    for i, argument in enumerate(function.arguments):
        given = function.example.arguments[i] if i < len(function.example.arguments) else argument.default
        grid = Grid.of("inf" if given == math.inf else given)
        rows, columns = grid.shape
        sheet.put(row, 1, argument.name, "strong")
        for j, value in enumerate(grid.flat()):
            sheet.put(row + j // columns, 2 + j % columns, value, "input", num_format=_format(value))
        sheet.put(row, 2 + columns, argument.help, "unit")
        corner = f":{column_letters(1 + columns)}{row + rows}" if grid.shape != (1, 1) else ""
        references.append(f"C{row + 1}{corner}")
        row += rows

    row = sheet.section(row + 1, 1, "With the example's own inputs, it should give", _SPAN)
    wanted = Grid.of(function.example.result)
    for j, value in enumerate(wanted.flat()):
        sheet.put(row + j // wanted.shape[1], 2 + j % wanted.shape[1], value, "result", num_format=_format(value))

    row = sheet.section(row + wanted.shape[0] + 1, 1, "Result", _SPAN)  # last, so that it has room to spill
    typed = formula(function, references)
    sheet.put(row, 1, typed, "note")
    result = Grid(settled_rows(Grid.of(function.evaluate(*function.example.arguments).value).rows))
    (rows, columns), first, row = result.shape, result.rows[0][0], row + 1
    # As a dynamic array even when it is one cell, or Excel would put an @ before it and stop it spilling.
    look, cells = sheet.book.format("formula", num_format=_format(first)), (row, 2, row + rows - 1, 1 + columns)
    sheet.page.write_dynamic_array_formula(*cells, typed.replace(" ", ""), look, first)
    for j, value in list(enumerate(result.flat()))[1:]:
        sheet.put(row + j // columns, 2 + j % columns, value, "formula", num_format=_format(value))
    sheet.define(f"example_{function.name.lower()}", row, 2, rows, columns)


def _format(value: Any) -> str:
    if isinstance(value, int | float) and abs(value) >= 3000:
        return "#,##0"
    short = not isinstance(value, float) or round(value, 8 if abs(value) < 1 else 5) == value
    return "General" if short else "0.00000"
