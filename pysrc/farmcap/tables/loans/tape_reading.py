"""Reading a loan tape: cleaning each column, and refusing or listing the bad rows."""

from __future__ import annotations

import contextlib
import hashlib
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from farmcap.cells.files import LARGEST_FILE, read_grids
from farmcap.cells.grid import Grid, is_error, quoted
from farmcap.cells.numbers import not_a_number
from farmcap.cells.records import PERCENT_HEADING, Column, Labels, plain_heading
from farmcap.checks import PROPORTION, Bounds, ElementError, Floats, Integers, Mask
from farmcap.errors import InputError, located
from farmcap.models.distributions.collateral import collateral_lgd
from farmcap.simulation.engine.book import EXPOSURE, MOST_LOANS, MOST_SECTORS, LoanBook
from farmcap.tables.loans import security
from farmcap.tables.loans.scales import PAPER_GRADES, PAPER_RATINGS, Scale, is_illustrative, read_scale, scale_key
from farmcap.tables.loans.security import SecurityOptions
from farmcap.tables.loans.tape import NONE, PLACEHOLDERS, LeftOut, Tape, first_row, labels_in
from farmcap.tables.loans.tape_layout import HEADINGS, Layout, find_header

BAD_ROWS = ("stop", "skip")
MOST_ROWS = MOST_LOANS + 1000  # with titles and totals
_HINTS = {
    "lgd": "lgd|lossgiven|recovery",
    "guarantee": "guarant",
    "borrower": "borrower|customer|obligor",
    "sector": "sector|industry|commodity",
}


@dataclass(frozen=True)
class TapeOptions:
    ratings: Scale = field(default_factory=lambda: read_scale("rating_scale", Grid(PAPER_RATINGS)))
    grades: Scale = field(default_factory=lambda: read_scale("lgd_scale", Grid(PAPER_GRADES)))
    sector_column: str | None = None
    bad_rows: str = "stop"
    secured: SecurityOptions | None = None  # for the lender's model


def read_tape(grid: Grid, options: TapeOptions | None = None) -> Tape:
    if len(grid.rows) > MOST_ROWS:
        raise InputError(f"tape has {len(grid.rows):,} rows; the limit is {MOST_LOANS:,} loans.", key="tape")
    options = options or TapeOptions()
    return _Reading(Layout.of(grid, options.sector_column), options).tape()


def has_security(grid: Grid) -> bool:
    """Whether it has the LGDs, grades or collateral that the lender's model starts from."""
    found = find_header(grid)
    if found is None or found[1].keys() & {"lgd", "lgd_grade"}:
        return found is not None
    return bool(security.security_columns(Layout.of(grid, None)).keys() & {"collateral", "loan_to_value"})


_LAST_FILE: dict[tuple[Path, bytes], list[Grid]] = {}


def tape_sheets(path: Path) -> list[Grid]:
    """Those with a tape's header, the longest first. The last file is kept while its content stays the same."""
    key = path, b""
    with contextlib.suppress(OSError):  # `read_grids` says what is wrong
        if path.stat().st_size <= LARGEST_FILE:
            key = path, hashlib.sha256(path.read_bytes()).digest()
    if (found := _LAST_FILE.get(key)) is None:
        _LAST_FILE.clear()
        grids = list(read_grids(path, MOST_ROWS)) or [Grid([[None]])]
        found = _LAST_FILE[key] = sorted(filter(find_header, grids), key=lambda grid: -len(grid.rows)) or grids[:1]
    return found


def read_tape_file(path: Path, options: TapeOptions | None = None) -> Tape:
    """Of a workbook, the longest sheet that has a tape's header."""
    first, *others = tape_sheets(path)
    tape = read_tape(first, options)
    if not others or not first.area:
        return tape
    unread = ", ".join(grid.area.sheet for grid in others if grid.area)
    warning = f"Only the sheet {first.area.sheet} was read. If {unread} holds loans too, put them all on one sheet."
    return replace(tape, warnings=(warning, *tape.warnings))


