"""Tests of correlation matrices: Jennrich's of equality, and the likelihood ratio of independence."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from farmcap.checks import Bounds, Floats
from farmcap.errors import InputError
from farmcap.models.correlation.matrices import require_correlation

SIZE = Bounds(3, whole=True)


@dataclass(frozen=True)
class ChiSquare:
    chi2: float
    df: int

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.df, self.chi2))


def jennrich(first: Floats, n1: float, second: Floats, n2: float | None = None) -> ChiSquare:
    """Whether two samples have one correlation matrix. Without `n2`, the second is taken as the true one."""
    require_correlation("corr1", first)
    require_correlation("corr2", second)
    if first.shape != second.shape or len(first) < 2:
        raise InputError(f"corr1 has {len(first)} variables and corr2 has {len(second)}; give the same two or more.")
    SIZE.check("n1", n1)
    pooled, size = second, n1
    if n2 is not None:
        SIZE.check("n2", n2)
        pooled, size = (n1 * first + n2 * second) / (n1 + n2), n1 * n2 / (n1 + n2)
    if np.linalg.eigvalsh(pooled)[0] < 1e-10:
        raise InputError(
            "corr2 is singular: one variable is a mix of the others. Leave one out.", key="corr2", code="#NUM!"
        )
    return ChiSquare(float(jennrich_statistic(first - second, pooled, size)), len(first) * (len(first) - 1) // 2)


def jennrich_statistic(difference: Floats, pooled: Floats, size: float) -> Floats:
    """tr(Z Z) / 2 - dg(Z)' S^-1 dg(Z), with Z = sqrt(size) R^-1 difference and S = I + R * R^-1, for a stack too."""
    inverse = np.linalg.inv(pooled)
    z = np.sqrt(size) * inverse @ difference
    diagonal, s = np.einsum("...ii->...i", z), np.eye(len(pooled)) + pooled * inverse
    quadratic = np.einsum("...i,ij,...j->...", diagonal, np.linalg.inv(s), diagonal)
    return np.maximum(np.einsum("...ij,...ji->...", z, z) / 2 - quadratic, 0)


def sample_correlations(residuals: Floats) -> Floats:
    """Equation 6, divided by the sds, so that no variable's scale matters. Rows are years; it takes a stack too."""
    products = np.swapaxes(residuals, -1, -2) @ residuals
    scale = np.sqrt(np.maximum(np.einsum("...ii->...i", products), 1e-300))
    return products / scale[..., None] / scale[..., None, :]


def likelihood_ratio(correlations: Floats, years: int) -> Floats:
    """Equation 11, which is -T log |R|."""
    return -years * np.linalg.slogdet(correlations)[1]
