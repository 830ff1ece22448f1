"""The tables of results."""

from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.listing import Listing, figure, words
from farmcap.sheets.style import SHARE
from farmcap.templates.farm_credit_var.inputs import MOST_CUTS

MOST_RATINGS = 24
FINE = "0.000%"
CASES = (
    "Historical default rate",
    "Statistical PD",
    "Stricter default",
    "Actual farm weights",
    "Correlation 0",
    "Correlation 1",
)

GROUPS = Listing(
    "groups",
    "Table 1: means by debt over assets",
    (
        words("group", "Group"),
        figure("farm_years", "Farm-years", WHOLE),
        figure("net_income", "Net farm income", WHOLE),
        figure("net_worth", "Net worth", WHOLE),
        figure("assets", "Assets", WHOLE),
        figure("debt", "Debt", WHOLE),
    ),
    MOST_CUTS + 2,
)
RATES = Listing(
    "rates",
    "Default and loss",
    (words("measure", "Measure"), figure("by_count", "By count", FINE), figure("by_debt", "By debt", FINE, bold=True)),
)
CORRELATION = Listing(
    "asset_correlation",
    "Asset correlation, by a single factor",
    (
        figure("farms", "Farms", WHOLE),
        figure("years", "Years of returns", WHOLE),
        figure("simple", "Simple mean", SHARE, bold=True),
        figure("low", "Rough 95% interval from", SHARE),
        figure("high", "to", SHARE),
        figure("weighted", "Weighted by debt", SHARE, bold=True),
        figure("unbiased", "Simple, less its bias", SHARE),
        figure("beta_sd", "Sd of the betas", "0.00"),
    ),
)
_CLASS = (
    words("class", "Class"),
    figure("farm_years", "Farm-years", WHOLE),
    figure("defaults", "Defaults a year later", WHOLE),
    figure("pd", "PD", FINE, bold=True),
    figure("pd_high", "By count, at most (95%)", FINE),
    figure("statistical_pd", "Statistical PD", FINE),
    figure("lgd", "LGD", SHARE),
    figure("expected_loss", "Expected loss", FINE),
    figure("unexpected_loss", "Unexpected loss", FINE),
    figure("var", "VaR", FINE, bold=True),
    figure("vasicek_var", "Vasicek VaR", FINE),
    figure("basel_risk_weight", "Basel weight at 2.5 years", "0.0%"),
)
KMV = Listing("kmv_classes", "Table 4: the KMV model, by distance to default", _CLASS, MOST_CUTS + 1)
RATED = Listing("rating_classes", "Table 4: CreditMetrics, by rating", _CLASS, MOST_RATINGS)
FARMS = Listing(
    "farms",
    "Each farm in its latest year, the riskiest first",
    (
        words("farm", "Farm"),
        figure("year", "Year", "0"),
        figure("assets", "Assets", WHOLE),
        figure("debt", "Debt", WHOLE),
        figure("asset_sd", "Sd of assets", WHOLE),
        figure("dollar_distance", "Distance in dollars", "0.00"),
        figure("kmv_pd", "Its PD", FINE),
        figure("volatility", "Volatility", "0.0%"),
        figure("lognormal_distance", "Lognormal distance", "0.00"),
        figure("merton_pd", "Its PD", FINE),
        figure("beta", "Beta", "0.00"),
        words("remark", "Remark", indented=True),
    ),
    100_000,
)
