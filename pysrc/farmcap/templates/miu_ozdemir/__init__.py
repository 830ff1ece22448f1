"""The Miu-Ozdemir simulation workbook (Sakaimbo and Pederson, Figures 2 to 6 and Tables 2 and 3)."""

from farmcap.templates import common
from farmcap.templates.book import Book
from farmcap.templates.miu_ozdemir import inputs, reference_sheets, result_sheets, run, simulation_sheet
from farmcap.templates.template import Action, Template

_PURPOSE = (
    "One year's credit loss on a portfolio of identical borrowers who owe 1 each, when defaults and loss given "
    "default (LGD) worsen together as land values fall. Economic capital is value at risk less expected loss."
)
_USE = (
    "Change the inputs on the Simulation sheet and press Run Simulation. One run fills Results, Stress and "
    "Portfolio Data. Esc cancels a run, and a cancelled or failed run leaves the last results as they were."
)
_DEFAULTS = (
    "The default inputs are inferred from Sakaimbo and Pederson (2009), University of Minnesota staff paper. "
    "They illustrate the model and describe no lender today."
)


def _draw(book: Book) -> None:
    if book.live:
        common.about(book, [_PURPOSE, _USE, _DEFAULTS])
        reference_sheets.description(book)
        simulation_sheet.draw(book)
    result_sheets.draw(book)
    if book.live:
        reference_sheets.land_values(book)
    else:
        reference_sheets.description(book)
        common.about(book, [_PURPOSE, "This report holds values only. The Run Record has its inputs.", _DEFAULTS])


TEMPLATE = Template(
    name="miu_ozdemir",
    title="Miu-Ozdemir simulation",
    draw=_draw,
    inputs=inputs.INPUTS,
    dialogs=(inputs.CORRELATION_DIALOG, inputs.LOSS_DIALOG),
    actions={"run": Action("Run Simulation", run.prepare, shows="levels")},
)
