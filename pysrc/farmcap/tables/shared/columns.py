"""A pasted table with named columns, some of them optional: yearly series, panels and the like."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from farmcap.cells import dates
from farmcap.cells.grid import Grid, is_blank, is_error, quoted
from farmcap.cells.numbers import not_a_number, read_numbers, to_number
from farmcap.cells.records import (
    HEADER_WITHIN,
    PERCENT_HEADING,
    Column,
    Labels,
    as_array,
    plain_heading,
    plain_label,
    require_aligned,
)
from farmcap.checks import ANY, Bounds, ElementError, Floats, Integers, Mask
from farmcap.errors import InputError, located, unknown
from farmcap.tables.shared.words import TOTAL

UNITS = ("auto", "fractions", "percent")
YEAR = (
    r"default(year|date)|(year|date)ofdefault",
    r"years?|yr|fy",
    r"(fiscal|crop|calendar)year",
    r".*(year|fy)|year(end|of).*",
    r".*date|dateof.*|period|asof",
)
MISSING = frozenset({"na", "n/a", "n.a.", "(na)", "(d)", "(x)", "(z)", "null", "nan", "none", "missing", ".", ".."})
DASHES = frozenset({"-", "--", "\u2013", "\u2014"})
_SUM = re.compile(r"((grand|sub) ?-?)?totals?:?|sum|all( (loans|farms|ratings|classes|sectors))?", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(weighted |\d+[- ]?(yr|year) )?(average|avg|mean|median)|st(an)?d(ard)?\.? ?dev\w*|max(imum)?|min(imum)?",
    re.IGNORECASE,
)
_SUMMARY = re.compile(TOTAL.pattern + r"|(average|avg|mean|median)\b.*|(sources?|notes?)\s*:.*", re.IGNORECASE)
_SCALES = (
    (re.compile(r"(?<![\d,])000s?\b|\b1,?000s?\b|thousand", re.IGNORECASE), 1e3),
    (re.compile("million", re.IGNORECASE), 1e6),
)
_LARGEST = 1e15
_CONTESTED = ("year", "lgd", "rate", "value", "yield", "milk")  # a second column that could be one is pointed out
_PART_YEAR = re.compile(r"(\d{4})(?:[- ]?q([1-4])|[-m/](\d\d))", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """`headings` has each column's patterns for a `plain_heading`, likeliest first.

    A table must have one of the sets in `needs`. Without a header, it has just those columns, in that order.
    """

    headings: Mapping[str, Sequence[str]]
    needs: Sequence[Sequence[str]]
    spare: str = ""  # a column that, if no heading names it, is the only other one of numbers
    missing: frozenset[str] = MISSING  # what stands for a missing figure, in lower case

    @property
    def wanted(self) -> str:
        return "; or ".join(", ".join(keys) for keys in self.needs)


@dataclass(eq=False)
class Table:
    """The records under a header. `notes` say how it was read, and `warnings` what data was left out."""

    key: str
    grid: Grid
    cells: NDArray[Any]
    rows: Integers
    header: list[str]  # blank where there is none
    columns: dict[str, int]
    titles: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing: frozenset[str] = MISSING

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, name: str, record: int) -> str:
        place = self.grid.place(int(self.rows[record]), self.columns[name]) or ""
        return place if self.grid.area or self.grid.file else f"{self.key}, {place}".rstrip(", ")

    def heading(self, name: str) -> str:
        return self.header[self.columns[name]]

    def raw(self, name: str) -> NDArray[Any]:
        return self.cells[self.rows, self.columns[name]]

    def refusal(self, name: str, record: int, cure: str) -> InputError:
        return InputError(f"{name} ({self.place(name, record)}) is {quoted(self.raw(name)[record])}; {cure}.")

    def require(self, ok: Mask, name: str, cure: str) -> None:
        if not ok.all():
            raise self.refusal(name, int(np.argmin(ok)), cure)

    def numbers(self, name: str, valid: Bounds = ANY, unit: str = "", dash_is_missing: bool = True) -> Floats:
        """NaN where a value is blank or marked as missing. A `unit` from UNITS marks a column of shares."""
        cells = self.raw(name)
        found = read_numbers(Grid([cells.tolist()], decimal_comma=self.grid.decimal_comma))
        values = found.values[0]
        for i in np.flatnonzero(np.isnan(values) & ~found.blank[0]).tolist():
            mark = plain_label(cells[i]).lower()
            if mark in DASHES and not dash_is_missing:
                raise self.refusal(name, i, "write 0 for none, or leave the cell blank if it is not known")
            if mark not in self.missing | DASHES:
                raise InputError(not_a_number(f"{name} ({self.place(name, i)})", cells[i]).reason)
        if unit:
            values = self._as_fractions(name, values, unit, min(valid.high, 1.5))
        if (scale := self.scale(name)) != 1:
            self.notes.append(f'{self.key}: "{self.heading(name)}" was multiplied by {scale:,.0f}.')
            values = values * scale
        self.require(~(np.abs(values) > _LARGEST), name, "no figure can be that large")
        self.require(~(np.abs(values) < 1e-50) | (values == 0), name, "write 0, if that is what it means")
        known = np.flatnonzero(~np.isnan(values))
        try:
            valid.check(name, values[known])
        except ElementError as error:
            message = located(str(error), name, self.place(name, int(known[np.argmax(error.bad)])))
            raise InputError(message + " For a column in percent, put % in its heading." * bool(unit)) from None
        return values

    def scale(self, name: str) -> float:
        """What a heading such as Assets ($000) multiplies its column by."""
        heading = self.heading(name) if name in self else ""
        return math.prod(scale for pattern, scale in _SCALES if pattern.search(heading))

    def _as_fractions(self, name: str, values: Floats, unit: str, largest: float) -> Floats:
        bare = np.array([not (isinstance(cell, str) and "%" in cell) for cell in self.raw(name)]) & ~np.isnan(values)
        heading = self.heading(name)
        if unit == "auto" and PERCENT_HEADING.search(heading) and bare.any():
            if np.abs(values[bare]).max() > largest:
                unit = "percent"
            else:
                self.warnings.append(f'{self.key}: "{heading}" was read as fractions, so that 0.5 is 50%. Check that.')
        if unit != "percent":
            return values
        self.notes.append(f"{self.key}: {name} was read as percent.")
        return np.where(bare, values / 100, values)

    def column(self, name: str) -> Column:
        rows = self.rows
        found = Column.of(name, self.grid, self.cells, rows, self.columns[name])
        return replace(found, place=lambda i: replace(self, rows=rows).place(name, i))

    def labels(self, name: str) -> Labels:
        column = self.column(name)
        column.require_filled("every row needs one")
        found = column.labels()
        self.warnings += [each for each in found.misspellings(name) if each not in self.warnings]
        return found

    def moments(self, name: str = "year") -> tuple[list[dates.Moment], Integers]:
        """The distinct dates or years, and each record's among them."""
        column = self.column(name)
        column.require_filled("every row needs one")
        return dates.read_moments(list(map(_period, column.distinct)), column.name), column.codes

    def years(self, name: str = "year") -> Integers:
        moments, codes = self.moments(name)
        years = dates.years_of(moments)[codes]
        self.require(~dates.doubtful_years(years), name, "write each year with its four digits")
        return years

    def keep(self, kept: Mask, why: str, expected: bool = False) -> None:
        """Leave the other records out, and say so."""
        if kept.all():
            return
        first = self.place(min(self.columns, key=self.columns.__getitem__), int(np.argmin(kept)))
        said = f"{self.key}: {(~kept).sum():,} row(s) left out, the first at {first}: {why}."
        (self.notes if expected else self.warnings).append(said)
        self.rows = self.rows[kept]
        if not len(self.rows):
            raise InputError(f"{self.key} has no rows left: {why}.", key=self.key)

    def complete(self, *columns: Floats) -> list[Floats]:
        """The columns without the records in which any of them is missing."""
        known = np.isnan(columns).sum(axis=0) == 0
        self.keep(known, "a figure is blank or missing")
        return [each[known] for each in columns]

    def _only(self, key: str, label: str | None) -> None:
        """Keep the records that have this label, such as a state, in a column of words."""
        if not label:
            return
        known: list[str] = []
        for number in range(self.cells.shape[1]):
            if number not in [column for name, column in self.columns.items() if name != "class"]:
                groups = Column.of("", self.grid, self.cells, self.rows, number).labels()
                chosen = np.array([name.casefold() == plain_label(label).casefold() for name in groups.names])
                if chosen.any():
                    self.keep(chosen[groups.codes], f"{key} is {label}", expected=True)
                    return
                known += [name for name in groups.names if name and to_number(name) is None]
        raise unknown(f"group in {self.key}", label, known[:60] or ["none, so clear " + key])

    def require_once(self, codes: Integers, name: str, cure: str) -> None:
        order = np.argsort(codes, kind="stable")
        for i in np.flatnonzero(np.diff(codes[order]) == 0)[:1]:
            raise self.refusal(name, order[i + 1], f"so is {self.place(name, order[i])}. {cure}")


