"""Each loan's LGD at its borrower's LGD risk, when every loan may have a mean of its own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import boxcox, ndtr, ndtri

from farmcap.checks import Floats, Integers
from farmcap.simulation.engine.book import LoanBook
from farmcap.simulation.engine.lgd import beta_quantile, lgd_of, transformed_normal
from farmcap.simulation.engine.parameters import Parameters

SURFACE_ERROR = 1e-4  # the largest error of an LGD read from the surface
_REACH = 6.0  # the surface covers risks within this many standard deviations; the rest are solved exactly


class LoanLgd:
    """Call it with LGD risks and the loans they belong to, counted in `order`."""

    def __init__(self, model: Parameters, book: LoanBook, order: Integers | slice = slice(None)) -> None:
        self._model = model
        self._mean, self._addon = (None if each is None else each[order] for each in (book.lgd, book.lgd_addon))
        self._concentration = model.lgd_alpha + model.lgd_beta
        self._surface = None
        if book.lgd is not None and model.lgd_distribution == "beta":
            inner = book.lgd[(book.lgd > 0) & (book.lgd < 1)]
            low, high = ndtri([inner.min(), inner.max()]) if len(inner) else (0.0, 0.0)
            self._surface = beta_surface(self._concentration, np.floor(4 * low) / 4, np.floor(4 * high + 1) / 4)
            if self._surface:
                self._row = self._surface.rows(book.lgd[order]).astype(np.float32)

    def __call__(self, risk: Floats, loan: Integers) -> Floats:
        lgd = self._drawn(risk, loan)
        if self._addon is None:
            return lgd
        return np.clip(lgd + self._addon[loan], np.minimum(lgd, 0), np.maximum(lgd, 1))

    def _drawn(self, risk: Floats, loan: Integers) -> Floats:
        model = self._model
        if self._mean is None:
            return lgd_of(risk.astype(float, copy=False), model)
        if model.lgd_distribution == "fixed":
            return self._mean[loan]
        if model.lgd_distribution == "normal":
            return transformed_normal(self._mean[loan], risk, model)
        if model.lgd_distribution == "boxcox":  # the loan's LGD is the median
            shifted = np.maximum(self._mean[loan] + model.lgd_shift, 1e-12)
            return transformed_normal(boxcox(shifted, model.lgd_lambda), risk, model)
        if self._surface is None:
            return _exact(risk, self._mean[loan], self._concentration)
        lgd = self._surface.read(risk, self._row.take(loan))
        if len(risk) and max(risk.max(), -risk.min()) >= _REACH - 0.01:
            far = np.flatnonzero(np.abs(risk) >= _REACH - 0.01)
            lgd[far] = _exact(risk[far], self._mean[loan[far]], self._concentration)
        return lgd


@dataclass(frozen=True)
class BetaSurface:
    """The beta quantile of N(l), for bilinear interpolation over l and the normal score of the mean.

    Each cell holds its four coefficients together, so that a reading costs one trip to memory. The last
    two rows of cells are for means of exactly 0 and 1.
    """

    low: float
    high: float
    height: int
    width: int
    cells: NDArray[np.float32]

    def rows(self, mean: Floats) -> Floats:
        inner = (ndtri(np.clip(mean, 1e-300, 1 - 2**-53)) - self.low) * (self.height / (self.high - self.low))
        return np.select([mean == 0, mean == 1], [self.height, self.height + 1], np.minimum(inner, self.height - 1e-3))

    def read(self, risk: np.ndarray, row: np.ndarray) -> Floats:
        across = risk * (self.width / (2 * _REACH))
        across += self.width / 2
        left, top = np.floor(across), np.floor(row)
        across -= left
        down = row - top
        top *= self.width
        top += left
        corner, per_column, per_row, twist = self.cells.take(top.astype(np.intp), axis=0, mode="clip").T
        lgd = twist * across
        lgd += per_row
        lgd *= down
        across *= per_column
        lgd += across
        lgd += corner
        return lgd


@lru_cache(maxsize=8)
def beta_surface(concentration: float, low: float, high: float) -> BetaSurface | None:
    """For means from N(low) to N(high). `None` if it is too steep to tabulate within SURFACE_ERROR.

    Exact quantiles are slow, so they are solved on a coarse grid and a spline fills in the fine one. The
    result is then checked against exact quantiles, at places between the nodes of both.
    """
    from scipy.interpolate import RectBivariateSpline

    def exact(scores: Floats, risks: Floats) -> Floats:
        return _exact(risks[None, :], ndtr(scores)[:, None], concentration)

    def grid(per_unit: int) -> tuple[Floats, Floats]:
        return np.linspace(low, high, round((high - low) * per_unit) + 1), np.linspace(
            -_REACH, _REACH, 12 * per_unit + 1
        )

    for coarse, fine in ((12, 72), (12, 96), (24, 192), (48, 384)):
        if (high - low) * 12 * fine**2 > 8e6:
            break
        values = np.clip(RectBivariateSpline(*grid(coarse), exact(*grid(coarse)))(*grid(fine)), 0, 1)
        per_row = np.diff(values, axis=0)
        cells = np.stack([values[:-1, :-1], np.diff(values[:-1]), per_row[:, :-1], np.diff(per_row)], axis=-1)
        height, width, _ = cells.shape
        ends = np.zeros((2, width, 4))
        ends[1, :, 0] = 1
        surface = BetaSurface(low, high, height, width, np.concatenate([cells, ends]).reshape(-1, 4).astype(np.float32))

        scores, risks = (nodes[:-1] + 0.5 / coarse + 0.5 / fine for nodes in grid(coarse))
        found = surface.read(np.tile(risks, len(scores)), np.repeat(surface.rows(ndtr(scores)), len(risks)))
        if np.abs(found - exact(scores, risks).ravel()).max() < 0.75 * SURFACE_ERROR:
            return surface
    return None


def _exact(risk: Floats, mean: Floats, concentration: float) -> Floats:
    risk = risk.astype(float)
    inner = np.clip(mean, 1e-15, 1 - 1e-15)
    return np.where(inner == mean, beta_quantile(risk, inner * concentration, (1 - inner) * concentration), mean)
