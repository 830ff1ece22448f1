"""The workbook's inputs."""

from dataclasses import replace
from functools import partial

from farmcap.checks import PROPORTION, Bounds
from farmcap.samples import plan
from farmcap.sheets.inputs import PERCENT, WHOLE, Free, Input
from farmcap.simulation.engine import land
from farmcap.simulation.plan import CreditModel, Terms
from farmcap.simulation.plan.terms import AMOUNT, STEPS, YEARS
from farmcap.tables.loans.rating_mix import RATING_MIX
from farmcap.tables.loans.tape_layout import WITH_STANDING
from farmcap.tables.loans.tape_reading import BAD_ROWS as ROWS
from farmcap.templates.loan_portfolio import inputs as tape
from farmcap.templates.shared import model_inputs

amount = partial(Input.of, Terms, number_format=WHOLE)
share = partial(Input.of, Terms, number_format=PERCENT)
credit = partial(Input.of, CreditModel)

SCENARIOS = {"baseline": "Baseline", "adverse": "Adverse", "replay": "1985-87", "own": "Your own"}
_SERIES, _SCALING = model_inputs.LAND
_REPLAY = tuple(land.yearly_changes("minnesota")[land.YEARS.index(1985) :][:YEARS].round(4).tolist())
_PATHS = {
    "baseline": ((0.04, 0.04, 0.04), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)),
    "adverse": ((-0.1, -0.1, 0.0), (1.25, 1.25, 1.0), (0.0, 0.05, 0.05)),
    "replay": (_REPLAY, (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)),
    "own": ((-0.2, 0.0, 0.0), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)),
}
_SHOCKS = (
    ("land", "Change in land values", "Each year's own change.", land.CHANGE, model_inputs.CHANGE),
    ("pd", "Multiply PDs by", "On top of what land values do.", Bounds(0, 100), "0.00"),
    ("lgd", "Add to LGD", "Points, on top of what land values do.", Bounds(-1, 1, fraction=True), model_inputs.CHANGE),
)
PATHS = {
    name: tuple(
        Input(f"{name}_{key}", label, "", text, default, valid, shown, YEARS)
        for (key, label, text, valid, shown), default in zip(_SHOCKS, defaults, strict=True)
    )
    for name, defaults in _PATHS.items()
}

