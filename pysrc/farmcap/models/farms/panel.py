"""Farms' yearly records, and sums over each farm's years."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Floats, Integers, Mask
from farmcap.errors import InputError


@dataclass(frozen=True, eq=False)
class FarmPanel:
    """One record for each farm and year, sorted by both. Make it with `of`.

    `farm` is a code from 0, and `record` is each one's place in the raw data. A missing figure is NaN.
    """

    farm: Integers
    year: Integers
    figures: Mapping[str, Floats]
    record: Integers

    @classmethod
    def of(cls, farm: ArrayLike, year: ArrayLike, **figures: ArrayLike) -> FarmPanel:
        """From records in any order. Of several for one farm and year, the last wins."""
        who, when = np.unique(np.asarray(farm), return_inverse=True)[1].astype(np.int64), np.asarray(year, np.int64)
        if not len(who):
            raise InputError("panel has no records.", key="panel")
        order = np.lexsort((when, who))
        order = order[np.append((np.diff(who[order]) != 0) | (np.diff(when[order]) != 0), True)]
        return cls(who[order], when[order], {k: np.asarray(v, dtype=float)[order] for k, v in figures.items()}, order)

    def __len__(self) -> int:
        return len(self.farm)

    def __getitem__(self, key: str) -> Floats:
        return self.figures[key]

    def where(self, kept: Mask) -> FarmPanel:
        farm = np.cumsum(np.diff(self.farm[kept], prepend=-1) != 0) - 1
        return FarmPanel(farm, self.year[kept], {k: v[kept] for k, v in self.figures.items()}, self.record[kept])

    @property
    def farms(self) -> int:
        return int(self.farm[-1]) + 1

    @cached_property
    def follows(self) -> Mask:
        """Whether the record before is the same farm's year before."""
        return np.append(False, (np.diff(self.farm) == 0) & (np.diff(self.year) == 1))

    @cached_property
    def latest(self) -> Integers:
        """Each farm's last record."""
        return np.flatnonzero(np.append(np.diff(self.farm) != 0, True))

    def before(self, values: Floats) -> Floats:
        """The farm's value a year earlier, or NaN."""
        return np.where(self.follows, np.roll(values, 1), np.nan)

    def count(self, values: Floats) -> Floats:
        return np.bincount(self.farm, ~np.isnan(values)).astype(float)

    def mean(self, values: Floats) -> Floats:
        """For each farm, over the years that have a value; NaN if none has."""
        count = self.count(values)
        return np.bincount(self.farm, np.nan_to_num(values)) / np.where(count > 0, count, np.nan)

    def covariance(self, first: Floats, second: Floats) -> Floats:
        """For each farm, of two figures that are missing in the same years; NaN with fewer than two."""
        products = (first - self.mean(first)[self.farm]) * (second - self.mean(second)[self.farm])
        count = self.count(products)
        return np.bincount(self.farm, np.nan_to_num(products)) / np.where(count > 1, count - 1, np.nan)

    def sd(self, values: Floats) -> Floats:
        """NaN where the figure has not varied, since that is no evidence that it cannot."""
        spread = np.sqrt(self.covariance(values, values))
        return np.where(spread > 1e-9 * np.maximum(np.abs(self.mean(values)), 1e-3), spread, np.nan)

    @cached_property
    def returns(self) -> Floats:
        """The log of assets over the year before's."""
        logs = np.log(np.where(self["assets"] > 0, self["assets"], np.nan))
        return logs - self.before(logs)
