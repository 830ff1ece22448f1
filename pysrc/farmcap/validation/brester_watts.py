"""Brester and Watts (2018): Tables 1 to 3, and the figures in the text."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from farmcap import call
from farmcap.validation.check import Check

LOAN = 0.5, 1, 0.25
CORRELATIONS, ACROSS = (0.2, 0.4, 0.6, 0.8, 1), (0.25, 0.5, 0.75, 1)
TABLE_1 = {
    1: (0.1630, 0.1630, 0.1630, 0.1630, 0.1630),
    2: (0.1279, 0.1365, 0.1440, 0.1506, 0.1630),
    3: (0.1010, 0.1236, 0.1348, 0.1442, 0.1630),
    4: (0.0993, 0.1160, 0.1294, 0.1404, 0.1630),
    5: (0.0922, 0.1111, 0.1260, 0.1379, 0.1630),
    6: (0.0874, 0.1079, 0.1237, 0.1363, 0.1630),
    7: (0.0839, 0.1056, 0.1221, 0.1352, 0.1630),
    8: (0.0813, 0.1039, 0.1210, 0.1344, 0.1630),
    9: (0.0793, 0.1026, 0.1202, 0.1340, 0.1630),
    10: (0.0778, 0.1017, 0.1196, 0.1336, 0.1630),
    11: (0.0764, 0.1009, 0.1191, 0.1333, 0.1630),
    12: (0.0754, 0.1003, 0.1188, 0.1331, 0.1630),
    13: (0.0745, 0.0998, 0.1185, 0.1330, 0.1630),
    14: (0.0737, 0.0994, 0.1183, 0.1328, 0.1630),
    15: (0.0731, 0.0990, 0.1181, 0.1327, 0.1630),
    np.inf: (0.0636, 0.0941, 0.1156, 0.1318, 0.1630),
}
TABLE_2 = [
    [0.1156, 0.1156, 0.1156, 0.1156],
    [0.0869, 0.0929, 0.0984, 0.1156],
    [0.0741, 0.0834, 0.0916, 0.1156],
    [0.0668, 0.0781, 0.0879, 0.1156],
    [0.0620, 0.0748, 0.0856, 0.1156],
    [0.0587, 0.0725, 0.0841, 0.1156],
    [0.0562, 0.0708, 0.0829, 0.1156],
    [0.0543, 0.0695, 0.0821, 0.1156],
    [0.0527, 0.0684, 0.0814, 0.1156],
    [0.0515, 0.0676, 0.0809, 0.1156],
    [0.0389, 0.0597, 0.0757, 0.1156],
]
_APPENDIX = {2: (0.0909, 0.1001, 0.1083), np.inf: (0.0534, 0.0804, 0.1001)}
_SQUARED = (
    'Only with the method "printed", which squares the correlation within sectors, against Appendix B, and so '
    "understates capital by up to 27%."
)


def checks() -> Iterator[Check]:
    source = "Brester and Watts, Table 1"
    for loans, row in TABLE_1.items():
        for rho, printed, found in zip(
            CORRELATIONS, row, call("CAPRESERVE", *LOAN, str(loans), [CORRELATIONS])[0], strict=True
        ):
            error = (0.11, "A misprint of 0.1100.") if (loans, rho) == (3, 0.2) else ()
            yield Check(source, f"Reserve, {loans} loan(s), correlation {rho}", printed, found, 1e-4, *error)

    source = "Brester and Watts, Table 2"
    for sectors, cells in zip((*range(1, 11), np.inf), TABLE_2, strict=True):
        as_printed, derived = (
            call("SECTORRESERVE", *LOAN, 0.6, str(sectors), [ACROSS], None, method)[0]
            for method in ("printed", "appendix")
        )
        for i, rho in enumerate(ACROSS):
            what = f"Reserve, {sectors} sector(s), correlation {rho}"
            if sectors == 1 or rho == 1:  # the two methods are then the same
                yield Check(source, what, cells[i], derived[i], 1e-4)
                continue
            yield Check(source, what, cells[i], as_printed[i], 1e-4, why=_SQUARED, rejected=True)
            if sectors in _APPENDIX:
                right = _APPENDIX[sectors][i]
                yield Check.unprinted("Worked from Brester and Watts' Appendix B", what, right, derived[i], 1e-4)

    source = "Brester and Watts, Table 3"
    found = call("REVENUECORR", 0.44, 0.17, [[0.44, 0.3, 0.33]], [[0.17, 0.14, 0]], [[1, 0.7, 0.27]], [[1, -0.02, 0]])[
        0
    ]
    yield Check(source, "Revenue correlation, first case", 0.87, found[0], 0.005)
    yield Check(source, "Revenue correlation, second case", 0.51, found[1], 5e-4, 0.492, "Equation D.24 gives 0.492.")
    yield Check(source, "Revenue correlation, third case", 0.23, found[2], 0.005)

    source = "Brester and Watts, text"
    for reserve, printed in ((0.02, 0.535), (0.05, 0.235), (0.2, 0.085)):
        found = call("RETURNONEQUITY", 0.06, 0.015, 0.035, reserve)
        yield Check(source, f"Return on equity at a reserve of {reserve:.0%}", printed, found, 5e-4)
    yield Check(source, "One loan's PD", 0.0227, call("LOANLOSS", *LOAN, "pd"), 1e-4, why="The text cuts off 0.02275.")
    yield Check(source, "One loan's reserve", 0.1625, call("CAPRESERVE", *LOAN), 5e-6, 0.16302, "The text rounds z.")
