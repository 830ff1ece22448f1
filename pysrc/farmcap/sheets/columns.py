"""What follows from an input's `layout`: the analyst's two ways to overrule the reader, and the account of columns."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from farmcap.cells.choices import NO_COLUMN, Choices
from farmcap.cells.grid import Grid, Rows
from farmcap.cells.table import Table
from farmcap.errors import InputError
from farmcap.progress import Progress
from farmcap.sheets.actions import Action, Outcome, Task
from farmcap.sheets.inputs import UNPLACED, Free, Input, Values

ACCOUNT = "columns_read"
MOST_COLUMNS = 300  # that a sheet lists
_OPTIONS = ("columns", "only")


class Refusal(InputError):
    """Bad input, with the blocks that show what had been read by then."""

    def __init__(self, error: InputError, blocks: dict[str, Rows]) -> None:
        super().__init__(str(error), key=error.key, code=error.code)
        self.blocks = blocks


def options(table: Input) -> tuple[Input, Input]:
    """A table that is typed under a workbook's own headings has them on the command line alone."""
    key, roles, since = table.key, ", ".join(role.key for role in table.roles), UNPLACED if table.typed else 4
    columns = f"Like role=Heading; role=Heading, where {NO_COLUMN} leaves a role empty. The roles are {roles}."
    only = "Such as State=Iowa; Period=YEAR. A|B is either, and <> leaves rows out. A lone label may be in any column."
    return (
        Input(f"{key}_columns", f"{table.label}: columns", "", columns, None, Free.PAIRS, since=since),
        Input(f"{key}_only", f"{table.label}: only the rows where", "", only, None, Free.TEXT, since=since),
    )


def with_options(inputs: Sequence[Input]) -> tuple[Input, ...]:
    keys = {each.key for each in inputs}
    return *inputs, *(option for each in inputs if each.layouts for option in options(each) if option.key not in keys)


def chosen(table: Input, values: Values, names: Container[str] | None = None) -> Grid:
    """The table with the analyst's choices. `names` are a live workbook's; on the command line any key can be set."""
    offered = [option for option in _OPTIONS if names is None or f"{table.name}_{option}" in names]
    columns, only = (values.get(f"{table.key}_{option}") or "" for option in _OPTIONS)
    on_sheet = names is not None and "columns" in offered
    return replace(values[table.key], choices=Choices(columns, only, offered, on_sheet, [r.key for r in table.roles]))


def accounted(action: Action, inputs: Iterable[Input], names: Container[str] | None, printed: bool) -> Action:
    """The action, reading each table as the analyst chose, and with the account of their columns in its outcome."""
    tables = [each for each in inputs if each.layouts]

    def prepare(values: Values) -> Task:
        values = values | {each.key: chosen(each, values, names) for each in tables}
        task = action.prepare(values)

        def run(progress: Progress | None) -> Outcome:
            try:
                outcome = task(progress)
            except InputError as error:
                raise Refusal(error, _blocks(tables, values)) from None
            read = {key: table for key, table in _read(tables, values).items() if table is not None}
            fields = "column", "role", "remark"
            summary = {key: [dict(zip(fields, row, strict=True)) for row in t.account()] for key, t in read.items()}
            lines = [f"{key}: read {table.reading}." for key, table in read.items() if printed]
            return replace(
                outcome,
                blocks=outcome.blocks | _blocks(tables, values),
                summary=outcome.summary | {ACCOUNT: summary},
                text="\n\n".join(filter(None, [outcome.text, "\n".join(lines)])),
            )

        return run

    return replace(action, prepare=prepare) if tables else action


def _read(tables: Sequence[Input], values: Values) -> dict[str, Table | None]:
    """A typed table counts only if it came with headings of its own."""
    found = [(each, values[each.key].choices.table) for each in tables]
    return {each.key: table for each, table in found if not each.typed or (table is not None and any(table.header))}


def _blocks(tables: Sequence[Input], values: Values) -> dict[str, Rows]:
    read, blocks, lines = _read(tables, values), dict[str, Rows](), list[list[str | None]]()
    for each in [each for each in tables if each.key in read]:
        table = read[each.key]
        account, titles = [] if table is None else table.account(), {role.key: role.title for role in each.roles}
        lines += [[each.label, name, titles.get(role, role) or "Not used", remark] for name, role, remark in account]
        if not each.typed:
            blocks[f"{each.key}_headings"] = [[NO_COLUMN], *([name] for name, _, _ in account)][:MOST_COLUMNS]
            blocks[f"{each.key}_roles"] = [
                [table.source_of(role.key) if table is not None else None] for role in each.roles
            ]
    if len(lines) > MOST_COLUMNS:
        lines[MOST_COLUMNS - 1 :] = [[None, "More", None, "farmcap run prints them all."]]
    return blocks | {ACCOUNT: lines} if any(table is not None for table in read.values()) else {}
