"""Cell values as they cross COM, where an Excel error is a number."""

from __future__ import annotations

import datetime as dt
from typing import Any

from farmcap.cells.grid import ERRORS
from farmcap.errors import CellError

OMITTED = -2147352572
_ERROR_BASE = -2146828288  # 0x800A0000; add VBA's error number
_NUMBERS = {code: number for number, code in ERRORS.items() if number <= 2042}  # those a UDF may return


def from_com(value: Any) -> Any:
    """Excel's numbers arrive as floats, so an int in this range can only be an error."""
    if isinstance(value, tuple | list):
        return [cell if type(cell) is float else from_com(cell) for cell in value]
    if type(value) is int:
        if value == OMITTED:
            return None
        if 2000 <= value - _ERROR_BASE < 3000:
            return CellError(ERRORS.get(value - _ERROR_BASE, "#UNKNOWN!"))
    return value.replace(tzinfo=None) if isinstance(value, dt.datetime) else value


def to_com(reply: Any, errors_as_text: bool = False) -> list[list[Any]]:
    """Rows, which xlwings passes on as they are, as a flat array if there is one, or as a lone value.

    pywin32 cannot send an Excel error. So numbers go as Doubles, and an error as a Long that holds its
    number, for the VBA to make into a real one.
    """
    import pythoncom
    from win32com.client import VARIANT

    def cell(value: Any) -> Any:
        if isinstance(value, CellError):
            return str(value) if errors_as_text else _NUMBERS.get(value, _NUMBERS["#VALUE!"])
        if value is None:
            return VARIANT(pythoncom.VT_EMPTY, None)
        return float(value) if type(value) is int else value

    rows = [[reply]] if not isinstance(reply, list) else reply if isinstance(reply[0], list) else [reply]
    return [[cell(value) for value in row] for row in rows]
