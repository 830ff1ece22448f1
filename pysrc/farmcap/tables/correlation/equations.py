"""Equations typed as text, such as "demand: quantity ~ price + income", on a table with a header."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from farmcap.cells.grid import Grid, is_blank, quoted
from farmcap.cells.reader import read_table
from farmcap.cells.records import plain_heading
from farmcap.cells.roles import NUMBER, Role
from farmcap.cells.table import Table
from farmcap.checks import Floats
from farmcap.errors import InputError
from farmcap.models.correlation.regression_systems import INTERCEPT, Equation
from farmcap.tables.shared.words import YEAR, layout

MOST_EQUATIONS = 50
_EQUATION = re.compile(r"(?:([^:~=]+):)?([^:~=+]+)[~=]([^:~=]+)")


def _parts(grid: Grid | None, marks: str) -> list[str]:
    texts = [str(cell) for cell in (grid.flat() if grid else []) if not is_blank(cell)]
    return [part.strip() for text in texts for part in re.split(marks, text) if part.strip()]


def read_equations(data: Grid, typed: Grid, instruments: Grid | None, by: str | None) -> tuple[list[Equation], Table]:
    """With `by`, each group of that column gets its own copy of each equation. Their rows are paired by year."""
    parsed = []
    for text in _parts(typed, ";"):
        if not (match := _EQUATION.fullmatch(text)):
            raise InputError(
                f"equations has {quoted(text)}; write each like quantity ~ price + income.", key="equations"
            )
        parsed.append(((match[1] or match[2]).strip(), match[2].strip(), _parts(Grid([[match[3]]]), r"\+")))
    tools = _parts(instruments, "[+,;]")
    names = {plain_heading(name): name for _, left, right in parsed for name in (left, *right)}
    names |= {plain_heading(name): name for name in tools}
    if not parsed or "" in names:
        raise InputError("equations must name columns of the data, like quantity ~ price + income.", key="equations")
    chosen = names | ({"by": by} if by else {})
    roles = [Role(name, "", NUMBER) for name in names]
    roles += [Role("by", ""), replace(YEAR, key="paired by")] if by else []
    table = read_table("data", data, layout(roles, [list(chosen)]), chosen)
    values = dict(zip(names, table.complete(*map(table.numbers, names)), strict=True))

    def columns(wanted: list[str], rows: np.ndarray) -> dict[str, Floats]:
        return {INTERCEPT: np.ones(len(rows))} | {names[key]: values[key][rows] for key in map(plain_heading, wanted)}

    equations = [
        Equation(
            f"{group} {name}" if group and len(parsed) > 1 else group or name,
            values[plain_heading(left)][rows],
            columns(right, rows),
            columns(tools, rows) if tools else {},
        )
        for group, rows in (_groups(table) if by else {"": np.arange(len(table))}).items()
        for name, left, right in parsed
    ]
    if len(equations) > MOST_EQUATIONS:
        raise InputError(f"That makes {len(equations)} equations; the limit is {MOST_EQUATIONS}.")
    return equations, table


def _groups(table: Table) -> dict[str, np.ndarray]:
    """Each group's rows, in the years that every group has; without a year column, in the order given."""
    groups = table.labels("by")
    counts = np.bincount(groups.codes)
    dated = next((name for name in ("paired by", "year") if name in table), None)
    if dated is None:
        if np.ptp(counts):
            raise InputError(
                "data has groups of different sizes. Add a Year column, by which to pair their rows.", key="data"
            )
        return {name: np.flatnonzero(groups.codes == i) for i, name in enumerate(groups.names)}
    moments, codes = table.moments(dated)
    when = np.unique(np.array(moments), return_inverse=True)[1][codes]
    table.require_once(when * len(counts) + groups.codes, dated, "Give each group one row a year")
    shared = np.flatnonzero(np.bincount(when)[when] == len(counts))
    if len(shared) < len(when):
        table.warnings.append(f"data: {len(when) - len(shared):,} row(s) left out, of years that some group lacks.")
    shared = shared[np.argsort(when[shared], kind="stable")]
    return {name: shared[groups.codes[shared] == i] for i, name in enumerate(groups.names)}
