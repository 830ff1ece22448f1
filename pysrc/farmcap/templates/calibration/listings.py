"""The tables of results."""

from farmcap.sheets.inputs import WHOLE
from farmcap.sheets.listing import Listing, figure, words
from farmcap.sheets.style import SHARE
from farmcap.simulation.calibration.defaults import MOST_CLASSES
from farmcap.templates.calibration.inputs import MOST_THETAS

YEARS = 150
BINS, QUANTILES = 20, 50
_FINE, _RATE, _RISK = "0.0000", "0.000%", "0.00"
_NAMES = ("Beta", "Box-Cox", "Normal")

FITTED = Listing(
    "fitted",
    "Fitted values, by the simulation's keys",
    (
        words("key", "Key"),
        figure("value", "Value", "0.00000", bold=True),
        figure("low", "95% interval from", "0.00000"),
        figure("high", "to", "0.00000"),
        figure("whole_cycle", "Over the whole cycle", "0.00000"),
    ),
    13,
)
PERSISTENCE = Listing(
    "persistence_effect",
    "What allowing for runs of bad years changes",
    (
        words("key", "Key"),
        figure("plain", "As if independent", "0.00000"),
        figure("plain_low", "95% interval from", "0.00000"),
        figure("plain_high", "to", "0.00000"),
        figure("corrected", "Corrected", "0.00000", bold=True),
        figure("low", "95% interval from", "0.00000"),
        figure("high", "to", "0.00000"),
    ),
    5,
)
METHODS = Listing(
    "default_fits",
    "Long-run PD and pairwise PD correlation",
    (
        words("method", "Method"),
        figure("pd", "PD", _RATE, bold=True),
        figure("pd_low", "95% interval from", _RATE),
        figure("pd_high", "to", _RATE),
        figure("pd_correlation", "Correlation", _FINE, bold=True),
        figure("pd_correlation_low", "95% interval from", _FINE),
        figure("pd_correlation_high", "to", _FINE),
        figure("years", "Years", WHOLE),
    ),
)
SENSITIVITIES = Listing(
    "sensitivities",
    "Regressions of the systematic risks on the driver",
    (
        words("key", "Sensitivity"),
        figure("value", "Within -1 and 1", _FINE, bold=True),
        figure("se", "Std. error, in all", _FINE),
        figure("slope", "Slope", _FINE),
        figure("slope_se", "Its std. error", _FINE),
        figure("intercept", "Intercept", _FINE),
        figure("r_squared", "R-squared", "0.00"),
        figure("years", "Years", WHOLE),
    ),
)
PARTS = Listing(
    "pd_lgd_parts", "Implied PD-LGD correlation", (words("part", "Part"), figure("value", "Value", _FINE, bold=True))
)
LINK = Listing(
    "risk_correlation", "Correlation of P and L", (words("source", "Source"), figure("value", "Value", _FINE))
)
CLASSES = Listing("classes", "PD by class", (words("class", "Class"), figure("pd", "PD", _RATE)), MOST_CLASSES)
LGD_FITS = Listing(
    "lgd_fits",
    "The three distributions, as a run would draw them",
    (
        words("distribution", "Distribution"),
        figure("mean", "Mean", SHARE),
        figure("sd", "Sd", SHARE),
        figure("ks_distance", "Largest gap in probability", _FINE),
        figure("quantile_error", "Typical gap in LGD", _FINE, bold=True),
        words("description", "Parameters", indented=True),
    ),
    5,
)
HISTOGRAM = Listing(
    "lgd_histogram",
    "Histogram",
    (figure("", "Middle of the bin", "0.0%"), *(figure("", name, SHARE) for name in ("Observed", *_NAMES))),
    BINS,
)
QQ = Listing("lgd_quantiles", "Quantiles", [figure("", name, SHARE) for name in ("Observed", *_NAMES)], QUANTILES)
YEARLY = Listing(
    "yearly",
    "Year by year",
    (
        figure("year", "Year", "0"),
        figure("borrowers", "Borrowers", WHOLE),
        figure("defaults", "Defaults", "#,##0.0"),
        figure("default_rate", "Default rate", SHARE),
        figure("pd_risk", "PD risk P", _RISK),
        figure("", "-P", _RISK),
        figure("lgds", "LGDs", WHOLE),
        figure("mean_lgd", "Mean LGD", "0.0%"),
        figure("lgd_risk", "LGD risk L", _RISK),
        figure("driver", "Driver", "#,##0.0000"),
        figure("factor", "Factor X", _RISK),
        words("source", "Defaults are", indented=True),
    ),
    YEARS,
    charted=True,
)
BY_THETA = Listing(
    "back_test_by_theta",
    "What each borrower-specific sensitivity changes",
    (
        figure("theta", "θ", "0.00"),
        figure("observed_defaults", "Observed defaults", "#,##0.0"),
        figure("predicted_defaults", "Predicted defaults", "#,##0.0"),
        figure("rate_error", "Typical miss in the rate", _RATE),
        figure("lgd_among_defaults", "LGD among defaults", SHARE),
    ),
    MOST_THETAS,
)
BACK_TEST = Listing(
    "back_test",
    "Default rates, with the factor held at each year's value",
    (
        figure("year", "Year", "0"),
        figure("factor", "Factor X", _RISK),
        figure("observed", "Observed", SHARE, bold=True),
        figure("predicted", "Predicted", SHARE, bold=True),
        figure("low", "95% of years from", SHARE),
        figure("high", "to", SHARE),
    ),
    YEARS,
)
GRID = Listing("back_test_grid", "Predicted, at each θ", [figure("", "", SHARE)] * MOST_THETAS, YEARS)
