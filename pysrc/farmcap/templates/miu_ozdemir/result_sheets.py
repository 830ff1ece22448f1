"""The sheets that a run fills: Results, Stress, Portfolio Data, the run record and the charts' data."""

from __future__ import annotations

from farmcap.templates import common
from farmcap.templates.book import Block, Book, Column, Sheet
from farmcap.templates.inputs import PERCENT, WHOLE
from farmcap.templates.miu_ozdemir import inputs
from farmcap.templates.miu_ozdemir.run import STRESS_LEVELS
from farmcap.templates.style import AMOUNT, NAVY, ORANGE, SERIES, SHARE, SMALL_AMOUNT

_LOSS = "Loss (each borrower owes 1)"
_ERROR = Column("Std. error", AMOUNT)
_CAPITAL = Column("Economic capital", AMOUNT, "key result")


def draw(book: Book) -> None:
    results = book.sheet("Results", (26, *[14] * 7))
    stress = book.sheet("Stress", (12, 11, *[9.5] * (4 + 5 * STRESS_LEVELS)) if book.live else (11, *[9.5] * 14))
    _scenarios(book.sheet("Portfolio Data", [16] * 5))
    common.run_record(book)

    data = book.sheet("Chart Data", (12, 12, 3, 12, 12, 3, 12, 12, 12))
    data.title("Chart data", "What the charts draw. The histogram's last bin holds every larger loss too.")
    data.page.freeze_panes(4, 0)
    data.page.set_portrait()
    bars = data.table("histogram", 3, 1, [Column("Loss from"), Column("Share of scenarios", "0.000%")])
    curve = data.table("cumulative", 3, 4, [Column("Loss", AMOUNT), Column("Share at or below", SHARE)])
    capital = [Column(f"Capital at level {i + 1}", AMOUNT) for i in range(STRESS_LEVELS)]
    curves = data.table("stress_curves", 3, 7, [Column("Land change", inputs.CHANGE), *capital], inputs.MOST_CHANGES)

    _results(results, bars, curve)
    _stress(stress, curves)


def _results(sheet: Sheet, bars: Block, curve: Block) -> None:
    row = sheet.section(common.results_heading(sheet, "Results"), 1, "Capital: value at risk less expected loss", 8)
    columns = [Column("Confidence", PERCENT, "key result"), Column("Value at risk", AMOUNT), _ERROR]
    columns += [
        Column("Expected shortfall", AMOUNT),
        _ERROR,
        _CAPITAL,
        _ERROR,
        Column("Capital, share of exposure", SHARE),
    ]
    levels = sheet.table("levels", row, 1, columns, inputs.MOST_LEVELS)

    row = levels.below + (not sheet.book.live)
    columns = [Column("Measure", style="text"), Column("Value", SMALL_AMOUNT), Column("Std. error", SMALL_AMOUNT)]
    moments = sheet.table("moments", sheet.section(row, 1, "Loss and defaults", 3), 1, columns)
    sheet.put(
        moments.below + 1, 1, "Losses are in loans: each borrower owes 1. Implied LGD is loss per default.", "note"
    )
    sheet.put(
        moments.below + 2, 1, "A figure is within two standard errors of its true value in 19 runs of 20.", "note"
    )
    columns = [Column("Percentile", PERCENT), Column("Loss", AMOUNT), Column("Of exposure", SHARE)]
    row = sheet.table("percentiles", sheet.section(row, 6, "Percentiles", 3), 6, columns).below + 1

    sheet.chart(
        *(row, 1, {"type": "column"}, "Distribution of loss"),
        [{"categories": bars.series(0), "values": bars.series(1), "fill": {"color": NAVY}, "gap": 15}],
        x={"title": _LOSS, "number_format": "General", "interval_unit": 4},
        y={
            "title": "Share of scenarios (log scale)",
            "number_format": "0.0##%",
            "log_base": 10,
            "max": 1,
            "crossing": "min",
        },
        size=(490, 300),
    )
    dots = {"type": "circle", "size": 7, "fill": {"color": ORANGE}, "border": {"color": ORANGE}}
    sheet.chart(
        *(row, 5, {"type": "scatter", "subtype": "straight"}, "Cumulative distribution"),
        [
            {"name": "Loss", "categories": curve.series(0), "values": curve.series(1), "line": {"color": NAVY}},
            {
                "name": "Value at risk",
                **{"categories": levels.series(1), "values": levels.series(0), "line": {"none": True}, "marker": dots},
            },
        ],
        x={"title": _LOSS, "number_format": "General", "crossing": "min"},
        y={"title": "Share of scenarios at or below", "number_format": "0%", "min": 0, "max": 1},
        size=(412, 300),
    )
    common.warnings_list(sheet, row + 16, 8)
    sheet.page.set_portrait()
    sheet.page.fit_to_pages(1, 1)


