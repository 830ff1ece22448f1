"""The rating migration workbook (Deng, chapter 6)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.rating_migration import inputs, run, sheets

TEMPLATE = Template(
    name="rating_migration",
    title="Rating migration",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={"run": Action("Estimate", run.prepare, "estimators")},
)
