"""The lender's model beside real associations. These are comparisons, and never count as agreements.

The real figures were computed from the Farm Credit Administration's call reports. All are in percent.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from farmcap import templates
from farmcap.progress import Progress, stages
from farmcap.sheets.inputs import read_settings
from farmcap.simulation import LoanBook, Parameters, simulate
from farmcap.simulation.engine.distribution import Distribution
from farmcap.simulation.questions.cases import Case
from farmcap.templates.loan_portfolio.run import subject
from farmcap.validation.lender_model import TYPICAL, book_of

LEVELS = 0.5, 0.9, 0.99, 0.999


@dataclass(frozen=True)
class Record:
    """Association-years of 2001 to 2025, without those of a merger: the mean, each of LEVELS, and the worst."""

    years: int
    new_nonaccruals: tuple[float, ...]  # over opening accruing loans
    charge_offs: tuple[float, ...]  # net, over opening loans


ALL = Record(1791, (0.85, 0.44, 1.84, 7.11, 13.79, 17.80), (0.107, 0.011, 0.294, 1.520, 3.624, 5.901))
# Those with $0.7 to $4 billion of loans.
MIDSIZE = Record(681, (0.73, 0.44, 1.61, 4.63, 6.83, 7.91), (0.082, 0.014, 0.225, 0.988, 3.641, 3.745))
# The 10th percentile, the median and the 90th of the 55 associations of December 2025.
LATEST = {
    "Allowance, of loans": (0.20, 0.32, 0.60),
    "Nonaccruals, of loans": (0.13, 0.77, 1.31),
    "Net charge-offs, of opening loans": (0.00, 0.04, 0.29),
    "Common equity tier 1 ratio": (13.00, 15.45, 18.33),
}


@dataclass(frozen=True)
class Modeled:
    """One book's simulated year, in percent of exposure."""

    defaults: Distribution
    losses: Distribution

    @classmethod
    def of(cls, model: Parameters, book: LoanBook, progress: Progress | None) -> Modeled:
        """Defaults are by amount, as nonaccruals are: they are the losses of the accruing loans at an LGD of 100%."""
        accruing = book.exposure * (book.borrower_pd < 1)[book.borrower]
        bare = replace(book, exposure=accruing, lgd=np.ones(len(book.pd)), guarantee=0 * book.guarantee, security=None)
        steps = stages(progress, [1, 3])
        return cls(_in_percent(replace(model, scenarios=20_000), bare, steps[0]), _in_percent(model, book, steps[1]))


def _in_percent(model: Parameters, book: LoanBook, progress: Progress | None) -> Distribution:
    run = simulate(model, book, progress)
    return replace(run.distribution, loss=100 * run.loss / run.risk.exposure)


def spread(losses: Distribution) -> list[float]:
    """The mean, then each of LEVELS."""
    return [losses.expected_loss, *losses.percentiles(LEVELS).tolist()]


def years_between(losses: Distribution, rate: float) -> float:
    """A year as bad as `rate` comes once in this many."""
    return 1 / max(float(losses.weight[losses.loss >= rate].sum()), 1e-9)


@dataclass(frozen=True)
class Comparison:
    typical: Modeled
    sample: Modeled
    plan: list[float]  # in the order of LATEST


def sample_tape() -> Case:
    """As `farmcap run loan_portfolio` runs it."""
    return subject(templates.find("loan_portfolio").read({})).case


def baseline() -> list[float]:
    """The sample capital plan's Baseline, as the mean of its three years."""
    template = templates.find("capital_plan")
    values = template.read(read_settings(template.inputs, ["scenarios=100"]))  # Baseline itself takes no draws
    lines = template.action().prepare(values)(None).summary["projections"]["baseline"]
    allowance, nonaccrual, charge_offs, cet1 = (
        np.array(lines[key][1:]) for key in ("allowance", "nonaccrual", "charge_offs", "cet1")
    )
    opening, closing = lines["loans"][:-1], lines["loans"][1:]
    return [100 * rate.mean() for rate in (allowance / closing, nonaccrual / closing, charge_offs / opening, cet1)]


def compare(progress: Progress | None = None) -> Comparison:
    tape, steps = sample_tape(), stages(progress, [1, 1])
    assert tape.book
    return Comparison(
        Modeled.of(Parameters(lgd_distribution="collateral"), book_of(*TYPICAL), steps[0]),
        Modeled.of(tape.model, tape.book, steps[1]),
        baseline(),
    )
