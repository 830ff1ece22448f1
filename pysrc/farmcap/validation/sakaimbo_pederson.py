"""Sakaimbo and Pederson (2009), and the simulation against exact and brute-force values."""

from __future__ import annotations

from collections.abc import Iterator

from farmcap import call
from farmcap.progress import Progress
from farmcap.simulation import Parameters, simulate, stress_test
from farmcap.validation.check import Check

# Brute force at 2,000,000 scenarios, computed apart from farmcap: z, defaults, EL, VaR 99, VaR 99.9.
STRESS = [
    (0.030, 2.34, 0.994, 12.47, 21.8),
    (-0.622, 3.79, 2.582, 19.40, 31.4),
    (-1.140, 5.45, 4.721, 26.63, 40.0),
    (-1.658, 7.68, 7.773, 35.08, 51.0),
    (-2.176, 10.64, 11.80, 44.90, 63.1),
    (-2.976, 16.97, 20.10, 63.11, 87.4),
]
_TABLE_2 = (7.71, 8.09), (12.09, 21.59), (22.01, 26.45), (23.49, 38.86), (29.75, 41.09), (37.16, 44.52)
_FEW = "The paper's 300 scenarios cannot estimate this percentile. The right value is by brute force."


def checks(progress: Progress | None) -> Iterator[Check]:
    """Brute force is good to 2%, since losses bunch at multiples of the largest LGD."""
    cases = stress_test(Parameters(scenarios=500_000), progress=progress)
    source = "Brute force, 2,000,000 scenarios"
    for case, (z, *wanted), printed in zip(cases, STRESS, _TABLE_2, strict=True):
        risk, change = case.risk, f"Land values {case.land_change:+.2%}"
        yield Check(
            "Sakaimbo and Pederson, Appendix A", f"{change}: z-score, worked from the series", z, case.factor, 5e-4
        )
        figures = risk.expected_defaults, risk.expected_loss, *(level.var for level in risk.levels)
        for what, right, found in zip(
            ("defaults", "expected loss", "VaR 99%", "VaR 99.9%"), wanted, figures, strict=True
        ):
            yield Check(source, f"{change}: {what}", right, found, 0.02 * right)
        for level, var, capital in zip(risk.levels, wanted[2:], printed, strict=True):
            what, found = f"{change}: capital at {level.confidence:.1%}", level.economic_capital
            yield Check("Sakaimbo and Pederson, Table 2", what, capital, found, 0.02 * var, var - wanted[1], _FEW)

    found = 300 * call("STRESSPD", 0.008, 0.08, call("LANDFACTOR", -0.2272), 0.98)
    yield Check(
        "Sakaimbo and Pederson, Table 1", "Defaults in 1986", 14, found, 0.5, 15, "The paper's inputs are inferred."
    )
    yield Check("Sakaimbo and Pederson, Figure 3", "Default point", -2.4089, Parameters().default_point, 5e-5)

    model = Parameters(borrowers=10_000, pd=0.01, pd_correlation=0.2, lgd_distribution="fixed", lgd_mean=1)
    tail, what = simulate(model).risk.levels[1], "10,000 loans, PD 1%, correlation 0.2"
    yield Check("Exact, by quadrature", f"{what}: VaR 99.9%", 1457, tail.var, 4 * (tail.var_se or 0))
    yield Check("Exact, by quadrature", f"{what}: ES 99.9%", 1816, tail.es, 4 * (tail.es_se or 0))
