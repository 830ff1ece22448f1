"""The shape of the simulated losses: percentiles and a histogram."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from farmcap.checks import Floats
from farmcap.simulation.risk import quantile


def percentiles(loss: Floats, probabilities: Sequence[float]) -> list[float]:
    ordered = np.sort(loss)
    return [quantile(ordered, probability) for probability in probabilities]


def histogram(loss: Floats, bins: int) -> tuple[Floats, Floats]:
    """The bins' lower edges, which are round numbers, and the share of scenarios in each.

    Bins hold their lower edge. The last is open, and takes the rare losses beyond the 99.99th percentile.
    """
    low, high = float(loss.min()), percentiles(loss, [0.9999])[0]
    least = (high - low) / (bins - 2) or 1 / bins
    power = 10.0 ** math.floor(math.log10(least))
    width = next(step * power for step in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10) if step * power >= least)
    first = math.floor(low / width + 1e-9)
    index = np.minimum(np.floor(loss / width + 1e-9).astype(np.int64) - first, bins - 1)
    return (first + np.arange(bins)) * width, np.bincount(index, minlength=bins) / len(loss)
