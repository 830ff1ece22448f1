"""A float's last digits differ between processors, so no format, text, order or chart may hang on them.

Figures keep their precision in the maths and in the JSON. They are `settled` where they are shown, put in order with
`ranked`, and compared with `above` or `band`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Floats, Integers, Mask

DIGITS = 12
_POWERS = np.array([float(10**places) for places in range(23)])  # those that a float holds exactly


def _noise(values: Floats) -> float:
    """What rounding can leave of a 0 that was worked out from figures of this size."""
    return 1e-13 * float(np.clip(np.abs(values[np.isfinite(values)]).max(initial=0), 1, 1e7))


@overload
def settled(values: float) -> float: ...
@overload
def settled(values: Floats) -> Floats: ...
def settled(values: Any) -> Any:
    """To 12 significant digits, with 0 for what is left of a 0. No digit before the decimal point changes.

    >>> settled(112.00000000000001), f"{settled(0.3 - 0.1 - 0.2):.2f}"
    (112.0, '0.00')
    """
    x = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        places = np.nan_to_num(DIGITS - 1 - np.floor(np.log10(np.abs(x))))
        power = _POWERS[np.clip(places, 0, len(_POWERS) - 1).astype(int)]
        result = np.where(np.abs(x) < _noise(x), 0.0, np.round(x * power) / power)
    return result if result.ndim else float(result)


def settled_rows(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """A table with its floats settled, a column at a time. Its other cells stay as they are."""
    result = [list(row) for row in rows]
    for column in range(max(map(len, rows), default=0)):
        own = [row for row in result if column < len(row) and isinstance(row[column], float)]
        for row, value in zip(own, settled(np.array([row[column] for row in own])).tolist(), strict=True):
            row[column] = value
    return result


def ranked(values: ArrayLike) -> Integers:
    """The positions from the smallest value up. Values that differ only in their last digits keep their given order.

    >>> ranked([0.1 + 0.2, 0.3, 0.1]).tolist()
    [2, 0, 1]
    """
    x = np.asarray(values, dtype=float)
    order = np.argsort(x, kind="stable")
    rising = x[order]
    apart = ~np.isclose(rising, np.append(rising[:1], rising[:-1]), rtol=10.0**-DIGITS, atol=_noise(x))
    return order[np.lexsort((order, np.cumsum(apart)))]


def largest(values: ArrayLike) -> int:
    """The position of the largest value, or of the first of those that tie for it."""
    return int(ranked(-np.asarray(values, dtype=float))[0])


def band(values: ArrayLike, cuts: ArrayLike) -> Integers:
    """How many of the rising cuts each value is above. One that is on a cut but for its last digits is not above it.

    >>> band([0.1 + 0.2, 0.31], [0.3]).tolist()
    [0, 1]
    """
    return np.searchsorted(_just_over(cuts), np.asarray(values, dtype=float))


def bin_of(values: ArrayLike, edges: Floats) -> Integers:
    """Each value's bin in a histogram. A bin holds its lower edge, and the end bins take whatever lies beyond them."""
    return np.searchsorted(-_just_over(-edges[1:-1]), np.asarray(values, dtype=float), "right")


def above(values: ArrayLike, limits: ArrayLike) -> Mask:
    """Whether each value is above its limit by more than its last digits."""
    return np.asarray(values, dtype=float) > _just_over(limits)


def _just_over(limits: ArrayLike) -> Floats:
    x = np.asarray(limits, dtype=float)
    return x * (1 + np.sign(x) * 10.0**-DIGITS) + _noise(x)
