"""Whether the classes' errors are correlated at all, and as the matrix says (Yan and others, appendix)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, digamma

from farmcap.checks import Floats, Integers
from farmcap.models.correlation.class_system import class_means
from farmcap.models.correlation.jennrich import jennrich_statistic, likelihood_ratio, sample_correlations


@dataclass(frozen=True)
class ResidualTests:
    """The paper's statistics are means over draws of one farm for each class and year, against a 1% critical value.

    With few years the likelihood ratio is large by chance alone: `ratio_if_independent` is its mean then. It is
    `None` with more classes than years. `shuffle_p` is exact for independence, given independent years.
    """

    df: int
    critical: float
    ratio: float | None
    ratio_if_independent: float | None
    jennrich: float
    shuffle_p: float

    @property
    def ratio_rejects(self) -> bool:
        """Against the critical value stretched as its mean is, which is Bartlett's correction."""
        return (self.ratio or 0) > self.critical * (self.ratio_if_independent or 0) / self.df


def residual_tests(
    residuals: Floats, group: Integers, year: Integers, correlation: Floats, draws: int, seed: int
) -> ResidualTests:
    rng, classes, years = np.random.default_rng(seed), len(correlation), int(year.max()) + 1
    cell = year * classes + group
    counts = np.bincount(cell)
    chosen = np.argsort(cell, kind="stable")[np.cumsum(counts) - counts + rng.integers(0, counts, (draws, len(counts)))]
    sampled = sample_correlations(residuals[chosen].reshape(draws, years, classes))
    ratio = by_chance = None
    if years >= classes:
        ratio = float(likelihood_ratio(sampled, years).mean())
        by_chance = float(years * (digamma(years / 2) - digamma((years - np.arange(1, classes)) / 2)).sum())

    # Shuffling each class's years keeps everything but the link between classes.
    means = class_means(residuals, group, year)
    shuffled = rng.permuted(np.broadcast_to(means, (draws, years, classes)), axis=1)
    seen, by_luck = (sample_correlations(each).sum(axis=(-1, -2)) for each in (means, shuffled))
    df, same = classes * (classes - 1) // 2, jennrich_statistic(sampled - correlation, correlation, years)
    p_value = (1 + (by_luck >= seen - 1e-12).sum()) / (1 + draws)
    return ResidualTests(df, float(chdtri(df, 0.01)), ratio, by_chance, float(same.mean()), float(p_value))
