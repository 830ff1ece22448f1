"""Scores and migration matrices"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike

from farmcap.cells import kinds
from farmcap.cells.grid import Grid
from farmcap.checks import Bounds, Floats, arrays
from farmcap.digits import settled
from farmcap.errors import InputError
from farmcap.functions.arguments import Choice, Each, Number, Range
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.farms import scoring
from farmcap.models.migration import transitions

if TYPE_CHECKING:
    from farmcap.tables.migration.transitions import Transitions

Matrix = Annotated[Grid, Range("A one-year migration matrix, best class first, with labels or without.")]
_TWO = [["From \\ To", "Good", "Default"], ["Good", 0.9, 0.1], ["Default", 0, 1]]
_SHARE = Bounds(-100, 1, fraction=True)


def _read(matrix: Grid) -> Transitions:
    from farmcap.tables.migration.transitions import read_transitions  # pandas is slow to import

    return read_transitions("matrix", matrix)


@worksheet_function(
    Example(
        "By Splett's bands these ratios score 2, 3, 3, 4 and 3. Their mean is 3, which is class 3.",
        (1.8, 0.65, 0.05, 0.1, 0.25),
        3,
    )
)
def creditscore(
    liquidity: Annotated[ArrayLike, Each("The current ratio: current assets over current debt.")],
    solvency: Annotated[ArrayLike, Each("Equity over assets.")],
    profitability: Annotated[ArrayLike, Each("For splett the return on equity; for fcs the return on assets.")],
    repayment: Annotated[
        ArrayLike,
        Each("For fcs, repayment capacity over debt service. For splett, the margin over it, which is 1 less."),
    ],
    efficiency: Annotated[ArrayLike, Each("Net farm income over gross returns.")],
    model: Annotated[
        Grid | None, Range('"splett" for five classes, "fcs" for ten, or your own scorecard. Default: splett.')
    ] = None,
    show: Annotated[str, Choice('"class", "score", or with fcs "pd".', ("class", "score", "pd"))] = "class",
    boundary: Annotated[
        str, Choice('A ratio exactly on a band\'s edge scores "better" or "worse".', scoring.BOUNDARIES)
    ] = "better",
) -> Floats:
    """A farm's credit class from five ratios, where 1 is the best (Deng, Table 6.1; Yan and others, Table 1).

    Each ratio is scored by its band, and the weighted mean of the scores sets the class. `pd` is the top of the Farm
    Credit guideline for the class; for class 10 it is the bottom. Your own scorecard is laid out as on the rating
    migration workbook's Scoring sheet.
    """
    name = kinds.read_choice("model", model, tuple(scoring.SCORECARDS)) if model and model.shape == (1, 1) else "splett"
    card = scoring.SCORECARDS[name]
    if model and model.shape != (1, 1):
        from farmcap.tables.farms.scorecards import read_scorecard

        name, card = "own", read_scorecard("model", model)
    if show == "pd" and name != "fcs":
        raise InputError('show is "pd", but only the fcs model has PD guidelines.', key="show")
    ratios = arrays(liquidity, solvency, profitability, repayment, efficiency)
    Bounds(0, infinite=True).check("liquidity", ratios[0])
    _SHARE.check("solvency", ratios[1])
    Bounds(-100, 2, fraction=True).check("profitability", ratios[2])
    Bounds(-100, 2, fraction=True).check("efficiency", ratios[4])
    found = (card.score if show == "score" else card.rate)(np.stack(ratios, axis=-1), boundary)
    return np.array(scoring.FCS_PD_BANDS)[np.minimum(found, 9).astype(int)] if show == "pd" else found


@worksheet_function(Example("P - I has the singular values 0 and 0.1 * sqrt(2).", (_TWO,), 0.0707107, tolerance=5e-8))
def mobility(matrix: Matrix) -> Answer:
    """How much a migration matrix moves borrowers: the mean singular value of P - I (Deng, appendix B).

    It is 0 when nobody moves. When every class is left with one probability, evenly to the others, it is that.

    Every function of a migration matrix takes fractions, percent or counts, and rescales rows that miss their
    total by up to 0.5%. A missing or empty last row is an absorbing default, and an NR column is shared out.
    """
    found = _read(matrix)
    return Answer(float(transitions.mobility(found.probabilities)), found.remarks)


@worksheet_function(
    Example(
        "Staying for a year has the chance 0.9, so the rate of leaving is -ln(0.9).",
        (_TWO,),
        [_TWO[0], ["Good", -0.1053605, 0.1053605], ["Default", 0, 0]],
        tolerance=5e-8,
    )
)
def generator(
    matrix: Matrix,
    method: Annotated[
        str, Choice('"weighted", "diagonal", "nearest" or "none".', transitions.ADJUSTMENTS)
    ] = "weighted",
) -> Answer:
    """The yearly rates of moving between classes whose exponential is the matrix, or is near it.

    A matrix's logarithm usually has a few negative rates. They are set to 0, and the difference is taken from the
    other moves in proportion (`weighted`), from the rate of staying (`diagonal`), or from all alike (`nearest`).
    `none` leaves them. `WHYERROR` on the result says how far its exponential is from the matrix; over 0.05 is refused.
    """
    found = _read(matrix)
    rates, miss = transitions.generator(found.probabilities, method)
    return Answer(
        found.rows(rates), (*found.remarks, f"Its exponential misses no probability by more than {settled(miss):.2g}.")
    )


@worksheet_function(Example("By hand, 1 - 0.9^n.", (_TWO, 3), [["Class \\ Year", 1, 2, 3], ["Good", 0.1, 0.19, 0.271]]))
def pdcurve(
    matrix: Matrix,
    years: Annotated[float, Number("How many years to show.")] = 10,
    show: Annotated[
        str,
        Choice(
            '"cumulative", "marginal" for each year\'s part, or "conditional" on survival.',
            ("cumulative", "marginal", "conditional"),
        ),
    ] = "cumulative",
) -> Answer:
    """The probability of default by the end of each year, with a row for each class and a header of years.

    The last class is default. If borrowers can leave it, as they can Splett's class 5, this is the chance of having
    reached it at least once.
    """
    found = _read(matrix)
    transitions.YEARS.check("years", years)
    pd = transitions.cumulative_pd(found.probabilities, int(years))
    if show != "cumulative":
        step = np.diff(pd, axis=1, prepend=0)
        pd = step if show == "marginal" else np.minimum(step / np.maximum(1 - pd + step, 1e-300), 1)
    labels = found.labels or list(range(1, len(pd) + 1))
    rows = [[label, *row] for label, row in zip(labels, pd.tolist(), strict=False)]
    return Answer([["Class \\ Year", *range(1, int(years) + 1)], *rows], found.remarks)


@worksheet_function(
    Example(
        "A bad year. By hand, N((-1.2816 + 0.4472 * 2) / 0.8944).",
        (_TWO, 0.2, -2),
        [_TWO[0], ["Good", 0.6674, 0.3326], ["Default", 0, 1]],
        tolerance=5e-5,
    )
)
def stressmatrix(
    matrix: Matrix,
    correlation: Annotated[float, Number("The asset correlation, 0 to 1.")],
    factor: Annotated[float, Number("The year as a z-score. -2 is a bad year.")],
) -> Answer:
    """The migration matrix of a year with this value of the factor.

    Each chance of ending in a class or a worse one moves as in `STRESSPD`. The mean over a standard normal factor is
    the matrix itself. A factor of 0 is the median year, which is calmer than that mean.
    """
    found = _read(matrix)
    return Answer(found.rows(transitions.stressed_matrix(found.probabilities, correlation, factor)), found.remarks)
