"""Rating migration"""

import datetime as dt
import math
from typing import Annotated

from farmcap import models
from farmcap.cells.grid import Grid, Rows
from farmcap.errors import CellError
from farmcap.functions.arguments import Choice, Date, Number, Range
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.migration.extracts import READINGS
from farmcap.models.migration.matrix import COMBINES, METHODS, WEIGHTS
from farmcap.models.migration.periods import Span

WINDOWS = ("1x1", "2x1", "3x1")
CORNER = "From \\ To"

_SYNTHETIC = [
    ["Borrower", "Year", "Rating"],
    ["Farm 1", 2023, "A"],
    ["Farm 1", 2024, "A"],
    ["Farm 1", 2025, "BB"],
    ["Farm 2", 2023, "A"],
    ["Farm 2", 2024, "A"],
    ["Farm 2", 2025, "A"],
    ["Farm 3", 2023, "BB"],
    ["Farm 3", 2024, "BB"],
    ["Farm 3", 2025, "D"],
]


@worksheet_function(
    Example(
        "Three synthetic farms. By counting: of four years begun in A, three ended there.",
        (_SYNTHETIC,),
        [[CORNER, "A", "BB", "D"], ["A", 0.75, 0.25, 0], ["BB", 0, 0.5, 0.5], ["D", 0, 0, 1]],
    )
)
def migrationmatrix(
    history: Annotated[Grid, Range("Three columns: borrower, date or year, rating. A header is optional.")],
    method: Annotated[str, Choice('"cohort", "duration" or "aalen-johansen".', METHODS)] = "cohort",
    horizon: Annotated[float, Number("Years that the probabilities cover.")] = 1,
    scale: Annotated[Grid | None, Range("The ratings, best first. Not needed for numbers or agency letters.")] = None,
    start: Annotated[dt.date | int | None, Date("The date or year-end to observe from.")] = None,
    end: Annotated[dt.date | int | None, Date("The date or year-end to observe to.")] = None,
    window: Annotated[
        str, Choice('"1x1", or the lenders\' "2x1" or "3x1", which start from a mean of years.', WINDOWS)
    ] = "1x1",
    combine: Annotated[
        str | None,
        Choice('"pooled" counts, or "averaged" matrices. Only aalen-johansen averages by default.', COMBINES),
    ] = None,
    weights: Annotated[str, Choice('"count", or "exposure", from a fourth column.', WEIGHTS)] = "count",
    reading: Annotated[
        str,
        Choice('Dated records are a "log" of changes, or "extracts" of all borrowers. "auto" tells which.', READINGS),
    ] = "auto",
) -> Answer:
    """Rating migration matrix from a history, with a header row and a label column, best rating first.

    | Method | Estimate |
    |---|---|
    | `cohort` | Ratings at each year-end against those one horizon later, with the counts pooled |
    | `duration` | Moves per year spent in each class make a generator; the matrix is its exponential |
    | `aalen-johansen` | The product of each day's moves, from `start` to `end` when both are given. Otherwise, the mean over the cohort method's windows |

    - A dated rating stands until the next record, or `end`, or the latest date in the data. A year given as
      `start` or `end` means its 31 December.
    - Regular extracts, which list every borrower at each month-end or year-end, count a borrower only while it is
      in them. Yearly ones are read as a panel, in which a default counts at the first extract that lacks its borrower.
      An absence or a gap of over a year is left out, and `end` defaults to the last extract. `auto` takes records
      for extracts if their dates list nearly all the borrowers then on the books; `WHYERROR` says when it has.
    - In a panel of years, a missing year is no transition. Each pair of rated, consecutive years is one year
      at risk in its first class.
    - NR, WR and withdrawn censor; `cohort` sees only those that stand at a year-end.
    - D and Default absorb, except that D is a plain grade on a scale with an E.
    - The last record of a day wins. `WHYERROR` on the result counts the records left out.
    - A horizon of several years is counted directly, over windows that overlap; it is not the one-year matrix
      raised to a power. A borrower who is lost on the way counts for the years it was followed. Dated records also
      take whole months, such as 0.25.
    - A class never observed as a start has a row of `#N/A`. In the other rows, `duration` and `aalen-johansen`
      leave a borrower who reaches that class in it.
    - With more than three columns, a header such as Customer ID, Date and Rating picks them out.
    - With `2x1` or `3x1`, only borrowers rated in that many years in a row count. `cohort` starts them from their
      mean class, with a half going to the worse. Lenders average the ratios and then score them, which needs the
      statements: the rating migration workbook does that. `aalen-johansen` uses the moves after those years. So
      does `duration` where there is a default class; otherwise it uses those in them too, as Deng does.
    """  # noqa: E501
    from farmcap.tables.migration.history import read_history  # pandas is slow to import

    records, table = read_history(history, scale, weights == "exposure", reading)
    found = models.migration_matrix(records, method, horizon, start, end, int(window[0]), combine, weights)
    return Answer(_labelled(found), (*table.warnings, *table.notes, *Span.of(records, start, end).unobserved))


def _labelled(matrix: models.MigrationMatrix) -> Rows:
    rows: Rows = [[CORNER, *matrix.classes]]
    for label, row in zip(matrix.classes, matrix.probabilities.tolist(), strict=True):
        unseen = CellError(
            "#N/A", f"No borrower was followed for the horizon starting in {label}, so its row has no estimate."
        )
        rows.append([label, *(unseen if math.isnan(share) else share for share in row)])
    return rows