class _Reading:
    """The state of one reading. Positions count along `layout.rows`."""

    def __init__(self, layout: Layout, options: TapeOptions) -> None:
        self.layout, self.options, self.columns = layout, options, layout.columns
        self.exposure = layout.numbers("exposure")
        self.dropped = {i: (kind, "") for i, kind in layout.not_loans(self.exposure).items()}
        self.live = np.ones(len(self.exposure), dtype=bool)
        self.live[list(self.dropped)] = False
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._take_security()
        self.undrawn = self._undrawn()
        self.drawn = self.undrawn * (options.secured.drawn_share if options.secured else 0)
        empty = np.flatnonzero((self.exposure + self.drawn == 0) & self.live)
        self.dropped |= dict.fromkeys(empty.tolist(), ("No exposure", ""))
        self.live[empty] = False

    def tape(self) -> Tape:
        layout, columns, options = self.layout, self.columns, self.options
        self._require_numbers("exposure", self.exposure, EXPOSURE)
        place = None
        if "pd" in columns:
            pd = self._fractions("pd")
        else:
            place = self._on_scale("rating", options.ratings)
            pd = np.array([*options.ratings.values(), 0])[place]
        collateral, by_ratio = self._collateral()
        liens, lgd = self._amounts("prior_liens", 0.0), self._lgd(excused=~np.isnan(collateral))
        guarantee = self._fractions("guarantee", blank=0.0) if "guarantee" in columns else np.zeros(len(pd))
        for key in [key for key in ("borrower", "sector") if key in columns]:
            column = self._column(key)
            self._refuse(
                key, np.array([*map(is_error, column.distinct)], dtype=bool)[column.codes], self._no_number(key)
            )

        live, rows = self.live, layout.rows[self.live]
        if not live.any():
            raise InputError("tape has a header, but no loan with an exposure under it.", key="tape")
        exposure, pd, guarantee, lgd = (
            (self.exposure + self.drawn)[live],
            pd[live],
            guarantee[live],
            None if lgd is None else lgd[live],
        )
        who, sector = (labels_in(layout, rows, columns.get(key)) for key in ("borrower", "sector"))
        if len(sector.names) > MOST_SECTORS:
            raise InputError(
                f"The tape has {len(sector.names):,} sectors; the limit is {MOST_SECTORS}. Group them into fewer."
            )
        # A loan without a borrower is its own, numbered by what it is, so that the order of rows cannot matter.
        alone = np.argsort(np.lexsort((guarantee, pd if lgd is None else lgd, exposure))) + len(who.names)
        borrower = np.where((who.codes == 0) & (who.names[0] == ""), alone, who.codes)
        secured: dict[str, Any] = {}
        if options.secured:
            secured = self._secured(options.secured, exposure, collateral[live], by_ratio[live], liens[live], borrower)
            lgd = None if lgd is None else self._beside_collateral(options.secured, exposure, lgd, secured)
        book = LoanBook.of(exposure, pd, lgd, guarantee, borrower, sector.codes, **secured)
        self._remark(book, who, sector)
        on_scale = None if place is None else place[live].astype(float)
        said = tuple(self.notes), tuple(self.warnings)
        return Tape(book, layout, rows, on_scale, self._left_out(), *said, self.exposure[live], self.undrawn[live])

    def _take_security(self) -> None:
        found = security.security_columns(self.layout)
        if self.options.secured:
            self.columns |= found
        elif ignored := [self.layout.heading(column) for key, column in found.items() if key != "loan_type"]:
            self.warnings.append(
                f"The paper's model ignores collateral and commitments, so these columns are unused: "
                f"{', '.join(ignored)}. To count them, set lgd_distribution to collateral."
            )

    def _amounts(self, key: str, blank: float) -> Floats:
        if key not in self.columns:
            return np.full(len(self.live), blank)
        values, filled = self.layout.numbers(key), self._filled(key)
        self._require_numbers(key, np.where(filled, values, 0), EXPOSURE)
        return np.where(filled & self.live, values, blank)

    def _filled(self, key: str) -> Mask:
        return (labels := self._column(key).labels(PLACEHOLDERS)).codes >= (labels.names[0] == "")

    def _undrawn(self) -> Floats:
        key = next((key for key in ("undrawn", "commitment") if key in self.columns), "")
        if not key:
            return np.zeros(len(self.live))
        heading, balance = self.layout.heading(self.columns[key]), self.layout.heading(self.columns["exposure"])
        if plain_heading(balance) in ("ead", "exposureatdefault"):
            self.notes.append(f'"{balance}" is taken to include what will be drawn, so "{heading}" is not added.')
            del self.columns[key]
            return np.zeros(len(self.live))
        amounts = self._amounts(key, 0.0)
        if key == "undrawn":
            return amounts
        if (amounts < self.exposure)[amounts > 0].sum() > (amounts > 0).sum() / 2:
            self.warnings.append(f'"{heading}" is mostly below the balance, so it was read as the undrawn part.')
            return amounts
        self.warnings.append(
            f'All of "{heading}" above the balance is taken as undrawn. If some is a term loan\'s repaid principal, '
            "which cannot be drawn again, give a column headed Undrawn."
        )
        return np.fmax(amounts - self.exposure, 0)

    def _collateral(self) -> tuple[Floats, Mask]:
        """NaN where a loan's LGD stands in, and which of the values came from a loan-to-value."""
        collateral, ratio = self._amounts("collateral", np.nan), self._amounts("loan_to_value", np.nan)
        if (ratio > 0).any():
            cells = self.layout.cells[self.layout.rows, self.columns["loan_to_value"]]
            bare = (ratio > 0) & ~pandas.Series(cells).astype(str).str.contains("%").to_numpy(dtype=bool)
            if bare.any() and np.median(ratio[bare]) > 3:
                ratio = np.where(bare, ratio / 100, ratio)
                self.notes.append("The loan-to-value was read as percent: 65 is 65%.")
        by_ratio = ~(collateral > 0) & (ratio > 0) & (self.exposure > 0)
        collateral = np.where(by_ratio, self.exposure / np.where(by_ratio, ratio, 1), collateral)
        given = next((key for key in ("collateral", "loan_to_value") if key in self.columns), None)
        stand_in = next((key for key in ("lgd", "lgd_grade") if key in self.columns), None)
        if stand_in and given:  # a 0 is often only a value that was not recorded
            collateral = np.where((collateral == 0) & self._filled(stand_in), np.nan, collateral)
        elif given:
            cure = "give its collateral, or 0 if it is unsecured, or add a column of LGDs for such loans"
            self._refuse(given, np.isnan(collateral), lambda i: f"{given} is {quoted(self._cell(given, i))}; {cure}.")
        if unsecured := int(((collateral == 0) & self.live).sum()):
            self.warnings.append(f"{unsecured:,} loan(s) have a collateral of 0 and no LGD, so a default loses all.")
        return collateral, by_ratio

    def _secured(
        self,
        options: SecurityOptions,
        exposure: Floats,
        collateral: Floats,
        by_ratio: Mask,
        liens: Floats,
        who: Integers,
    ) -> dict[str, Floats]:
        """The collateral, prior liens and `follows` of the loans that are used."""
        types = labels_in(self.layout, self.layout.rows[self.live], self.columns.get("loan_type"))
        follows, said = security.following_land(types, options.loan_types)
        self.notes.append(said if "loan_type" in self.columns else "With no loan type, all collateral follows land.")
        if options.shared_collateral != "separate" and (collateral > 0).any():
            apart = np.where(by_ratio, -1 - np.arange(len(who)), who)  # a ratio is the loan's own
            pooled = options.shared_collateral == "pooled"
            collateral, liens, repeats = security.shared_out(exposure, collateral, liens, apart, pooled)
            self.warnings += [
                f"{repeats:,} loan(s) repeat the collateral of another loan to the same borrower, so it was counted "
                "once and shared. If each has its own, set shared_collateral to separate."
            ] * bool(repeats)
        if (collateral > 0).any() and not 0.25 < (cover := np.median((collateral / exposure)[collateral > 0])) < 50:
            self.warnings.append(
                f"The median loan's collateral is {cover:,.3g} times its exposure. Give both in one unit."
            )
        if unused := int((np.isnan(collateral) & (liens > 0)).sum()):
            self.warnings.append(f"{unused:,} loan(s) have prior liens but no collateral, so their LGD stands alone.")
        return {"collateral": collateral, "prior_liens": liens, "follows": follows}

    def _beside_collateral(
        self, options: SecurityOptions, exposure: Floats, lgd: Floats, secured: dict[str, Floats]
    ) -> Floats:
        """Collateral decides where a loan has both. It also fills the blanks among the LGDs."""
        known = ~np.isnan(secured["collateral"])
        sale = secured["prior_liens"], options.sale_cost, options.collateral_sd
        own = collateral_lgd(exposure, np.nan_to_num(secured["collateral"]), 0, *sale) if known.any() else lgd
        if known.any() and not known.all():
            self.notes.append(f"{(~known).sum():,} loan(s) have no collateral value, and get what their LGD implies.")
        if (both := known & ~np.isnan(lgd)).any():
            ours, theirs = (float(np.average(each[both], weights=exposure[both])) for each in (own, lgd))
            far = abs(ours - theirs) > 0.05 and max(ours, theirs) > 1.5 * min(ours, theirs)
            (self.warnings if far else self.notes).append(
                f"On {both.sum():,} loan(s) the collateral gives a mean LGD of {ours:.1%}, and is used in place of "
                f"the tape's {theirs:.1%}." + " To use the tape's, rename the collateral's column." * far
            )
        return np.where(np.isnan(lgd), own, lgd)

    def _column(self, key: str) -> Column:
        return Column.of(key, self.layout.grid, self.layout.cells, self.layout.rows, self.columns[key])

    def _cell(self, key: str, i: int) -> object:
        return self.layout.cells[self.layout.rows[i], self.columns[key]]

    def _no_number(self, key: str) -> Callable[[int], str]:
        return lambda i: not_a_number(key, self._cell(key, i)).reason

    def _refuse(self, key: str, bad: Mask, why: Callable[[int], str]) -> None:
        """Stop at the first bad row, or leave them all out."""
        found = np.flatnonzero(bad & self.live).tolist()
        for i in found:
            reason = located(why(i), key, self.layout.grid.place(int(self.layout.rows[i]), self.columns[key]))
            if self.options.bad_rows == "stop":
                others = f" {len(found) - 1:,} more rows are like it." if len(found) > 1 else ""
                raise InputError(f"{reason}{others} To leave such rows out and have them listed, set bad_rows to skip.")
            self.dropped[i], self.live[i] = (f"Bad {key}", reason), False

    def _require_numbers(self, key: str, values: Floats, valid: Bounds) -> None:
        self._refuse(key, np.isnan(values), self._no_number(key))
        try:
            valid.check(key, np.where(self.live, values, 0))
        except ElementError as error:
            ratings = key == "pd" and np.array_equal(values[self.live], values[self.live].round())
            hint, explain = " If these are ratings, head the column Rating." * ratings, error.explain
            self._refuse(key, error.bad, lambda i: explain(i) + hint)

    def _fractions(self, key: str, blank: Floats | float = np.nan, values: Floats | None = None) -> Floats:
        """A heading such as LGD (%) means percent, if the figures bear that out."""
        layout, column = self.layout, self.columns[key]
        values = layout.numbers(key) if values is None else values
        heading = layout.heading(column)
        if PERCENT_HEADING.search(heading):
            bare = (
                np.array(["%" not in str(cell) for cell in layout.cells[layout.rows, column]], dtype=bool) & self.live
            )
            if np.nanmax(values[bare], initial=0) > 1:
                values = np.where(bare, values / 100, values)
                self.notes.append(f'"{heading}" was read as percent: 1 is 1%.')
            elif key == "pd" and np.nanmax(values[bare], initial=0) > 0:
                self.warnings.append(
                    f'"{heading}" has no figure above 1, so it was read as fractions: 0.5 is 50%. If it means 0.5%, '
                    "divide the column by 100."
                )
        values = np.where(layout.filled[layout.rows, column], values, blank)
        self._require_numbers(key, values, PROPORTION)
        return values

    def _places(self, key: str, scale: Scale) -> Integers:
        """Each row's place on the scale, or -1."""
        column, order = self._column(key), {label: i for i, label in enumerate(scale)}
        return np.array([order.get(scale_key(cell), -1) for cell in column.distinct], dtype=np.int64)[column.codes]

    def _on_scale(self, key: str, scale: Scale, excused: Mask | bool = False) -> Integers:
        place, known = self._places(key, scale), ", ".join(scale) or "nothing"
        self._refuse(
            key,
            (place < 0) & ~np.array(excused),
            lambda i: f"{key} is {quoted(self._cell(key, i))}; its scale has {known}.",
        )
        self.notes.append(f"Each {key} was read from the {'illustrative ' * is_illustrative(scale)}scale.")
        return place

    def _lgd(self, excused: Mask) -> Floats | None:
        """It is NaN where it is blank and `excused`."""
        key = next((key for key in ("lgd", "lgd_grade") if key in self.columns), None)  # LGD may head the grades
        if key and excused.any():
            excused = excused & ~self._filled(key)
        if "lgd" in self.columns:
            values = self.layout.numbers("lgd")
            if not np.isnan(values[self.live]).all() or (self._places("lgd", self.options.grades) < 0).all():
                filled = self._fractions("lgd", np.where(excused, 0, np.nan), np.where(excused, 0, values))
                return np.where(excused, np.nan, filled)
        if key is None:
            if not excused.any():
                self.notes.append("The tape has no LGD, so every loan has the one LGD distribution in the inputs.")
            return None
        return np.array([*self.options.grades.values(), np.nan])[self._on_scale(key, self.options.grades, excused)]

    def _left_out(self) -> tuple[LeftOut, ...]:
        first, rows = first_row(self.layout.grid), self.layout.rows
        titles = np.flatnonzero(self.layout.filled[: self.layout.header].any(axis=1)).tolist()
        return (
            *(LeftOut(row + first, "Title", "", None) for row in titles),
            *(
                LeftOut(
                    int(rows[i]) + first,
                    kind,
                    detail,
                    float(self.exposure[i]) if np.isfinite(self.exposure[i]) else None,
                )
                for i, (kind, detail) in sorted(self.dropped.items())
            ),
        )

    def _remark(self, book: LoanBook, who: Labels, sector: Labels) -> None:
        """What a reader of the results should know about the tape."""
        kinds = Counter(kind for kind, _ in self.dropped.values())
        if bad := sum(count for kind, count in kinds.items() if kind.startswith("Bad")):
            self.warnings.append(f"{bad:,} row(s) with bad values were left out, so the results understate the book.")
        totals = [i for i, (kind, _) in self.dropped.items() if kind == "Total" and self.exposure[i] > 0]
        stated, found = self.exposure[totals], float(np.nansum(self.exposure) - self.exposure[totals].sum())
        if totals and not np.isclose([stated.max(), stated.sum()], found, rtol=1e-5).any():
            self.warnings.append(
                f"The tape's totals row says {stated.max():,.0f}, but its rows add up to {found:,.0f}."
            )
        if len(book.pd) > 3 and np.isclose(book.exposure[-1], book.exposure[:-1].sum(), rtol=1e-6):
            self.warnings.append(
                "The last loan is as large as all the others together. If it is a total, label it Total."
            )
        if book.guarantee.any() and np.isin(book.guarantee, (0, 1)).all():
            self.warnings.append(
                f"Every guarantee is 0 or 1, so {1 - book.at_risk.sum() / book.exposure.sum():.0%} of the exposure "
                "loses nothing. If 1 only means yes, give the share that is guaranteed, such as 90%."
            )
        if mangled := [name for name in who.names if "E+" in name and re.fullmatch(r"\d(\.\d+)?E\+\d+", name)]:
            self.warnings.append(
                f"Borrower ids like {mangled[0]} have lost digits, so different borrowers may be merged. "
                "Export them as text."
            )
        for key, labels, fate in (("borrower", who, "stand alone"), ("sector", sector, f"form the sector {NONE}")):
            self.warnings += labels.misspellings(key)
            if key in self.columns and labels.names[0] == "":
                self.notes.append(f"{(labels.codes == 0).sum():,} loan(s) have no {key}, and {fate}.")
        if raised := int((book.borrower_pd[book.borrower] > book.pd).sum()):
            self.notes.append(f"{raised:,} loan(s) take the higher PD of another loan to the same borrower.")
        unused = [self.layout.heading(i) for i in range(self.layout.cells.shape[1]) if i not in self.columns.values()]
        for key in [key for key in ("exposure", "pd", "rating", "lgd") if key in self.columns]:
            rivals = [heading for heading in unused if plain_heading(heading) in HEADINGS[key]]
            self.notes += [
                f'The {key} is "{self.layout.heading(self.columns[key])}", and not "{rival}".' for rival in rivals
            ]
        for key, pattern in (_HINTS | (security.HINTS if self.options.secured else {})).items():
            like = [heading for heading in unused if re.search(pattern, plain_heading(heading))]
            met = {"lgd": book.lgd is not None, "collateral": book.has_collateral}.get(key, key in self.columns)
            if like and not met:
                self.warnings.append(
                    f'The column "{like[0]}" is not used in the model. If it is the {key}, head it {key}.'
                )