def listed_years(years: Integers) -> str:
    return ", ".join(map(str, years[:8].tolist())) + " and others" * (len(years) > 8)


def _period(cell: Any) -> Any:
    """2015Q2 and 2015-06 as dates, and a year without its footnote's star."""
    if not isinstance(cell, str):
        return cell
    match = _PART_YEAR.fullmatch(cell := cell.strip().rstrip("*") or cell)
    # 2011/12 is a crop year, and not December.
    if not match or (match[3] and "/" in cell) or not 1 <= (month := 3 * int(match[2] or 0) or int(match[3])) <= 12:
        return cell
    return f"{match[1]}-{month:02}-01"


def read_table(
    key: str, grid: Grid, layout: Layout, named: Mapping[str, str | None] | None = None, only: str | None = None
) -> Table:
    """`named` gives the heading of any column that the analyst has chosen, and `only` a label of the rows to keep."""
    cells, filled = as_array(grid)
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise InputError(f"{key} is empty; it needs the columns {layout.wanted}.", key=key)
    chosen = {name: heading for name, heading in (named or {}).items() if heading}
    top = _header_row(cells, filled, rows, layout, chosen)
    table = Table(key, grid, cells, rows[top + 1 :], [""] * grid.shape[1], {}, missing=layout.missing)
    if top >= 0:
        table.titles = " ".join(plain_label(cell) for cell in cells[rows[: top + 1]][filled[rows[: top + 1]]])
        if filled[rows[top]].sum() > 1 or filled[rows[top + 1 :]].sum(axis=1).max(initial=0) <= 1:
            table.header = [plain_label(cell) for cell in cells[rows[top]]]
            require_aligned(grid, filled, int(rows[top]))
    if not len(table):
        raise InputError(f"{key} has no rows of figures; it needs the columns {layout.wanted}.", key=key)
    _find_columns(table, filled, layout, chosen)
    if top > 0:
        table.notes.append(f"{key}: {top} title row(s) above the header left out.")
    table._only(f"{key}_only", only)
    _drop_others(table, filled)
    return table


