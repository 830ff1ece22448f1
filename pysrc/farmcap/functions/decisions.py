"""Decisions under risk"""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from farmcap.cells.grid import MOST_CELLS, Grid
from farmcap.checks import ANY, NOT_NEGATIVE, PROPORTION, Floats, require, show
from farmcap.errors import InputError
from farmcap.functions.arguments import Choice, Each, Range
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.insurance import decisions

Outcomes = Annotated[Grid, Range("The possible revenues, or final wealths.")]
Utility = Annotated[
    str, Choice('"cara" for constant absolute risk aversion, or "crra" for relative.', decisions.UTILITIES)
]
Probabilities = Annotated[Grid | None, Range("Each outcome's probability. Without them, all are equally likely.")]
_LOTTERY = [[1], [9]], [[0.2], [0.8]]


def _on_lottery(
    outcomes: Grid, probabilities: Grid | None, each: ArrayLike, value: Callable[[Floats, Floats], Floats]
) -> Answer:
    from farmcap.tables.shared.vectors import (
        read_sample,
        read_together,  # pandas is slow to import
    )

    if probabilities:
        found = read_together(
            {"outcomes": (outcomes, ANY), "probabilities": (probabilities, NOT_NEGATIVE)}, strict=True, sums=False
        )
        values, chances = found.values
        notes = (*found.notes, *found.warnings)
        if abs(chances.sum() - 1) > 0.005:
            raise InputError(f"probabilities add up to {show(chances.sum())}; they must add up to 1.", code="#NUM!")
    else:
        values, notes = read_sample("outcomes", outcomes, ANY)
        chances = np.ones(len(values))
    if np.size(each) * len(values) > MOST_CELLS / 10:
        raise InputError(
            f"{len(values):,} outcomes for each of {np.size(each):,} cells are too many for one formula. Split it."
        )
    return Answer(value(values, chances), notes)


@worksheet_function(
    Example(
        "Deng's example: the utility is the square root, and (0.2 * 1 + 0.8 * 3)^2 is 6.76.",
        (_LOTTERY[0], "crra", 0.5, _LOTTERY[1]),
        6.76,
    )
)
def certequiv(
    outcomes: Outcomes,
    utility: Utility,
    aversion: Annotated[
        ArrayLike, Each("The risk aversion. With cara it is for each unit of the outcomes. 0 gives the mean.")
    ],
    probabilities: Probabilities = None,
) -> Answer:
    """The sure amount that is worth as much as a risky one (Deng, equations 3.9, 3.13 and 3.14).

    The mean less this is the risk premium. `crra` needs outcomes above 0, and is the logarithm at an aversion of 1.
    """
    return _on_lottery(
        outcomes, probabilities, aversion, lambda x, p: decisions.certainty_equivalent(x, utility, aversion, p)
    )


@worksheet_function(
    Example(
        "The reverse of CERTEQUIV's example: a premium of 0.64 on a mean of 7.4.",
        (_LOTTERY[0], "crra", 0.086486, _LOTTERY[1]),
        0.5,
        1e-5,
    )
)
def riskaversion(
    outcomes: Outcomes,
    utility: Utility,
    premium: Annotated[ArrayLike, Each("The share of the mean that would be given up to be rid of the risk.")],
    probabilities: Probabilities = None,
) -> Answer:
    """The risk aversion at which the certainty equivalent is the mean less this share of it (Deng, equation 4.14).

    Nobody would give up more than it takes to reach the worst outcome, so a premium that large is an error.
    """
    PROPORTION.check("premium", premium)

    def solve(values: Floats, chances: Floats) -> Floats:
        mean = float(np.average(values, weights=chances))
        if mean <= 0:
            raise InputError(
                f"outcomes has a mean of {show(mean)}; a premium is a share of a mean above 0.", code="#NUM!"
            )
        found, most = decisions.risk_aversion(values, utility, premium, chances), 1 - values[chances > 0].min() / mean
        require(
            ~np.isnan(found),
            "premium",
            np.asarray(premium, dtype=float),
            f"the worst outcome is only {most:.3%} below the mean",
        )
        return found

    return _on_lottery(outcomes, probabilities, premium, solve)


@worksheet_function(Example("Deng's lottery A has a mean of 2 and a variance of 64.", ([[-6], [10]], 0.1), -4.4))
def meanvariance(
    outcomes: Outcomes,
    aversion: Annotated[ArrayLike, Each("k, for each unit of the outcomes. 0 gives the expected value.")],
    probabilities: Probabilities = None,
    form: Annotated[
        str, Choice('"whole" takes k times the variance, and "half" takes half of that.', ("whole", "half"))
    ] = "whole",
) -> Answer:
    """The mean less k times the variance (Deng, equation 3.5). The insurance chapters use the form with a half.

    The variance is that of the outcomes as the whole population.
    """
    ANY.check("aversion", aversion)
    weight = np.multiply(aversion, 0.5 if form == "half" else 1.0)
    return _on_lottery(outcomes, probabilities, 1, lambda x, p: decisions.mean_variance(x, weight, p))


@worksheet_function(
    Example(
        "Of five equally likely revenues, the lowest 40% end at the second.",
        ([[90], [70], [100], [80], [110]], 0.4),
        80,
    )
)
def revenuevar(
    outcomes: Outcomes,
    level: Annotated[ArrayLike, Each("The chance of doing this badly or worse, such as 5%.")] = 0.05,
    method: Annotated[
        str, Choice('"empirical", or "kernel" to smooth the outcomes first.', decisions.VAR_METHODS)
    ] = "empirical",
    probabilities: Probabilities = None,
) -> Answer:
    """Revenue at risk: the revenue that is not exceeded with this small chance. Higher is safer.

    `kernel` uses a normal kernel with Silverman's bandwidth, and can go below the worst outcome.
    """
    return _on_lottery(outcomes, probabilities, level, lambda x, p: decisions.revenue_var(x, level, method, p))
