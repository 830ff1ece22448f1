"""The sheets that only a tape has: concentration, contributions, the what-if and the data checks."""

from __future__ import annotations

from farmcap.sheets import notices
from farmcap.sheets.book import Block, Book, Column, Sheet
from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.style import MONEY, NAVY, ORANGE, SHARE
from farmcap.templates.loan_portfolio import inputs
from farmcap.templates.loan_portfolio.run_results import CHARTED, MOST_FINDINGS, TOP
from farmcap.templates.shared.model_inputs import MOST_LEVELS

_WIDTHS = (30, 12, 16, 15, 15, 15, 13, 11)
_TEXT = Column("", style="text")


def _columns(heading: str) -> list[Column]:
    amounts = [Column(name, MONEY) for name in ("Exposure", "Expected loss", "Expected shortfall")]
    shares = [Column(name, SHARE) for name in ("Capital over exposure", "Share of all capital")]
    return [
        Column(heading, style="text"),
        Column("Loans", WHOLE),
        *amounts,
        Column("Economic capital", MONEY, "key result"),
        *shares,
    ]


def _heading(sheet: Sheet, title: str, note: str) -> None:
    sheet.title(title)
    sheet.line(note, 1, 1, "note")
    notices.freshness(sheet, 2, 1)


def concentration_sheet(book: Book) -> Sheet:
    return book.sheet("Concentration", _WIDTHS)


def draw_concentration(sheet: Sheet, data: Sheet) -> None:
    _heading(sheet, "Concentration", "note_top")
    row = sheet.section(3, 1, "Across borrowers", 2)
    for name, shown in (("borrower_counts", WHOLE), ("herfindahl", "0.00000"), ("largest", "0.0%")):
        row = sheet.block(name, row, 1, [_TEXT, Column("", shown)]).below
    sheet.put(row + 1, 1, "The effective number is how many equal", "note")
    sheet.put(row + 2, 1, "borrowers would be as concentrated.", "note")
    columns = [Column("Sector", style="text"), Column("Of exposure", SHARE), Column("Of capital", SHARE)]
    _sector_chart(sheet, data.table("sector_shares", 3, 11, columns, CHARTED))
    row = sheet.section(20, 1, f"The {TOP} borrowers who need the most capital", 8)
    sheet.table("top_borrowers", row, 1, _columns("Borrower"), TOP + 1)
    sheet.page.set_portrait()
    sheet.page.fit_to_pages(1, 1)


def _sector_chart(sheet: Sheet, shares: Block) -> None:
    series = [
        {"name": name, "categories": shares.series(0), "values": shares.series(i), "fill": {"color": colour}, "gap": 60}
        for i, (name, colour) in enumerate((("Share of exposure", NAVY), ("Share of capital", ORANGE)), 1)
    ]
    x, y = {"title": "Sector", "number_format": "General"}, {"title": "Share of the book", "number_format": "0%"}
    sheet.chart((3, 3), {"type": "column"}, "Exposure and capital by sector", series, x, y, size=(605, 345), inset=18)


def contributions(book: Book, key: str) -> None:
    if not (book.live or book.blocks[f"by_{key}"]):
        return
    sheet = book.sheet(f"By {key.title()}", _WIDTHS)
    _heading(sheet, "Contributions", f"note_by_{key}")
    columns = _columns("Group" if key == "column" else key.title())
    row = sheet.headings(3, 1, columns)
    total = [Column("", each.number_format, "total" if i else "total label") for i, each in enumerate(columns)]
    row = sheet.block(f"total_by_{key}", row, 1, total).below
    sheet.block(f"by_{key}", row, 1, columns, inputs.MOST_LISTED + 1)
    sheet.long_list(row)


def what_if(book: Book) -> None:
    if not (book.live or book.blocks["what_if"]):
        return
    sheet = book.sheet("What-if", (30, 17, 17, 17, 17, 12))
    _heading(sheet, "What-if", "what_if_note")
    row = 3
    if book.live:
        row = sheet.inputs(sheet.section(3, 1, "Change the book", 6), 1, inputs.WHAT_IF)
        sheet.button(row, 1, "run")
        row += 1
    note = "Both have the same years and the same luck. A change under twice its standard error may be noise."
    sheet.put(sheet.section(row, 1, "Beside the base", 6), 1, note, "note")
    columns = [Column("Measure", style="text"), Column("Base", MONEY), Column("What-if", MONEY)]
    columns += [
        Column("Change", MONEY, "key result"),
        Column("Its std. error", MONEY),
        Column("Relative", "+0.0%;-0.0%;0.0%"),
    ]
    sheet.table("what_if", row + 2, 1, columns, 3 + 3 * MOST_LEVELS)
    sheet.page.fit_to_pages(1, 1)


def data_checks(book: Book) -> None:
    """The findings stand to the right, so that neither list can grow into the other."""
    sheet = book.sheet("Data Checks", (50, 10, 18, 3, 16, 16, 70))
    _heading(sheet, "Data checks", "source")
    account = sheet.table(
        "account", 3, 1, [Column("Rows", style="text"), Column("Count", WHOLE), Column("Amount", MONEY)], 21
    )
    sheet.block("reading_notes", sheet.section(account.below + 1, 1, "How it was read", 3), 1, [_TEXT], 30)
    columns = [
        Column("Where", style="text"),
        Column("Exposure", MONEY),
        Column("Left out, or repeated", style="indented"),
    ]
    sheet.table("findings", 3, 5, columns, MOST_FINDINGS)
    sheet.long_list(4)
    sheet.page.set_landscape()
