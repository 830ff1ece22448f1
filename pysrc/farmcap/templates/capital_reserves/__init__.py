"""The capital reserves workbook (Brester and Watts, in full)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.capital_reserves import inputs, run, sheets

TEMPLATE = Template(
    name="capital_reserves",
    title="Capital reserves",
    draw=sheets.draw,
    inputs=(*inputs.LIVE, inputs.SERIES, *inputs.DETRENDING),
    actions={"run": Action("Estimate Correlations", run.prepare, "revenue_correlations")},
    live=inputs.LIVE[3:],  # the button reads the loan too
)
