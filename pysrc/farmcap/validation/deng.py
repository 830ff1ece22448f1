"""Deng (2005): what follows from the printed figures."""

from __future__ import annotations

from collections.abc import Iterator

from farmcap import call
from farmcap.models.insurance.heat_cover import heat_liability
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
# fmt: on
_SLOPE = (
    "Only with the table's slope of -0.175 as pounds of milk, which the workbook rejects: equation 4.9 gives about "
    "-1.16, so its liabilities are about seven times these."
)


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
            source, row = "Deng, Table 4.2", f"{station}, k of {k}"
            yield Check(source, f"{row}: one contract's liability", single, whole, 0.011, why=_SLOPE, rejected=True)
            digit = 0.01 * separate / min(scales[1:])
            why = f"{_SLOPE} It is good to one in the last digit of the printed scales."
            yield Check(source, f"{row}: two contracts' liability", separate, sum(halves), digit, None, why, True)
    for table, (right, matrix) in _MATRICES.items():
        what = f"Mobility of Table {table}"
        yield Check.unprinted("Worked from Deng's matrices", what, right, call("MOBILITY", matrix), 1e-4)
