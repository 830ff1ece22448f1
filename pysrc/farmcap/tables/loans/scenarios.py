"""The small tables behind a board's questions: named scenarios, and a tornado's own ranges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from farmcap.cells import kinds
from farmcap.cells.grid import Grid, is_blank, quoted
from farmcap.cells.records import plain_label, table_rows
from farmcap.checks import Bounds
from farmcap.errors import InputError, unknown
from farmcap.simulation.engine import land
from farmcap.simulation.questions.cases import VALID

LAND_YEAR = "land_year"


def _key(cell: Grid, known: Sequence[str], table: str) -> str:
    key = re.sub("[ -]", "_", plain_label(cell.first).lower())
    if key not in known:
        raise InputError(f"{table} ({cell.place()}): {unknown('input to vary', plain_label(cell.first), known)}")
    return key


def _value(key: str, cell: Grid) -> Any:
    valid = VALID[key]
    if not isinstance(valid, Bounds):
        return kinds.read_choice(key, cell, valid)
    number = kinds.read_number(key, cell, valid)
    return int(number) if valid.whole else number


def _below_titles(grid: Grid) -> list[list[Grid]]:
    rows = table_rows(grid)
    while (
        len(rows) > 1
        and sum(not is_blank(cell.first) for cell in rows[0]) == 1
        and " " in plain_label(rows[0][0].first)
    ):
        rows.pop(0)
    return rows


def read_scenarios(grid: Grid, keys: Sequence[str], land_series: str, warnings: list[str]) -> dict[str, dict[str, Any]]:
    """Names down the first column, and input keys across the top. A blank leaves that input as it is."""
    rows, known = _below_titles(grid), (LAND_YEAR, *keys)
    if len(rows) < 2:
        raise InputError("named_scenarios has no scenarios. Give each a row, under the keys.", key="named_scenarios")
    if re.sub("[ -]", "_", plain_label(rows[0][0].first).lower()) in known:
        raise InputError(
            f"named_scenarios ({rows[0][0].place()}) is a key; the first column is for the scenarios' names."
        )
    remarks = [plain_label(cell.first).lower() in ("note", "notes", "description", "comment") for cell in rows[0]]
    rows = [[cell for cell, remark in zip(row, remarks, strict=True) if not remark] for row in rows]
    header = ["" if is_blank(cell.first) else _key(cell, known, "named_scenarios") for cell in rows[0][1:]]
    for i, key in enumerate(header):
        if key and key in header[:i]:
            raise InputError(f"named_scenarios ({rows[0][i + 1].place()}) has {key} a second time. Keep one.")
    scenarios: dict[str, dict[str, Any]] = {}
    for label, *cells in rows[1:]:
        name = kinds.read_text("named_scenarios", label) if not is_blank(label.first) else ""
        if name.casefold() == "replay" and LAND_YEAR in header and not is_blank(cells[header.index(LAND_YEAR)].first):
            name += f" of {_land_year(cells[header.index(LAND_YEAR)], land_series)[0]}"
        if not name or name.casefold() in map(str.casefold, scenarios):
            raise InputError(
                f"named_scenarios ({label.place()}) is {quoted(label.first)}; each needs a name of its own."
            )
        given = [(key, cell) for key, cell in zip(header, cells, strict=True) if not is_blank(cell.first)]
        settings = scenarios[name] = {}
        for key, cell in sorted(given, key=lambda pair: pair[0] == LAND_YEAR):
            if not key:
                raise InputError(f"named_scenarios ({cell.place()}) has no key above it. Type one, such as {keys[1]}.")
            if key == LAND_YEAR and "land_change" in settings:
                raise InputError(f"named_scenarios ({cell.place()}) has both a year and a land change. Keep one.")
            if key == LAND_YEAR and land_series not in land.SERIES:
                warnings.append(f"\"{name}\" takes Minnesota's change. For your own series', type it as a land_change.")
            settings |= (
                {"land_change": _land_year(cell, land_series)[1]} if key == LAND_YEAR else {key: _value(key, cell)}
            )
    return scenarios


def _land_year(cell: Grid, series: str) -> tuple[int, float]:
    """A year, or "worst 2" for the second of the series' worst three, and its change."""
    series = series if series in land.SERIES else land.SERIES[0]
    if worst := re.fullmatch(r"worst ?([123])", plain_label(cell.first).lower()):
        return list(land.worst_years(series).items())[int(worst[1]) - 1]
    year, changes = kinds.read_number(LAND_YEAR, cell), land.known_changes(series)
    if year not in changes:
        known = "1951 to 1977, and 1982 to 2008" if series in land.PAPER_SERIES else f"{min(changes)} to {max(changes)}"
        raise InputError(f"{LAND_YEAR} ({cell.place()}) is {year:g}; the series has {known}.")
    return int(year), changes[int(year)]


def read_ranges(grid: Grid, keys: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Rows of an input's key, its low value and its high value. A header is optional."""
    ranges = {}
    for label, *cells in _below_titles(grid):
        if plain_label(label.first).lower() in ("key", "input"):
            continue
        key, ends = _key(label, keys, "tornado_ranges"), [cell for cell in cells if not is_blank(cell.first)]
        if len(ends) != 2 or key in ranges:
            raise InputError(f"tornado_ranges ({label.place()}) needs {key} once, with a low and a high value.")
        low, high = sorted(_value(key, cell) for cell in ends)
        ranges[key] = low, high
    return ranges
