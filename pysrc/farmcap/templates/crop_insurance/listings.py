"""The tables of results."""

from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.listing import Listing, figure, words
from farmcap.sheets.style import AMOUNT, SHARE
from farmcap.tables.insurance.yields import MOST_REGIONS

_CHANGE = "+#,##0.00;-#,##0.00;0.00"
_WHERE = words("scheme", "Premiums"), words("region", "District")
_PLACES = ("first", "second", "third")
_ROOM = 3 * (MOST_REGIONS + 1)

COUNTIES = Listing(
    "counties",
    "Each county, at its last year's level",
    (
        words("county", "County"),
        words("region", "District"),
        figure("years", "Years", WHOLE),
        figure("growth", "Trend a year", "+0.0%;-0.0%;0.0%"),
        figure("forecast", "Forecast", "#,##0.0"),
        figure("cv", "CV of yield", "0.0%"),
        figure("rate", "Fair rate, top level", SHARE),
        figure("farms", "Farms", WHOLE),
        figure("acres", "Their acres", WHOLE),
    ),
    5000,
)
CONTRACTS = Listing(
    "area_contracts",
    "Table 5.3: the best area contract, for all of a district's farms",
    (
        *_WHERE,
        figure("coverage", "On offer: coverage", "0%", bold=True),
        figure("scale", "Scale", "0.0%", bold=True),
        figure("gain", "Gain an acre", _CHANGE),
        figure("free_coverage", "Unrestricted: coverage", "0.0%"),
        figure("free_scale", "Scale", "0.0%"),
        figure("free_gain", "Gain an acre", _CHANGE),
        words("remark", "Remark", indented=True),
    ),
    _ROOM,
)
RATES = Listing(
    "premium_rates",
    "Table 5.4: premium rates, as shares of liability",
    (
        *_WHERE,
        figure("grp", "Area cover on offer", SHARE),
        figure("free_grp", "Unrestricted area cover", SHARE),
        *(figure(f"mpci_{i}", f"Farm cover, {place} level", SHARE) for i, place in enumerate(_PLACES, 1)),
    ),
    _ROOM,
)
EQUIVALENTS = Listing(
    "certainty_equivalents",
    "Tables 5.5 to 5.7: certainty equivalent revenue an acre, and the change with each product",
    (
        *_WHERE,
        figure("risk_premium", "Risk premium", "0.0%"),
        figure("farms", "Farms", WHOLE),
        figure("uninsured", "No insurance", AMOUNT),
        figure("grp", "Area cover on offer", _CHANGE, bold=True),
        *(figure(f"mpci_{i}", f"Farm cover, {place} level", _CHANGE) for i, place in enumerate(_PLACES, 1)),
    ),
    3 * _ROOM,
)
OVERALL = Listing(
    "overall",
    "All farms: the change in certainty equivalent revenue an acre",
    [EQUIVALENTS.columns[0], *EQUIVALENTS.columns[2:]],
    9,
)
