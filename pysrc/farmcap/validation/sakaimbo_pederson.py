"""Sakaimbo and Pederson (2009), and the simulation of identical borrowers against exact and brute-force values."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from farmcap import call
from farmcap.checks import Floats
from farmcap.progress import Progress, stages
from farmcap.simulation import Parameters, Simulation, simulate
from farmcap.validation.check import Check

# Each row of Table 2. As printed: defaults, and capital at 99% and 99.9%. Then its z-score, worked from Appendix A,
# and by brute force at 2,000,000 scenarios, apart from farmcap: defaults, EL, VaR 99% and VaR 99.9%.
TABLE_2 = {
    0.063: ((3, 7.71, 8.09), 0.030, (2.34, 0.994, 12.47, 21.8)),
    0.0: ((4, 12.09, 21.59), -0.622, (3.79, 2.582, 19.40, 31.4)),
    -0.05: ((5, 22.01, 26.45), -1.140, (5.45, 4.721, 26.63, 40.0)),
    -0.10: ((8, 23.49, 38.86), -1.658, (7.68, 7.773, 35.08, 51.0)),
    -0.15: ((10, 29.75, 41.09), -2.176, (10.64, 11.80, 44.90, 63.1)),
    -0.2272: ((16, 37.16, 44.52), -2.976, (16.97, 20.10, 63.11, 87.4)),
}
BRUTE_FORCE = 0.02  # it is good to this share, since losses bunch at multiples of the largest LGD
PAPER_SCENARIOS, RUNS, UNLIKELY = 300, 10_000, 0.05
TOO_LARGE = "Too large a gap for sampling noise, so our inferred inputs are the likelier cause"
_INFERRED = "The paper does not list its final inputs, and ours are inferred."
_PAPER = "Sakaimbo and Pederson, "


def checks(progress: Progress | None = None) -> Iterator[Check]:
    for change, stage in zip(TABLE_2, stages(progress, [1.3**i for i in range(len(TABLE_2))]), strict=True):
        run = simulate(Parameters(scenarios=500_000, land_change=change), progress=stage)
        yield from _table_2(change, run)
        if change == 0.063:
            yield from _baseline(run)
    yield from _table_1()

    model = Parameters(borrowers=10_000, pd=0.01, pd_correlation=0.2, lgd_distribution="fixed", lgd_mean=1)
    tail, what = simulate(model).risk.levels[1], "10,000 loans, PD 1%, correlation 0.2"
    for measure, exact, found in (("VaR", 1457, tail.var), ("ES", 1816, tail.es)):
        # A fixed tolerance: the run's own standard error would widen with a fault.
        yield Check.unprinted("Exact, by quadrature", f"{what}: {measure} 99.9%", exact, found, 0.005 * exact)


def short_runs(run: Simulation, latin: bool, runs: int = RUNS) -> Floats:
    """The sorted losses of many runs as short as the paper's. A Latin hypercube spreads each over systematic risk."""
    order, size = np.argsort(run.pd_risk), len(run.loss) // PAPER_SCENARIOS * PAPER_SCENARIOS
    equally_likely = run.loss[order][np.searchsorted(np.cumsum(run.weight[order]), (np.arange(size) + 0.5) / size)]
    stratum, rng = size // PAPER_SCENARIOS, np.random.default_rng(2009)
    drawn = rng.integers(stratum if latin else size, size=(runs, PAPER_SCENARIOS))
    return np.sort(equally_likely[drawn + latin * stratum * np.arange(PAPER_SCENARIOS)])


def chance_of_so_little(losses: Floats, confidence: float, capital: float) -> float:
    """The share of `short_runs` that find no more capital than this."""
    var = losses[:, int(np.ceil(confidence * PAPER_SCENARIOS - 1e-9)) - 1]
    return float(np.mean(var - losses.mean(axis=1) <= capital))


def _table_2(change: float, run: Simulation) -> Iterator[Check]:
    (defaults, *capitals), z, brute = TABLE_2[change]
    risk, row, source = run.risk, f"Land values {change:+.2%}", _PAPER + "Table 2"
    yield Check.unprinted("Worked from Sakaimbo and Pederson's Appendix A", f"{row}: z", z, run.parameters.factor, 5e-4)
    figures = risk.expected_defaults, risk.expected_loss, *(level.var for level in risk.levels)
    for what, right, found in zip(("defaults", "expected loss", "VaR 99%", "VaR 99.9%"), brute, figures, strict=True):
        yield Check.unprinted("Brute force, identical borrowers", f"{row}: {what}", right, found, BRUTE_FORCE * right)

    if round(brute[0]) == defaults:
        yield Check(source, f"{row}: defaults", defaults, figures[0], 0.5, why="It is printed as a whole number.")
    else:
        yield Check(source, f"{row}: defaults", defaults, figures[0], BRUTE_FORCE * brute[0], brute[0], _INFERRED)
    samples = short_runs(run, latin=False), short_runs(run, latin=True, runs=RUNS // 4)
    for level, var, capital in zip(risk.levels, brute[2:], capitals, strict=True):
        plain, latin = (chance_of_so_little(losses, level.confidence, capital) for losses in samples)
        reading = TOO_LARGE if plain < UNLIKELY else "Doubtful" if latin < UNLIKELY else "Within sampling noise"
        why = (
            f"{reading}. Of runs of {PAPER_SCENARIOS} scenarios on our inputs, {plain:.1%} come out this low, or "
            f"{latin:.1%} with a Latin hypercube."
        )
        what, right = f"{row}: capital at {level.confidence:.1%}", round(var - brute[1], 2)
        yield Check(source, what, capital, level.economic_capital, BRUTE_FORCE * var, right, why)


def _baseline(run: Simulation) -> Iterator[Check]:
    """The figures after Table 3, by which the paper judges its own calibration."""
    (defaults, loss, *_), source, row = TABLE_2[0.063][2], _PAPER + "text", "Land values +6.30%"
    chance = np.mean(short_runs(run, latin=False).mean(axis=1) <= 0.735)
    why = f"{_INFERRED} Of runs of {PAPER_SCENARIOS} scenarios on them, {chance:.1%} come out this low."
    yield Check(source, f"{row}: expected loss", 0.73, run.risk.expected_loss, BRUTE_FORCE * loss, loss, why)
    why = f"{_INFERRED} They make LGD higher among defaults than the paper's, or than the 20% that it observed."
    right = round(loss / defaults, 3)
    yield Check(source, f"{row}: implied LGD", 0.24, run.risk.implied_lgd or 0, BRUTE_FORCE * right, right, why)


def _table_1() -> Iterator[Check]:
    """The factor is held at the land change, which has a closed form."""

    def defaults(change: float) -> float:
        model = Parameters()
        rate = call("STRESSPD", model.pd, model.pd_correlation, call("LANDFACTOR", change), model.beta_pd)
        return float(model.borrowers * rate)

    why = (
        "The table's -8.41% is Appendix A's change for 1983. Its change for 1982, -0.70%, gives "
        f"{defaults(1272 / 1281 - 1):.2f} defaults, so the paper may have run that."
    )
    yield Check(_PAPER + "Table 1", "Defaults in 1982, land values -8.41%", 3, defaults(-0.0841), 5e-3, 5.68, why)
    what = "Defaults in 1986, land values -22.72%"
    yield Check(_PAPER + "Table 1", what, 14, defaults(-0.2272), 5e-3, 14.88, _INFERRED)
