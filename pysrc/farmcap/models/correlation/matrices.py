"""Correlation matrices: checking one, and finding the nearest valid one."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Bounds, Floats
from farmcap.digits import settled
from farmcap.errors import InputError

CORRELATION = Bounds(-1, 1, fraction=True)
_ROUNDING = 1e-8


def require_correlation(key: str, matrix: Floats) -> None:
    """Refuse a matrix that no set of variables could have. It is never repaired in silence."""
    square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1] and np.isfinite(matrix).all()
    if not (square and np.allclose(matrix, matrix.T) and np.allclose(np.diag(matrix), 1)):
        raise InputError(f"{key} must be square and symmetric, with 1 on its diagonal.", key=key)
    lowest = np.linalg.eigvalsh(matrix)[0]
    if lowest < -_ROUNDING:
        change = np.abs(nearest_correlation(matrix) - matrix).max()
        raise InputError(
            f"{key} is not positive semi-definite: its correlations contradict one another, and its lowest "
            f"eigenvalue is {settled(lowest):.3g}. The nearest valid matrix differs by at most {settled(change):.3g} "
            "in any entry; NEARESTCORR gives it.",
            key=key,
            code="#NUM!",
        )


def correlation_matrix(key: str, given: ArrayLike, size: int) -> Floats:
    """A valid matrix of this size, from one, or from one number for every pair."""
    matrix = np.asarray(given, dtype=float)
    if matrix.ndim == 0:
        CORRELATION.check(key, matrix)
        matrix = np.where(np.eye(size), 1.0, matrix)
    if len(matrix) != size:
        raise InputError(f"{key} has {len(matrix)} rows, and the other ranges have {size}.", key=key)
    require_correlation(key, matrix)
    return matrix


def nearest_correlation(matrix: ArrayLike) -> Floats:
    """The valid correlation matrix with the least sum of squared changes (Higham's alternating projections).

    >>> nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]]).round(4)[0].tolist()
    [1.0, 0.7607, 0.1573]
    """
    unit = np.array(matrix, dtype=float)
    if np.linalg.eigvalsh(unit)[0] >= -_ROUNDING and (np.diag(unit) == 1).all():
        return unit
    correction = np.zeros_like(unit)
    for _ in range(5000):
        definite = matrix_power(unit - correction, 1)
        correction = definite - (unit - correction)
        unit = definite.copy()
        np.fill_diagonal(unit, 1)
        if np.abs(unit - definite).max() < 1e-11:
            break
    scale = np.sqrt(np.diag(definite))
    nearest = np.clip(definite / np.outer(scale, scale), -1, 1)
    np.fill_diagonal(nearest, 1)
    return nearest


def matrix_power(matrix: Floats, power: float) -> Floats:
    """A symmetric matrix's power, with any eigenvalue that is negative, or only rounding, taken as 0."""
    values, vectors = np.linalg.eigh(matrix)
    result = (vectors * np.where(values > 1e-13, values, 0) ** power) @ vectors.T
    return (result + result.T) / 2
