"""Farms' default risk"""

from typing import Annotated

from numpy.typing import ArrayLike

from farmcap import models
from farmcap.cells.grid import Grid
from farmcap.checks import NOT_NEGATIVE, POSITIVE, Floats, arrays, require
from farmcap.errors import InputError
from farmcap.functions.arguments import Choice, Each, Range
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.farms.structural import DRIFT

Assets = Annotated[ArrayLike, Each("The market value of the farm's assets today.")]


@worksheet_function(
    Example(
        "A farm with $1,000,000 of assets and $600,000 of debt. By hand, N(-(ln(1/0.6) + 0.03 - 0.02) / 0.2).",
        (1_000_000, 600_000, 0.2, 0.03),
        0.004605,
        tolerance=5e-7,
    )
)
def mertonpd(
    assets: Assets,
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


@worksheet_function(
    Example("Assets stand two sds above debt: N(-2).", (1_000_000, 700_000, 150_000), 0.02275, tolerance=5e-6)
)
def kmvpd(
    assets: Assets,
    debt: Annotated[ArrayLike, Each("The default point: all debt, or KMV's short-term debt plus half of the rest.")],
    asset_sd: Annotated[ArrayLike, Each("The standard deviation of assets, in the same units and not as a fraction.")],
) -> Floats:
    """Probability of default from the distance in dollars, N(-(assets - debt) / asset_sd) (Katchova and Barry).

    No debt means a PD of 0. KMV itself maps the distance to its own default records, which give higher PDs.
    """
    return models.kmv_pd(assets, debt, asset_sd)


@worksheet_function(
    Example("MERTONPD's farm. By hand, (0.51083 + 0.03 - 0.02) / 0.2.", (1_000_000, 600_000, 0.2, 0.03), 2.6041, 5e-5)
)
def distancetodefault(
    assets: Assets,
    debt: Annotated[ArrayLike, Each("The default point, in the same units.")],
    volatility: Annotated[
        ArrayLike, Each('The yearly sd of asset returns; with "dollar", the sd of assets themselves.')
    ],
    drift: Annotated[ArrayLike, Each("The expected yearly return on assets, as a fraction.")] = 0,
    horizon: Annotated[ArrayLike, Each("Years ahead.")] = 1,
    method: Annotated[str, Choice('"lognormal" or "dollar".', ("lognormal", "dollar"))] = "lognormal",
) -> Floats:
    """How many standard deviations a farm's assets stand above its debt (Katchova and Barry, equations 4 and 16).

    `lognormal` is the distance behind `MERTONPD`. `dollar` is that behind `KMVPD`, with assets grown by
    `drift * horizon` and their sd by the root of the horizon. The two differ, and so do their PDs.
    """
    assets, debt, volatility, drift, horizon = arrays(assets, debt, volatility, drift, horizon)
    require(debt != 0, "debt", debt, "a farm without debt is infinitely far from default")
    if method == "lognormal":
        return models.distance_to_default(assets, debt, volatility, drift, horizon)
    DRIFT.check("drift", drift)
    for key, values in (("volatility", volatility), ("horizon", horizon)):
        POSITIVE.check(key, values)
    NOT_NEGATIVE.check("assets", assets)
    return models.dollar_distance(assets * (1 + drift * horizon).clip(0), debt, volatility * horizon**0.5)


@worksheet_function(Example("By hand, (400 - 0.9 * 300) / 400.", (300_000, 400_000), 0.325))
def farmlgd(
    assets: Annotated[ArrayLike, Each("The farm's assets at default.")],
    debt: Annotated[ArrayLike, Each("Its debt, in the same units.")],
    recovery_cost: Annotated[ArrayLike, Each("The share of assets that recovering them costs.")] = 0.1,
) -> Floats:
    """Loss given default: the share of debt that the recovered assets do not repay (Katchova and Barry, equation 5).

    It is 0 when they repay it all, and when there is no debt.
    """
    return models.farm_lgd(assets, debt, recovery_cost)


_STEPS = {"A": (100, 110, 99, 120), "B": (200, 242, 196.02, 288)}


@worksheet_function(
    Example(
        "Two synthetic farms. B's log returns are exactly twice A's, so they are perfectly correlated.",
        (
            [
                ["Farm", "Year", "Assets"],
                *([farm, 2022 + i, x] for farm, row in _STEPS.items() for i, x in enumerate(row)),
            ],
        ),
        1,
    )
)
def assetcorr(
    panel: Annotated[Grid, Range("Farm, year and assets, and optionally debt. With more columns it needs a header.")],
    weights: Annotated[
        str, Choice('"simple", or "debt" to weigh each pair by its debts.', ("simple", "debt"))
    ] = "simple",
    sample: Annotated[
        str, Choice('"all" farms with three or more returns, or only those that are "complete".', ("all", "complete"))
    ] = "all",
) -> Answer:
    """The average correlation of farms' asset returns, from a single-factor model (Katchova and Barry).

    Each farm's log returns are regressed on the average farm's. A return needs two years in a row, and a
    farm counts in proportion to its returns. From eight years the result is about a seventh too low. Each farm is part
    of that average, so independent farms give about 1 over their number. `WHYERROR` on the result says what was used.
    """
    from farmcap.tables.farms.panel import read_panel  # pandas is slow to import

    farms = read_panel(panel, ("assets", "debt")) if weights == "debt" else read_panel(panel, ("assets",), ("debt",))
    found = models.asset_correlation(farms.panel, sample)
    if weights == "debt" and found.weighted is None:
        raise InputError("panel has fewer than two farms with debt and enough years.", key="panel")
    used = f"{found.farms:,} farms and {found.years} years of returns were used."
    return Answer(found.simple if weights == "simple" else found.weighted, (used, *farms.table.remarks))
