"""The windows of time over which a history's ratings are followed."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from farmcap.checks import Bounds, show
from farmcap.errors import InputError
from farmcap.models.migration.history import RatingHistory
from farmcap.models.migration.records import NEAR

Moment = dt.date | int | None  # a year stands for its 31 December


@dataclass(frozen=True)
class Window:
    """The year-ends before its opening that are averaged with it, and those after it, up to its close."""

    earlier: list[int]
    opening: int
    later: list[int]


@dataclass(frozen=True)
class Span:
    history: RatingHistory
    first: int
    last: int

    @classmethod
    def of(cls, history: RatingHistory, start: Moment = None, end: Moment = None) -> Span:
        first = int(history.time.min()) if start is None else _time("start", start, history)
        last = history.latest if end is None else _time("end", end, history)
        span = cls(history, first, last if history.dated else min(last, history.latest))
        if span.first >= span.last:
            raise InputError(
                f"history runs from {span}; the end must come after the start. Give records at two dates or more, "
                "and check start and end."
            )
        return span

    def __str__(self) -> str:
        return " to ".join(str(np.datetime64(t, "D") if self.history.dated else t) for t in (self.first, self.last))

    @property
    def unobserved(self) -> list[str]:
        """A warning, if it ends well after the latest record; and one for each long gap between extracts."""
        days = (self.last - self.history.latest) * self.history.dated
        lacking = "no extract" if self.history.time.max() > self.history.latest else "no record"
        said = f"The last {days:,} days have {lacking}, and ratings stand through them. Unless they did, end earlier."
        gaps = [
            f"There is no extract from {Span(self.history, start, end)}, so that time is left out."
            for start, end in zip(self.history.pauses, self.history.resumptions, strict=True)
            if start < self.last and end > self.first
        ]
        return [said] * (days > 31) + gaps

    def year(self, time: int) -> int:
        return int(str(np.datetime64(time, "D"))[:4]) if self.history.dated else time

    def windows(self, horizon: float, averaged: int = 1) -> list[Window]:
        """Windows of one horizon that open at each year-end, or end to end when shorter than a year."""
        dated = self.history.dated
        length = horizon * 12 if dated else horizon
        if abs(length - round(length)) > 1e-3 or round(length) < 1:
            unit = "months, such as 0.25" if dated else "years, for a panel of years"
            raise InputError(
                f'horizon is {show(horizon)}; it must be whole {unit}. The "duration" method takes any horizon.',
                key="horizon",
                code="#NUM!",
            )
        length = round(length)
        if dated:
            years = np.array([self.first, self.last], dtype="datetime64[D]").astype("datetime64[Y]")
            months = np.arange(years[0], years[1] + 1, min(length, 12), dtype="datetime64[M]")
            ahead = np.array([*range(12 * (1 - averaged), length, 12), length])
            marks = (months[:, None] + ahead).astype("datetime64[D]").astype(np.int64) - 1
        else:
            marks = np.arange(self.first, self.last)[:, None] + np.arange(1 - averaged, length + 1)
        inside = (marks[:, 0] >= self.first) & (marks[:, -1] <= self.last)
        for start, end in zip(self.history.pauses, self.history.resumptions, strict=True):
            inside &= (marks[:, -1] <= start) | (marks[:, averaged - 1] >= end)
        if not inside.any():
            after = f" that follows {averaged - 1} other(s)" * (averaged > 1)
            after += " without a gap in the extracts" * bool(self.history.pauses)
            raise InputError(
                f"history runs from {self}, which holds no whole {show(horizon)}-year window from a year-end{after}. "
                'Shorten the horizon, give a later end, or use the "duration" method.'
            )
        return [Window(row[: averaged - 1], row[averaged - 1], row[averaged:]) for row in marks[inside].tolist()]


def _time(key: str, moment: dt.date | int, history: RatingHistory) -> int:
    if history.yearly and isinstance(moment, dt.date):  # the extracts from the start to the end
        day, (dates, years) = np.datetime64(moment, "D").astype(np.int64), np.transpose(history.yearly)
        if key == "start":
            return int(years[dates >= day - NEAR].min(initial=years[-1]))
        return int(years[dates <= day + NEAR].max(initial=years[0]))
    if not history.dated:
        return moment.year if isinstance(moment, dt.date) else moment
    if isinstance(moment, dt.date):
        return int(np.datetime64(moment, "D").astype(np.int64))
    Bounds(1800, 2200, whole=True).check(key, moment)
    return _time(key, dt.date(moment, 12, 31), history)
