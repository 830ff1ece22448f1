"""Dated records that are really extracts: a list of every borrower, on each of some dates."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from farmcap.checks import Integers, Mask
from farmcap.models.rating_history import DAYS_A_YEAR, UNRATED, RatingHistory

_SMALLEST = 0.05  # of a usual extract; a date with fewer records is off the cycle
_LONGEST_GAP = 1.5 * DAYS_A_YEAR


def as_extracts(history: RatingHistory) -> RatingHistory | None:
    """The history in which those who leave the extracts are gone, and a missing extract is not a quiet year.

    Yearly extracts become a panel. A log of changes skips dates and does not repeat itself, and gives `None`.
    """
    dates, turn, sizes = np.unique(history.time, return_inverse=True, return_counts=True)
    large = sizes >= _SMALLEST * np.median(sizes[turn])
    listed, dates = large[turn], dates[large]
    pairs = np.diff(history.borrower[listed]) == 0
    regular = np.diff(np.searchsorted(dates, history.time[listed]))[pairs] == 1
    if pairs.sum() < 20 or regular.mean() < 0.9 or np.mean(np.diff(history.rating[listed])[pairs] == 0) < 0.2:
        return None
    following = np.searchsorted(dates, history.time)
    apart, standing = np.diff(dates) / DAYS_A_YEAR, history.rating < history.performing
    yearly = (np.abs(apart - apart.round()) < 0.02).all() and apart.round().min() == 1
    if yearly and np.mean(~listed & standing) <= _SMALLEST:
        return _as_panel(history, dates, following, listed | (~standing & (following < len(dates))))
    return _with_leavers(history, dates, standing)


def _as_panel(history: RatingHistory, dates: Integers, following: Integers, kept: Mask) -> RatingHistory:
    """A default between two extracts counts at the later. Other records between them give way to it."""
    first = int(str(np.datetime64(int(dates[0]), "D"))[:4])
    years = first + np.round((dates - dates[0]) / DAYS_A_YEAR).astype(np.int64)
    columns = {name: own[kept] for name, own in _columns(history).items()}
    columns |= {"time": years[following[kept]], "borrower": np.unique(columns["borrower"], return_inverse=True)[1]}
    return replace(history, **columns, dated=False, latest=int(years[-1]))


def _with_leavers(history: RatingHistory, dates: Integers, standing: Mask) -> RatingHistory:
    """An NR at the first extract that lacks a borrower for good, and for everyone at the start of a long gap."""
    after = np.searchsorted(dates, history.time, "right")
    next_date = dates[np.minimum(after, len(dates) - 1)]
    is_last = np.append(np.diff(history.borrower) != 0, True)
    unseen = np.where(is_last, next_date, np.roll(history.time, -1)) - history.time > _LONGEST_GAP
    gap = unseen & (next_date - history.time > _LONGEST_GAP) & (np.median(np.diff(dates)) < _LONGEST_GAP)
    ending = np.flatnonzero((is_last | gap) & (after < len(dates)) & standing)
    added: dict[str, Any] = {"time": np.where(gap, history.time + 1, next_date)[ending], "rating": UNRATED}
    columns: dict[str, Any] = {
        name: np.insert(own, ending + 1, added.get(name, own[ending])) for name, own in _columns(history).items()
    }
    return replace(history, **columns)


def _columns(history: RatingHistory) -> dict[str, Any]:
    return {each.name: own for each in fields(history) if isinstance(own := getattr(history, each.name), np.ndarray)}