def _wordy(row: NDArray[Any]) -> bool:
    texts = [cell for cell in row if not is_blank(cell)]
    return all(
        isinstance(cell, str)
        and not is_error(cell)
        and to_number(cell) is None
        and dates.readings(cell) == (None, None)
        for cell in texts
    )


def _matches(header: Sequence[Any], layout: Layout, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """Each column's candidates, under its likeliest pattern that has any."""
    plain, found = [plain_heading(cell) if isinstance(cell, str) else "" for cell in header], {}
    taken: set[int] = set()
    for name in sorted(layout.headings, key=lambda name: name not in chosen):
        for pattern in [re.escape(plain_heading(chosen[name]))] if name in chosen else layout.headings[name]:
            hits = [i for i, each in enumerate(plain) if each and i not in taken and re.fullmatch(pattern, each)]
            if hits:
                found[name] = hits
                taken.update(hits)
                break
    return found


def _header_row(cells: NDArray[Any], filled: Mask, rows: Integers, layout: Layout, chosen: Mapping[str, str]) -> int:
    """The first row that names all that is needed, or else the last of the rows of words at the top; -1 if none."""
    top = rows[:HEADER_WITHIN].tolist()
    for i, row in enumerate(top):
        found = _matches(cells[row].tolist(), layout, chosen)
        if filled[row].sum() > 1 and any(len(keys) > 1 and set(keys) <= set(found) for keys in layout.needs):
            return i
    return next((i for i, row in enumerate(top) if not _wordy(cells[row])), len(top)) - 1


def _find_columns(table: Table, filled: Mask, layout: Layout, chosen: Mapping[str, str]) -> None:
    key, header = table.key, table.header
    found = _matches(header, layout, chosen)
    for name in set(chosen) - set(found):
        raise unknown(f"column in {key}", chosen[name], filter(None, header))
    for name, hits in found.items():
        if len(hits) > 1:
            both = " and ".join(f'"{header[i]}"' for i in hits[:2])
            raise InputError(f"{key} has both {both}, and either could be {name}. Rename or remove one.", key=key)
    columns = table.columns = {name: hits[0] for name, hits in found.items()}
    used = np.flatnonzero(filled[table.rows].any(axis=0)).tolist()
    sample = table.cells[table.rows[:200]]
    figures = [i for i in used if i not in columns.values() and any(to_number(c) is not None for c in sample[:, i])]
    if (columns or len(used) == 1) and layout.spare and layout.spare not in columns and len(figures) == 1:
        columns[layout.spare] = figures[0]
    lone = set(columns) == {layout.spare} and len(used) > 1  # its years may be under a heading that is not known
    if lone or not any(set(keys) <= set(columns) for keys in layout.needs):
        # Position counts only where no heading says otherwise.
        orders = [dict(zip(keys, used, strict=True)) for keys in layout.needs if len(keys) == len(used)]
        unnamed = not any(header[i] for i in used if i not in columns.values())
        table.columns = next((order for order in orders if unnamed and columns.items() <= order.items()), {})
        if not table.columns:
            has = "the headings " + ", ".join(filter(None, header)) if any(header) else f"{len(used)} columns"
            across = np.diff([to_number(cell) or 0 for cell in sample[0]]).tolist().count(1) > 2
            hint = " Years must run down a column: copy the table, and paste it transposed." * across
            raise InputError(f"{key} has {has}. Head its columns {layout.wanted}.{hint}", key=key)
    rivals = _matches([h if i not in table.columns.values() else "" for i, h in enumerate(header)], layout, {})
    for name in [name for name in _CONTESTED if name in rivals and name in table and name not in chosen]:
        said = f'{key}: {name} is from "{table.heading(name)}", and not "{header[rivals[name][0]]}".'
        (table.notes if name == "year" else table.warnings).append(said)
    read = [
        name + (f' from "{header[i]}"' if header[i] else f" from column {i + 1}")
        for name, i in table.columns.items()
        if plain_heading(header[i]) != plain_heading(name)
    ]
    if read:
        table.notes.append(f"{key}: read {', '.join(read)}.")


def _drop_others(table: Table, filled: Mask) -> None:
    """Totals, footnotes and repeated headers, which the words in the columns of labels give away."""
    lead, kinds = next(iter(table.columns)), np.zeros(len(table), dtype=int)
    ranks = [table.columns.get(name) for name in ("rating", "class")]
    doubtful = filled[table.rows].sum(axis=1) == 1
    for number in range(table.cells.shape[1]):
        sample = table.cells[table.rows[:20], number]
        if number not in (table.columns[lead], *ranks) and any(to_number(cell) is not None for cell in sample):
            continue
        column = Column.of("", table.grid, table.cells, table.rows, number)
        labels = [plain_label(cell) for cell in column.distinct]
        summary = [bool(_SUM.fullmatch(x) or (number not in ranks and _STATISTIC.fullmatch(x))) for x in labels]
        # Where most rows have such a word, it describes the data, as USDA's domain TOTAL does.
        if (found := np.array(summary)[column.codes]).mean() <= 0.5:
            kinds[found] = 2
        if number == table.columns[lead]:
            doubtful |= np.array([x in ("", table.heading(lead)) or bool(_SUMMARY.fullmatch(x)) for x in labels])[
                column.codes
            ]
    for i in np.flatnonzero(doubtful).tolist():
        row = table.cells[table.rows[i]]
        words = [plain_label(cell) for cell in row]
        named = len(table.columns) > 1 and all(words[c] for c in table.columns.values()) and lead != "year"
        if words == table.header:
            kinds[i] = 1
        elif _wordy(row) and len(table.columns) > 1:
            kinds[i] = 3
        elif any(_SUMMARY.fullmatch(word) for word in words) and not named:
            kinds[i] = 2
    for kind, why in enumerate(("a repeated header", "a total or an average", "a line of text"), 1):
        table.keep(kinds != kind, why, expected=True)
        kinds = kinds[kinds != kind]
