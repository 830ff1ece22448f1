"""Defaults and losses in a loan book, drawing little more than the defaults.

Borrowers are sorted into bands of one sector and like PD. Lay a line with one slot for each scenario and
borrower, of length -log(1 - p), where p is the conditional PD of the band's worst borrower. Scatter a Poisson
process on it. A slot is hit with probability p, and how far in its first hit falls is an exponential that
gives that borrower's specific PD risk, already truncated. The borrower defaults if that risk passes its own
default point. So one exponential a candidate says who it is, whether it defaults, and how badly, exactly.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from farmcap.checks import Floats, Integers, Mask
from farmcap.simulation.engine.book import LoanBook, Sectors
from farmcap.simulation.engine.expectation import expected_pd
from farmcap.simulation.engine.factors import Years, conditional_pd
from farmcap.simulation.engine.identical import Advance, chunks, mean_given, specific_lgd_risk
from farmcap.simulation.engine.loan_lgd import LoanLgd
from farmcap.simulation.engine.parameters import Parameters
from farmcap.simulation.engine.sampling import generator, normal_of_exponential

_SPARE = 1.5  # candidates a band may waste in an average year; one more band costs about as much
_MOST_CELLS = 200_000  # scenarios times bands, worked on at a time


@dataclass(frozen=True)
class Defaults:
    """The defaults of some scenarios, in scenario order."""

    borrower: Integers
    lgd_risk: Floats | None  # None when LGD is fixed
    ends: Integers  # where each scenario's defaults end

    def where(self, kept: Mask) -> Defaults:
        risk = None if self.lgd_risk is None else self.lgd_risk[kept]
        return Defaults(self.borrower[kept], risk, np.searchsorted(np.flatnonzero(kept), self.ends))


class Loans:
    def __init__(self, model: Parameters, book: LoanBook, frame: LoanBook | None = None) -> None:
        """Books that share a `frame`, whose PDs are at least theirs, get the same luck for every borrower."""
        self.model, self.sectors, self.exposure = model, Sectors.of(model, book), float(book.exposure.sum())
        self._fixed = model.lgd_distribution == "fixed"
        own_point = model.default_points(book.borrower_pd)
        pd = expected_pd(model, self.sectors, own_point, (frame or book).borrower_sector)
        self.defaulted_exposure = float((pd[book.borrower] * book.exposure).sum())

        order = self._band_borrowers(frame or book)
        self._own_point = own_point[order] if frame else None
        # Where a band's borrowers all have its worst PD, every candidate defaults.
        self._even = not frame and bool((self._point[self._edges[:-1]] == self._point[self._worst]).all())
        self._line_up_loans(book, order)

        # With a fixed LGD a borrower's loss is known beforehand. If a band's are all one, only counts are drawn.
        self._fixed_loss, self._alike, self.exact_loss = np.zeros(0), False, None
        if self._fixed:
            losses = self._at_risk * self._lgd(np.zeros(len(book.pd)), np.arange(len(book.pd)))
            self._fixed_loss = np.bincount(book.borrower[self._loans], weights=losses)[order].astype(float)
            self.exact_loss = None if model.tail_df else float((pd[order] * self._fixed_loss).sum())
            in_band = np.repeat(self._fixed_loss[self._worst], np.diff(self._edges))
            self._alike = self._even and np.array_equal(in_band, self._fixed_loss)

    def _band_borrowers(self, book: LoanBook) -> Integers:
        """Their order: those who may default, by sector and PD, then those in default. The riskless are left out."""
        point = self.model.default_points(book.borrower_pd)
        order = np.lexsort((point, book.borrower_sector, point == np.inf))
        order = order[point[order] > -np.inf]
        self._point, self._sector = point[order], book.borrower_sector[order]
        self._short_point = np.maximum(self._point, -1e30).astype(np.float32)
        self._open = int((self._point < np.inf).sum())  # how many are not yet in default
        self._edges = _band_edges(book.borrower_pd[order[: self._open]], self._sector[: self._open])
        self._worst = self._edges[1:] - 1  # each band's last borrower, who has its highest PD
        return order

    def _line_up_loans(self, book: LoanBook, order: Integers) -> None:
        """In their borrowers' order, the largest first, so that a borrower's loans are `_count` from `_first`."""
        model, rank = self.model, np.full(len(book.borrower_pd), len(order))
        rank[order] = np.arange(len(order))
        self._loans = np.lexsort((-book.at_risk, rank[book.borrower]))
        self._count = np.bincount(rank[book.borrower], minlength=len(order))[: len(order)]
        self._first = np.cumsum(self._count) - self._count
        self._single = bool((self._count == 1).all())
        self._at_risk = book.at_risk[self._loans]
        self._size = np.bincount(book.borrower, weights=book.at_risk)[order]
        self._lgd, self._sales = LoanLgd(model, book, self._loans), None
        if model.secured:
            self._sales = book.sales(model.lgd_mean, model.sale_cost, model.collateral_sd)[self._loans]

    def draws(self, years: Years) -> Floats:
        """About how many random draws each scenario takes."""
        if self._alike:
            return np.full(len(years.scale), 3.0 * len(self._worst) + 1)
        return (self._rates(years) * np.diff(self._edges) + 1).sum(axis=1) + len(self._point) - self._open + 1

    def rough_loss(self, years: Years) -> Floats:
        """The loss to expect in each scenario, from a sample of borrowers drawn evenly by size."""
        if not self._size.any():
            return np.zeros(len(years.scale))
        marks = (np.arange(400) + 0.5) / 400 * self._size.sum()
        sample = np.minimum(np.searchsorted(np.cumsum(self._size), marks), len(self._size) - 1)
        sector, loan = self._sector[sample], self._first[sample]
        pd, risk = conditional_pd(self._point[sample], sector, years, self.sectors), years.lgd_risk[:, sector]
        if self._sales:
            return (pd * self._sales[loan].mean_lgd(np.exp(years.land[:, None]))).sum(1)

        def lgd(risks: Floats) -> Floats:
            return self._lgd(risks, np.broadcast_to(loan[:, None], (*risk.shape, len(risks) // risk.size)).ravel())

        return (pd * mean_given(self.model, risk, lgd)).sum(1)

    def draw(self, block: int, years: Years, advance: Advance) -> tuple[Integers, Floats]:
        """Each scenario's defaults and loss."""
        if self._alike:
            counts = self._counts(block, years)
            return counts.sum(axis=1), (counts * self._fixed_loss[self._worst]).sum(axis=1)
        defaults, loss = np.zeros(len(years.scale), dtype=np.int64), np.zeros(len(years.scale))
        for part, found in self._chunks(block, years, np.ones(len(loss), dtype=bool), advance):
            defaults[part] += np.diff(found.ends, prepend=0)
            if self._fixed:
                loss[part] += _totals(self._fixed_loss.take(found.borrower), found.ends)
            else:
                loss[part] += _totals(*self._by_loan(found, years.land[part])[1:])
        return defaults, loss

    def attribute(self, block: int, years: Years, shares: Floats, advance: Advance) -> Floats:
        """Draw the block again, and add up each loan's losses with each row of `shares` as scenario weights."""
        totals = np.zeros((len(shares), len(self._loans)))
        if self._alike:  # a band's defaults fall evenly on its borrowers
            sizes, loan = np.diff(self._edges), np.arange(self._count.sum())
            rates = np.einsum("ij,jk->ik", shares, self._counts(block, years) / sizes)
            band = np.repeat(np.repeat(np.arange(len(sizes)), sizes), self._count)
            totals[:, loan] = rates[:, band] * self._at_risk[loan] * self._lgd(np.zeros(len(loan)), loan)
        else:
            for part, found in self._chunks(block, years, shares.sum(axis=0) > 0, advance):
                loan, amount, ends = self._by_loan(found, years.land[part])
                for total, share in zip(totals, shares, strict=True):
                    np.add.at(total, loan, amount * np.repeat(share[part], np.diff(ends, prepend=0)))
        totals[:, self._loans] = totals.copy()  # back into the book's order
        return totals

    def _band_pd(self, years: Years) -> Floats:
        """The PD of each band's worst borrower, in each scenario."""
        return conditional_pd(self._point[self._worst], self._sector[self._worst], years, self.sectors)

    def _counts(self, block: int, years: Years) -> Integers:
        """Where each band's borrowers have one PD and one fixed loss, only their number matters."""
        return generator(self.model.seed, block, 1).binomial(np.diff(self._edges), self._band_pd(years))

    def _rates(self, years: Years) -> Floats:
        """The length of a slot, by scenario and band."""
        return -np.log1p(-np.minimum(self._band_pd(years), 1 - 2**-50))

    def _chunks(self, block: int, years: Years, wanted: Mask, advance: Advance) -> Iterator[tuple[Integers, Defaults]]:
        """Bad years are put together, and each chunk has its own seed, so that the tail can be drawn again alone."""
        order = np.argsort(years.pd_risk.mean(axis=1), kind="stable")
        for i, rows in enumerate(np.array_split(order, math.ceil(len(order) * (len(self._worst) + 1) / _MOST_CELLS))):
            rates = self._rates(years[rows])
            work = (rates * np.diff(self._edges)).sum(axis=1) + len(self._point) - self._open + 1
            for j, part in enumerate(chunks(work)):
                if wanted[rows[part]].any():
                    rng, some = generator(self.model.seed, block, 1, i, j), years[rows[part]]
                    if self._open:
                        yield rows[part], self._new_defaults(rng, some, rates[part])
                    if self._open < len(self._point):
                        yield rows[part], self._in_default(rng, some)
                advance(work[part].sum() / work.sum() * len(rows) / len(order))

    def _new_defaults(self, rng: np.random.Generator, years: Years, rates: Floats) -> Defaults:
        """A cell is one scenario's band. Risks are single precision, which is far finer than the LGD tables."""
        sizes, sector = np.diff(self._edges), self._sector[self._worst]

        # Scatter the hits. A hit's `place` is its cell's number, plus how far through that cell it fell.
        bounds = np.append(0.0, np.cumsum(rates * sizes))
        place = np.interp(_poisson_process(rng, bounds[-1]), bounds, np.arange(len(bounds), dtype=float))
        place = place[: np.searchsorted(place, rates.size)]
        cell = place.astype(np.int64)

        def of_cell(values: np.ndarray, kind: type = np.float32) -> np.ndarray:
            """Each hit's value, from a table by scenario and band."""
            if values.min() == values.max():
                return values.ravel()[:1].astype(kind)
            return np.broadcast_to(values, rates.shape).astype(kind).ravel().take(cell)

        # The slot that was hit names a candidate, and the depth of the hit gives its specific PD risk.
        place -= cell
        place *= of_cell(sizes, float)  # now counted in slots, from the start of the band
        borrower = place.astype(np.int64)
        defaulted = np.ones(len(place), dtype=bool)  # only a slot's first hit counts
        np.not_equal(borrower[1:], borrower[:-1], out=defaulted[1:])
        defaulted[1:] |= cell[1:] != cell[:-1]
        specific = None
        if not (self._even and self._fixed):
            place -= borrower
            specific = normal_of_exponential(place.astype(np.float32) * of_cell(rates))
        if len(sizes) > 1:
            borrower += of_cell(self._edges[:-1], np.int64)

        # A candidate defaults if its PD risk (equation 5) is below its own default point, and not only its band's.
        risk = None
        if specific is not None and not self._even:
            weight, shared = self._pd_terms(years, sector)
            risk = specific * of_cell(weight)
            risk += of_cell(shared)
            defaulted &= risk < self._short_point.take(borrower)

        # Only the defaults get an LGD risk (equation 6).
        kept = np.flatnonzero(defaulted)
        cell, lgd_risk = cell.take(kept), None
        if specific is not None and not self._fixed:
            lgd_risk = specific_lgd_risk(self.model, rng, specific.take(kept))
            lgd_risk += of_cell(math.sqrt(self.model.shared_lgd) * years.lgd_risk[:, sector])
        found = Defaults(
            borrower.take(kept), lgd_risk, np.searchsorted(cell, np.arange(1, len(rates) + 1) * len(sizes))
        )
        if risk is None or self._own_point is None:
            return found
        return found.where(risk[kept] < self._own_point[found.borrower])  # those of the frame's that are the book's

    def _in_default(self, rng: np.random.Generator, years: Years) -> Defaults:
        """They default in every scenario, and their LGD still follows the year."""
        borrowers, count = np.arange(self._open, len(self._point)), len(years.scale)
        sector, found = (
            self._sector[borrowers],
            Defaults(np.tile(borrowers, count), None, np.arange(1, count + 1) * len(borrowers)),
        )
        if self._fixed and self._own_point is None:
            return found
        specific = rng.standard_normal((count, len(borrowers)), dtype=np.float32)
        if not self._fixed:
            shared = math.sqrt(self.model.shared_lgd) * years.lgd_risk[:, sector].ravel()
            found = replace(found, lgd_risk=shared + specific_lgd_risk(self.model, rng, specific.ravel()))
        if self._own_point is None:
            return found
        weight, shared = self._pd_terms(years, sector)  # some are in default only in the frame
        return found.where((specific * weight + shared < self._own_point[borrowers]).ravel())

    def _pd_terms(self, years: Years, sector: Integers) -> tuple[Floats, Floats]:
        """The weight of the specific risk in equation 5, and its systematic part, by scenario and sector."""
        correlation, scale = self.sectors.pd_correlation[sector], np.maximum(years.scale[:, None], 1e-30)
        return np.sqrt(1 - correlation) / scale, np.sqrt(correlation) * years.pd_risk[:, sector] / scale

    def _by_loan(self, found: Defaults, land: Floats) -> tuple[Integers, Floats, Integers]:
        """Each loan, its loss, and where each scenario's loans end. A borrower's loans share its LGD risk."""
        loan, ends = found.borrower, found.ends
        risk = np.zeros(len(loan)) if found.lgd_risk is None else found.lgd_risk
        if not self._single:  # repeat each default for each of its loans
            counts = self._count.take(found.borrower)
            before = np.append(0, np.cumsum(counts))
            loan = np.repeat(self._first.take(found.borrower) - before[:-1], counts) + np.arange(before[-1])
            risk, ends = np.repeat(risk, counts), before[ends]
        amount = self._at_risk.take(loan)
        if self._sales:
            amount *= self._sales.drawn_lgd(risk, loan, np.repeat(land, np.diff(ends, prepend=0)))
        else:
            amount *= self._lgd(risk, loan)
        return loan, amount, ends


