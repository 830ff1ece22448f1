"""Valid ranges, stated once beside the maths and checked element by element."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from farmcap.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


class ElementError(InputError):
    """Some elements of an argument are bad: `bad` says which, and `explain(i)` why."""

    def __init__(self, key: str, bad: Mask, explain: Callable[[int], str]) -> None:
        super().__init__(explain(int(np.flatnonzero(bad)[0])), key=key, code="#NUM!")
        self.bad = bad
        self.explain = explain


def show(value: float) -> str:
    """A number as an analyst would have typed it."""
    return f"{value:,.12g}"


def require(ok: ArrayLike, key: str, values: Floats, cure: str | Callable[[int], str]) -> None:
    """Raise "<key> is <value>; <cure>" for the elements of `values` that are not `ok`."""
    bad = ~np.broadcast_to(np.asarray(ok, dtype=bool), values.shape)
    if not bad.any():
        return

    def explain(i: int) -> str:
        value = "missing" if np.isnan(values.flat[i]) else show(values.flat[i])
        return f"{key} is {value}; {cure if isinstance(cure, str) else cure(i)}."

    raise ElementError(key, bad, explain)


def require_choice(key: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f'{key} is "{value}"; it must be one of {", ".join(choices)}.', key=key)


def arrays(*values: ArrayLike) -> list[Floats]:
    """The values as float arrays of one shape."""
    return list(np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values)))


@dataclass(frozen=True)
class Bounds:
    """The numbers that an input may take."""

    low: float = -math.inf
    high: float = math.inf
    strict: bool = False  # the ends themselves are not allowed
    whole: bool = False
    infinite: bool = False  # "inf" is allowed
    fraction: bool = False  # someone may type 5 for 5%

    def allows(self, values: ArrayLike) -> Mask:
        x = np.asarray(values, dtype=float)
        ok = (x > self.low) & (x < self.high) if self.strict else (x >= self.low) & (x <= self.high)
        if self.whole:
            ok &= x == np.floor(x)
        return ok if self.infinite else ok & np.isfinite(x)

    def check(self, key: str, values: ArrayLike) -> None:
        x = np.asarray(values, dtype=float)

        def cure(i: int) -> str:
            value = x.flat[i]
            if self.fraction and abs(value) > 1 and self.allows(value / 100):
                return f"it must be {self}. If you mean {show(value)}%, enter {show(value / 100)}"
            return f"it must be {self}"

        require(self.allows(x), key, x, cure)

    def __str__(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        low, high = show(self.low), show(self.high)
        if math.isfinite(self.high):
            noun += f" above {low} and below {high}" if self.strict else f" from {low} to {high}"
        elif math.isfinite(self.low):
            noun += f" above {low}" if self.strict else f" of {low} or more"
        return noun + (', or "inf"' if self.infinite else "")


ANY = Bounds()
POSITIVE = Bounds(0, strict=True)
NOT_NEGATIVE = Bounds(0)
PROPORTION = Bounds(0, 1, fraction=True)
CONFIDENCE = Bounds(0, 1, strict=True, fraction=True)
