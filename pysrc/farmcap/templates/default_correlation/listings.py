"""The tables of results."""

from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.listing import Listing, figure, words
from farmcap.sheets.style import SHARE
from farmcap.templates.default_correlation.inputs import MOST_CLASSES

FINE = "0.000%"

LOSSES = Listing(
    "losses",
    "Table 8: expected and unexpected loss, as shares of debt",
    (
        words("threshold", "Thresholds"),
        figure("pd", "Mean PD", FINE),
        figure("expected_loss", "Expected loss", FINE, bold=True),
        figure("unexpected_loss", "Unexpected loss", FINE, bold=True),
        figure("simulated_expected_loss", "Simulated EL", FINE),
        figure("simulated_unexpected_loss", "Simulated UL", FINE),
    ),
    2,
)
PDS = Listing(
    "pds",
    "Table 6: probability of default",
    (
        words("class", "Class"),
        *(
            column
            for kind in ("guideline", "historical")
            for column in (
                figure(kind, f"{kind.title()} PD", FINE, bold=True),
                figure(f"{kind}_simulated", "Simulated", FINE),
                figure(f"{kind}_se", "Its std. error", FINE),
                figure(f"{kind}_sd", "Sd of default", SHARE),
            )
        ),
        figure("lgd", "LGD", SHARE),
        figure("weight", "Weight", WHOLE),
    ),
    MOST_CLASSES,
)
RATES = Listing(
    "default_rates",
    "Table 2: default and loss by class",
    (
        words("class", "Class"),
        figure("farm_years", "Farm-years", WHOLE),
        figure("defaults", "Defaults", WHOLE),
        figure("average", "Mean of the cohorts", FINE, bold=True),
        figure("pooled", "Pooled", FINE),
        figure("long_run", "A year, over all that follow", FINE),
        figure("lgd", "LGD", SHARE),
    ),
    MOST_CLASSES,
)
VARIABLES = Listing(
    "variables",
    "Table 3: the variables",
    (
        words("name", "Name"),
        figure("mean", "Mean", "0.000"),
        figure("median", "Median", "0.000"),
        figure("sd", "Sd", "0.000"),
        words("meaning", "Meaning", indented=True),
    ),
    11,
)
STABILITY = Listing(
    "stability",
    "Is the system stable? The lag's coefficient must lie between -1 and 1",
    (
        words("method", "Method"),
        words("class", "Class"),
        figure("farm_years", "Farm-years", WHOLE),
        figure("r_squared", "R-squared", "0.00"),
        figure("lag", "Lag", "0.000", bold=True),
        figure("lag_se", "Std. error", "0.000"),
        words("verdict", "Verdict", indented=True),
    ),
    2 * MOST_CLASSES,
)
TESTS = Listing(
    "tests",
    "The paper's two tests, as means over the bootstrap's draws",
    (
        words("test", "Test"),
        figure("statistic", "Mean statistic", "0.00", bold=True),
        figure("df", "Degrees of freedom", "0"),
        figure("critical", "Critical value at 1%", "0.00"),
        figure("if_independent", "Mean, if independent", "0.00"),
    ),
    2,
)
MISFITS = Listing(
    "misfits",
    "Farms whose latest year does not fit their class's equation, at 5%",
    (
        words("farm", "Farm"),
        figure("year", "Year", "0"),
        words("class", "Class", indented=True),
        figure("observed", "Observed cover", "0.000"),
        figure("predicted", "Predicted", "0.000"),
        figure("z", "Gap, in sds", "+0.00;-0.00", bold=True),
        words("best_class", "Fits best", indented=True),
    ),
    5000,
)
MEANINGS = {
    "cover": "Log of assets over current debt and half of term debt: what is explained",
    "lag": "The year before's cover",
    "nroa": "Return on assets over the farm's own sd of it",
    "size": "Log of cash sales",
    "ngta": "Growth in assets over the farm's own sd of it",
    "tenure": "Owned acres over tillable acres",
    "collateral": "Land and machinery over assets",
    "shield": "Net farm income before depreciation, over assets",
    "liquidity": "Working capital over the value of production",
    "vfp_debt": "Log of the value of production over debt",
    "efficiency": "Net farm income over the value of production",
}
