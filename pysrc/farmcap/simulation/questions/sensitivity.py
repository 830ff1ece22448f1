"""How capital answers to the inputs: one at a time, and two at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from farmcap.checks import Bounds
from farmcap.digits import ranked
from farmcap.errors import InputError
from farmcap.progress import Progress
from farmcap.simulation.engine.lgd import mean_lgd
from farmcap.simulation.questions.cases import VALID, Case, Trial, Trials

SWING = Bounds(0, 1, strict=True, fraction=True)
# Where 0 is no natural origin, the swing is a share of this and not of the input itself.
_UNITS = {"factor_mean": 2.0, "land_change": 0.2, "exposure_growth": 1.0, "collateral_change": 0.4}


@dataclass(frozen=True)
class Bar:
    """One input at a low and a high value, with the others left alone."""

    key: str
    base: float | None
    low: float
    high: float
    at_low: Trial
    at_high: Trial


@dataclass(frozen=True)
class Tornado:
    base: Trial
    bars: tuple[Bar, ...]  # the widest first
    left_out: tuple[str, ...]  # inputs at 0, which no share of themselves can move


def tornado(
    case: Case,
    swing: float = 0.25,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    progress: Progress | None = None,
) -> Tornado:
    """Move each input down and up by `swing` of itself, as far as is valid, or over its range in `ranges`."""
    SWING.check("tornado_swing", swing)
    unused_factor = "land_change" if case.model.land_change is None else "factor_mean"
    keys = [key for key in case.effective_keys if key not in (unused_factor, "notches") and case.value(key) is not None]
    ends = {key: (_moved(case, key, -swing), _moved(case, key, swing)) for key in keys} | dict(ranges or {})
    for key in ends:
        require_effective(case, key)
    moving = {key: pair for key, pair in ends.items() if pair[0] != pair[1]}
    base, *runs = Trials().each(case, [{}, *({key: end} for key, pair in moving.items() for end in pair)], progress)
    bars = [
        Bar(key, case.value(key), *pair, low, high)
        for (key, pair), low, high in zip(moving.items(), runs[::2], runs[1::2], strict=True)
    ]
    order = ranked([-np.ptp([each.tail.economic_capital for each in (bar.at_low, base, bar.at_high)]) for bar in bars])
    return Tornado(base, tuple(bars[i] for i in order), tuple(key for key in ends if key not in moving))


def _moved(case: Case, key: str, swing: float) -> float:
    """The step is halved until the other inputs allow it."""
    base, valid, book = case.value(key), VALID[key], case.book
    assert isinstance(valid, Bounds)
    unit = _UNITS.get(key, abs(base))
    if key == "lgd_addon" and book:
        lgd = book.mean_lgd(case.model)
        unit = abs(mean_lgd(case.model) if lgd is None else float(np.average(lgd, weights=book.exposure)))
    for share in (1, 1 / 2, 1 / 4, 1 / 8):
        value = float(f"{min(max(base + share * swing * unit, valid.low), valid.high):.6g}")
        with contextlib.suppress(InputError):
            case.changed({key: (value := round(value) if valid.whole else value)})
            return value
    return base


def require_effective(case: Case, key: str) -> None:
    if key in case.keys and key not in case.effective_keys:
        raise InputError(
            f"{key} has no effect on this portfolio with its {case.model.lgd_distribution} LGD, so there is nothing "
            f"to vary. Choose from: {', '.join(case.effective_keys)}."
        )


def two_way(
    case: Case,
    row_key: str,
    row_values: Sequence[float],
    column_key: str,
    column_values: Sequence[float],
    progress: Progress | None = None,
) -> list[list[Trial]]:
    """A run for every pair of values, all on one seed."""
    if row_key == column_key:
        raise InputError(f"column_key is {column_key}, and so is row_key. Choose two inputs.", key="column_key")
    for name, key, values in (("row_values", row_key, row_values), ("column_values", column_key, column_values)):
        require_effective(case, key)
        if not values:
            raise InputError(f"{name} is empty; list the values of {key} to try.", key=name)
        for value in values:
            try:
                case.changed({key: value})
            except InputError as error:
                raise InputError(f"{name} has a value that does not suit: {error}", key=name) from None
    pairs = [{row_key: down, column_key: across} for down in row_values for across in column_values]
    runs, width = Trials().each(case, pairs, progress), len(column_values)
    return [runs[i : i + width] for i in range(0, len(runs), width)]
