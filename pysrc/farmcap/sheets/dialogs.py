"""What a dialog shows, and what pressing OK changes."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

from farmcap.cells.expressions import is_expression
from farmcap.cells.grid import Grid, is_blank
from farmcap.errors import InputError
from farmcap.sheets.inputs import Dialog, Input, Pair
from farmcap.sheets.template import Template


def shown(dialog: Dialog, cells: Mapping[str, Grid], formulas: Mapping[str, str]) -> dict[str, str]:
    """Each field's text: its cell's formula if it has one, and otherwise its value."""

    def text(field: Input | Pair) -> str:
        if isinstance(field, Pair) or field.name not in cells:
            return ""
        formula = formulas.get(field.name)
        return str(formula) if is_expression(formula) else field.text(cells[field.name].rows[0][0])

    return {field.key: text(field) for field in dialog.fields}


def defaults(template: Template, dialog: Dialog, cells: Mapping[str, Grid]) -> dict[str, str]:
    """Those of the set that the workbook is on."""
    sets, first = template.sets, True
    if sets and sets.switch.name in cells:
        with contextlib.suppress(InputError):  # a bad switch is what the defaults are to mend
            first = sets.switch.read(cells[sets.switch.name]) == sets.switch.default
    inputs = [sets.under(each, first) if sets else each for each in dialog.fields if isinstance(each, Input)]
    return {field.key: "" for field in dialog.fields} | {each.key: each.text(each.default) for each in inputs}


def changes(
    template: Template,
    dialog: Dialog,
    cells: Mapping[str, Grid],
    formulas: Mapping[str, str],
    typed: Mapping[str, str],
) -> dict[str, Any]:
    """The new content of each cell whose field was edited. A typed formula stays a formula."""
    before = shown(dialog, cells, formulas)
    edited = {key: text.strip() for key, text in typed.items() if text.strip() != before.get(key, text).strip()}
    for pair in dialog.fields:
        if isinstance(pair, Pair) and not is_blank(edited.get(pair.key)):
            if pair.first.key in edited or pair.second.key in edited:
                message = f'Fill in either "{pair.label}" or the two values above it, not both.'
                raise InputError(message, key=pair.key)
            text = edited[pair.key]
            try:
                value = pair.first.read(Grid([[text]]))
            except InputError as error:
                raise InputError(str(error), key=pair.key) from None
            edited[pair.first.key] = text
            edited[pair.second.key] = f"=-({text[1:].strip()})" if is_expression(text) else repr(0 - value)

    fields = [field for field in dialog.fields if isinstance(field, Input) and field.key in edited]
    values = {field.key: field.read(Grid([[edited[field.key]]])) for field in fields}
    try:
        template.action().prepare(template.read({**cells, **{f.name: Grid([[values[f.key]]]) for f in fields}}))
    except InputError as error:
        if error.key in before:  # a fault elsewhere in the workbook is not this dialog's to refuse
            raise
    return {f.name: edited[f.key] if is_expression(edited[f.key]) else values[f.key] for f in fields}
