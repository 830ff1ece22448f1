"""What the estimators return."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from farmcap.checks import Floats, Integers

COVERAGE = 0.95
UPPER = (1 + COVERAGE) / 2
ENOUGH_YEARS = 10


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95% interval, where the data give one."""

    value: float
    low: float | None = None
    high: float | None = None

    @classmethod
    def around(cls, value: float, low: float, high: float) -> Estimate:
        """With the interval stretched, if need be, to hold the value."""
        return cls(value, min(low, value), max(high, value))

    def covers(self, truth: float) -> bool:
        return self.low is not None and self.high is not None and self.low <= truth <= self.high


@dataclass(frozen=True, eq=False)
class YearlyRisk:
    """A systematic risk, P or L, year by year.

    `reliability` is the share of its variance that each year's records reveal. `unshrunk` is right on
    average whatever the true risk, and is what a regression needs.
    """

    years: Integers
    risk: Floats
    unshrunk: Floats
    reliability: Floats

    @classmethod
    def none(cls) -> YearlyRisk:
        return cls(np.zeros(0, dtype=np.int64), *np.zeros((3, 0)))

    def rescaled(self, plain: float, corrected: float) -> YearlyRisk:
        """The same years are fewer standard deviations out, once the pairwise correlation is corrected upward."""
        if not plain:
            return self
        scale = math.sqrt(plain * (1 - corrected) / (corrected * (1 - plain)))
        reliability = self.reliability / (self.reliability + scale**2 * (1 - self.reliability))
        return replace(self, risk=scale * self.risk, unshrunk=scale * self.unshrunk, reliability=reliability)


def few_years(count: int, what: str) -> list[str]:
    text = (
        f"Only {count} years of {what}: a correlation needs {ENOUGH_YEARS} or more, with a bad one among them. "
        "From so few it is usually too low, and so is capital."
    )
    return [text] * (count < ENOUGH_YEARS)
