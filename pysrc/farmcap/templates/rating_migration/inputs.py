"""The workbook's inputs."""

from farmcap.checks import PROPORTION, Bounds
from farmcap.models.distributions.vasicek import FACTOR
from farmcap.models.farms.scoring import HOUSEHOLD, SCORECARDS, STATEMENTS
from farmcap.models.migration.matrix import COMBINES, METHODS, WEIGHTS
from farmcap.models.migration.transitions import ADJUSTMENTS
from farmcap.samples.farms import synthetic_panel
from farmcap.sheets.inputs import WHOLE, Free, Input
from farmcap.tables.farms.panel import panel_of
from farmcap.tables.migration.history import HISTORY
from farmcap.templates.shared.farm_inputs import RATING_ORDER
from farmcap.templates.shared.scorecards import BOUNDARY, CARDS

MOST_CLASSES = 24
MOST_YEARS = 10

# fmt: off
RECORDS = Input("records", "Records", "",
                "Borrower, date or year, and rating, with an optional exposure; or farms' yearly statements.",
                synthetic_panel, Free.TABLE, layouts=(HISTORY, panel_of(*STATEMENTS, *HOUSEHOLD)))
READING = (
    Input("source", "Take the classes from", "",
          "ratings uses the Rating column, and statements scores each farm. auto scores them if it can. log and "
          "extracts are ratings too, and say whether dated ones are a log of changes or lists of all borrowers.",
          "auto", ("auto", "ratings", "statements", "log", "extracts")),
    Input("scorecard", "Scorecard", "", "Which of those on the Scoring sheet rates the statements.", "splett",
          tuple(SCORECARDS)),
    BOUNDARY,
    RATING_ORDER,
)
ESTIMATING = (
    Input("window", "Window", "",
          "1x1 is year to year. 2x1 and 3x1 start from the mean of two or three years' ratios, or classes.",
          "1x1", ("1x1", "2x1", "3x1")),
    Input("combine", "Combine the years", "", "pooled adds up their counts. averaged takes the mean of their matrices, "
          "as Deng does.", "pooled", COMBINES),
    Input("weights", "Weigh borrowers by", "", "With statements, exposure is the farm's debt.", "count", WEIGHTS),
    Input("last_year", "Observe to the end of", "optional", "A year. Without it, to the latest record.", None,
          Bounds(1800, 2200, whole=True), "0"),
    Input("draws", "Bootstrap draws", "", "How many times the borrowers are resampled for the intervals and tests.",
          400, Bounds(100, 10_000, whole=True), WHOLE),
    Input("seed", "Seed", "", "The same seed and inputs give the same intervals.", 2005,
          Bounds(0, 999_999_999_999, whole=True), "0"),
)
AHEAD = (
    Input("method", "Matrix to project", "", "The estimator behind the Ahead sheet, always from year to year.",
          "cohort", METHODS),
    Input("adjustment", "Generator's adjustment", "", "Where negative rates are taken from; see GENERATOR.", "weighted",
          ADJUSTMENTS[:3]),
    Input("correlation", "Asset correlation", "", "How strongly the factor moves the matrix.", 0.1, PROPORTION),
)
FACTORS = Input("factors", "The factor, year by year", "", "The path to project, as z-scores. -2 is a bad year.",
                (-2.0, -2.0, -1.0, 0.0, 0.0), FACTOR, "0.0#", slots=MOST_YEARS)
MIX = Input("mix", "Starting mix", "optional",
            "Each class's share or amount, best first. Without it, the mix of the latest records.",
            (), Bounds(0), "General", slots=MOST_CLASSES)
# fmt: on

ALL = (RECORDS, *READING, *CARDS.values(), *ESTIMATING, *AHEAD, FACTORS, MIX)
