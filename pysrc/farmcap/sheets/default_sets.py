"""A second set of defaults, which comes whole when a switch is moved from its own default."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from farmcap.cells.grid import Grid, is_blank
from farmcap.sheets.inputs import Input, Values


@dataclass(frozen=True)
class DefaultSets:
    """`second` has the defaults that differ, as `Input.default` would, with the switch's own among them.

    A command that leaves the switch alone gets the second set if it names one of `asking`. So does a command
    without a workbook whose data the first set does not suit.
    """

    switch: Input
    second: Mapping[str, Any]
    asking: Collection[str] = ()
    naming: Collection[str] = ()  # inputs whose values can be other inputs' keys
    kept: Collection[str] = ()  # inputs that are a workbook's own data, even where they equal a default
    common: Collection[str] = ()  # those of `asking` that the first set reads too. They do not move a workbook
    unasked: Collection[str] = ()  # inputs that stay as they are when the command names the switch itself
    suits_first: Callable[[Values], bool] = lambda values: True
    unsuited: str = ""  # why it does not

    def is_first(self, values: Values) -> bool:
        return bool(values[self.switch.key] == self.switch.default)

    def under(self, each: Input, first: bool) -> Input:
        return each if first or each.key not in self.second else replace(each, default=self.second[each.key])

    def _asked_by(self, given: Values, saved: bool) -> list[str]:
        cells = [cell for key in given.keys() & set(self.naming) for cell in Grid.of(given[key]).flat()]
        named = {re.sub("[ -]", "_", cell.strip().lower()) for cell in cells if isinstance(cell, str)}
        return [key for key in self.asking if key in (*given, *named) and not (saved and key in self.common)]

    def settled(self, inputs: Sequence[Input], values: Values, given: Values, saved: bool) -> tuple[Values, list[str]]:
        """`given` over `values`. If that moves the switch, inputs still at the old set's defaults take the new's.

        A switch that moved without being named comes with a warning of why.
        """
        key, new, why = self.switch.key, values | given, ""
        if key not in given and self.is_first(new):
            if asked := self._asked_by(given, saved):
                why = f"the command names {asked[0]}"
            elif not (saved or self.suits_first(new)):
                why = self.unsuited
        if why:
            new[key] = self.second[key]
        fixed = {key, *given, *(self.kept if saved else ()), *(self.unasked if key in given else ())}
        for each in inputs if self.is_first(new) != self.is_first(values) else ():
            old, other = (self.under(each, self.is_first(of)).initial() for of in (values, new))
            if each.key in self.second and each.key not in fixed and _content(old) == _content(new[each.key]):
                new[each.key] = other
        said = f"{key} is {new[key]}, with the defaults of release 0.1, because {why}. Set {key} to choose."
        return new, [said] * bool(why)


def _content(value: Any) -> Any:
    return [cell for cell in value.flat() if not is_blank(cell)] if isinstance(value, Grid) else value
