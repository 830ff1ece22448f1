"""Deng (2005), and Yan, Barry, Paulson and Schnitkey (2009): what follows from their printed figures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from farmcap import call
from farmcap.models.insurance.heat_cover import heat_liability
from farmcap.templates.default_correlation.inputs import CLASSES
from farmcap.validation.check import Check

# fmt: off
# Each matrix, in percent, and its mobility as worked out apart from farmcap.
_MATRICES = {
    "6.2": (0.5976, [[75.14, 16.47, 6.53, 1.75, 0.11], [24.68, 43.52, 19.69, 10.14, 1.97],
                     [12.23, 27.39, 39.70, 14.46, 6.21], [3.57, 24.49, 35.16, 27.43, 9.36],
                     [0.25, 9.21, 37.78, 24.98, 27.79]]),
    "6.4A": (0.4110, [[76.22, 13.50, 7.45, 2.08, 0.75], [17.10, 58.05, 15.83, 6.64, 2.38],
                      [8.88, 15.53, 61.01, 9.92, 4.66], [6.05, 14.59, 20.91, 52.23, 6.23],
                      [3.11, 8.96, 22.59, 12.74, 52.60]]),
    "6.4B": (0.4156, [[77.89, 12.90, 6.79, 1.92, 0.50], [16.26, 59.45, 15.66, 6.39, 2.24],
                      [7.72, 16.20, 61.04, 9.83, 5.20], [5.27, 13.32, 22.89, 51.15, 7.37],
                      [2.56, 9.85, 25.99, 12.59, 49.02]]),
}
# Each station's strikes for the season, the cool days and the hot. Then, for k of 0.1, 0.2 and 0.3: the three
# scales, and the liabilities of the one contract and of the two.
_TABLE_4_2 = {
    "Macon": ((73, 73, 75), [(1.03, 1.23, 1.20, 50.56, 56.47), (1.07, 1.27, 1.23, 52.52, 58.19),
                             (1.08, 1.28, 1.24, 53.01, 58.77)]),
    "Atlanta": ((72, 70, 73), [(0.67, 0.71, 0.73, 34.38, 37.51), (0.69, 0.74, 0.75, 35.41, 38.81),
                               (0.69, 0.75, 0.76, 35.41, 39.24)]),
    "Tallahassee": ((74, 74, 76), [(0.67, 0.88, 0.83, 31.39, 37.99), (0.71, 0.93, 0.87, 33.27, 39.78),
                                   (0.72, 0.94, 0.89, 33.74, 40.38)]),
}
# Table 6's PDs in percent; Table 7's default correlations by pair of classes; and Table 8's EL and UL in percent,
# each as printed and as worked out from those apart from farmcap.
_THRESHOLDS = (
    ((0.01, 0.042, 0.092, 0.252, 0.816, 0.894, 2.612),
     {26: 0.020, 27: 0.009, 34: 0.012, 35: 0.005, 36: 0.004, 37: 0.028, 45: 0.013, 46: 0.042, 47: 0.024, 56: 0.029,
      57: 0.026, 67: 0.030}, {"el": (0.218, 0.222), "ul": (1.051, 1.058)}),
    ((0, 0.012, 0.012, 0.1, 0.35, 0.512, 2.278),
     {26: 0.025, 37: 0.035, 46: 0.051, 47: 0.012, 56: 0.015, 57: 0.023, 67: 0.028},
     {"el": (0.161, 0.162), "ul": (0.912, 0.911)}),
)
# fmt: on


def checks() -> Iterator[Check]:
    source, chances = "Deng, chapter 3", [0.2, 0.8]
    yield Check(source, "Mean-variance of lottery A", -4.4, call("MEANVARIANCE", [-6, 10], 0.1), 1e-9)
    yield Check(source, "Mean-variance of lottery B", -17.5, call("MEANVARIANCE", [-10, 20], 0.1), 1e-9)
    worth = call("CERTEQUIV", [1, 9], "crra", 0.5, chances)
    yield Check(source, "Certainty equivalent", 6.76, worth, 1e-9)
    yield Check(source, "Risk premium", 0.64, call("MEANVARIANCE", [1, 9], 0, chances) - worth, 1e-9)
    for station, (strikes, rows) in _TABLE_4_2.items():
        for k, (*scales, single, separate) in zip((0.1, 0.2, 0.3), rows, strict=True):
            whole, *halves = (
                heat_liability(days, 0.15, scale, -0.175, strike, 95)
                for days, scale, strike in zip((85, 36, 49), scales, strikes, strict=True)
            )
            yield Check("Deng, Table 4.2", f"{station}, k of {k}: one contract's liability", single, whole, 0.011)
            what, why = (
                f"{station}, k of {k}: two contracts' liability",
                "To one in the last digit of the printed scales.",
            )
            yield Check(
                "Deng, Table 4.2", what, separate, sum(halves), 0.01 * np.divide(halves, scales[1:]).sum(), why=why
            )
    for table, (wanted, matrix) in _MATRICES.items():
        yield Check(f"Deng, Table {table}", "Mobility, worked from the table", wanted, call("MOBILITY", matrix), 1e-4)
    yield from _yan()


def _yan() -> Iterator[Check]:
    *_, lgd, debt = zip(*CLASSES.default(), strict=True)
    why = "The paper does not give the LGD of classes 1 to 3. The overall 23.91% is used."
    for number, (pds, pairs, losses) in enumerate(_THRESHOLDS, 1):
        matrix = np.eye(len(pds))
        for pair, value in pairs.items():
            matrix[pair // 10 - 1, pair % 10 - 1] = matrix[pair % 10 - 1, pair // 10 - 1] = value
        for show, (printed, right) in losses.items():
            found = 100 * call("PORTFOLIOUL", debt, np.divide(pds, 100), lgd, matrix, "default", show)
            yield Check(
                "Yan and others, Table 8",
                f"Threshold {number}: {show.upper()}, in percent",
                printed,
                found,
                5e-4,
                right,
                why,
            )
    found, why = call("DEFAULTCORR", 0.04, 0.1, 0.25), "The figure that they cite is from a simulation."
    yield Check("Yan and others, text", "Default correlation of PDs of 4% and 10%", 0.081, found, 5e-6, 0.08328, why)
