"""Simulated losses with their weights: percentiles, tails, a histogram, and standard errors of means."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Floats, Integers
from farmcap.digits import band, settled


def error_of(noise: Floats) -> float:
    """The standard error of a sum of independent parts."""
    return float(noise.std(ddof=1)) * math.sqrt(len(noise))


@dataclass(frozen=True, eq=False)
class Distribution:
    """`weight` is each scenario's probability. `blocks` are the sizes of the independent groups of scenarios,
    or `None` when every scenario is independent."""

    loss: Floats
    weight: Floats
    blocks: Integers | None
    exact_mean: float | None = None  # the expected loss, where it has a closed form

    @cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        order = np.argsort(self.loss)
        return self.loss[order], self.weight[order]

    @cached_property
    def _cumulative(self) -> Floats:
        return np.cumsum(self._sorted[1])

    @property
    def expected_loss(self) -> float:
        return self.mean(self.loss) if self.exact_mean is None else self.exact_mean

    @property
    def mean_influence(self) -> Floats:
        """What each scenario adds to the noise in `expected_loss`."""
        return self.loss * (self.exact_mean is None)

    def mean(self, values: Floats | Integers) -> float:
        return float((values * self.weight).sum())

    def noise(self, values: Floats | Integers) -> Floats:
        """What each independent block or scenario adds to the error in the mean of `values`."""
        parts = (values - self.mean(values)) * self.weight
        return parts if self.blocks is None else np.add.reduceat(parts, np.cumsum(self.blocks) - self.blocks)

    def standard_error(self, values: Floats | Integers) -> float:
        """Of the mean of `values`."""
        return error_of(self.noise(values))

    def percentiles(self, probabilities: ArrayLike) -> Floats:
        """The smallest losses that are not exceeded with these probabilities."""
        rank = np.searchsorted(self._cumulative, np.asarray(probabilities) - 1e-9)
        return self._sorted[0][np.minimum(rank, len(self.loss) - 1)]

    def worst(self, share: float) -> Floats:
        """Weights, adding to 1, that average over this worst share of years. Ties at the edge share it evenly."""
        edge = self.percentiles(1 - share)
        beyond, tied = self.weight * (self.loss > edge), self.weight * (self.loss == edge)
        weights = beyond + tied * max(share - beyond.sum(), 0) / tied.sum()
        return weights / weights.sum()

    def share_with_mean(self, wanted: float) -> float:
        """The worst share of years whose mean loss is `wanted`; 1 if even all of them average more."""
        loss, weight = (values[::-1] for values in self._sorted)
        surplus = np.cumsum(weight * (loss - wanted))
        short = np.flatnonzero((surplus < 0) & (loss < wanted))
        if not len(short):
            return 1.0
        return float(weight[: short[0] + 1].sum() + surplus[short[0]] / (wanted - loss[short[0]]))

    def histogram(self, bins: int) -> tuple[Floats, Floats]:
        """The bins' lower edges, which are round numbers, and the probability of each.

        Bins hold their lower edge. The last is open, and takes the rare losses beyond the 99.99th percentile.
        """
        low, high = float(self.loss.min()), float(self.percentiles(0.9999))
        least = settled(max((high - low) / (bins - 2), 1e-9 * abs(high))) or 1 / bins
        power = 10.0 ** math.floor(math.log10(least))
        widths = power * np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10, 12.5])
        width = widths[band(least, widths)]
        first = math.floor(low / width + 1e-9)
        index = np.minimum(np.floor(self.loss / width + 1e-9).astype(np.int64) - first, bins - 1)
        edges = (first + np.arange(bins, dtype=float)) * width
        return edges, np.bincount(index, weights=self.weight, minlength=bins).astype(float)
