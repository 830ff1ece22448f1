"""Cell formulas that carry their values.

Writing one expression gives both the formula for a live workbook and the value that is saved with it, that a
report shows and that `farmcap run` prints. So the three cannot disagree. A table gets a formula in each cell, and not
one that spills: LibreOffice would drop a spill's saved values.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from farmcap import functions
from farmcap.cells.grid import Grid, Rows, column_letters, is_blank
from farmcap.cells.numbers import read_numbers
from farmcap.digits import settled, settled_rows
from farmcap.errors import CellError, InputError
from farmcap.functions.examples import literal
from farmcap.sheets.book import Block, Book, Sheet
from farmcap.sheets.inputs import Input
from farmcap.sheets.terminal import as_text

_ATOM = 4
_OPERATORS = {
    **{"<": (operator.lt, 0), "<=": (operator.le, 0), "+": (operator.add, 1), "-": (operator.sub, 1)},
    **{"*": (operator.mul, 2), "/": (operator.truediv, 2), "^": (operator.pow, 3)},
}
_EXTREMES: dict[Any, str] = {np.minimum: "MIN", np.maximum: "MAX"}


def _operation(sign: str, swapped: bool = False) -> Callable[[Live, Live | float], Live]:
    def apply(self: Live, other: Live | float) -> Live:
        (first, second), (work, rank) = (_live(other), self) if swapped else (self, _live(other)), _OPERATORS[sign]
        if "<" in sign:
            first, second = first.as_number(), second.as_number()
        with np.errstate(all="ignore"):
            values = work(first.numbers, second.numbers)
        return Live(first.operand(rank) + sign + second.operand(rank + 1), _rows(values), rank)

    return apply


@dataclass(frozen=True)
class Live:
    """Formulas, and the rows that they give. numpy's `minimum`, `maximum` and `where` work on single ones.

    `formula` is one text, or an array with a text for each cell. `whole` refers to all of a range's cells.
    """

    formula: Any
    rows: Rows
    rank: int = _ATOM  # how tightly its outermost operator binds
    whole: str = ""
    typed: bool = False  # an input, whose cell may hold its number as text

    __lt__, __le__, __add__, __sub__, __mul__, __truediv__, __pow__ = map(_operation, _OPERATORS)
    __radd__, __rsub__ = (_operation(sign, swapped=True) for sign in "+-")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *arguments: Live | float) -> Live:
        first, second = (_live(each).as_number() for each in arguments)
        values = ufunc(first.numbers, second.numbers)
        return Live(f"{_EXTREMES[ufunc]}({first.formula},{second.formula})", _rows(values))

    def __array_function__(self, function: Any, types: Any, arguments: Sequence[Any], options: Any) -> Live:
        if function is not np.where:
            return NotImplemented
        test, yes, no = (_live(each).as_number() for each in arguments)
        return Live(f"IF({test.formula},{yes.formula},{no.formula})", (yes if test.rows[0][0] else no).rows)

    @staticmethod
    def any(tests: Sequence[Live]) -> Live:
        return Live(f"OR({','.join(each.formula for each in tests)})", [[any(each.rows[0][0] for each in tests)]])

    def operand(self, rank: int) -> Any:
        return self.formula if self.rank >= rank else "(" + self.formula + ")"

    def items(self) -> list[Live]:
        pairs = zip(self.formula.flat, Grid(self.rows).flat(), strict=True)
        return [Live(text, [[cell]], typed=self.typed) for text, cell in pairs]

    def as_number(self) -> Live:
        """Arithmetic reads text as a number, but MIN skips it, and a comparison puts it above every number."""
        return Live("VALUE(" + self.formula + ")", self.rows) if self.typed else self

    def rounded(self) -> Live:
        return Live(f"ROUND({self.formula},2)", _rows(settled(self.numbers).round(2) + 0.0))

    @property
    def numbers(self) -> np.ndarray:
        return read_numbers(Grid(self.rows)).values

    def total(self) -> Live:
        return Live(f"SUM({self.whole})", [[float(np.nansum(self.numbers))]])

    def over(self, other: Live) -> Live:
        """How far above the other this is, as a share of it; blank where that is blank or 0."""
        excess = self / other - 1
        rows = [[None if isinstance(cell, CellError) else cell for cell in row] for row in excess.rows]
        return Live("IFERROR(" + excess.formula + ',"")', rows)

    def where(self, *filled: Live) -> Live:
        """Blank wherever any of these is."""
        blank = sum(np.array([[is_blank(cell) for cell in row] for row in each.rows]) for each in filled) > 0
        test = _joined([each.formula + '=""' for each in filled])
        test = test if len(filled) == 1 else "OR(" + test + ")"
        rows = np.where(blank, np.array(None), np.array(self.rows, object)).tolist()
        return Live("IF(" + test + ',"",' + self.formula + ")", rows)


def _joined(parts: Sequence[Any]) -> Any:
    return functools.reduce(lambda first, second: first + "," + second, parts)


def _live(value: Live | float | str | None) -> Live:
    return value if isinstance(value, Live) else Live(literal(value), [[value]])


def _rows(values: np.ndarray) -> Rows:
    return np.where(np.isfinite(values), values, np.array(CellError("#NUM!"), dtype=object)).tolist()


def given(book: Book, each: Input, across: bool = False) -> Live:
    """An input's cell, or its list of cells."""
    value = book.values[each.key]
    if not each.slots:
        return Live(each.name, [[value]], typed=isinstance(value, int | float))
    if len(value) > each.slots:
        raise InputError(f"{each.key} has {len(value)} values; there is room for {each.slots}.", key=each.key)
    rows = np.array([*value, *[None] * (each.slots - len(value))], dtype=object)
    texts = np.array([f"INDEX({each.name},{i + 1})" for i in range(each.slots)], dtype=object)
    shape = (1, -1) if across else (-1, 1)
    return Live(texts.reshape(shape), rows.reshape(shape).tolist(), whole=each.name, typed=True)