# fmt: off
BALANCE_SHEET = (
    amount("loans", "Loans", "$", "With nonaccruals, and before the allowance. The mix or tape is scaled to this."),
    amount("allowance", "Allowance for losses", "$", "The first year's provision brings it to the model's figure."),
    amount("system_investment", "Investment in the System", "$",
           "Equity held in the funding bank and other System institutions. It is deducted from capital (628.22)."),
    amount("other_assets", "Other assets", "$", "Accrued interest, premises and the rest."),
    Input("direct_note", "Note payable", "$, optional",
          "It is the balancing figure. Type it to have the balance sheet checked.", None, AMOUNT, WHOLE),
    amount("other_liabilities", "Other liabilities", "$", "All but the note and subordinated debt."),
    amount("subordinated_debt", "Subordinated debt", "$", "The part that counts in tier 2."),
    amount("member_stock", "Member stock", "$", "Stock and allocated equities that count in common equity tier 1."),
    amount("preferred_stock", "Preferred stock", "$", "Additional tier 1. Put its dividends in expenses."),
    amount("retained_earnings", "Retained earnings", "$", "Unallocated retained earnings and their equivalents."),
    share("homes", "Qualifying homes", "of accruing loans", "First-lien home loans, of the part not guaranteed."),
    share("short_commitments", "Short commitments", "of accruing loans",
          "Unfunded, up to 14 months' original term. Leave out those that can be cancelled unconditionally."),
    share("long_commitments", "Long commitments", "of accruing loans", "Unfunded, over 14 months' original term."),
)
EARNINGS = (
    share("margin", "Net interest margin", "of accruing loans", "On the mean of the year's opening and closing."),
    share("funding_rate", "Cost of funds", "of nonaccruals", "Nonaccrual loans earn nothing, and are still funded."),
    share("other_income", "Other income", "of loans", "Fees, and the bank's patronage. It does not fall in a stress."),
    share("expenses", "Operating expenses", "of loans", "They do not rise in a stress."),
    share("tax_rate", "Tax", "of income", "The effective rate. A loss earns no credit."),
    share("patronage", "Cash patronage", "of net income", "What the board would pay, if no cap applied."),
    share("growth", "Loan growth", "a year", "New loans make it up, and have the opening mix of acceptable ratings."),
    share("repayment", "Repayments", "a year", "Of accruing loans. It sets the life that the allowance covers."),
    share("resolution", "Nonaccruals resolved", "a year", "New ones included. Their LGD is charged off then."),
)
CREDIT = (
    Input("lgd_mean", "Mean LGD", "", "In usual years, of the part not guaranteed. A tape's own LGDs replace it.", 0.25,
          PROPORTION, PERCENT),
    credit("lgd_concentration", "LGD concentration", "alpha + beta",
           "Lower makes LGDs more all-or-nothing, and stress harsher. Illustrative: Sakaimbo and Pederson have 0.94."),
    credit("lgd_correlation", "LGD correlation", "", "Pairwise. Illustrative: Sakaimbo and Pederson have 0.9."),
    credit("pd_correlation", "PD correlation", "", "Pairwise. The calibration workbook estimates all of these."),
    credit("beta_pd", "PD's sensitivity to land", "", "Positive, when falling land values raise defaults."),
    credit("beta_lgd", "LGD's sensitivity to land", "", "Negative, when falling land values raise LGD."),
    credit("persistence", "Persistence", "",
           "How much of a year's stress lasts into the next, in the allowance and the simulation. Minnesota's is 0.7."),
    replace(_SERIES, help=_SERIES.help.partition("on Land Values")[0] + "below.", valid=(*land.SERIES, land.OWN)),
    _SCALING,
    *(replace(each, only_with=("land_series", land.OWN), since=1) for each in model_inputs.OWN_LAND),
)
SIMULATION = (
    Input("factor_sd", "Spread about each path", "sds", "1 is land values' usual spread. 0 holds them on the path.",
          1.0, Bounds(0, 3)),
    Input("scenarios", "Paths to simulate", "", "About each scenario.", 10_000, Bounds(100, 1_000_000, whole=True),
          WHOLE),
    Input("seed", "Seed", "", "The same seed and inputs give the same results.", 1985,
          Bounds(0, 999_999_999_999, whole=True), "0"),
)
MINIMUMS = (
    share("minimum_cet1", "Common equity tier 1", "of weighted assets", "628.10"),
    share("minimum_tier1", "Tier 1", "of weighted assets", "628.10"),
    share("minimum_total", "Total capital", "of weighted assets", "628.10"),
    share("minimum_leverage", "Tier 1 leverage", "of assets", "628.10"),
    share("minimum_retained", "Retained earnings leverage", "of assets", "628.10"),
    share("minimum_permanent", "Permanent capital", "of weighted assets", "628.10"),
)
BUFFERS = (
    share("conservation_steps", "Conservation buffer, at most", "", "628.11. The first is the whole buffer.",
          slots=STEPS),
    share("leverage_steps", "Leverage buffer, at most", "", "628.11. The first is the whole buffer.", slots=STEPS),
    share("payout_caps", "Cap on payouts", "", "628.11. Of the year's income. The lower cap applies.", slots=STEPS),
)
WEIGHTS = (
    share("loan_weight", "Ordinary loans", "risk weight", "628.32"),
    share("nonaccrual_weight", "Nonaccrual loans", "risk weight", "628.32. Farmland collateral gives no relief."),
    share("guaranteed_weight", "US-guaranteed parts", "risk weight", "628.32. It is 0% if they are unconditional."),
    share("home_weight", "Qualifying homes", "risk weight", "628.32"),
    share("other_weight", "Other assets", "risk weight", "628.32. Lower it for cash and government securities."),
    share("short_conversion", "Short commitments", "counted as loans", "628.33"),
    share("long_conversion", "Long commitments", "counted as loans", "628.33"),
    share("allowance_limit", "Allowance in tier 2, at most", "of weighted assets", "628.20"),
)
RATINGS = Input("ratings", "Ratings", "", "Rows of rating, credit class, balance, guaranteed share and nonaccruals.",
                plan.ratings, Free.TABLE, layouts=(RATING_MIX,), typed=True)
MATRIX = Input("matrix", "Migration matrix", "", "One year's, with the accruing ratings and then Default.",
               plan.matrix, Free.TABLE)
TAPE = Input("tape", "Tape", "", "Optional: loans, as in the loan portfolio workbook, in place of the mix on Ratings.",
             plan.empty_tape, Free.TABLE, layouts=(WITH_STANDING,))
# fmt: on
TAPE_FILE, LGD_SCALE = tape.TAPE_FILE, replace(tape.LGD_SCALE, default=tape.PAPER_SET["lgd_scale"])
BAD_ROWS = Input(
    "bad_rows", "Tape rows with bad values", "", "stop refuses the tape. skip counts them out.", "stop", ROWS
)

TERMS = (*BALANCE_SHEET, *EARNINGS, *MINIMUMS, *BUFFERS, *WEIGHTS)
ALL = (*TERMS, *sum(PATHS.values(), ()), *CREDIT, *SIMULATION, RATINGS, MATRIX, TAPE, TAPE_FILE, BAD_ROWS, LGD_SCALE)
