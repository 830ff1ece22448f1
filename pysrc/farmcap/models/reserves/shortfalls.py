"""The correlation of two borrowers' funds, and the much lower one of their losses."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from farmcap.checks import PROPORTION, Floats, arrays, require
from farmcap.models.correlation.matrices import CORRELATION
from farmcap.models.reserves.capital import loan_loss

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def loss_covariance(first: Floats, second: Floats, correlation: Floats) -> Floats:
    """Of max(first - X, 0) and max(second - Y, 0), for standard normals with this correlation.

    Its second derivative in the correlation is their joint density (Price's theorem), so one integral gives it.
    """
    a, b, r = (each[..., None] for each in arrays(first, second, correlation))
    angle = np.arcsin(r) * (1 + _NODES) / 2
    density = np.exp(-(a * a + b * b - 2 * a * b * np.sin(angle)) / (2 * np.cos(angle) ** 2)) / (2 * np.pi)
    bend = ((r - np.sin(angle)) * density * _WEIGHTS).sum(axis=-1, keepdims=True) * np.arcsin(r) / 2
    return (r * ndtr(a) * ndtr(b) + bend)[..., 0]


def correlation_for(first: Floats, second: Floats, covariance: Floats) -> Floats:
    """The inverse of `loss_covariance`, by bisection. Beyond its reach it gives -1 or 1."""
    found = np.zeros(np.broadcast(first, second, covariance).shape)
    for step in 0.5 ** np.arange(1, 41):
        found += np.where(loss_covariance(first, second, found) < covariance, step, -step)
    return np.where(covariance == 0, 0, found)


def standard_payoff(payoff: Floats, mean: Floats, sd: Floats) -> Floats:
    """In standard deviations from the mean funds."""
    loan_loss(payoff, mean, sd)
    point = (payoff - mean) / sd
    require(point <= 8, "payoff", payoff, "it is over 8 sds above the mean, so the loss is all but certain")
    return np.maximum(point, -8)  # a safer loan has no loss to speak of either


def loss_correlation(payoff: ArrayLike, mean: ArrayLike, sd: ArrayLike, funds_correlation: ArrayLike) -> Floats:
    """For two like loans whose borrowers' funds are jointly normal.

    >>> round(float(loss_correlation(0.5, 1, 0.25, 0.6)), 2)
    0.25
    """
    payoff, mean, sd, correlation = arrays(payoff, mean, sd, funds_correlation)
    point = standard_payoff(payoff, mean, sd)
    CORRELATION.check("funds_correlation", correlation)
    return loss_covariance(point, point, correlation) / loss_covariance(point, point, np.ones_like(point))


def funds_correlation(payoff: ArrayLike, mean: ArrayLike, sd: ArrayLike, loss_correlation: ArrayLike) -> Floats:
    """The inverse of `loss_correlation`."""
    payoff, mean, sd, wanted = arrays(payoff, mean, sd, loss_correlation)
    point = standard_payoff(payoff, mean, sd)
    PROPORTION.check("loss_correlation", wanted)
    variance = loss_covariance(point, point, np.ones_like(point))
    return np.where(wanted == 1, 1, correlation_for(point, point, wanted * variance))
