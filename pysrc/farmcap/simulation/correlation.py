"""Simulating one borrower of each class in a Gaussian copula (Yan and others, Tables 6 and 7)."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from farmcap.checks import Floats
from farmcap.models.correlation.matrices import matrix_power
from farmcap.progress import Progress, in_order
from farmcap.simulation.engine.sampling import block_sizes, generator


def simulate_joint_defaults(
    pd: Floats, correlation: Floats, scenarios: int, seed: int, progress: Progress | None = None
) -> Floats:
    """The share of scenarios in which each pair both default. Its diagonal has each class's own."""
    root, thresholds, sizes = matrix_power(correlation, 0.5), ndtri(pd), block_sizes(scenarios)

    def count(block: int, advance: Progress) -> Floats:
        normals = generator(seed, block).standard_normal((int(sizes[block]), len(pd)))
        defaulted = np.einsum("ij,jk->ik", normals, root) < thresholds
        some = defaulted[defaulted.any(axis=1)].astype(float)
        return np.einsum("ij,ik->jk", some, some)

    return sum(in_order(count, range(len(sizes)), None, progress), np.zeros_like(root)) / scenarios
