"""The Miu-Ozdemir simulation workbook (Sakaimbo and Pederson, Figures 2 to 6 and Tables 2 and 3)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.miu_ozdemir import inputs, run, sheets
from farmcap.templates.miu_ozdemir.inputs import QUESTIONS
from farmcap.templates.shared import model_inputs as shared
from farmcap.templates.shared import questions

TEMPLATE = Template(
    name="miu_ozdemir",
    title="Miu-Ozdemir simulation",
    draw=sheets.draw,
    inputs=(*inputs.BORROWERS, *shared.MODEL, inputs.DATA_ROWS, *QUESTIONS.inputs),
    dialogs=shared.DIALOGS,
    actions={
        "run": Action("Run Simulation", run.prepare, "levels", (shared.LAND_CHANGES, inputs.DATA_ROWS)),
        **questions.actions(QUESTIONS, run.subject),
    },
    unused_keys=("sector_correlation",),
)
