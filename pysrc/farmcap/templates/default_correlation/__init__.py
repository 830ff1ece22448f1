"""The default correlation workbook (Yan, Barry, Paulson and Schnitkey, in full)."""

from farmcap.sheets.actions import Action, Preset
from farmcap.sheets.template import Template
from farmcap.templates.default_correlation import inputs, run, sheets

TEMPLATE = Template(
    name="default_correlation",
    title="Default correlation",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={"run": Action("Run", run.prepare, "losses")},
    presets=(
        Preset("Use My Estimates", inputs.SOURCE, "estimates"),
        Preset("Use Typed Tables", inputs.SOURCE, "typed"),
    ),
)
