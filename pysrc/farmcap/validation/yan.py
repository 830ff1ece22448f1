"""Yan, Barry, Paulson and Schnitkey (2009): what follows from their printed figures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from farmcap import call
from farmcap.validation.check import Check

DEBT = 163_492, 218_952, 291_167, 357_812, 378_965, 415_831, 481_544  # Table 6
LGD = 0, 0, 0, 0.2294, 0.2329, 0.2369, 0.2571  # Table 2, whose first three are blank
# For each threshold: Table 6's PDs, Table 7's default correlations by pair of classes, Table 6's mean PD, and
# Table 8's EL and UL. All but the correlations are in percent.
# fmt: off
THRESHOLDS = (
    ((0.01, 0.042, 0.092, 0.252, 0.816, 0.894, 2.612),
     {26: 0.020, 27: 0.009, 34: 0.012, 35: 0.005, 36: 0.004, 37: 0.028, 45: 0.013, 46: 0.042, 47: 0.024, 56: 0.029,
      57: 0.026, 67: 0.030}, 0.895, 0.218, 1.051),
    ((0, 0.012, 0.012, 0.1, 0.35, 0.512, 2.278),
     {26: 0.025, 37: 0.035, 46: 0.051, 47: 0.012, 56: 0.015, 57: 0.023, 67: 0.028}, 0.643, 0.161, 0.912),
)
# fmt: on
_BLANK = "Table 2 leaves the LGDs of classes 1 to 3 blank, and they count as 0."
_UL_ROUNDING = 1.2e-3  # its own last digit, and 0.0007 from those of the correlations and LGDs


def checks() -> Iterator[Check]:
    for number, (pds, pairs, mean_pd, el, ul) in enumerate(THRESHOLDS, 1):
        matrix = np.eye(len(pds))
        for pair, value in pairs.items():
            matrix[pair // 10 - 1, pair % 10 - 1] = matrix[pair % 10 - 1, pair // 10 - 1] = value
        found_pd, found_el, found_ul = (
            100 * call("PORTFOLIOUL", DEBT, np.divide(pds, 100), lgd, matrix, "default", show)
            for lgd, show in (([1] * len(pds), "el"), (LGD, "el"), (LGD, "ul"))
        )
        name, source = f"Threshold {number}: {{}}, in percent".format, "Yan and others, Table 8"
        yield Check("Yan and others, Table 6", name("PD weighted by debt"), mean_pd, found_pd, 5e-4)
        yield Check(source, name("EL"), el, found_el, 5e-4, why=_BLANK)
        if number == 1:
            yield Check(source, name("UL"), ul, found_ul, _UL_ROUNDING, why=f"{_BLANK} The inputs are rounded.")
        else:
            why = f"{_BLANK} The gap of 0.3% is a little more than the rounding of the inputs explains."
            yield Check(source, name("UL"), ul, found_ul, 5e-5, 0.9093, why)

    why = "They cite it from Hrvatin and Neugebauer. The right value is by numerical integration."
    for two, printed, right in (((0.01, 0.04), 0.035, 0.04726), ((0.04, 0.1), 0.081, 0.08328)):
        what = f"Default correlation of PDs of {two[0]:.0%} and {two[1]:.0%}"
        yield Check("Yan and others, text", what, printed, call("DEFAULTCORR", *two, 0.25), 5e-6, right, why)
