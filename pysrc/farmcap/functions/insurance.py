"""Index and yield insurance"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from farmcap.cells.grid import Grid
from farmcap.checks import NOT_NEGATIVE, POSITIVE, PROPORTION, Bounds, Floats, arrays
from farmcap.errors import InputError
from farmcap.functions.arguments import Choice, Each, Number, Range
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.distributions import kernel_density
from farmcap.models.insurance import heat, heat_cover, yields
from farmcap.models.insurance.decisions import VAR_METHODS

Strike = Annotated[ArrayLike, Each("The index above which it pays.")]
Cap = Annotated[ArrayLike, Each("The index at which the payment stops growing, such as 95.")]
Load = Annotated[ArrayLike, Each("The share added to the fair premium.")]
Method = Annotated[str, Choice('"kernel" smooths the history, and "empirical" takes it as it is.', VAR_METHODS)]
Width = Annotated[float | None, Number("The kernel's bandwidth. Without it, Silverman's.")]
_LOAD = Bounds(0, 5, fraction=True)


def _history(
    key: str, grid: Grid, valid: Bounds, method: str, bandwidth: float | None
) -> tuple[Floats, float, tuple[str, ...]]:
    from farmcap.tables.shared.vectors import read_sample  # pandas is slow to import

    values, notes = read_sample(key, grid, valid, fewest=2)
    NOT_NEGATIVE.check("bandwidth", bandwidth or 0)
    notes += (f"Only {len(values)} figures, so the premium is rough.",) * (len(values) < 10)
    return (
        values,
        0.0 if method == "empirical" else kernel_density.bandwidth(values) if bandwidth is None else bandwidth,
        notes,
    )


@worksheet_function(Example("By hand, 88 - 0.55 * 0.4 * 30.", (88, 0.6), 81.4))
def thindex(
    temperature_f: Annotated[ArrayLike, Each("The day's mean temperature, in degrees Fahrenheit.")],
    humidity: Annotated[ArrayLike, Each("Its mean relative humidity, as a fraction.")],
) -> Floats:
    """The temperature-humidity index (Deng, equation 4.1). Dairy cows give less milk above about 72.

    One temperature cannot show its unit: convert Celsius first, with `CONVERT(t, "C", "F")`.
    """
    return heat.heat_index(temperature_f, humidity)


@worksheet_function(Example("An index of 81.4 is 8.4 above the strike.", (81.4, 73, 95), 8.4))
def thiindemnity(
    index: Annotated[ArrayLike, Each("The day's temperature-humidity index.")], strike: Strike, cap: Cap
) -> Floats:
    """A day's payment on a heat contract, in points of the index (Deng, equation 4.5).

    For dollars a cow, multiply by the pounds of milk lost for a point, the price of a pound, and the scale.
    """
    return heat_cover.heat_indemnity(index, strike, cap)


@worksheet_function(
    Example(
        "Three days pay 0, 5 and 20 points. Their mean over 90 days, with a tenth added, is 825.",
        ([[70], [80], [100]], 75, 95, 90, 0.1, "empirical"),
        825,
    )
)
def thipremium(
    history: Annotated[Grid, Range("The index on the season's days, in all the years there are.")],
    strike: Strike,
    cap: Cap,
    days: Annotated[ArrayLike, Each("How many days the contract covers.")] = 1,
    load: Load = 0,
    method: Method = "kernel",
    bandwidth: Width = None,
) -> Answer:
    """The premium of a heat contract, in points of the index (Deng, equation 4.8)."""
    values, width, notes = _history("history", history, heat.FAHRENHEIT, method, bandwidth)
    if values.max() < 45:
        raise InputError("history looks like Celsius. Give the index, from THINDEX on Fahrenheit.", key="history")
    strike, cap, days, load = arrays(strike, cap, days, load)
    heat_cover.check_layer(strike, cap)
    Bounds(0, 366).check("days", days)
    _LOAD.check("load", load)
    return Answer((1 + load) * days * kernel_density.layer(values, strike, cap, width), notes)


@worksheet_function(Example("75% of 160 bushels is 120, and the farm is 30 short of that.", (90, 160, 0.75), 30))
def mpciindemnity(
    farm_yield: Annotated[ArrayLike, Each("The farm's yield.")],
    aph: Annotated[ArrayLike, Each("Its actual production history: the mean of its past yields.")],
    coverage: Annotated[ArrayLike, Each("The share of that which is guaranteed.")],
) -> Floats:
    """What farm-level yield insurance pays on an acre, in units of yield (Deng, equation 5.1)."""
    return yields.mpci_indemnity(farm_yield, aph, coverage)


@worksheet_function(
    Example("The county has half of its trigger of 90, so it pays half of 150.", (45, 100, 0.9, 1.5), 75)
)
def grpindemnity(
    county_yield: Annotated[ArrayLike, Each("The county's yield.")],
    forecast: Annotated[ArrayLike, Each("Its expected yield.")],
    coverage: Annotated[ArrayLike, Each("The share of the forecast below which it pays.")],
    scale: Annotated[ArrayLike, Each("The liability, as a multiple of the forecast.")],
) -> Floats:
    """What area yield insurance pays on an acre, in units of yield (Deng, equation 5.4)."""
    return yields.grp_indemnity(county_yield, forecast, coverage, scale)


@worksheet_function(
    Example(
        "The mean is 100. One year in four is 20 short of the trigger of 80: a rate of 0.25 * 0.25.",
        ([[60], [100], [110], [130]], 0.8),
        0.0625,
    )
)
def yieldpremium(
    history: Annotated[Grid, Range("The farm's or the county's yields, already detrended.")],
    coverage: Annotated[ArrayLike, Each("The share of the expected yield below which it pays.")],
    load: Load = 0,
    subsidy: Annotated[ArrayLike, Each("The share of the premium that the government pays.")] = 0,
    method: Method = "empirical",
    forecast: Annotated[float | None, Number("The expected yield, or APH. Without it, the history's mean.")] = None,
    bandwidth: Width = None,
) -> Answer:
    """The premium rate of yield insurance, as a share of its liability (Deng, equations 5.3, 5.6 and 13).

    One formula serves both products. The liability is `aph * coverage` for farm cover, and `forecast * scale` for area
    cover. The area plan's usual load is 1/9.
    """
    values, width, notes = _history("history", history, NOT_NEGATIVE, method, bandwidth)
    coverage, load, subsidy = arrays(coverage, load, subsidy)
    expected = float(values.mean()) if forecast is None else forecast
    POSITIVE.check("forecast", expected)
    yields.AREA_COVERAGE.check("coverage", coverage)
    _LOAD.check("load", load)
    PROPORTION.check("subsidy", subsidy)
    rate = np.vectorize(lambda level: yields.shortfall_rate(values, level * expected, width).mean(), otypes=[float])
    return Answer(rate(coverage) * (1 + load) * (1 - subsidy), notes)
