"""A rating migration matrix from a history (Deng 2005, chapter 6)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from farmcap.checks import Bounds, Floats, Integers, require_choice
from farmcap.errors import InputError
from farmcap.models.migration.estimators import AalenJohansen, Cohort, Design, Duration, Estimator
from farmcap.models.migration.history import RatingHistory
from farmcap.models.migration.periods import Moment, Span, Window
from farmcap.models.migration.records import Label

ESTIMATORS: dict[str, type[Cohort | Duration]] = {
    "cohort": Cohort,
    "duration": Duration,
    "aalen-johansen": AalenJohansen,
}
METHODS = tuple(ESTIMATORS)
COMBINES = ("pooled", "averaged")
WEIGHTS = ("count", "exposure")
HORIZON = Bounds(0, 200, strict=True)
WINDOW = Bounds(1, 10, whole=True)


@dataclass(frozen=True)
class MigrationMatrix:
    """Probabilities from each class (rows) to each class. A class never seen as a start has a row of NaN."""

    classes: tuple[Label, ...]
    probabilities: Floats
    method: str
    estimator: Estimator | None = field(default=None, repr=False, compare=False)


def migration_matrix(
    history: RatingHistory,
    method: str = "cohort",
    horizon: float = 1.0,
    start: Moment = None,
    end: Moment = None,
    window: int = 1,
    combine: str | None = None,
    weights: str = "count",
    averaged: Integers | None = None,
) -> MigrationMatrix:
    """Estimate the migration probabilities over `horizon` years.

    - cohort: N_ij / N_i, from ratings at each year-end and `horizon` later, pooled over the years. Over
      several years it allows for borrowers who are lost on the way.
    - duration: exp(horizon Q), where Q_ij is moves from i to j per year spent in i.
    - aalen-johansen: the product over dates of I + moves / number at risk. It runs from `start` to `end`
      when both are given, and is otherwise the mean over the cohort method's windows.

    With a `window` of 2 or 3, the lenders' 2x1 and 3x1, only borrowers rated for that many years count. A cohort
    then starts from their mean class, or from each record's class in `averaged`. Duration uses all those years,
    unless there is a default class.

    >>> history = RatingHistory.clean([1, 1, 2, 2], [2020, 2021] * 2, [0, 0, 0, 1], ["A", "D"], True)
    >>> migration_matrix(history).probabilities.tolist()
    [[0.5, 0.5], [0.0, 1.0]]
    """
    combine = combine or COMBINES[method == "aalen-johansen"]
    for key, value, choices in (
        ("method", method, METHODS),
        ("combine", combine, COMBINES),
        ("weights", weights, WEIGHTS),
    ):
        require_choice(key, value, choices)
    HORIZON.check("horizon", horizon)
    WINDOW.check("window", window)
    if weights == "exposure" and history.exposure is None:
        raise InputError("weights is exposure, but the history has none. Add an Exposure column.", key="weights")

    span, pooled = Span.of(history, start, end), combine == "pooled"
    unbroken = pooled if method == "duration" else method != "cohort" and start is not None and end is not None
    if unbroken and window == 1:
        windows = [Window([], span.first, [span.last])]
    else:
        windows = span.windows(1 if method == "duration" else horizon, int(window))
    estimator = ESTIMATORS[method](Design(history, windows, horizon, pooled, weights == "exposure", averaged))
    matrix = estimator.matrix()
    if np.isnan(matrix[: history.performing]).all():
        raise InputError(
            f"history follows no rated borrower over time from {span}. Check that the first column is the "
            "borrower, and that years follow on."
        )
    return MigrationMatrix(history.classes, matrix, method, estimator)
