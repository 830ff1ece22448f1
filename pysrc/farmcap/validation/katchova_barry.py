"""Katchova and Barry (2005): Tables 2 and 4. And the Basel risk weights that are shown beside them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from farmcap import call
from farmcap.validation.check import Check

FARMS, DEBT = 16_049, 303_859
_Z = {"5%": 1.64, "1%": 2.33, "0.5%": 2.58}
# PD, LGD, correlation; then the sds of a farm and of the portfolio, EL, three ULs and three VaRs, all in percent;
# then EL, the ULs and the VaRs in dollars a farm.
# fmt: off
TABLE_2 = [
    ((0.785, 35.458, 10.05), (8.827, 2.799, 0.278, 1.628, 2.313, 2.561, 1.906, 2.591, 2.839),
     (846, 4946, 7027, 7781, 5792, 7873, 8627)),
    ((2.474, 35.458, 10.05), (15.534, 4.926, 0.877, 2.865, 4.070, 4.506, 3.742, 4.947, 5.384),
     (2666, 8704, 12366, 13693, 11370, 15032, 16359)),
    ((1.642, 18.761, 10.05), (12.707, 4.029, 0.308, 1.240, 1.761, 1.950, 1.548, 2.069, 2.258),
     (936, 3767, 5352, 5926, 4703, 6288, 6862)),
    ((0.785, 35.458, 10.58), (8.827, 2.871, 0.278, 1.670, 2.372, 2.627, 1.948, 2.651, 2.905),
     (846, 5073, 7208, 7981, 5920, 8054, 8828)),
    ((0.785, 35.458, 0), (8.827, 0.070, 0.278, 0.041, 0.058, 0.064, 0.319, 0.336, 0.342),
     (846, 123, 175, 194, 969, 1021, 1040)),
    ((0.785, 35.458, 100), (8.827, 8.827, 0.278, 5.133, 7.293, 8.075, 5.412, 7.571, 8.354),
     (846, 15598, 22160, 24538, 16444, 23006, 25384)),
]
# Farm-years, then PD, LGD, EL, UL and VaR in percent. CreditMetrics' class 1 has no defaults, and so checks nothing.
TABLE_4 = [
    (2349, 0.030, 50.700, 0.015, 0.655, 0.671), (2444, 0.421, 15.689, 0.066, 0.752, 0.818),
    (1429, 0.888, 15.497, 0.138, 1.077, 1.215), (880, 0.960, 44.565, 0.428, 3.226, 3.654),
    (12545, 0.085, 23.990, 0.020, 0.516, 0.536), (1608, 0.340, 51.640, 0.176, 2.228, 2.403),
    (802, 2.524, 20.760, 0.524, 2.419, 2.943), (1094, 7.720, 39.080, 3.017, 7.736, 10.753),
]
# fmt: on
_CLASSES = (*(f"CreditMetrics class {i}" for i in range(2, 6)), *(f"KMV class {i}" for i in range(1, 5)))
_ANNEX_5 = {0.03: 14.44, 0.1: 29.65, 0.25: 49.47, 0.5: 69.61, 1: 92.32, 2: 114.86, 5: 149.86, 10: 193.09, 20: 238.23}


def checks() -> Iterator[Check]:
    yield from _table_2()
    yield from _table_4()
    source, case = "Worked from Katchova and Barry's inputs", (0.00785, 0.35458, 0.1005)
    found, why = 100 * call("UNEXPECTEDLOSS", *case, FARMS), "Table 2 rounds z to 2.33, and has 2.313."
    yield Check.unprinted(source, "Case 1: UL at 1% with exact z, in percent", 2.308, found, 5e-4, why)
    found = 100 * call("VASICEKVAR", *case, 0.99)
    why = "Table 2 uses asset correlation as default correlation, and has 2.591."
    yield Check.unprinted(source, "Case 1: VaR at 1% by Vasicek, in percent", 1.36, found, 5e-3, why)
    for pd, weight in _ANNEX_5.items():
        yield Check(
            "Basel II, Annex 5",
            f"Risk weight at a PD of {pd}%, in percent",
            weight,
            100 * call("BASELRW", pd / 100, 0.45),
            0.01,
        )


def _table_2() -> Iterator[Check]:
    """With the paper's rounded z. PD is printed to three digits, which moves a result by up to 0.07% of itself."""
    source, levels = "Katchova and Barry, Table 2", [ndtr(list(_Z.values())).tolist()]
    names = ["EL", *(f"{what} at {level}" for what in ("UL", "VaR") for level in _Z)]
    for case, (given, percents, dollars) in enumerate(TABLE_2, 1):
        pd, lgd, rho = np.divide(given, 100)
        sds = [call("UNEXPECTEDLOSS", pd, 1, rho, loans, ndtr(1)) for loans in (1, FARMS)]
        losses = [call("CREDITVAR", pd, lgd, rho, FARMS, 0.5)]
        losses += [x for name in ("UNEXPECTEDLOSS", "CREDITVAR") for x in call(name, pd, lgd, rho, FARMS, levels)[0]]
        for name, printed, found in zip(
            ["a farm's sd", "the portfolio's sd", *names], percents, sds + losses, strict=True
        ):
            yield Check(source, f"Case {case}: {name}, in percent", printed, 100 * found, max(7e-4 * printed, 6e-4))
        for name, printed, found in zip(names, dollars, losses, strict=True):
            yield Check(
                source, f"Case {case}: {name}, in dollars a farm", printed, DEBT * found, max(7e-4 * printed, 0.6)
            )


def _table_4() -> Iterator[Check]:
    """The tolerance is the last digit, and how far the rounding of the printed PD can move the result.

    EL is in proportion to PD, and UL to about its root.
    """
    source = "Katchova and Barry, Table 4"
    for name, (farms, rate, lgd, el, ul, var) in zip(_CLASSES, TABLE_4, strict=True):
        given, rounding = (rate / 100, lgd / 100, 0.1005, farms), 5e-4 / rate
        for what, printed, found, moved in (
            ("EL", el, call("CREDITVAR", *given, 0.5), el),
            ("UL", ul, call("UNEXPECTEDLOSS", *given, ndtr(2.33)), ul / 2),
            ("VaR", var, call("CREDITVAR", *given, ndtr(2.33)), el + ul / 2),
        ):
            yield Check(source, f"{name}: {what}, in percent", printed, 100 * found, moved * rounding + 1e-3)
