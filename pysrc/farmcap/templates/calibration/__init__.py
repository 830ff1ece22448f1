"""The calibration workbook (Sakaimbo and Pederson, equations 9 to 16, Figure 8 and Table 1)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.calibration import inputs, run, sheets

TEMPLATE = Template(
    name="calibration",
    title="Calibration",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={
        "run": Action("Calibrate", run.prepare, "fitted"),
        "carry": Action("Carry to Simulation", run.carry, own=(inputs.CARRY_TO,)),
    },
)
