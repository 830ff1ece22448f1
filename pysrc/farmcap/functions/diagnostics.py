"""Errors"""

from typing import Annotated

from farmcap.cells.grid import Grid, Rows, is_error
from farmcap.errors import CellError
from farmcap.functions.arguments import Cell
from farmcap.functions.declaration import Example, worksheet_function

NO_ERROR = "No error."

_MEANINGS = {
    "#DIV/0!": "the formula divides by zero or by a blank",
    "#NAME?": "a function or a name is not known. Check the spelling, and that macros are enabled",
    "#REF!": "the formula refers to a cell that was deleted",
    "#SPILL!": "the result needs more room. Clear the cells below it and to its right",
}
_OTHERWISE = (
    "no reason is on record. If the cell calls a farmcap function, press F2 and Enter in it; otherwise "
    "try WHYERROR on the cells it refers to"
)


@worksheet_function(Example("A cell that holds a number.", (0.05,), NO_ERROR))
def whyerror(cell: Annotated[Grid, Cell("The cell that shows an error.")]) -> str | Rows:
    """The reason for a cell's error, in plain words.

    It names the argument, the cell it came from, the bad value and what is allowed. Point it at one cell of a
    spilled result for that cell's reason, or at a range for them all. On a result without an error it gives
    any notes on how the input was read.
    """
    reasons = [[_reason(value) for value in row] for row in cell.rows]
    return reasons[0][0] if cell.shape == (1, 1) else reasons


def _reason(value: object) -> str:
    if isinstance(value, CellError) and value.reason:
        return value.reason
    if is_error(value):
        return f"{value}: {_MEANINGS.get(str(value), _OTHERWISE)}."
    return NO_ERROR
