"""A simulated loss distribution and its stress test, as rows for the sheets, as JSON and as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from farmcap import __version__
from farmcap.cells.grid import Grid, Rows
from farmcap.checks import show
from farmcap.sheets.inputs import Values
from farmcap.sheets.terminal import figure, text_table
from farmcap.simulation import Parameters, Risk, Simulation, StressCase

PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999)
CURVE = (*(np.arange(1, 50) / 50).tolist(), 0.985, 0.99, 0.993, 0.995, 0.997, 0.999, 0.9995, 0.9999)
BINS = 40
STRESS_LEVELS = 2  # the Stress sheet shows the first two confidence levels


def method(model: Parameters) -> str:
    sampling = {"latin": "Latin hypercube"}.get(model.sampling, model.sampling)
    return f"{model.scenarios:,} scenarios, {sampling} sampling, seed {model.seed}."


def percent(level: float) -> str:
    return f"{show(level * 100)}%"


def marked(rows: Rows) -> Rows:
    """A figure that cannot be estimated says so, where a blank could pass for zero."""
    return [["n/a" if cell is None else cell for cell in row] for row in rows]


def _level_rows(risk: Risk) -> Rows:
    return [
        [
            *(level.confidence, level.var, level.var_se, level.var_low, level.var_high, level.es, level.es_se),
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


def result_blocks(run: Simulation) -> dict[str, Rows]:
    risk, losses = run.risk, run.distribution
    capital = [[f"Capital at {percent(v.confidence)}", v.economic_capital, v.economic_capital_se] for v in risk.levels]
    edges, shares = (each.tolist() for each in losses.histogram(BINS))
    moments, marks = marked(_moment_rows(risk)), losses.percentiles(PERCENTILES).tolist()
    return {
        "headline": [moments[0], *marked(capital)],
        "levels": marked(_level_rows(risk)),
        "moments": [["Exposure", risk.exposure, None], *moments[:2]],
        "defaults": [moments[2]],
        "implied_lgd": [moments[3]],
        "percentiles": [[p, loss, loss / risk.exposure] for p, loss in zip(PERCENTILES, marks, strict=True)],
        # A share too small to draw on the log scale is left blank.
        "histogram": [
            [round(edge, 9), share if share > 1e-7 else None] for edge, share in zip(edges, shares, strict=True)
        ],
        "cumulative": [[loss, p] for p, loss in zip(CURVE, losses.percentiles(CURVE).tolist(), strict=True)],
    }


def stress_blocks(model: Parameters, stress: Sequence[StressCase], borrowers: int) -> dict[str, Rows]:
    def padded(row: list[Any], width: int) -> list[Any]:
        return [*row, *[None] * width][:width]

    rows, curves = [], []
    for case in stress:
        risk = case.risk
        row = [
            case.land_change,
            case.factor,
            risk.expected_defaults,
            risk.expected_defaults / borrowers,
            risk.expected_loss,
        ]
        for level, markup in zip(risk.levels, case.markups, strict=True):
            capital = level.economic_capital
            row += marked([[level.var, capital, level.economic_capital_se, markup, capital / risk.exposure]])[0]
        rows.append(padded(row, 5 + 5 * STRESS_LEVELS))
        curves.append(padded([case.land_change, *(v.economic_capital for v in risk.levels)], 1 + STRESS_LEVELS))
    names = [f"At {percent(level)} confidence" for level in model.confidence]
    held = "held at" if model.factor_sd == 0 else f"drawn with sd {show(model.factor_sd)} around"
    note = f"The factor is {held} each change's z-score in the {model.land_series.title()} series. {method(model)}"
    return {
        "stress_note": [[note if stress else "No land changes were listed, so there is no stress test."]],
        "stress_levels": [padded([cell for name in names for cell in padded([name], 5)], 5 * STRESS_LEVELS)],
        "stress": rows,
        "stress_curves": sorted(curves, key=lambda row: row[0]),
    }


def _risk_summary(risk: Risk, markups: Sequence[float | None] = ()) -> dict[str, Any]:
    levels = [asdict(level) for level in risk.levels]
    for level, markup in zip(levels, markups, strict=False):
        level["markup"] = markup
    return asdict(risk) | {"levels": {f"{level.pop('confidence'):.15g}": level for level in levels}}


def summary(values: Values, run: Simulation, stress: Sequence[StressCase], warnings: Sequence[str]) -> dict[str, Any]:
    return _risk_summary(run.risk) | {
        "scenarios": run.parameters.scenarios,
        "factor": run.parameters.factor,
        "pd_lgd_correlation": run.parameters.pd_lgd_correlation,
        "stress": [
            {"land_change": case.land_change, "factor": case.factor} | _risk_summary(case.risk, case.markups)
            for case in stress
        ],
        "seconds": run.seconds,
        "warnings": list(warnings),
        "inputs": {key: value for key, value in values.items() if not isinstance(value, Grid)},
        "version": __version__,
    }


def amount(value: float | str | None, decimals: int = 2) -> str:
    """Large amounts need no cents."""
    return figure(value, ",.0f" if isinstance(value, float) and abs(value) >= 1000 else f",.{decimals}f")


def result_text(risk: Risk) -> list[str]:
    moments = [[label, amount(value, 4), amount(se, 4)] for label, value, se in _moment_rows(risk)]
    levels = [[percent(row[0]), *map(amount, row[1:-1]), figure(row[-1], ".2%")] for row in _level_rows(risk)]
    return [
        text_table([["Measure", "Value", "s.e."], ["Exposure", amount(risk.exposure), ""], *moments]),
        text_table(
            [["Confidence", "VaR", "s.e.", "95% from", "to", "ES", "s.e.", "Capital", "s.e.", "Of exposure"], *levels]
        ),
    ]


def stress_text(run: Simulation, stress: Sequence[StressCase]) -> list[str]:
    if not stress:
        return []
    model = run.parameters
    lines = [("none given" if model.land_change is None else "as run above", model.factor, run.risk, "")]
    lines += [(f"{c.land_change:+.2%}", c.factor, c.risk, figure(c.markups[-1], ".0%")) for c in stress]
    names = [show(level * 100) for level in model.confidence]
    header = ["Land change", "z", "Defaults", "EL", *(f"{m} {n}" for m in ("VaR", "Capital") for n in names)]
    rows = [
        [
            *(label, f"{factor:.3f}", amount(each.expected_defaults), amount(each.expected_loss, 3)),
            *(amount(level.var) for level in each.levels),
            *(amount(level.economic_capital) for level in each.levels),
            markup,
        ]
        for label, factor, each, markup in lines
    ]
    title = f"Land-value stress test, {model.land_series.title()} series"
    return [f"{title}\n{text_table([[*header, f'Markup {names[-1]}'], *rows])}"]
