"""Capital reserves"""

from typing import Annotated

from numpy.typing import ArrayLike

from farmcap import models
from farmcap.checks import Floats
from farmcap.functions.arguments import Each
from farmcap.functions.declaration import Example, worksheet_function

Confidence = Annotated[ArrayLike, Each("The share of years to cover, as a fraction.")]


@worksheet_function(
    Example(
        "Ten loans that each owe $500,000, with a loss correlation of 0.4. Brester and Watts' Table 1 has 0.1017.",
        (500_000, 1_000_000, 250_000, 10, 0.4),
        101_700,
        tolerance=100,
    )
)
def capreserve(
    payoff: Annotated[ArrayLike, Each("Principal and interest that each borrower owes at the year's end.")],
    mean: Annotated[ArrayLike, Each("The mean of a borrower's funds for repayment, in the same units.")],
    sd: Annotated[ArrayLike, Each("The standard deviation of those funds, in the same units.")],
    loans: Annotated[ArrayLike, Each('How many such loans there are, or "inf".')] = 1,
    correlation: Annotated[
        ArrayLike | None, Each("The correlation of two loans' losses, 0 to 1. Needed for more than one loan.")
    ] = None,
    confidence: Confidence = 0.996,
) -> Floats:
    """Capital reserve per loan, in the units of the payoff (Brester and Watts).

    A borrower's funds are normal, and the loss is any shortfall against the payoff. One loan needs exactly
    `payoff - mean + z * sd`. More loans need the quantile of a beta with the portfolio's mean and variance of
    loss, plus the paper's allowance for small portfolios. The reserve includes expected loss and is never
    negative.

    `correlation` is that of the losses, which is lower than that of the borrowers' funds. At a correlation of
    exactly 1 the result is the single loan's, as in the paper; just below 1 the beta gives less. Normal funds
    can be negative, so when `z * sd` exceeds `mean` the reserve can exceed the payoff. For a loan so safe
    that alone it needs no reserve, the approximation is poor, and can even fall as correlation rises.
    """
    return models.capital_reserve(payoff, mean, sd, loans, correlation, confidence)


@worksheet_function(
    Example(
        "A mean of 0.25 and a variance of 0.0375 make Beta(1, 3), whose 99.9% point is 1 - 0.001^(1/3).",
        (0.25, 0.0375, 0.999),
        0.9,
    )
)
def betavar(
    expected_loss: Annotated[ArrayLike, Each("The mean loss.")],
    variance: Annotated[ArrayLike, Each("The variance of the loss: the square of its standard deviation.")],
    confidence: Confidence = 0.996,
    minimum: Annotated[ArrayLike, Each("The smallest possible loss.")] = 0,
    maximum: Annotated[ArrayLike, Each("The largest possible loss; for dollars, the exposure.")] = 1,
) -> Floats:
    """Value at risk: the quantile of the beta distribution with this mean and variance.

    The variance must be below `(expected_loss - minimum) * (maximum - expected_loss)`. A variance of 0 gives
    the expected loss. Subtract the expected loss for economic capital.
    """
    return models.beta_var(expected_loss, variance, confidence, minimum, maximum)
