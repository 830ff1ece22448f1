"""The dairy heat insurance workbook (Deng, chapter 4)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.dairy_heat_insurance import inputs, run, sheets

TEMPLATE = Template(
    name="dairy_heat_insurance",
    title="Dairy heat insurance",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={"run": Action("Run", run.prepare, "mean_variance")},
)
