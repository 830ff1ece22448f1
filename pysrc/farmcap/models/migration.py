"""Three estimators of a rating migration matrix (Deng 2005, chapter 6)."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from farmcap.checks import Bounds, Floats, Integers, require_choice, show
from farmcap.errors import InputError
from farmcap.models.rating_history import DAYS_A_YEAR, UNRATED, Label, RatingHistory, Spells

METHODS = ("cohort", "duration", "aalen-johansen")
HORIZON = Bounds(0, 200, strict=True)

Moment = dt.date | int | None  # a year stands for its 31 December
Window = Sequence[int]  # its opening, any year-ends within it, and its close


@dataclass(frozen=True)
class MigrationMatrix:
    """Probabilities from each class (rows) to each class. A class never seen as a start has a row of NaN."""

    classes: tuple[Label, ...]
    probabilities: Floats
    method: str


def migration_matrix(
    history: RatingHistory,
    method: str = "cohort",
    horizon: float = 1.0,
    start: Moment = None,
    end: Moment = None,
) -> MigrationMatrix:
    """Estimate the migration probabilities over `horizon` years.

    - cohort: N_ij / N_i, from ratings at each year-end and `horizon` later, pooled over the years. Over
      several years it allows for borrowers who are lost on the way.
    - duration: exp(horizon Q), where Q_ij is moves from i to j per year spent in i.
    - aalen-johansen: the product over dates of I + moves / number at risk. It runs from `start` to `end`
      when both are given, and is otherwise the mean over the cohort method's windows.

    >>> history = RatingHistory.clean([1, 1, 2, 2], [2020, 2021] * 2, [0, 0, 0, 1], ["A", "D"], True)
    >>> migration_matrix(history).probabilities.tolist()
    [[0.5, 0.5], [0.0, 1.0]]
    """
    require_choice("method", method, METHODS)
    HORIZON.check("horizon", horizon)
    first = int(history.time.min()) if start is None else _time("start", start, history)
    last = history.latest if end is None else _time("end", end, history)
    if first >= last:
        raise InputError(
            f"history runs from {_text(first, history)} to {_text(last, history)}; the end must come after "
            "the start. Give records at two dates or more, and check start and end."
        )

    size = len(history.classes)
    if method == "cohort":
        matrix = _cohort(history, _windows(history, first, last, horizon))
    elif method == "duration":
        years = DAYS_A_YEAR if history.dated else 1.0
        matrix = _duration(history.spells(first, last), size, years, horizon)
    else:
        whole = start is not None and end is not None
        windows: list[Window] = [(first, last)] if whole else _windows(history, first, last, horizon)
        each = np.array([_aalen_johansen(history.spells(window[0], window[-1]), size) for window in windows])
        matrix = _shares(np.nansum(each, axis=0))  # a row's mean over the windows that observed it

    if np.isnan(matrix[: history.performing]).all():
        raise InputError(
            f"history follows no rated borrower over time between {_text(first, history)} and "
            f"{_text(last, history)}. Check that the first column is the borrower, and that years follow on."
        )
    if history.absorbing:
        matrix[-1] = np.eye(size)[-1]
    return MigrationMatrix(history.classes, matrix, method)


def _cohort(history: RatingHistory, windows: list[Window]) -> Floats:
    """Follow each cohort from year-end to year-end, so that defaults do not stay in while survivors drop out.

    Survival is the product of each year's, and survivors spread over the classes as those still followed do.
    With one step, or with nobody lost, this is the plain share N_ij / N_i.
    """
    size, alive = len(history.classes), history.performing
    counts = np.zeros((len(windows[0]) - 1, size, size))
    for opening, *later in windows:
        origin = history.snapshot(opening)
        followed = (origin != UNRATED) & (origin < alive)
        for step, time in enumerate(later):
            now = history.snapshot(time)
            followed &= now != UNRATED
            counts[step] += _tally(origin[followed], now[followed], size, size)
            followed &= now < alive
    matrix, surviving = np.zeros((size, size)), np.ones((size, 1))
    for tally in counts:
        shares = np.where(surviving == 0, 0, surviving * _shares(tally))
        matrix[:, :alive] = shares[:, :alive]
        matrix[:, alive:] += shares[:, alive:]
        surviving = shares[:, :alive].sum(axis=1, keepdims=True)
    return matrix


def _duration(spells: Spells, size: int, year: float, horizon: float) -> Floats:
    moved = _moved(spells)
    at_risk = np.bincount(spells.origin, weights=spells.exit - spells.entry, minlength=size) / year
    moves = _tally(spells.origin[moved], spells.destination[moved], size, size)
    rates = moves / np.where(at_risk > 0, at_risk, 1)[:, None]
    matrix = np.clip(expm(horizon * (rates - np.diag(rates.sum(axis=1)))), 0, 1)
    matrix[at_risk == 0] = np.nan
    return matrix


def _aalen_johansen(spells: Spells, size: int) -> Floats:
    moved = _moved(spells)
    dates, date = np.unique(spells.exit[moved], return_inverse=True)
    # A spell is at risk on the dates in (entry, exit].
    joins = _tally(np.searchsorted(dates, spells.entry, "right"), spells.origin, len(dates) + 1, size)
    leaves = _tally(np.searchsorted(dates, spells.exit, "right"), spells.origin, len(dates) + 1, size)
    at_risk = np.maximum(np.cumsum(joins - leaves, axis=0), 1)

    origin, destination = spells.origin[moved], spells.destination[moved]
    matrix = np.eye(size)
    for chunk in range(0, len(dates), 1024):  # bounds the memory that the steps take
        count = min(1024, len(dates) - chunk)
        now = (date >= chunk) & (date < chunk + count)
        moves = _tally((date[now] - chunk) * size + origin[now], destination[now], count * size, size)
        steps = moves.reshape(count, size, size) / at_risk[chunk : chunk + count, :, None]
        steps += np.eye(size) * np.maximum(1 - steps.sum(axis=2, keepdims=True), 0)
        matrix = matrix @ _product(steps)
    matrix[np.bincount(spells.origin, minlength=size) == 0] = np.nan
    return matrix


def _product(steps: Floats) -> Floats:
    """The ordered product of a stack of matrices, by pairs."""
    while len(steps) > 1:
        paired = len(steps) // 2 * 2
        steps = np.concatenate([steps[:paired:2] @ steps[1:paired:2], steps[paired:]])
    return steps[0]


def _moved(spells: Spells) -> Integers:
    return np.flatnonzero((spells.destination != UNRATED) & (spells.destination != spells.origin))


def _tally(row: Integers, column: Integers, rows: int, columns: int) -> Integers:
    return np.bincount(row * columns + column, minlength=rows * columns).reshape(rows, columns)


def _shares(counts: Floats) -> Floats:
    totals = counts.sum(axis=1, keepdims=True)
    return counts / np.where(totals > 0, totals, np.nan)


def _windows(history: RatingHistory, first: int, last: int, horizon: float) -> list[Window]:
    """Windows of one horizon that open at each year-end, or end to end when shorter than a year."""
    length = horizon * 12 if history.dated else horizon
    if abs(length - round(length)) > 1e-3 or round(length) < 1:
        unit = "months, such as 0.25" if history.dated else "years, for a panel of years"
        raise InputError(
            f'horizon is {show(horizon)}; it must be whole {unit}. The "duration" method takes any horizon.',
            key="horizon",
            code="#NUM!",
        )
    length = round(length)
    if history.dated:
        years = np.array([first, last], dtype="datetime64[D]").astype("datetime64[Y]")
        months = np.arange(years[0], years[1] + 1, min(length, 12), dtype="datetime64[M]")
        ahead = np.array([*range(0, length, 12), length])
        marks = (months[:, None] + ahead).astype("datetime64[D]").astype(np.int64) - 1
    else:
        marks = np.arange(first, last)[:, None] + np.arange(length + 1)
    inside = (marks[:, 0] >= first) & (marks[:, -1] <= last)
    if not inside.any():
        raise InputError(
            f"history runs from {_text(first, history)} to {_text(last, history)}, which holds no whole "
            f"{show(horizon)}-year window from a year-end. Shorten the horizon, give a later end, or use the "
            '"duration" method.'
        )
    return marks[inside].tolist()


def _time(key: str, moment: dt.date | int, history: RatingHistory) -> int:
    if not history.dated:
        return moment.year if isinstance(moment, dt.date) else moment
    if isinstance(moment, dt.date):
        return int(np.datetime64(moment, "D").astype(np.int64))
    Bounds(1800, 2200, whole=True).check(key, moment)
    return _time(key, dt.date(moment, 12, 31), history)


def _text(time: int, history: RatingHistory) -> str:
    return str(np.datetime64(time, "D") if history.dated else time)
