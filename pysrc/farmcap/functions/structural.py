"""Probability of default"""

from typing import Annotated

from numpy.typing import ArrayLike

from farmcap import models
from farmcap.checks import Floats
from farmcap.functions.arguments import Each
from farmcap.functions.declaration import Example, worksheet_function


@worksheet_function(
    Example(
        "A farm with $1,000,000 of assets and $600,000 of debt. By hand, N(-(ln(1/0.6) + 0.03 - 0.02) / 0.2).",
        (1_000_000, 600_000, 0.2, 0.03),
        0.004605,
        tolerance=5e-7,
    )
)
def mertonpd(
    assets: Annotated[ArrayLike, Each("The market value of the farm's assets today.")],
    debt: Annotated[ArrayLike, Each("The debt due at the horizon, in the same units.")],
    volatility: Annotated[ArrayLike, Each("The yearly standard deviation of asset returns, as a fraction.")],
    drift: Annotated[ArrayLike, Each("The expected yearly return on assets, as a fraction.")] = 0,
    horizon: Annotated[ArrayLike, Each("Years ahead.")] = 1,
) -> Floats:
    """Probability that a farm's assets end below its debt (Merton; Katchova and Barry, equation 3).

    `N(-(ln(assets / debt) + (drift - volatility^2 / 2) * horizon) / (volatility * sqrt(horizon)))`.
    No debt means a PD of 0. A blank debt is an error, and is not taken for no debt.
    """
    return models.merton_pd(assets, debt, volatility, drift, horizon)
