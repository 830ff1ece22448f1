"""The workbook's own inputs, and what Run Simulation computes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from farmcap.checks import Bounds
from farmcap.simulation import Simulation, stress_test
from farmcap.simulation.blocks import Progress, stages
from farmcap.simulation.cases import Case
from farmcap.simulation.engine import Plan
from farmcap.simulation.stress import stress_work
from farmcap.tables.cells import Rows
from farmcap.templates import loss_results as results
from farmcap.templates.common import stamp_blocks
from farmcap.templates.inputs import PERCENT, WHOLE, Input, Values
from farmcap.templates.model_inputs import origin_warnings, parameter, parameters
from farmcap.templates.questions import Subject
from farmcap.templates.template import Outcome, Task

MOST_DATA_ROWS = 200_000

# fmt: off
BORROWERS = (
    parameter("borrowers", "Borrowers", "owing 1 each",
              "How many identical borrowers there are.", number_format=WHOLE),
    parameter("pd", "Probability of default", "a year",
              "Each borrower's long-run probability of default within a year.", number_format=PERCENT),
)
DATA_ROWS = Input("data_rows", "Scenarios to list", "rows",
                  "How many scenarios Portfolio Data shows. The results always use all of them.",
                  10_000, Bounds(0, MOST_DATA_ROWS, whole=True), WHOLE)
# fmt: on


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