def _band_edges(pd: Floats, sector: Integers) -> Integers:
    """Cut borrowers, sorted by sector and PD, into bands that each waste at most _SPARE candidates."""
    edges, total = [0], np.append(0, np.cumsum(pd))
    while (start := edges[-1]) < len(pd):
        low, high = start + 1, int(np.searchsorted(sector, sector[start], "right"))
        while low < high:  # bisect for the furthest end
            end = (low + high + 1) // 2
            wasted = pd[end - 1] * (end - start) - (total[end] - total[start])
            low, high = (end, high) if wasted <= _SPARE else (low, end - 1)
        edges.append(low)
    return np.array(edges)


def _poisson_process(rng: np.random.Generator, length: float) -> Floats:
    """Rising points at a rate of 1, from 0 to beyond `length`."""
    count = int(length + 4 * math.sqrt(length)) + 10
    points = np.cumsum(rng.standard_exponential(count))
    while points[-1] < length:
        points = np.append(points, points[-1] + np.cumsum(rng.standard_exponential(count)))
    return points


def _totals(values: Floats, ends: Integers) -> Floats:
    """The sum of each scenario's values."""
    starts = np.append(0, ends[:-1])
    filled = starts < ends
    totals = np.zeros(len(ends))
    totals[filled] = np.add.reduceat(values, starts[filled])
    return totals
