"""The loan portfolio workbook: the lender's model, or the paper's, on a real loan tape."""

from farmcap.sheets.actions import Action
from farmcap.sheets.default_sets import DefaultSets
from farmcap.sheets.template import Template
from farmcap.simulation.engine.parameters import PAPER_LGD_KEYS, PAPER_ONLY
from farmcap.templates.loan_portfolio import inputs, run, sheets
from farmcap.templates.loan_portfolio.inputs import QUESTIONS
from farmcap.templates.shared import collateral_inputs, questions
from farmcap.templates.shared import model_inputs as shared

_RUN_ONLY = (shared.LAND_CHANGES, *inputs.WHAT_IF, *inputs.LISTING)


TEMPLATE = Template(
    name="loan_portfolio",
    title="Loan portfolio",
    draw=sheets.draw,
    inputs=(
        *(inputs.TAPE_FILE, inputs.TAPE, *inputs.READING, *inputs.MODEL),
        *(*collateral_inputs.SALES, *collateral_inputs.READING),
        *(inputs.SECTOR_CORRELATION, inputs.TAIL_DF, *inputs.TABLES, *inputs.WHAT_IF, *QUESTIONS.inputs),
    ),
    dialogs=(inputs.CORRELATION_DIALOG, inputs.LOSS_DIALOG),
    actions={
        "run": Action("Run Simulation", run.prepare, "levels", _RUN_ONLY),
        **questions.actions(QUESTIONS, run.subject),
    },
    unused_keys=("borrowers", "pd"),
    sets=DefaultSets(
        inputs.DISTRIBUTION,
        inputs.PAPER_SET,
        asking=(*PAPER_LGD_KEYS, inputs.DISTRIBUTION.key),
        common={*PAPER_LGD_KEYS, inputs.DISTRIBUTION.key} - {*PAPER_ONLY},
        naming=("row_key", "column_key", "tornado_ranges", "named_scenarios", "sectors"),
        suits_first=run.suits_lender,
        unsuited="the lender's model needs a tape with LGDs, grades or collateral, and a land series",
    ),
)
