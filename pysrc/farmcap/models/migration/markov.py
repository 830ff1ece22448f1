"""Does only today's rating matter? Deng's two tests of the Markov property (Figures 6.1 and 6.2, Table 6.3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from farmcap.checks import Floats, Integers
from farmcap.models.migration.estimators import shares
from farmcap.models.migration.history import RatingHistory
from farmcap.models.migration.periods import Span
from farmcap.models.migration.records import UNRATED

MOVES = ("upgrade", "no change", "downgrade")


def spectrum(matrices: Floats, kept: Integers, absorbing: bool = False) -> tuple[Floats, Floats]:
    """For a matrix a horizon, cut to the `kept` classes: the eigenvalues' sizes, falling, and the second eigenvector.

    A default that nobody leaves is dropped, or the second eigenvalue would only tell how rare it is.
    The vector is a right one, of length 1, and higher for the best class than for the worst.
    """
    cut = shares(np.nan_to_num(matrices[:, kept][:, :, kept]))
    cut = np.where(np.isnan(cut), np.eye(len(kept)), cut)[:, : len(kept) - absorbing, : len(kept) - absorbing]
    values, vectors = np.linalg.eig(cut)
    order = np.argsort(-np.abs(values), axis=1, kind="stable")
    second = np.real(np.take_along_axis(vectors, order[:, None, 1:2], axis=2)[:, :, 0])
    second *= np.where(second[:, :1] >= second[:, -1:], 1, -1) / np.maximum(
        np.linalg.norm(second, axis=1, keepdims=True), 1e-300
    )
    return np.take_along_axis(np.abs(values), order, axis=1), second


@dataclass(frozen=True)
class SpectrumTest:
    """At the longest horizon. `gap` is the second eigenvalue less the one-year one raised to that power, and
    `distance` is that between the two second eigenvectors. Each has its bootstrap p-value."""

    gap: float
    gap_p: float
    distance: float
    distance_p: float


def spectrum_test(
    matrices: Floats, resampled: Sequence[Floats], kept: Integers, absorbing: bool = False
) -> SpectrumTest:
    """`matrices` are for horizons of 1, 2, ... years, and `resampled` has the same for each bootstrap draw."""

    def gaps(each: Floats) -> Floats:
        values, vectors = spectrum(each, kept, absorbing)
        return np.append(values[-1, 1] - values[0, 1] ** len(each), vectors[-1] - vectors[0])

    seen = gaps(matrices)
    noise = np.array([gaps(each) for each in resampled]) - seen
    distance = float(np.linalg.norm(seen[1:]))
    as_far = np.abs(noise[:, 0]) >= abs(seen[0]) - 1e-12, np.linalg.norm(noise[:, 1:], axis=1) >= distance - 1e-12
    gap_p, distance_p = (float((1 + each.sum()) / (1 + len(noise))) for each in as_far)
    return SpectrumTest(float(seen[0]), gap_p, distance, distance_p)


@dataclass(frozen=True, eq=False)
class Momentum:
    """Arrays run over the last move, the class and the next move; moves are in the order of MOVES.

    `log_ratio` compares the chance of the next move with that of the class's other borrowers in the same year.
    `z` has a score for each last move, over all classes: positive when borrowers do the same again.
    """

    borrowers: Floats  # by last move and class
    log_ratio: Floats
    se: Floats
    p_value: Floats
    z: Floats

    @property
    def p_values(self) -> Floats:
        """For each last move, multiplied by the number of tests, so that the least of them keeps its size."""
        return np.minimum(2 * ndtr(-np.abs(self.z)) * max((~np.isnan(self.z)).sum(), 1), 1)


def momentum(history: RatingHistory, span: Span | None = None) -> Momentum:
    """The multiplicative hazard model of equations 6.6 to 6.8, on year-end ratings, with a baseline for each year.

    It is estimated by Mantel and Haenszel's method, since the paper's regression on logs fails on any empty cell.
    """
    size, windows = len(history.classes), (span or Span.of(history)).windows(1, 2)
    times = [windows[0].earlier[0], *(window.opening for window in windows), windows[-1].later[0]]
    ratings = np.array([history.snapshot(time) for time in times])
    before, now, after = ratings[:-2], ratings[1:-1], ratings[2:]
    known = (np.minimum(np.minimum(before, now), after) != UNRATED) & (now < history.performing)
    cell = ((np.sign(now - before) + 1) * len(windows) + np.arange(len(windows))[:, None]) * size + now
    cell = cell * 3 + np.sign(after - now) + 1
    own = np.bincount(cell[known], minlength=9 * len(windows) * size).reshape(3, len(windows), size, 3).astype(float)

    both = own.sum(axis=0, keepdims=True)
    n, total = own.sum(axis=3, keepdims=True), np.maximum(both.sum(axis=3, keepdims=True), 1)
    rest, pairs = total - n, n * (total - n) / np.maximum(total - 1, 1)
    with np.errstate(all="ignore"):
        top, bottom = (own * rest / total).sum(axis=1), ((both - own) * n / total).sum(axis=1)
        se = np.sqrt(((both * n * rest - own * (both - own) * total) / total**2).sum(axis=1) / (top * bottom))
        excess, share = own - n * both / total, both / total
        cell_z = excess.sum(axis=1) / np.sqrt((pairs * share * (1 - share)).sum(axis=1))
        again = np.array([[1, 0, -1], [0, 1, 0], [-1, 0, 1]])[:, None, None, :]
        spread = (share * again**2).sum(axis=3) - (share * again).sum(axis=3) ** 2
        variance = (pairs[..., 0] * spread).sum(axis=(1, 2))
        # With a variance this small, too few borrowers moved for the score to be normal.
        z = np.where(variance >= 2, (excess * again).sum(axis=(1, 2, 3)) / np.sqrt(variance), np.nan)
        ratio = np.where(top * bottom > 0, np.log(top / bottom), np.nan)
    return Momentum(n.sum(axis=(1, 3)), ratio, np.where(top * bottom > 0, se, np.nan), 2 * ndtr(-np.abs(cell_z)), z)
