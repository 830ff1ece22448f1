"""The farm credit VaR workbook (Katchova and Barry, in full)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.farm_credit_var import inputs, run, sheets

TEMPLATE = Template(
    name="farm_credit_var",
    title="Farm credit VaR",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={"run": Action("Run Analysis", run.prepare, "rates"), "export": Action("Export Tape", run.export)},
    live=inputs.LIVE,
)
