"""The inputs of the lender's model of loss, which the loan portfolio and the capital plan share."""

from farmcap.checks import PROPORTION
from farmcap.sheets.inputs import PERCENT, Free, Input, Values
from farmcap.simulation.engine.parameters import COLLATERAL
from farmcap.tables.loans import scales
from farmcap.tables.loans.security import SHARING, USUAL_DRAWN_SHARE, SecurityOptions
from farmcap.templates.shared.model_inputs import parameter

SECURED = ("lgd_distribution", COLLATERAL)

# fmt: off
SALE_COST = parameter("sale_cost", "Cost of selling", "of the price",
                      "What selling a tape's collateral costs. An LGD or a grade is taken to allow for it already.",
                      number_format=PERCENT, only_with=SECURED, since=4)
COLLATERAL_SD = parameter("collateral_sd", "Spread of sale prices", "log sd",
                          "How far a sale strays from the appraisal, apart from land values. Illustrative.",
                          only_with=SECURED, since=4)
DRAWN_SHARE = Input("drawn_share", "Drawn before default", "of undrawn",
                    "The share of a tape's undrawn commitments that a borrower draws before defaulting. Illustrative.",
                    USUAL_DRAWN_SHARE, PROPORTION, PERCENT, only_with=SECURED, since=4)
SHARED_COLLATERAL = Input("shared_collateral", "Shared collateral", "",
                          "repeated: a value on several of a borrower's loans counts once, and they share it. "
                          "separate: each row's is its own. pooled: all of a borrower's secures all of its loans.",
                          SHARING[0], SHARING, only_with=SECURED, since=4)
LOAN_TYPES = Input("loan_types", "Loan types", "",
                   "How far each loan type's collateral follows land values, from 0 to 1. A type that is not listed "
                   "follows them fully.", scales.LOAN_TYPES.copy, Free.TABLE, since=4,
                   layouts=(scales.SCALE,), typed=True)
# fmt: on
SALES = (SALE_COST, COLLATERAL_SD)
READING = (DRAWN_SHARE, SHARED_COLLATERAL)


def security_options(values: Values) -> SecurityOptions:
    types = scales.read_scale(LOAN_TYPES.key, values[LOAN_TYPES.key])
    return SecurityOptions(types, **{each.key: values[each.key] for each in (*SALES, *READING)})
