"""What Run Simulation computes, as rows for the sheets, as JSON and as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from farmcap import __version__
from farmcap.checks import show
from farmcap.simulation import Parameters, Risk, Simulation, StressCase, simulate, stress_test
from farmcap.simulation.distribution import histogram, percentiles
from farmcap.simulation.engine import Progress, stage, workload
from farmcap.simulation.stress import stress_workloads
from farmcap.tables.cells import Rows
from farmcap.templates.common import stamp_blocks
from farmcap.templates.inputs import Values
from farmcap.templates.template import Outcome, Task
from farmcap.templates.terminal import figure, text_table

PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999)
CURVE = (*(np.arange(1, 50) / 50), 0.985, 0.99, 0.993, 0.995, 0.997, 0.999, 0.9995, 0.9999)
BINS = 40
STRESS_LEVELS = 2  # the Stress sheet shows the first two confidence levels


def parameters(values: Values) -> Parameters:
    return Parameters(**{field.name: values[field.name] for field in fields(Parameters)})


def prepare(values: Values) -> Task:
    model, changes = parameters(values), values["land_changes"]
    base, stressed = workload(model), sum(stress_workloads(model, changes))

    def task(progress: Progress | None) -> Outcome:
        run = simulate(model, stage(progress, 0, base, base + stressed))
        stress = stress_test(model, changes, stage(progress, base, stressed, base + stressed))
        blocks = _result_blocks(run, values["data_rows"]) | _stress_blocks(model, stress)
        return Outcome(blocks, _summary(values, run, stress), _text(run, stress), run.warnings)

    return task


def _method(model: Parameters) -> str:
    sampling = {"latin": "Latin hypercube"}.get(model.sampling, model.sampling)
    return f"{model.borrowers:,} borrowers, {model.scenarios:,} scenarios, {sampling} sampling, seed {model.seed}."


def _percent(level: float) -> str:
    return f"{show(level * 100)}%"


def _marked(rows: Rows) -> Rows:
    """A figure that cannot be estimated says so, where a blank could pass for zero."""
    return [["n/a" if cell is None else cell for cell in row] for row in rows]


def _level_rows(risk: Risk) -> Rows:
    return [
        [
            *(level.confidence, level.var, level.var_se, level.es, level.es_se),
            *(level.economic_capital, level.economic_capital_se, level.economic_capital / risk.exposure),
        ]
        for level in risk.levels
    ]


def _moment_rows(risk: Risk) -> Rows:
    return [
        ["Expected loss", risk.expected_loss, risk.expected_loss_se],
        ["Standard deviation of loss", risk.loss_sd, risk.loss_sd_se],
        ["Expected defaults", risk.expected_defaults, risk.expected_defaults_se],
        ["Implied LGD", risk.implied_lgd, risk.implied_lgd_se],
    ]


def _result_blocks(run: Simulation, listed: int) -> dict[str, Rows]:
    risk, total = run.risk, len(run.loss)
    listed = min(listed, total)
    capital = [[f"Capital at {_percent(v.confidence)}", v.economic_capital, v.economic_capital_se] for v in risk.levels]
    edges, shares = histogram(run.loss, BINS)
    columns = np.arange(1, listed + 1), run.pd_risk, run.lgd_risk, run.defaults, run.loss
    note = f"The first {listed:,} of {total:,} scenarios." if listed < total else f"All {total:,} scenarios."
    return stamp_blocks(_method(run.parameters), run.warnings) | {
        "headline": _marked([_moment_rows(risk)[0], *capital]),
        "levels": _marked(_level_rows(risk)),
        "moments": [["Exposure", risk.exposure, None], *_marked(_moment_rows(risk))],
        "percentiles": [
            [p, loss, loss / risk.exposure]
            for p, loss in zip(PERCENTILES, percentiles(run.loss, PERCENTILES), strict=True)
        ],
        "histogram": [
            [round(edge, 9), share or None] for edge, share in zip(edges.tolist(), shares.tolist(), strict=True)
        ],
        "cumulative": [[loss, float(p)] for p, loss in zip(CURVE, percentiles(run.loss, CURVE), strict=True)],
        "scenario_note": [[note]],
        "scenarios": [list(row) for row in zip(*(column[:listed].tolist() for column in columns), strict=True)],
    }


def _stress_blocks(model: Parameters, stress: Sequence[StressCase]) -> dict[str, Rows]:
    def padded(row: list[Any], width: int) -> list[Any]:
        return [*row, *[None] * width][:width]

    rows, curves = [], []
    for case in stress:
        risk = case.risk
        row = [case.land_change, case.factor, risk.expected_defaults, risk.expected_defaults / risk.exposure]
        row.append(risk.expected_loss)
        for level, markup in zip(risk.levels, case.markups, strict=True):
            capital = level.economic_capital
            row += _marked([[level.var, capital, level.economic_capital_se, markup, capital / risk.exposure]])[0]
        rows.append(padded(row, 5 + 5 * STRESS_LEVELS))
        curves.append(padded([case.land_change, *(v.economic_capital for v in risk.levels)], 1 + STRESS_LEVELS))
    names = [f"At {_percent(level)} confidence" for level in model.confidence]
    held = "held at" if model.factor_sd == 0 else f"drawn with sd {show(model.factor_sd)} around"
    return {
        "stress_note": [[f"The factor is {held} each change's z-score in the {model.land_series.title()} series."]],
        "stress_levels": [padded([cell for name in names for cell in padded([name], 5)], 5 * STRESS_LEVELS)],
        "stress": rows,
        "stress_curves": sorted(curves, key=lambda row: row[0]),
    }


def _risk_summary(risk: Risk, markups: Sequence[float | None] = ()) -> dict[str, Any]:
    levels = [asdict(level) for level in risk.levels]
    for level, markup in zip(levels, markups, strict=False):
        level["markup"] = markup
    return asdict(risk) | {"levels": {f"{level.pop('confidence'):.15g}": level for level in levels}}


def _summary(values: Values, run: Simulation, stress: Sequence[StressCase]) -> dict[str, Any]:
    return _risk_summary(run.risk) | {
        "factor": run.parameters.factor,
        "pd_lgd_correlation": run.parameters.pd_lgd_correlation,
        "stress": [
            {"land_change": case.land_change, "factor": case.factor} | _risk_summary(case.risk, case.markups)
            for case in stress
        ],
        "seconds": run.seconds,
        "warnings": list(run.warnings),
        "inputs": values,
        "version": __version__,
    }


def _text(run: Simulation, stress: Sequence[StressCase]) -> str:
    model, risk = run.parameters, run.risk
    moments = [[label, figure(value, ",.4f"), figure(se, ",.4f")] for label, value, se in _moment_rows(risk)]
    levels = [
        [_percent(row[0]), *(figure(cell, ",.2f") for cell in row[1:-1]), figure(row[-1], ".2%")]
        for row in _level_rows(risk)
    ]
    parts = [
        f"Miu-Ozdemir simulation: {_method(model)}",
        text_table([["Measure", "Value", "s.e."], *moments]),
        text_table([["Confidence", "VaR", "s.e.", "ES", "s.e.", "Economic capital", "s.e.", "Of exposure"], *levels]),
    ]
    if stress:
        own = "none given" if model.land_change is None else "as run above"
        lines = [(own, model.factor, risk, "")]
        lines += [(f"{c.land_change:+.2%}", c.factor, c.risk, figure(c.markups[-1], ".0%")) for c in stress]
        names = [show(level * 100) for level in model.confidence]
        header = ["Land change", "z", "Defaults", "EL", *(f"{m} {n}" for m in ("VaR", "Capital") for n in names)]
        rows = [
            [
                *(label, f"{factor:.3f}", f"{each.expected_defaults:,.2f}", f"{each.expected_loss:,.3f}"),
                *(f"{level.var:,.2f}" for level in each.levels),
                *(f"{level.economic_capital:,.2f}" for level in each.levels),
                markup,
            ]
            for label, factor, each, markup in lines
        ]
        parts.append(f"Land-value stress test, {model.land_series.title()} series")
        parts.append(text_table([[*header, f"Markup {names[-1]}"], *rows]))
    return "\n\n".join(parts)
