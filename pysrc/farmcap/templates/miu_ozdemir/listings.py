"""The workbook's own table of results."""

from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.listing import Listing, figure
from farmcap.templates.miu_ozdemir.inputs import MOST_DATA_ROWS

SCENARIOS = Listing(
    "scenarios",
    "Portfolio data",
    (
        figure("", "Scenario", WHOLE),
        figure("", "Systematic PD risk P", "0.0000"),
        figure("", "Systematic LGD risk L", "0.0000"),
        figure("", "Defaults", WHOLE),
        figure("", "Loss", "#,##0.0000"),
        figure("", "Weight", "0.0000"),
    ),
    MOST_DATA_ROWS,
)
