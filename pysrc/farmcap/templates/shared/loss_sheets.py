"""The sheets that show a simulated loss distribution: Results, Stress, and the data behind their charts."""

from __future__ import annotations

from dataclasses import dataclass

from farmcap.sheets import notices
from farmcap.sheets.book import Block, Book, Column, Sheet
from farmcap.sheets.charts import dots
from farmcap.sheets.inputs import PERCENT
from farmcap.sheets.style import AMOUNT, MONEY, NAVY, ORANGE, SERIES, SHARE, SHORT_MONEY, SMALL_AMOUNT
from farmcap.templates.shared import model_inputs as inputs
from farmcap.templates.shared.loss_results import STRESS_LEVELS


@dataclass(frozen=True)
class Units:
    name: str
    number_format: str
    fine_format: str
    axis_format: str
    width: float


LOANS = Units("each borrower owes 1", AMOUNT, SMALL_AMOUNT, "General", 10.5)
CURRENCY = Units("in the tape's currency", MONEY, MONEY, SHORT_MONEY, 13.5)


@dataclass(frozen=True)
class ChartData:
    sheet: Sheet
    histogram: Block
    cumulative: Block
    stress: Block


def chart_data(book: Book, units: Units) -> ChartData:
    sheet = book.sheet("Chart Data", (15, 15, 3, 15, 15, 3, 15, 15, 15, 3, 24, 15, 15))
    sheet.title("Chart data", "What the charts draw. The histogram's last bin holds every larger loss too.")
    sheet.page.freeze_panes(4, 0)
    sheet.page.fit_to_pages(1, 1)
    capital = [Column(f"Capital, level {i + 1}", units.number_format) for i in range(STRESS_LEVELS)]
    return ChartData(
        sheet,
        sheet.table("histogram", 3, 1, [Column("Loss from", units.axis_format), Column("Probability", "0.0000%")]),
        sheet.table("cumulative", 3, 4, [Column("Loss", units.number_format), Column("At or below", SHARE)]),
        sheet.table("stress_curves", 3, 7, [Column("Land change", inputs.CHANGE), *capital], inputs.MOST_CHANGES),
    )


def headline(sheet: Sheet, row: int, column: int, units: Units) -> Block:
    """The main figures, beside the inputs."""
    sheet.section(row, column, "Last run", 1)
    sheet.put(row, column + 1, "Loss", "section", align="right")
    sheet.put(row, column + 2, "Std. error", "section", align="right")
    columns = [Column("", style="text"), Column("", units.number_format, "key result"), Column("", units.fine_format)]
    return sheet.block("headline", row + 1, column, columns, 1 + inputs.MOST_LEVELS)


def results_sheet(book: Book) -> Sheet:
    """Made first and drawn later, so that it stands before the data that its charts need."""
    return book.sheet("Results", (26, 15, *[13] * 8))


def stress_sheet(book: Book, units: Units) -> Sheet:
    level = (units.width, units.width, units.width - 1, 9, 9.5)
    return book.sheet("Stress", (13,) * book.live + (11, 9, 9.5, 9, units.width, *level * STRESS_LEVELS))


