"""Remembering why cells failed, for WHYERROR.

A cell can hold only an error code, so the reasons stay here. A call is recognised by its formula: the
function, and the ranges and constants among its arguments. Excel also says which cell is calling, which
settles it when two formulas differ only in computed arguments; LibreOffice does not.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from farmcap.cells.grid import Area, Grid, is_blank
from farmcap.errors import CellError

_MOST_CALLS = 50_000
_COMPUTED = object()  # an argument such as A1*2, whose value the formula's text does not give
_UNKNOWN = object()  # a name or a function, which may stand for a range too


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Any, ...]  # an Area, a constant, or _COMPUTED for an array
    caller: Area | None


@dataclass(frozen=True)
class Account:
    """The errors in a result, by row and column, and the notes that go with it."""

    errors: dict[tuple[int, int], str]
    notes: tuple[str, ...]
    whole: bool  # the result is a single value, which an array formula repeats in every cell


class Reasons:
    def __init__(self) -> None:
        self._calls: dict[Call | tuple[Area, str], tuple[Call, Account]] = {}

    def record(
        self, function: str, arguments: Sequence[Grid], caller: Area | None, result: Any, notes: Sequence[str]
    ) -> None:
        marks = [g.area or (g.rows[0][0] if g.shape == (1, 1) else _COMPUTED) for g in arguments]
        call = Call(function, _trimmed(marks), caller and _corner(caller))
        key = (call.caller, function) if call.caller else call
        self._calls.pop(key, None)
        rows = result if isinstance(result, list) else [[result]]
        errors = {
            (r, c): cell.reason for r, row in enumerate(rows) for c, cell in enumerate(row) if type(cell) is CellError
        }
        if errors or notes:
            self._calls[key] = call, Account(errors, tuple(notes), not isinstance(result, list))
            if len(self._calls) > _MOST_CALLS:
                del self._calls[next(iter(self._calls))]

    def accounts(self, formula: str, home: Area) -> list[Account]:
        """What is on record for the formula at `home`, latest first."""
        written = list(_calls_in(formula, home))
        own = [self._calls.get((_corner(home), function)) for function, _ in written]
        exact = [self._calls.get(Call(function, arguments, None)) for function, arguments in written]
        candidates = [entry for entry in own + exact if entry] or list(reversed(self._calls.values()))
        return [
            account
            for call, account in candidates
            if any(_same(call, *each, exactly=call.caller not in (None, _corner(home))) for each in written)
        ]


def _corner(area: Area) -> Area:
    return replace(area, rows=1, columns=1)


def _trimmed(arguments: list[Any]) -> tuple[Any, ...]:
    marks = [None if is_blank(argument) else argument for argument in arguments]
    while marks and marks[-1] is None:
        marks.pop()
    return tuple(marks)


def _same(call: Call, function: str, written: tuple[Any, ...], exactly: bool) -> bool:
    """Another cell's call counts only `exactly`: then it is this one, before rows or columns were inserted."""

    def fits(given: Any, typed: Any) -> bool:
        if typed is _UNKNOWN or typed is _COMPUTED:
            return not exactly and (typed is _UNKNOWN or not isinstance(given, Area))
        return given == typed or (typed is None and given == 0)  # LibreOffice gives 0 for a skipped argument

    return call.function == function and all(fits(*pair) for pair in zip_longest(call.arguments, written))


def _calls_in(formula: str, home: Area) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Each function call in a formula, innermost first."""
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

    def mark(tokens: list[Any]) -> Any:
        text = "".join(token.value for token in tokens)
        kinds = [token.subtype if token.type == Token.OPERAND else token.value for token in tokens]
        if kinds in ([Token.NUMBER], ["-", Token.NUMBER]):
            return float(text)
        if kinds == [Token.TEXT]:
            return text[1:-1].replace('""', '"')
        area = Area.parse(text) if kinds == [Token.RANGE] else None
        if area:
            return replace(area, sheet=area.sheet or home.sheet, book=area.book or home.book)
        return None if not tokens else _UNKNOWN if len(tokens) == 1 else _COMPUTED

    try:
        tokens = Tokenizer(formula.strip("{}") if formula.startswith("{") else formula).items
    except (TokenizerError, IndexError):
        return
    open_calls: list[tuple[str, list[list[Any]]]] = [("", [[]])]
    for token in tokens:
        if token.subtype == Token.CLOSE and len(open_calls) > 1:
            name, arguments = open_calls.pop()
            yield name, _trimmed([mark(argument) for argument in arguments])
        elif token.type == Token.SEP:
            open_calls[-1][1].append([])
        elif token.type != Token.WSPACE:
            open_calls[-1][1][-1].append(token)
            if token.subtype == Token.OPEN:
                open_calls.append((token.value[:-1].rpartition("!")[2].lstrip("@").upper(), [[]]))
