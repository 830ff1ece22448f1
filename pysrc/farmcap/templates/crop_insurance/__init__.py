"""The crop insurance workbook (Deng, chapter 5)."""

from farmcap.sheets.actions import Action
from farmcap.sheets.template import Template
from farmcap.templates.crop_insurance import inputs, run, sheets

TEMPLATE = Template(
    name="crop_insurance",
    title="Crop insurance",
    draw=sheets.draw,
    inputs=inputs.ALL,
    actions={"run": Action("Run", run.prepare, "overall")},
)