def draw_results(sheet: Sheet, data: ChartData, units: Units) -> None:
    money, loss = units.number_format, f"Loss ({units.name})"
    error = Column("Std. error", money)
    row = sheet.section(notices.results_heading(sheet, "Results"), 1, "Capital: value at risk less expected loss", 10)
    columns = [Column("Confidence", PERCENT, "key result"), Column("Value at risk", money), error]
    columns += [Column("95% interval from", money), Column("to", money)]
    columns += [Column("Expected shortfall", money), error, Column("Economic capital", money, "key result"), error]
    levels = sheet.table("levels", row, 1, [*columns, Column("Capital over exposure", SHARE)], inputs.MOST_LEVELS)

    top = levels.below + (not sheet.book.live)
    row = sheet.section(top, 1, "Loss and defaults", 3)
    row = sheet.headings(row, 1, [Column("Measure", style="text"), Column("Value"), error])
    for name, shown in (("moments", units.fine_format), ("defaults", SMALL_AMOUNT), ("implied_lgd", SHARE)):
        row = sheet.block(name, row, 1, [Column("", style="text"), Column("", shown), Column("", shown)]).below
    sheet.put(row + 1, 1, f"Losses are over one year ({units.name}).", "note")
    sheet.put(row + 2, 1, "Implied LGD is expected loss over the exposure expected to default.", "note")
    sheet.put(row + 3, 1, "Standard errors measure the simulation's noise, and not doubt about the inputs.", "note")
    columns = [Column("Percentile", PERCENT), Column("Loss", money), Column("Of exposure", SHARE)]
    row = sheet.table("percentiles", sheet.section(top, 8, "Percentiles", 3), 8, columns).below + 1

    bars, curve = data.histogram, data.cumulative
    sheet.chart(
        (row, 1),
        {"type": "column"},
        "Distribution of loss",
        [{"categories": bars.series(0), "values": bars.series(1), "fill": {"color": NAVY}, "gap": 15}],
        x={"title": f"{loss}; the last bar holds all beyond", "number_format": units.axis_format, "interval_unit": 4},
        y={
            "title": "Probability (log scale)",
            "number_format": "0.0####%",
            "log_base": 10,
            "max": 1,
            "crossing": "min",
        },
        size=(575, 320),
    )
    marks = {
        "categories": levels.series(1),
        "values": levels.series(0),
        "line": {"none": True},
        "marker": dots(ORANGE),
    }
    sheet.chart(
        (row, 6),
        {"type": "scatter", "subtype": "straight"},
        "Cumulative distribution",
        [
            {"name": "Loss", "categories": curve.series(0), "values": curve.series(1), "line": {"color": NAVY}},
            {"name": "Value at risk", **marks},
        ],
        x={"title": loss, "number_format": units.axis_format, "crossing": "min"},
        y={"title": "Probability of this loss or less", "number_format": "0%", "min": 0, "max": 1},
        size=(480, 320),
    )
    notices.warnings_list(sheet, row + 16, 10)
    sheet.page.set_portrait()
    sheet.page.fit_to_pages(1, 1)


def draw_stress(sheet: Sheet, data: ChartData, units: Units) -> None:
    sheet.title("Land-value stress test")
    sheet.line("stress_note", 1, 1, "note")
    sheet.page.fit_to_pages(1, 1)
    row, first, money = 3, 1, units.number_format
    if sheet.book.live:
        notices.freshness(sheet, 2, 1)
        sheet.inputs(3, 1, inputs.LAND)
        sheet.button(5, 1, "run", width=170)
        row, first = 6, 2
        sheet.headings(row + 1, 1, [Column("Land changes to run")])
        sheet.input_cells(row + 2, 1, inputs.LAND_CHANGES)

    sheet.section(row, 1, "Defaults and expected loss", first + 4)
    names = sheet.block("stress_levels", row, first + 5, [Column("", style="section")] * 5 * STRESS_LEVELS)
    columns = [Column("Land change", inputs.CHANGE, "key result"), Column("z-score", "0.000")]
    columns += [Column("Mean defaults", AMOUNT), Column("Default rate", SHARE), Column("Expected loss", money)]
    level = [
        Column("Value at risk", money),
        Column("Economic capital", money, "key result"),
        Column("Std. error", money),
    ]
    level += [Column("Markup", "#,##0%"), Column("Share of exposure", "0.0%")]
    row = sheet.table("stress", row + 1, first, columns + level * STRESS_LEVELS, inputs.MOST_CHANGES).below
    note = (
        "Markup is capital over the first row's, less 1. Every row uses the same seed. The first two confidence "
        "levels are shown; the standard error and the share are those of capital."
    )
    sheet.put(row, 1, note, "note")
    series = [
        {
            "name": [sheet.name, names.row, names.column + 5 * i],
            "categories": data.stress.series(0),
            "values": data.stress.series(1 + i),
            "line": {"color": colour},
            "marker": dots(colour),
        }
        for i, colour in enumerate(SERIES[:STRESS_LEVELS])
        if sheet.book.live or i < len(sheet.book.values["confidence"])
    ]
    sheet.chart(
        (row + 2, 1),
        {"type": "scatter", "subtype": "straight_with_markers"},
        "Economic capital as land values fall",
        series,
        x={"title": "One-year change in land values", "number_format": "0%", "crossing": "min"},
        y={"title": f"Capital ({units.name})", "number_format": units.axis_format},
        size=(720, 320),
    )
