"""The function gallery workbook."""

from farmcap.sheets.template import Template
from farmcap.templates.function_gallery import sheets

TEMPLATE = Template(name="function_gallery", title="Function gallery", draw=sheets.draw)
