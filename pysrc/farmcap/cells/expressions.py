"""Arithmetic typed where a number belongs, such as =SQRT(0.8), worked out by Excel's rules."""

from __future__ import annotations

from farmcap.cells.grid import quoted
from farmcap.errors import InputError

FUNCTIONS = ("ABS", "AVERAGE", "EXP", "LN", "LOG10", "MAX", "MIN", "NORMSDIST", "NORMSINV", "POWER", "SQRT")


def is_expression(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("=")


def evaluate(key: str, formula: str) -> float:
    """Only numbers, operators and FUNCTIONS are let through to the formula engine."""
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
    from pyopenvba.apps.excel import ExcelApplication
    from pyopenvba.exceptions import VBAError

    def allowed(token: Token) -> bool:
        if token.type == Token.FUNC:
            return token.subtype == Token.CLOSE or token.value[:-1].upper() in FUNCTIONS
        return token.type != Token.ARRAY and (token.type != Token.OPERAND or token.subtype == Token.NUMBER)

    formula, value = formula.strip(), None
    try:
        if len(formula) <= 200 and all(map(allowed, Tokenizer(formula).items)):
            excel = ExcelApplication()
            excel.add_workbook()
            excel.sheet(1).set_value("A1", formula)
            value = excel.sheet(1).value("A1")
    except (TokenizerError, IndexError, VBAError):
        pass
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(
            f"{key} is {quoted(formula)}, which gives no number. Use numbers, + - * / ^ and "
            f"{', '.join(FUNCTIONS)}. A formula that refers to cells goes in the input's own cell.",
            key=key,
        )
    return float(value)
