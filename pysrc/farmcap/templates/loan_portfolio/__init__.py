"""The loan portfolio workbook: the Miu-Ozdemir model on a real loan tape."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.loan_portfolio import inputs, run, sheets
from farmcap.templates.loan_portfolio.inputs import QUESTIONS
from farmcap.templates.shared import model_inputs as shared
from farmcap.templates.shared import questions

_RUN_ONLY = (shared.LAND_CHANGES, *inputs.WHAT_IF, *inputs.LISTING)


TEMPLATE = Template(
    name="loan_portfolio",
    title="Loan portfolio",
    draw=sheets.draw,
    inputs=(
        *(inputs.TAPE_FILE, inputs.TAPE, *inputs.READING, *shared.MODEL),
        *(inputs.SECTOR_CORRELATION, inputs.TAIL_DF, *inputs.TABLES, *inputs.WHAT_IF, *QUESTIONS.inputs),
    ),
    dialogs=shared.DIALOGS,
    actions={
        "run": Action("Run Simulation", run.prepare, "levels", _RUN_ONLY),
        **questions.actions(QUESTIONS, run.subject),
    },
    unused_keys=("borrowers", "pd"),
)
