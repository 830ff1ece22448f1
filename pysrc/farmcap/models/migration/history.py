"""A rating history, and the two views of it that estimators need: spells and snapshots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Integers
from farmcap.errors import InputError
from farmcap.models.migration.extracts import as_extracts
from farmcap.models.migration.records import UNRATED, Label, RatingRecords


@dataclass(frozen=True)
class Spells:
    """Stretches (entry, exit] spent in class `origin`, ending in `destination` or censored (UNRATED)."""

    entry: np.ndarray
    exit: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    record: Integers  # the one that began it


@dataclass(frozen=True)
class RatingHistory(RatingRecords):
    """Rating records, with the views of them that estimators need. Make it with `clean`."""

    @classmethod
    def clean(
        cls,
        borrower: ArrayLike,
        time: ArrayLike,
        rating: ArrayLike,
        classes: Sequence[Label],
        absorbing: bool = False,
        exposure: ArrayLike | None = None,
    ) -> RatingHistory:
        """From raw records in any order. `time` is whole years, or `datetime64` for dated records."""
        stamp = np.asarray(time)
        if stamp.size == 0:
            raise InputError("history has no records; give borrower, date or year, and rating.")
        dated = stamp.dtype.kind == "M"
        who, state = _codes(np.asarray(borrower)), np.asarray(rating, dtype=np.int64)
        if state.min() < UNRATED or state.max() >= len(classes):
            raise InputError(f"rating must index the {len(classes)} classes, or be -1 for unrated.")
        when = (stamp.astype("datetime64[D]", copy=False) if dated else stamp).astype(np.int64)
        source, latest, same = np.arange(len(who)), int(when.max()), who[1:] == who[:-1]
        if (who[1:] < who[:-1]).any() or (same & (when[1:] <= when[:-1])).any():
            source = np.lexsort((stamp, who))  # stable, so ties stay in the order given
            source = source[np.append((np.diff(who[source]) != 0) | (np.diff(when[source]) != 0), True)]
            who, when, state = who[source], when[source], state[source]
        distinct = len(who)
        if absorbing:
            before = np.append(0, np.cumsum(state[:-1] == len(classes) - 1))
            alive = before == before[_starts(who)][who]
            who, when, state, source = who[alive], when[alive], state[alive], source[alive]
        amounts = None if exposure is None else np.asarray(exposure, dtype=float)[source]
        counts = latest, len(stamp) - distinct, distinct - len(who)
        return cls(who, when, state, tuple(classes), dated, absorbing, *counts, source, amounts)

    def part(self, records: slice) -> RatingHistory:
        """These records, which must be all those of their borrowers, with the borrowers numbered from 0 again."""
        borrower, exposure = self.borrower[records], None if self.exposure is None else self.exposure[records]
        own = borrower - borrower[0], self.time[records], self.rating[records]
        return replace(self, borrower=own[0], time=own[1], rating=own[2], source=None, exposure=exposure)

    def as_extracts(self, certain: bool = False) -> RatingHistory | None:
        """If these dated records list every borrower on each date, the history in which those who leave are gone."""
        return as_extracts(self, certain)

    def spells(self, start: int, end: int) -> Spells:
        """Time at risk within (start, end].

        A dated rating stands until the next record. In a panel, each pair of rated, consecutive years is
        one year at risk in its first class.
        """
        rating = self.rating.astype(np.int16)  # on long histories, the time goes in moving bytes
        exit_, destination, last = np.roll(self._clock, -1), np.roll(rating, -1), self._firsts - 1
        exit_[last], destination[last] = end, UNRATED
        destination[exit_ > end] = UNRATED
        keep = (rating != UNRATED) & (rating < self.performing)
        if not self.dated:
            keep &= (exit_ == self._clock + 1) & (destination != UNRATED)
        if self.pauses:
            keep &= ~np.isin(self._clock, self.pauses)
        record = np.flatnonzero(keep & (exit_ > start) & (self._clock < end))
        entry, exit_ = np.maximum(self._clock[record], start), np.minimum(exit_[record], end)
        return Spells(entry, exit_, rating[record], destination[record], record)

    @cached_property
    def _clock(self) -> np.ndarray:
        """`time` in fewer bytes, since each year-end reads all of it."""
        return self.time.astype(np.int32)

    @cached_property
    def _firsts(self) -> Integers:
        return _starts(self.borrower)

    def in_force(self, time: int) -> Integers:
        """Each borrower's record at `time`, or -1. In a panel, only default carries over a missing year."""
        latest = self._firsts + np.add.reduceat(self._clock <= time, self._firsts, dtype=np.int32) - 1
        current = latest >= self._firsts
        if not self.dated:
            current &= (self._clock[latest] == time) | (self.absorbing and self.rating[latest] == self.performing)
        return np.where(current, latest, -1)

    def snapshot(self, time: int) -> Integers:
        """Each borrower's class at `time`."""
        return np.append(self.rating, UNRATED)[self.in_force(time)]


def _codes(labels: np.ndarray) -> Integers:
    """From 0, in the labels' order. Most files are sorted by borrower already."""
    if labels.dtype.kind in "iu" and (labels[1:] >= labels[:-1]).all():
        return np.append(False, labels[1:] != labels[:-1]).cumsum(dtype=np.int64)
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)


def _starts(codes: Integers) -> Integers:
    return np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
