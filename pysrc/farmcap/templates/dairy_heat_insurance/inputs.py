"""The workbook's inputs. The defaults are the dissertation's, but for cool days, the risk premiums and the loan."""

from farmcap.checks import CONFIDENCE, POSITIVE, Bounds
from farmcap.models.insurance.decisions import VAR_METHODS
from farmcap.samples.insurance import synthetic_milk, synthetic_weather
from farmcap.sheets.inputs import PERCENT, WHOLE, Free, Input
from farmcap.sheets.style import AMOUNT
from farmcap.tables.insurance import weather
from farmcap.tables.insurance.weather import TEMPERATURE_UNITS
from farmcap.templates.shared import lender

_INDEX = Bounds(40, 120)

# fmt: off
TABLES = WEATHER, MILK = (
    Input("weather", "Weather", "",
          "Date, and a temperature and a humidity column for each place; or Station, Date, Temperature, Humidity.",
          synthetic_weather, Free.TABLE, layouts=(weather.WEATHER,)),
    Input("milk", "Milk", "", "Optional: Date, and the herd's pounds of milk a cow.", synthetic_milk, Free.TABLE,
          layouts=(weather.MILK,)),
)
SEASON = (
    Input("farm", "The farm's weather is", "blank: the first", "The place whose weather the cows live in.", None,
          Free.TEXT),
    Input("temperatures_in", "Temperatures are in", "",
          "auto takes Fahrenheit unless the heading says Celsius, and stops if they look like Celsius.",
          "auto", TEMPERATURE_UNITS),
    Input("season_start", "The season starts", "", "A day and its month, in words.", "26 April", Free.TEXT),
    Input("hot_start", "The hot period starts", "", "The days before it are the cool period.", "1 June", Free.TEXT),
    Input("season_end", "The season ends", "", "Its last day.", "19 July", Free.TEXT),
)
COWS = (
    Input("response", "Milk responds as in", "",
          "equation is Deng's 4.9, for uncooled Holsteins in Georgia. records fits the Milk sheet.",
          "equation", ("equation", "records")),
    Input("below_peak", "On cool days, milk is", "",
          "level holds it at the curve's peak. falling follows the curve down, as Deng does, which makes cold a risk.",
          "level", ("level", "falling")),
    Input("lag", "Milk follows heat by", "days", "For fitting the records.", 2, Bounds(0, 14, whole=True), "0"),
    Input("threshold", "Heat stress begins at", "THI", "It sets the unit in which a contract's scale is stated.", 72.0,
          _INDEX, "0.0"),
    Input("milk_price", "Price of milk", "$ a cwt", "For a hundred pounds.", 15.0, Bounds(1, 200), AMOUNT),
    Input("seasons", "Seasons to simulate", "",
          "Each year's weather is repeated with fresh residuals to make this many.", 20_000,
          Bounds(1000, 200_000, whole=True), WHOLE),
    Input("seed", "Seed", "", "The same seed and inputs give the same results.", 2005,
          Bounds(0, 999_999_999_999, whole=True), "0"),
)
CONTRACT = (
    Input("cap", "Payments stop growing at", "THI", "The top of the insured layer.", 95.0, _INDEX, "0.0"),
    Input("lowest_strike", "Lowest strike on offer", "THI", "The best strike is sought from here to the cap.", 65.0,
          _INDEX, "0.0"),
    Input("load", "Premium load", "", "Added to the fair premium.", 0.1, Bounds(0, 5, fraction=True), PERCENT),
    Input("aversion", "k for the contracts compared", "per $ a cow",
          "The contracts behind certainty equivalents, VaR and the lender's view are the best ones for this k.", 0.2,
          POSITIVE),
    Input("var_method", "Revenue VaR is", "", "kernel smooths the simulated revenues first, as Deng does.", "kernel",
          VAR_METHODS),
)
LISTS = (
    Input("aversions", "Values of k", "per $ a cow",
          "Revenue is valued at its mean less half k times its variance. Times the price of a pound, it is equation "
          "4.12's k.", (0.1, 0.2, 0.3), POSITIVE, slots=3),
    Input("risk_premiums", "Risk premiums", "of revenue",
          "Each sets the risk aversion behind a certainty equivalent.", (0.005, 0.01, 0.02), CONFIDENCE, PERCENT,
          slots=3),
    Input("var_levels", "Levels of revenue VaR", "", "The chances of doing worse.", (0.025, 0.05, 0.1), CONFIDENCE,
          PERCENT, slots=3),
)
# fmt: on
LOAN = lender.inputs("$ a cow", 745.0, 110.0)

ALL = (*TABLES, *SEASON, *COWS, *CONTRACT, *LISTS, *LOAN)