def cells(row: int, column: int, rows: Sequence[Sequence[Any]]) -> Live:
    """A reference to cells of the same sheet, which hold these values."""
    texts = [[f"${column_letters(column + j)}${row + i + 1}" for j in range(len(own))] for i, own in enumerate(rows)]
    first, last, values = texts[0][0], texts[-1][-1], [list(each) for each in rows]
    return (
        Live(first, values) if first == last else Live(np.array(texts, dtype=object), values, whole=f"{first}:{last}")
    )


def call(name: str, *arguments: Live | float | str) -> Live:
    """A worksheet function: once, on whole ranges, if that gives one value, and otherwise cell by cell."""
    parts = [_live(each) for each in arguments]
    value = functions.find(name).evaluate(*(each.rows for each in parts)).value
    if not isinstance(value, list):
        return Live(f"{name}({','.join(each.whole or each.formula for each in parts)})", [[value]])
    each_cell = Live(f"{name}(" + _joined([each.formula for each in parts]) + ")", value)
    # A row of figures with only some of them blank is an error, and not a blank.
    ranges = {np.shape(each.formula): each for each in reversed(parts) if np.ndim(each.formula)}
    return each_cell.where(*ranges.values())


def place(
    sheet: Sheet, row: int, column: int, live: Live, shown: str, key: str = "", style: str = "", **look: Any
) -> Live:
    """Put it in its cells, and return a reference to them. With a `key` it is in the JSON, and named `live_<key>`."""
    book, (height, width), live = sheet.book, Grid(live.rows).shape, live.as_number()
    saved = settled_rows(live.rows)
    for (i, j), formula in np.ndenumerate(np.broadcast_to(np.array(live.formula, dtype=object), (height, width))):
        value = saved[i][j]
        if book.live:
            sheet.formula(
                row + i, column + j, "=" + formula, _saved(value), style or "formula", num_format=shown, **look
            )
        else:
            sheet.put(row + i, column + j, value, style or "result", num_format=shown, **look)
    if key:
        sheet.define(f"live_{key}", row, column, height, width)
        plain = [[None if isinstance(cell, CellError) else cell for cell in each] for each in live.rows]
        book.figures[key] = plain[0][0] if (height, width) == (1, 1) else plain
    return cells(row, column, live.rows)


def _saved(value: Any) -> Any:
    return "" if value is None else value


def labelled(
    sheet: Sheet, row: int, label: str, live: Live, shown: str, key: str, note: str = "", column: int = 1
) -> Live:
    """One figure, laid out like an input. `farmcap run` prints it."""
    sheet.put(row, column, label)
    sheet.put(row, column + 2, note, "unit")
    sheet.book.printed.append([label, as_text(live.rows[0][0], shown)])
    return place(sheet, row, column + 1, live, shown, key)


def area(sheet: Sheet, row: int, column: int, live: Live) -> Block:
    """For a chart: the rows of a placed formula, with this as its first column."""
    return Block(sheet.name, row, column, len(live.rows))