def _stress(sheet: Sheet, curves: Block) -> None:
    sheet.title("Land-value stress test")
    sheet.line("stress_note", 1, 1, "note")
    sheet.page.fit_to_pages(1, 1)
    row, first = 3, 1
    if sheet.book.live:
        common.freshness(sheet, 2, 1)
        sheet.inputs(3, 1, inputs.LAND)
        sheet.button(5, 1, "run", width=170)
        row, first = 6, 2
        sheet.headings(row + 1, 1, [Column("Changes to run")])
        sheet.input_cells(row + 2, 1, inputs.LAND_CHANGES)

    sheet.section(row, 1, "Defaults and expected loss", first + 4)
    names = sheet.block("stress_levels", row, first + 5, [Column("", style="section")] * 5 * STRESS_LEVELS)
    columns = [Column("Land change", inputs.CHANGE, "key result"), Column("z-score", "0.000")]
    columns += [Column("Mean defaults", AMOUNT), Column("Default rate", SHARE), Column("Expected loss", AMOUNT)]
    level = [
        Column("Value at risk", AMOUNT),
        _CAPITAL,
        _ERROR,
        Column("Markup", "#,##0%"),
        Column("Share of exposure", "0.0%"),
    ]
    row = sheet.table("stress", row + 1, first, columns + level * STRESS_LEVELS, inputs.MOST_CHANGES).below
    sheet.put(
        *(row, 1),
        "Markup is capital over the first row's, less 1. Every row uses the same seed. The first two confidence "
        "levels are shown; the standard error and the share are those of capital.",
        "note",
    )
    series = [
        {
            "name": [sheet.name, names.row, names.column + 5 * i],
            **{"categories": curves.series(0), "values": curves.series(1 + i), "line": {"color": colour}},
            "marker": {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}},
        }
        for i, colour in enumerate(SERIES[:STRESS_LEVELS])
    ]
    sheet.chart(
        *(row + 2, 1, {"type": "scatter", "subtype": "straight_with_markers"}, "Economic capital as land values fall"),
        series,
        x={"title": "One-year change in land values", "number_format": "0%", "crossing": "min"},
        y={"title": "Economic capital (each borrower owes 1)", "number_format": "General"},
        size=(720, 320),
    )


def _scenarios(sheet: Sheet) -> None:
    sheet.title("Portfolio data")
    sheet.line("scenario_note", 1, 1, "note")
    common.freshness(sheet, 2, 1)
    columns = [
        Column("Scenario", WHOLE),
        Column("Systematic PD risk P", "0.0000"),
        Column("Systematic LGD risk L", "0.0000"),
    ]
    sheet.table(
        "scenarios", 3, 1, [*columns, Column("Defaults", WHOLE), Column("Loss", "#,##0.0000")], inputs.MOST_DATA_ROWS
    )
    sheet.page.freeze_panes(4, 0)
    sheet.page.repeat_rows(3)
    sheet.page.set_portrait()
    sheet.page.print_area(0, 0, 53, 5)  # a sample: the whole list would be hundreds of pages
