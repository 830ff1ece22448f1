"""Dated records that are really extracts: a list of every borrower, on each of some dates."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from farmcap.checks import Integers, Mask
from farmcap.models.rating_history import DAYS_A_YEAR, UNRATED, RatingHistory

_FEW = 0.05  # of the records
_LONGEST_GAP = 1.5 * DAYS_A_YEAR


def as_extracts(history: RatingHistory) -> RatingHistory | None:
    """The history in which those who leave the extracts are gone, and a missing extract is not a quiet year.

    Yearly extracts become a panel. A log of changes skips dates, does not repeat itself, or dates its own leavers,
    and gives `None`.
    """
    standing = history.rating < history.performing
    dates = _extract_dates(history.borrower[standing], history.time[standing])
    listed, following = np.isin(history.time, dates), np.searchsorted(dates, history.time)
    pairs = np.diff(history.borrower[listed]) == 0
    regular, repeated = np.diff(following[listed])[pairs] == 1, np.diff(history.rating[listed])[pairs] == 0
    if pairs.sum() < 20 or regular.mean() < 0.9 or repeated.mean() < 0.2:
        return None
    changes = np.mean(~listed & standing) > _FEW
    if (changes and len(dates) < 3) or (~listed & (history.rating == UNRATED)).sum() > _FEW * history.borrowers:
        return None
    apart = np.diff(dates) / DAYS_A_YEAR
    if not changes and (np.abs(apart - apart.round()) < 0.02).all() and apart.round().min() == 1:
        return _as_panel(history, dates, following, listed | (~standing & (following < len(dates))))
    # By the extract that follows: whether a long gap leads up to it.
    gaps = np.concatenate([[False], np.diff(dates) > _LONGEST_GAP, [False]]) & (
        np.median(np.diff(dates)) < _LONGEST_GAP
    )
    return _with_leavers(_where(history, listed | ~gaps[following]), dates, gaps)


def _extract_dates(borrower: Integers, time: Integers) -> Integers:
    """The dates that list a good part of the borrowers who are on the books then."""
    if not len(time):
        return time
    dates, sizes = np.unique(time, return_counts=True)
    changes = np.diff(borrower) != 0
    first, last = np.sort(time[np.append(True, changes)]), np.sort(time[np.append(changes, True)])
    active = np.searchsorted(first, dates, "right") - np.searchsorted(last, dates)
    return dates[sizes >= np.maximum(0.3 * active, min(5, sizes.max() / 2))]


def _where(history: RatingHistory, kept: Mask) -> RatingHistory:
    columns: dict[str, Any] = {name: own[kept] for name, own in _columns(history).items()}
    columns["borrower"] = np.unique(columns["borrower"], return_inverse=True)[1]
    return replace(history, **columns)


def _as_panel(history: RatingHistory, dates: Integers, following: Integers, kept: Mask) -> RatingHistory:
    """A default between two extracts counts at the later. Other records between them give way to it."""
    first = int(str(np.datetime64(int(dates[0]), "D"))[:4])
    years = first + np.round((dates - dates[0]) / DAYS_A_YEAR).astype(np.int64)
    return replace(_where(history, kept), time=years[following[kept]], dated=False, latest=int(years[-1]))


def _with_leavers(history: RatingHistory, dates: Integers, gaps: Mask) -> RatingHistory:
    """An NR at the first extract that lacks a borrower for good, and for everyone at the start of a long gap."""
    after = np.searchsorted(dates, history.time, "right")
    leaves = np.append(np.diff(history.borrower) != 0, True) & (after < len(dates))
    ending = np.flatnonzero((leaves | gaps[after]) & (history.rating < history.performing))
    when = np.where(gaps[after], history.time + 1, dates[np.minimum(after, len(dates) - 1)])
    added: dict[str, Any] = {"time": when[ending], "rating": UNRATED}
    columns: dict[str, Any] = {
        name: np.insert(own, ending + 1, added.get(name, own[ending])) for name, own in _columns(history).items()
    }
    return replace(history, **columns, pauses=tuple(dates[gaps[1:]].tolist()))


def _columns(history: RatingHistory) -> dict[str, Any]:
    return {each.name: own for each in fields(history) if isinstance(own := getattr(history, each.name), np.ndarray)}
