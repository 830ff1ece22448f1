"""County yields, farms' yield histories, and the table of premium subsidies and quoted rates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from farmcap.checks import NOT_NEGATIVE, PROPORTION, Bounds, Floats, Integers
from farmcap.errors import InputError
from farmcap.models.yield_cover import Farms, Schedule
from farmcap.models.yields import CountyYields
from farmcap.tables.cells import Grid
from farmcap.tables.columns import YEAR, Layout, Table, listed_years, read_table
from farmcap.tables.panel import HEADINGS
from farmcap.tables.records import Labels

FEWEST_COUNTY_YEARS, MOST_REGIONS = 10, 60
_MOST_TIMES = 4
_TOO_HIGH = f"that is over {_MOST_TIMES} times the county's usual yield. Give one crop, in one unit, for an acre"
_YIELD = ("(county|farm)?yield(peracre)?", r".*yield.*|.*(bu|lbs?|cwt|tons?)(per)?(acre|ac)", "value")
_COUNTY = ("county(name)?", "state|area", "fips")
_REGION = ("(ag|cropreporting)?district|crd|region",)
_COUNTIES = Layout(
    {"year": YEAR, "county": _COUNTY, "yield": _YIELD, "region": _REGION},
    (("county", "year", "yield"), ("year", "yield")),
)
_FARMS = Layout(
    {
        "farm": HEADINGS["farm"],
        "county": _COUNTY,
        "year": YEAR,
        "acres": ("(planted)?acre(s|age)(planted)?",),
        "yield": _YIELD,
    },
    (("farm", "county", "year", "yield", "acres"), ("farm", "county", "year", "yield"), ("farm", "year", "yield")),
)
_TERMS = ("coverage", "mpcisubsidy", "grpsubsidy", "mpcirate", "grprate")


@dataclass(frozen=True, eq=False)
class Counties:
    yields: CountyYields
    names: list[str]
    regions: Labels  # by county
    table: Table


def _labels(table: Table, name: str, otherwise: str) -> Labels:
    return table.labels(name) if name in table else Labels(np.zeros(len(table), dtype=np.int64), [otherwise])


def _enough(table: Table, group: Labels, harvest: Floats, fewest: int, what: str) -> np.ndarray:
    """Keeps the records of the groups that have enough years, with a crop in most of them."""
    years, cropped = np.bincount(group.codes), np.bincount(group.codes, harvest > 0)
    short = (years < fewest) | (cropped <= years / 2)
    kept = ~short[group.codes]
    table.keep(kept, f"{short.sum():,} {what} have fewer than {fewest} years, or no crop in most")
    return kept


def read_counties(grid: Grid, trend: str, column: str | None, only: str | None, first_year: int | None) -> Counties:
    table = read_table("counties", grid, _COUNTIES, {"yield": column}, only)
    if first_year:
        table.keep(table.years() >= first_year, f"first_year is {first_year}", expected=True)
    county = _labels(table, "county", "County")
    pooled = np.array([name.lower().startswith("other ") for name in county.names])[county.codes]
    table.keep(~pooled, "they pool other counties", expected=True)
    [harvest] = table.complete(table.numbers("yield", NOT_NEGATIVE))
    county = _labels(table, "county", "County")
    cure = "Give each county's year once. For a table of several crops, choose one with counties_only"
    table.require_once(county.codes * 10_000 + table.years(), "year", cure)
    harvest = harvest[_enough(table, county, harvest, FEWEST_COUNTY_YEARS, "counties")]
    county, region, years = _labels(table, "county", "County"), _labels(table, "region", "All"), table.years()
    if len(region.names) > MOST_REGIONS:
        raise InputError(f"counties has {len(region.names)} districts; the limit is {MOST_REGIONS}.", key="counties")
    home = np.zeros(len(county.names), dtype=np.int64)
    home[county.codes] = region.codes
    if "region" in table:
        table.require(home[county.codes] == region.codes, "region", "that county is in another district elsewhere")
    last = np.zeros(len(county.names), dtype=np.int64)
    np.maximum.at(last, county.codes, years)
    if stale := int((last < years.max() - 5).sum()):
        table.warnings.append(
            f"{stale} counties end over five years before {years.max()}, so their forecasts reach far."
        )
    if len(absent := np.setdiff1d(np.arange(years.min(), years.max()), years)):
        table.warnings.append(f"No county has a yield for {listed_years(absent)}. A bad year left out hides risk.")
    if trend != "none" and np.ptp(years) > 70:
        table.warnings.append("One trend runs through over 70 years of yields, and will fit badly. Set a first_year.")
    yields = CountyYields.of(county.codes, years, harvest, trend)
    table.require(yields.detrended < _MOST_TIMES * yields.forecast[county.codes], "yield", _TOO_HIGH)
    return Counties(yields, county.names, Labels(home, region.names), table)


def _county_key(name: str) -> str:
    return name.casefold().removesuffix(" county").removesuffix(" parish")


def read_farms(
    grid: Grid, counties: Counties, fewest: int, detrended: bool, named: dict[str, str | None], only: str | None
) -> tuple[Farms, list[str], Table]:
    """A farm's acres are its latest. If `detrended`, its county's trend moves its yields to the forecast's year."""
    table = read_table("farms", grid, _FARMS, named, only)
    if "acres" in table:
        table.keep(table.numbers("acres", NOT_NEGATIVE) != 0, "no acres were planted", expected=True)
    [harvest] = table.complete(table.numbers("yield", NOT_NEGATIVE))
    if "county" not in table and len(counties.names) > 1:
        raise InputError(
            f"farms has no County column, and counties has {len(counties.names)} of them. Add one.", key="farms"
        )
    own, known = _labels(table, "county", counties.names[0]), {_county_key(x): i for i, x in enumerate(counties.names)}
    county = np.array([known.get(_county_key(name), -1) for name in own.names])[own.codes]
    if (county < 0).all():
        raise table.refusal("county", 0, f"counties has names like {counties.names[0]}. Use the same in both")
    record = counties.yields.find(county, table.years())
    kept = record >= 0
    table.keep(kept, "counties has no yield for that county and year")
    harvest, county, record = harvest[kept], county[kept], record[kept]

    def units() -> Labels:
        """A farm that has land in two counties is a unit in each."""
        farm = table.labels("farm")
        pairs, codes = np.unique(farm.codes * len(counties.names) + county, return_inverse=True)
        return Labels(codes, [farm.names[i] for i in (pairs // len(counties.names)).tolist()])

    table.require_once(
        units().codes * 10_000 + table.years(), "year", "Give each farm's year once, or choose a crop with farms_only"
    )
    kept = _enough(table, units(), harvest, fewest, "farms")
    harvest, county, record = harvest[kept], county[kept], record[kept]
    farm, order = units(), np.argsort(table.years(), kind="stable")
    acres, home = np.full(len(farm.names), np.nan), np.zeros(len(farm.names), dtype=np.int64)
    home[farm.codes] = county
    if "acres" in table:
        planted = table.numbers("acres", NOT_NEGATIVE)
        order = order[planted[order] > 0]
        acres[farm.codes[order]] = planted[order]
    if lacking := int(np.isnan(acres).sum()):
        table.notes.append(f"farms: {lacking:,} farm(s) have no acres, and count as the median farm.")
        acres = np.nan_to_num(acres, nan=1.0 if lacking == len(acres) else np.nanmedian(acres))
    farms = Farms(
        farm.codes, harvest * (counties.yields.factor[record] if detrended else 1), record, acres, home, counties.yields
    )
    usual = counties.yields.forecast[home]
    table.require(farms.harvest < _MOST_TIMES * usual[farm.codes], "yield", _TOO_HIGH)
    low = "that farm's mean is under a sixth of its county's. Give one crop, in one unit, or leave the farm out"
    table.require((farms.aph > usual / 6)[farm.codes], "yield", low)
    return farms, farm.names, table


def counties_as_farms(counties: CountyYields) -> Farms:
    """Each county as one farm, which leaves area cover no basis risk."""
    places: Integers = np.arange(len(counties.forecast))
    return Farms(
        counties.county, counties.detrended, np.arange(len(counties.county)), np.ones(len(places)), places, counties
    )


def read_schedules(grid: Grid, mpci_load: float, grp_load: float) -> tuple[Schedule, Schedule, Table]:
    """A product is on offer at the levels that have its subsidy, which may be 0."""
    headings = {name: (name.replace("rate", "(quoted|premium)*rate"),) for name in _TERMS}
    table = read_table(
        "subsidies", grid, Layout(headings, [_TERMS[:count] for count in (3, 4, 5)] + [(*_TERMS[:3], _TERMS[4])])
    )
    for heading in [h for i, h in enumerate(table.header) if h and i not in table.columns.values()][:1]:
        raise InputError(f'subsidies has a column "{heading}". Head any quoted rates MPCI rate and GRP rate.')
    levels = table.numbers("coverage", Bounds(0.01, 1, fraction=True), "auto")
    table.require(~np.isnan(levels), "coverage", "every row needs one")
    table.require_once(np.round(levels * 1e6).astype(np.int64), "coverage", "Give each level once")

    def schedule(product: str, load: float) -> Schedule:
        subsidy, quote = (
            table.numbers(n, PROPORTION, "auto") if n in table else levels * np.nan
            for n in (product + "subsidy", product + "rate")
        )
        table.require(
            np.isnan(quote) | ~np.isnan(subsidy), product + "subsidy", "a quoted level needs its subsidy, or 0"
        )
        offered = np.flatnonzero(~np.isnan(subsidy))
        if not len(offered):
            raise InputError(
                f"subsidies has no level for {product.upper()}. Give a subsidy, or 0, for each on offer.",
                key="subsidies",
            )
        offered = offered[np.argsort(levels[offered])]
        return Schedule(levels[offered], subsidy[offered], quote[offered], load)

    return schedule("mpci", mpci_load), schedule("grp", grp_load), table
