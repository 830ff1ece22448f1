"""Synthetic weather, milk and cotton yields, shaped like Deng's Tables 4.1 and 5.1. Every figure is made up."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.models.insurance.heat import EQUATION_4_9, heat_index

_PLACES = ("Farm", "North station", "South station")
_DAYS, _COOL = 85, 36
# For the cool and then the hot period: each place's mean index, its variance, and its correlation with the farm's.
_PERIODS = (
    ((69.67, 67.37, 71.36), (26.45, 27.53, 21.37), (1, 0.9142, 0.7376)),
    ((76.54, 74.73, 77.78), (12.40, 14.07, 8.06), (1, 0.8670, 0.6688)),
)
# Each district's typical yield in pounds an acre, and how many counties it has.
_DISTRICTS = {"District 50": (631, 4), "District 60": (616, 7), "District 70": (868, 3), "District 80": (708, 12)}


@lru_cache(maxsize=1)
def synthetic_weather(years: int = 52, seed: int = 1993) -> Rows:
    rng, day = np.random.default_rng(seed), np.arange(_DAYS)
    memory = np.tril(0.75 ** np.abs(np.subtract.outer(day, day)))
    spells = rng.standard_normal((3, years, _DAYS)) @ (memory / np.linalg.norm(memory, axis=1, keepdims=True)).T
    own = 0.97 * spells + 0.24 * rng.standard_normal((3, years, 1))
    mean, variance, link = (
        np.repeat(np.transpose(each), [_COOL, _DAYS - _COOL], axis=1)[:, None] for each in zip(*_PERIODS, strict=True)
    )
    index = mean + np.sqrt(variance) * (link * own[0] + np.sqrt(1 - link**2) * own)
    humidity = np.clip(rng.normal(0.7, 0.09, index.shape), 0.3, 1).round(2)
    temperature = (58 + (index - 58) / (1 - 0.55 * (1 - humidity))).round(1)
    starts = (np.datetime64("2026") - np.arange(years, 0, -1)).astype("datetime64[M]") + 3
    when = (starts.astype("datetime64[D]")[:, None] + 25 + day).ravel().astype(str)
    figures = np.stack([temperature, humidity], axis=1).reshape(6, -1).T.astype(object)
    header = ["Date", *(f"{place} {what}" for place in _PLACES for what in ("temperature", "humidity"))]
    return [
        ["Synthetic weather: every figure is made up"],
        header,
        *np.column_stack([when.astype(object), figures]).tolist(),
    ]


def synthetic_milk(seed: int = 22) -> Rows:
    """The last season's, by equation 4.9."""
    days = synthetic_weather()[-_DAYS:]
    index = heat_index([row[1] for row in days], [row[2] for row in days])
    milk = EQUATION_4_9.predict(index, np.arange(_DAYS) >= _COOL) + EQUATION_4_9.noise(
        np.random.default_rng(seed), (_DAYS,)
    )
    when = (np.array([row[0] for row in days], dtype="datetime64[D]") + 2).astype(str)
    return [
        ["Synthetic milk, in pounds a cow: every figure is made up"],
        ["Date", "Milk"],
        *map(list, zip(when.tolist(), milk.round(1).tolist(), strict=True)),
    ]


@lru_cache(maxsize=1)
def synthetic_yields(farms: int = 520, years: int = 30, seed: int = 2001) -> tuple[Rows, Rows]:
    """Counties over all the years, and farms over the last six to ten."""
    rng, time = np.random.default_rng(seed), np.arange(years)
    usual, counts = np.array(list(_DISTRICTS.values())).T
    district = np.repeat(np.arange(len(counts)), counts)
    shock = 0.6 * rng.standard_normal(years) + 0.6 * rng.standard_normal((len(counts), years))[district]
    shock += 0.53 * rng.standard_normal(shock.shape)
    level = usual[district, None] * np.exp(rng.normal(0, 0.06, (len(district), 1)) + 0.012 * (time - time[-1]))
    county = level * np.maximum(1.03 + 0.2 * shock - 0.03 * shock**2, 0.15)  # droughts cut deeper than good years add
    names, calendar = np.char.add("County ", (101 + np.arange(len(district))).astype(str)), 2026 - years + time
    who, when = np.indices(county.shape).reshape(2, -1)
    counties = names[who], np.array(list(_DISTRICTS))[district[who]], calendar[when], county.ravel().round()

    home = rng.integers(0, len(district), farms)
    who, when = np.nonzero(time >= years - rng.integers(6, 11, (farms, 1)))
    swing = rng.normal(1, 0.3, farms)[who] * (county / level - 1)[home[who], when] + rng.normal(0, 0.2, len(who))
    harvest = level[home[who], when] * rng.lognormal(0, 0.12, farms)[who] * np.maximum(1 + swing, 0.03)
    acres = rng.lognormal(5.8, 0.8, farms).round()[who]
    own = np.char.add("F", (1001 + who).astype(str)), names[home[who]], calendar[when], harvest.round(), acres

    def table(what: str, header: list[str], columns: tuple[np.ndarray, ...]) -> Rows:
        title = f"Synthetic {what} yields of cotton, in pounds an acre: every figure is made up"
        return [[title], header, *map(list, zip(*(column.tolist() for column in columns), strict=True))]

    return table("county", ["County", "District", "Year", "Yield"], counties), table(
        "farm", ["Farm", "County", "Year", "Yield", "Acres"], own
    )
