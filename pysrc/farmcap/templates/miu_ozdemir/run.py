"""What Run Simulation computes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.progress import Progress, stages
from farmcap.sheets.actions import Outcome, Task
from farmcap.sheets.inputs import Values
from farmcap.sheets.notices import stamp_blocks
from farmcap.simulation import Simulation, stress_test
from farmcap.simulation.engine.run import Plan
from farmcap.simulation.questions.cases import Case
from farmcap.simulation.questions.stress import stress_work
from farmcap.templates.shared import loss_results as results
from farmcap.templates.shared.model_inputs import origin_warnings, parameters
from farmcap.templates.shared.questions import Subject


def prepare(values: Values) -> Task:
    plan, changes = Plan.of(parameters(values)), values["land_changes"]

    def task(progress: Progress | None) -> Outcome:
        first, second = stages(progress, [1, stress_work(plan.model, changes)])
        run = plan.run(first)
        model = replace(run.parameters, precision=None)
        stress = stress_test(model, changes, progress=second)
        method = f"{model.borrowers:,} borrowers, {results.method(model)}"
        warnings = (*origin_warnings(values), *run.warnings)
        blocks = stamp_blocks(method, warnings) | results.result_blocks(run) | _scenarios(run, values["data_rows"])
        blocks |= results.stress_blocks(model, stress, model.borrowers)
        text = [f"Miu-Ozdemir simulation: {method}", *results.result_text(run.risk), *results.stress_text(run, stress)]
        return Outcome(blocks, results.summary(values, run, stress, warnings), "\n\n".join(text), warnings)

    return task


def subject(values: Values) -> Subject:
    return Subject(Case(parameters(values)), f"{values['borrowers']:,} borrowers", origin_warnings(values))


def _scenarios(run: Simulation, listed: int) -> dict[str, Rows]:
    total = len(run.loss)
    listed = min(listed, total)
    columns = np.arange(1, listed + 1), run.pd_risk, run.lgd_risk, run.defaults, run.loss, run.weight * total
    note = f"The first {listed:,} of {total:,} scenarios." if listed < total else f"All {total:,} scenarios."
    if run.parameters.sampling == "importance":
        note += " Bad years are drawn more often than they happen: always weigh by the last column."
    return {
        "scenario_note": [[note]],
        "scenarios": [list(row) for row in zip(*(column[:listed].tolist() for column in columns), strict=True)],
    }
