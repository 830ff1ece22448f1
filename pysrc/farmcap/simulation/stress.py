"""Economic capital as land values fall (Sakaimbo and Pederson, Tables 2 and 3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from farmcap.simulation import land
from farmcap.simulation.engine import Progress, simulate, stage, workload
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.risk import Risk

PAPER_CHANGES = (0.063, 0.0, -0.05, -0.10, -0.15, -0.2272)


@dataclass(frozen=True)
class StressCase:
    """One land change. `markups` has each level's capital over the baseline's, less 1."""

    land_change: float
    factor: float
    risk: Risk
    markups: tuple[float | None, ...]  # None where the baseline needs no capital


def stress_workloads(parameters: Parameters, land_changes: Sequence[float]) -> list[float]:
    land.CHANGE.check("land_changes", land_changes)
    return [workload(replace(parameters, land_change=change)) for change in land_changes]


def stress_test(
    parameters: Parameters, land_changes: Sequence[float] = PAPER_CHANGES, progress: Progress | None = None
) -> tuple[StressCase, ...]:
    """Simulate each land change on the same seed. The first is the baseline of the markups.

    The factor is drawn around the change's z-score with `factor_sd`, as in the paper's Tables 2 and 3;
    an sd of 0 holds it there, as in Table 1.
    """
    work = stress_workloads(parameters, land_changes)
    cases: list[StressCase] = []
    for i, change in enumerate(land_changes):
        model = replace(parameters, land_change=change)
        risk = simulate(model, stage(progress, sum(work[:i]), work[i], sum(work))).risk
        baseline = cases[0].risk if cases else risk
        markups = tuple(
            level.economic_capital / base.economic_capital - 1 if base.economic_capital > 1e-9 else None
            for level, base in zip(risk.levels, baseline.levels, strict=True)
        )
        cases.append(StressCase(change, model.factor, risk, markups))
    return tuple(cases)
