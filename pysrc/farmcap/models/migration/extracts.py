"""Dated records that are really extracts: a list of every borrower, on each of some dates."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from farmcap.checks import Integers, Mask
from farmcap.models.migration.records import DAYS_A_YEAR, NEAR, UNRATED, RatingRecords

History = TypeVar("History", bound=RatingRecords)

READINGS = ("auto", "log", "extracts")
_FEW = 0.05  # of the records
_LISTED = 0.85  # of the borrowers who are on the books
_OVER_A_YEAR = 373  # days; extracts of last working days can be 368 apart


def as_extracts(history: History, certain: bool = False) -> History | None:
    """The history in which those who leave the extracts are gone, and a missing extract is not a quiet year.

    Yearly extracts become a panel. Unless `certain`, a log of changes gives `None`: it lists only some borrowers on
    a date, does not repeat itself, dates its own leavers, or goes on where the extracts stop.
    """
    dates, share = _extract_dates(history)
    if aligned := _aligned(history, dates):
        history, (dates, share) = aligned, _extract_dates(aligned)
    if len(dates) < 2:
        return None
    standing, listed = history.rating < history.performing, np.isin(history.time, dates)
    changes = bool(np.mean(~listed & standing) > _FEW)
    following, pairs = np.searchsorted(dates, history.time), np.diff(history.borrower[listed]) == 0
    regular, repeated = np.diff(following[listed])[pairs] == 1, np.diff(history.rating[listed])[pairs] == 0
    own_leavers = (~listed & (history.rating == UNRATED)).sum() > _FEW * history.borrowers
    logged = np.mean(~listed & standing & _gaps(dates)[following]) > _FEW
    too_few = len(repeated) < 20 or (changes and len(dates) < 3)
    partial = too_few or (share < _LISTED and (changes or regular.mean() < 0.9))
    if not certain and (partial or repeated.mean() < 0.2 or own_leavers or logged):
        return None
    history = replace(history, absent_defaults=_absent_defaults(history, dates))
    years = _years(dates)
    if not changes and (np.abs(np.diff(dates) - 365 * np.diff(years)) < 9).all() and np.diff(years).min() == 1:
        return _as_panel(history, dates, years, listed)
    return _with_leavers(history, dates, listed, history.latest if changes else _month_end(int(dates[-1])))


def _extract_dates(history: RatingRecords) -> tuple[Integers, float]:
    """The dates that list a good part of the borrowers who are on the books then, and the part that they list."""
    standing = history.rating < history.performing
    borrower, time = history.borrower[standing], history.time[standing]
    if not len(time):
        return time, 0.0
    dates, sizes = np.unique(time, return_counts=True)
    others = np.diff(borrower) != 0
    first, last = np.sort(time[np.append(True, others)]), np.sort(time[np.append(others, True)])
    active = np.searchsorted(first, dates, "right") - np.searchsorted(last, dates)
    kept = sizes >= np.maximum(0.3 * active, min(5, sizes.max() / 2))
    return dates[kept], sizes[kept].sum() / max(active[kept].sum(), 1)


def _aligned(history: History, dates: Integers) -> History | None:
    """Two systems' extracts, a few days apart, are one. `None` if nothing moves, or they list the same borrowers."""
    close = np.diff(dates) <= NEAR
    if len(dates) < 2 or (close[1:] & close[:-1]).any():
        return None
    dates = dates[np.append(~close, True)]
    target = dates[np.minimum(np.searchsorted(dates, history.time), len(dates) - 1)]
    time = np.where((history.time < target) & (history.time >= target - NEAR), target, history.time)
    kept = np.append((np.diff(time) != 0) | (np.diff(history.borrower) != 0), True)
    moved = (time != history.time).sum()
    return None if not moved or (~kept).sum() > moved / 2 else _where(replace(history, time=time), kept)


def _month_end(date: int) -> int:
    """An extract of the month's last working day stands for its end."""
    end = int((np.datetime64(date, "D").astype("datetime64[M]") + 1).astype("datetime64[D]").astype(np.int64)) - 1
    return end if end - date <= NEAR else date


def _absent_defaults(history: RatingRecords, dates: Integers) -> int:
    """Defaults after over a year out of the extracts, if other borrowers come back from as long, and do not count."""
    standing, time = history.rating < history.performing, history.time
    away = (np.diff(history.borrower) == 0) & (np.diff(time) > _OVER_A_YEAR)
    away &= np.searchsorted(dates, time[1:]) > np.searchsorted(dates, time[:-1], "right")
    return int((away & ~standing[1:]).sum()) * bool((away & standing[1:]).any())


def _gaps(dates: Integers) -> Mask:
    """For each extract, and then for the end: whether a long gap leads up to it."""
    return np.concatenate([[False], np.diff(dates) > max(_OVER_A_YEAR, 1.5 * np.median(np.diff(dates))), [False]])


def _years(dates: Integers) -> Integers:
    """An extract of 2 January closes the year before."""
    first = int(str(np.datetime64(int(dates[0]) - NEAR, "D"))[:4])
    return first + np.round((dates - dates[0]) / DAYS_A_YEAR).astype(np.int64)


def _where(history: History, kept: Mask) -> History:
    columns: dict[str, Any] = {name: own[kept] for name, own in _columns(history).items()}
    columns["borrower"] = np.unique(columns["borrower"], return_inverse=True)[1]
    return replace(history, **columns)


def _as_panel(history: History, dates: Integers, years: Integers, listed: Mask) -> History:
    """A default counts at the first extract that lacks its borrower. Other records between extracts are left out."""
    history = _where(history, listed | (history.rating >= history.performing))
    extract = np.searchsorted(dates, history.time)
    failing = np.flatnonzero((history.rating[1:] >= history.performing) & (np.diff(history.borrower) == 0))
    extract[failing + 1] = extract[failing] + 1
    kept = extract < len(dates)
    yearly = tuple(zip(dates.tolist(), years.tolist(), strict=True))
    return replace(_where(history, kept), time=years[extract[kept]], dated=False, latest=int(years[-1]), yearly=yearly)


def _with_leavers(history: History, dates: Integers, listed: Mask, latest: int) -> History:
    """An NR at the first extract that lacks a borrower for over a year, and for everyone at the start of a long gap."""
    gaps = _gaps(dates)
    history = _where(history, listed | ~gaps[np.searchsorted(dates, history.time)])
    after = np.searchsorted(dates, history.time, "right")
    lacking, last = dates[np.minimum(after, len(dates) - 1)], np.append(np.diff(history.borrower) != 0, True)
    away = (np.roll(history.time, -1) >= lacking + 365) & (np.roll(history.rating, -1) < history.performing)
    leaves = (last | away) & (after < len(dates))
    ending = np.flatnonzero((leaves | gaps[after]) & (history.rating < history.performing))
    added: dict[str, Any] = {"time": np.where(gaps[after], history.time + 1, lacking)[ending], "rating": UNRATED}
    columns: dict[str, Any] = {
        name: np.insert(own, ending + 1, added.get(name, own[ending])) for name, own in _columns(history).items()
    }
    pauses, resumptions = tuple(dates[gaps[1:]].tolist()), tuple(dates[gaps[:-1]].tolist())
    return replace(history, **columns, latest=latest, pauses=pauses, resumptions=resumptions)


def _columns(history: RatingRecords) -> dict[str, Any]:
    return {each.name: own for each in fields(history) if isinstance(own := getattr(history, each.name), np.ndarray)}
