"""The worksheet functions as xlwings UDFs, for those who use the stock xlwings add-in.

Set its UDF Modules to `farmcap.hosts.udfs` and press Import Functions. farmcap's own add-in and templates
do not need this module. The stock wrappers cannot return a real error, so here one comes as its text.
"""

from __future__ import annotations

import inspect
from typing import Any

import xlwings as xw

from farmcap.functions import FUNCTIONS, WorksheetFunction
from farmcap.functions.arguments import Cell
from farmcap.hosts.bridge import cell_calls
from farmcap.hosts.building.vba import vba_name
from farmcap.hosts.excel.com_values import from_com, to_com


def _udf(function: WorksheetFunction) -> Any:
    explains = isinstance(function.arguments[0].kind, Cell)

    def udf(*cells: Any) -> Any:
        if explains and isinstance(cells[0], xw.Range):
            area = cells[0].api
            place = _address(cells[0])
            return to_com(
                cell_calls.why(from_com(area.Value2), place, area.Formula, place, area.Cells(1, 1).Formula, "")
            )
        pairs = [(from_com(c.api.Value2), _address(c)) if isinstance(c, xw.Range) else (from_com(c), "") for c in cells]
        return to_com(
            cell_calls.call(function.name, "", *(item for pair in pairs for item in pair)), errors_as_text=True
        )

    parameter = inspect.Parameter
    udf.__name__, udf.__doc__, udf.__annotations__ = function.name, function.summary, {}
    udf.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            parameter(
                vba_name(a.name), parameter.POSITIONAL_OR_KEYWORD, default=parameter.empty if a.required else None
            )
            for a in function.arguments
        ]
    )
    wrapped = xw.ret("raw")(xw.func(category="farmcap")(udf))
    for argument in function.arguments:
        wrapped = xw.arg(vba_name(argument.name), _RangeOrValue, doc=argument.help)(wrapped)
    return wrapped


def _address(cells: Any) -> str:
    return f"[{cells.sheet.book.name}]{cells.sheet.name}!{cells.address}"


class _RangeOrValue(xw.conversion.Accessor):
    """Hands over a range or a value untouched. xlwings' own readers turn #N/A into a blank."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        def keep(context: Any) -> None:
            if context.range is not None:
                context.value = context.range

        return xw.conversion.Pipeline().append_stage(keep)


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
