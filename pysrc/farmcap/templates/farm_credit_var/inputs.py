"""The workbook's inputs. The defaults are Katchova and Barry's own."""

from farmcap.checks import NOT_NEGATIVE, POSITIVE, PROPORTION, Bounds
from farmcap.models.distributions.portfolio_loss import LOANS, MATURITY
from farmcap.models.farms.asset_returns import SAMPLES
from farmcap.models.farms.structural import DRIFT
from farmcap.samples.farms import synthetic_panel
from farmcap.sheets.inputs import PERCENT, WHOLE, Free, Input
from farmcap.tables.farms.panel import panel_of
from farmcap.templates.shared.farm_inputs import RATING_ORDER, RECOVERY_COST

MOST_CUTS = 7
_LEVEL = Bounds(0.5, 1, strict=True, fraction=True)
_RATIO = Bounds(0, 3, strict=True, fraction=True)

OPTIONAL = ("rating", "current_debt", "gross_returns", "net_income", "sector")  # of the panel's columns

# fmt: off
PANEL = Input("panel", "Panel", "",
              "Farm, year, assets and debt. Optional: rating, current debt, gross returns, net farm income, sector.",
              synthetic_panel, Free.TABLE, layouts=(panel_of("assets", "debt", *OPTIONAL),))
SAMPLE = (
    Input("least_assets", "Least assets", "", "Farm-years with less are left out.", 40_000.0, NOT_NEGATIVE, WHOLE),
    Input("least_returns", "Least gross returns", "",
          "Farm-years with less are left out, if the panel has that column. 0 keeps all.", 40_000.0, NOT_NEGATIVE,
          WHOLE),
    RATING_ORDER,
)
DEFAULT = (
    Input("default_point", "Default point", "",
          "debt is all of it, as in the paper. kmv is current debt plus half of the rest.", "debt", ("debt", "kmv")),
    Input("default_ratio", "In default above", "of assets",
          "A farm is in default when its default point exceeds this share of its assets.", 1.0, _RATIO, PERCENT),
    Input("stricter_ratio", "And as a sensitivity", "of assets", "The same, for Table 2's third column.", 0.9, _RATIO,
          PERCENT),
    RECOVERY_COST,
    Input("distance", "Distance to default", "",
          "dollar is equation 16, with the sd of assets, which gave the paper's results. lognormal is equation 4.",
          "dollar", ("dollar", "lognormal")),
    Input("drift", "Expected return on assets", "lognormal", "The drift in equation 4.", 0.0, DRIFT, PERCENT),
)
PORTFOLIO = (
    Input("correlation_farms", "Correlation from", "farms",
          "all takes every farm with three or more returns. complete takes only those with every year, as the paper "
          "does, which leaves out farms that failed.", "all", SAMPLES),
    Input("asset_correlation", "Or your own correlation", "optional", "Used in place of the estimate.", None,
          PROPORTION),
    Input("loans_from", "Count loans as", "",
          "farms is the number in an average year. farm_years is the paper's count, which overstates diversification.",
          "farms", ("farms", "farm_years")),
    Input("migration_weights", "Weigh class results by", "", "The paper's Tables 3 and 4 weigh by debt.", "debt",
          ("debt", "count")),
    Input("class_confidence", "Confidence for the classes", "", "The level of Table 4.", 0.99, _LEVEL, PERCENT),
    Input("listed_rows", "Farms to list", "rows", "How many the Farms sheet shows, the riskiest first.", 1000,
          Bounds(0, 100_000, whole=True), WHOLE),
)
GROUP_CUTS = Input("group_cuts", "Debt-to-asset cut-offs", "", "They divide Table 1's groups.", (0.2, 0.4, 0.7, 1.0),
                   POSITIVE, "0.0#", slots=MOST_CUTS)
DISTANCE_CUTS = Input("distance_cuts", "Distance cut-offs", "", "They divide the KMV classes.", (0.1, 1.0, 2.0),
                      Bounds(), "0.0#", slots=MOST_CUTS)

LEVELS = Input("confidence", "Confidence levels", "", "The levels of Table 2.", (0.95, 0.99, 0.995), _LEVEL, PERCENT,
               slots=3)
TERM = Input("maturity", "Maturity for Basel", "years", "The loans' effective maturity.", 2.5, MATURITY, "0.0")
WHAT_IF = (
    Input("what_if_pd", "PD", "", "The what-if column's probability of default.", 0.00785, PROPORTION, "0.000%"),
    Input("what_if_lgd", "LGD", "", "Its loss given default.", 0.35458, PROPORTION, "0.000%"),
    Input("what_if_correlation", "Correlation", "", "Its correlation.", 0.1005, PROPORTION, "0.000%"),
    Input("what_if_loans", "Loans", "", "Its number of equal loans.", 16_049.0, Bounds(LOANS.low), WHOLE),
    Input("what_if_debt", "Mean debt", "", "Its mean debt for a farm.", 303_859.0, NOT_NEGATIVE, WHOLE),
)
FIGURE_CORRELATIONS = Input("figure_correlations", "Correlations", "", "The curves of Figure 2.",
                            (0.0, 0.1, 0.25, 0.5, 1.0), PROPORTION, "0%", slots=5)
FIGURE_FARMS = Input("figure_farms", "Farms", "", "The numbers of farms along Figure 2.",
                     (1, 2, 3, 5, 10, 20, 50, 100, 500, 2000), Bounds(1), WHOLE, slots=10)
# fmt: on

LIVE = (LEVELS, TERM, *WHAT_IF, FIGURE_CORRELATIONS, FIGURE_FARMS)
ALL = (PANEL, *SAMPLE, *DEFAULT, *PORTFOLIO, GROUP_CUTS, DISTANCE_CUTS, *LIVE)
