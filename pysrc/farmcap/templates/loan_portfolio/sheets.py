"""The sheets."""

from farmcap.cells.kinds import all_blank
from farmcap.sheets import notices
from farmcap.sheets.book import Book
from farmcap.sheets.pasted import paste_sheet
from farmcap.sheets.record import run_record
from farmcap.templates.loan_portfolio import inputs, sheets_inputs, sheets_results
from farmcap.templates.loan_portfolio.inputs import QUESTIONS
from farmcap.templates.shared import loss_sheets, model_sheets, questions
from farmcap.templates.shared import model_inputs as shared
from farmcap.templates.shared.loss_sheets import CURRENCY

_PURPOSE = (
    "One year's credit loss on a book of loans, when defaults and loss given default (LGD) worsen together as land "
    "values fall. Economic capital is value at risk less expected loss, and the contributions show who needs it."
)
_USE = (
    "Clear the Tape sheet and paste your loans with their header, or choose a file on the Portfolio sheet. A tape "
    "needs the columns exposure, and pd or rating. It may have loan, borrower, lgd or lgd_grade, sector, guarantee and "
    "any others. Press Run Simulation, then reconcile the exposure on Data Checks."
)
_SAMPLE = "The starting tape is synthetic, and the starting scales are illustrative."
_ON_A_TAPE = (
    "Each sector has its own X, P and L. X and both systematic residuals are correlated across sectors.",
    "A borrower's loans default together, at the worst of their PDs and in the sector of the largest, and share "
    "one LGD risk l. A loan's loss is its exposure, less the guaranteed share, times its LGD.",
    "With an LGD or a grade for each loan, the beta lies on 0 to 1, with that mean and a concentration of α + β.",
    "With Student-t tails, every p in a year is divided by one draw of √(χ² / df), and the default point is t's.",
    "A contribution to capital is the mean loss in the worst years that together average VaR, less expected loss.",
)


def draw(book: Book) -> None:
    if book.live:
        notices.about(book, [_PURPOSE, _USE, questions.USE, _SAMPLE, shared.ILLUSTRATIVE])
        sheets_inputs.portfolio(book)
        paste_sheet(book, inputs.TAPE, "Tape", (12, 12, 21, 14, 11, 14, 9, 11, 11), words=5)
        sheets_inputs.scales(book)
        sheets_inputs.sectors(book)
    results, concentration = loss_sheets.results_sheet(book), sheets_results.concentration_sheet(book)
    sheets_results.what_if(book)
    stress = loss_sheets.stress_sheet(book, CURRENCY)
    questions.draw(book, QUESTIONS)
    sheets_results.data_checks(book)
    for key in ("sector", "rating", "column", "borrower", "loan"):
        sheets_results.contributions(book, key)
    run_record(book)
    if not book.live:
        sheets_inputs.scales(book)
        if not (all_blank(book.values["sectors"]) and all_blank(book.values["sector_matrix"])):
            sheets_inputs.sectors(book)
    data = loss_sheets.chart_data(book, CURRENCY)
    loss_sheets.draw_results(results, data, CURRENCY)
    loss_sheets.draw_stress(stress, data, CURRENCY)
    sheets_results.draw_concentration(concentration, data.sheet)
    model_sheets.description(book, _ON_A_TAPE)
    if book.live:
        model_sheets.land_values(book)
    else:
        notices.about(book, [_PURPOSE, notices.VALUES_ONLY, shared.ILLUSTRATIVE])
