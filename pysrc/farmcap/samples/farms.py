"""A synthetic panel of grain farms, shaped like Katchova and Barry's Table 1. Every farm and figure is made up."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.checks import Floats
from farmcap.models.farms.scoring import SCORECARDS, financial_ratios

ASSET_CORRELATION, TYPICAL_VOLATILITY = 0.10, 0.09
FIRST_YEAR = 2015
_HEADINGS = {"net_income": "Net farm income", "land": "Land value"}


@lru_cache(maxsize=1)
def synthetic_panel(farms: int = 500, years: int = 10, seed: int = 2005) -> Rows:
    """With its title and header. Farms join and leave, a few miss a year, and a few have no debt."""
    rng = np.random.default_rng(seed)
    figures = _statements(rng, farms, years)
    year = np.arange(years)
    whole = rng.random((farms, 1)) < 0.6
    first, last = np.sort(rng.integers(0, years, (2, farms, 1)), axis=0)
    present = whole | ((year >= first) & (year <= last) & (rng.random((farms, years)) > 0.03))
    leaving = (figures["debt"] > figures["assets"]) & (rng.random((farms, years)) < 0.8)
    farm, when = np.nonzero(present & (np.cumsum(leaving, axis=1) - leaving == 0))

    kept = {key: np.round(values[farm, when], 0 if "acres" in key else -2) for key, values in figures.items()}
    rating = SCORECARDS["splett"].rate(financial_ratios(kept, "splett"))
    numbers = np.column_stack([FIRST_YEAR + when, kept.pop("assets"), kept.pop("debt"), rating, *kept.values()])
    header = [
        "Farm",
        "Year",
        "Assets",
        "Debt",
        "Rating",
        *(_HEADINGS.get(k, k.replace("_", " ").capitalize()) for k in kept),
    ]
    names = np.char.add("F", (1001 + farm).astype(str)).astype(object)
    rows = np.column_stack([names, numbers.astype(np.int64).astype(object)]).tolist()
    return [["Synthetic farm panel: every farm and figure is made up"], header, *rows]


def _statements(rng: np.random.Generator, farms: int, years: int) -> dict[str, Floats]:
    def own(sd: float = 1.0) -> Floats:
        return rng.normal(0, sd, (farms, 1))

    def yearly(sd: float = 1.0) -> Floats:
        return rng.normal(0, sd, (farms, years))

    def persistent(shocks: Floats, memory: float) -> Floats:
        lags = np.subtract.outer(np.arange(years), np.arange(years))
        return shocks @ np.tril(memory ** np.abs(lags)).T

    market = rng.standard_normal(years)
    market = (market - market[1:].mean()) / market[1:].std(ddof=1)  # so that these years show the true correlation
    luck = math.sqrt(ASSET_CORRELATION) * market + math.sqrt(1 - ASSET_CORRELATION) * yearly()
    shock = TYPICAL_VOLATILITY * np.exp(own(0.3)) * luck
    usual = 0.93 * rng.beta(1.3, 2.5, (farms, 1))
    assets = np.exp(13.8 - 1.2 * usual**2 + own(0.55) + np.cumsum(0.03 + shock, axis=1) - 0.015 * years)

    leverage = usual * np.exp(persistent(yearly(0.08) - 0.6 * shock, 0.7)) * (rng.random((farms, 1)) > 0.02)
    distress = rng.random((farms, years)) < 0.09 * np.minimum(leverage, 1) ** 4  # a failed crop, paid for on credit
    carried = assets * leverage * distress * rng.uniform(0.3, 1.3, (farms, years))
    debt = assets * leverage + carried
    rolled = 0.09 * (-1) ** (np.arange(years) // 2)  # in some years every farm has more of its debt falling due
    current_debt = (debt - carried) * np.clip(0.36 + own(0.12) + yearly(0.05) + rolled, 0.05, 0.95) + carried
    fixed = np.clip(0.54 + own(0.13) + yearly(0.02), 0.15, 0.8)
    tenure = np.clip(rng.beta(0.6, 2.4, (farms, 1)) + yearly(0.015), 0, 1)
    sales = assets * np.exp(-1.5 + 0.6 * usual - 0.5 * tenure + own(0.2) + yearly(0.1) + 0.05 * luck)
    interest = debt * (0.06 + yearly(0.004))
    margin = 0.25 + own(0.07) + persistent(yearly(0.07), 0.3) + 0.03 * luck + 0.04 * market - 0.3 * distress
    income, acres = sales * margin - interest, sales / np.exp(5.75 + own(0.15))
    return {
        "assets": assets,
        "debt": debt,
        "current_assets": assets * (1 - fixed) * np.clip(0.5 + own(0.1) + yearly(0.05), 0.1, 0.95),
        "current_debt": current_debt,
        "gross_returns": sales,
        "cash_sales": sales * np.exp(yearly(0.08) - 0.04),
        "net_income": income,
        "interest": interest,
        "depreciation": sales * np.exp(-2.2 + own(0.2) + yearly(0.1)),
        "debt_service": (debt - current_debt) * np.exp(-1.9 + yearly(0.1)),
        "nonfarm_income": np.exp(9.5 + own(0.7) + yearly(0.15)),
        "family_living": np.exp(10.3 + own(0.25) + yearly(0.08)) * (sales / 250_000) ** 0.3,
        "income_tax": 0.15 * np.maximum(income, 0),
        "land": assets * fixed * (0.35 + 0.55 * tenure),
        "machinery": assets * fixed * (0.65 - 0.55 * tenure),
        "owned_acres": acres * tenure,
        "tillable_acres": acres,
    }
