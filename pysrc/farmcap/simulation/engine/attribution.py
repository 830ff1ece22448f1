"""Each loan's share of expected loss, expected shortfall and economic capital. Each adds up to its total."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from farmcap.checks import CONFIDENCE, Floats, Integers
from farmcap.errors import InputError
from farmcap.progress import Progress, in_order
from farmcap.simulation.engine.expectation import expected_losses
from farmcap.simulation.engine.loans import Loans
from farmcap.simulation.engine.run import Simulation
from farmcap.simulation.engine.sampling import block_sizes


@dataclass(frozen=True)
class Contributions:
    """One entry a loan, or after `by` one a group."""

    confidence: float
    exposure: Floats
    expected_loss: Floats
    es: Floats
    economic_capital: Floats

    def by(self, group: Integers) -> Contributions:
        """Added up by each loan's group, which is a code from 0."""
        columns = self.exposure, self.expected_loss, self.es, self.economic_capital
        return Contributions(self.confidence, *(np.bincount(group, weights=each).astype(float) for each in columns))


def contributions(run: Simulation, confidence: float = 0.999, progress: Progress | None = None) -> Contributions:
    """Split a run's risk among its loans.

    - Expected loss: the loan's own by quadrature, with the run's small sampling error spread in proportion.
    - Expected shortfall: the loan's mean loss in the worst 1 - confidence of years.
    - Economic capital: its mean loss in those worst years that together average VaR, less its expected loss.
      This is far steadier than its loss in the one year at VaR.
    """
    plan, losses = run.plan, run.distribution
    book, loans = plan.book, plan.portfolio
    if book is None or not isinstance(loans, Loans):
        raise InputError("Contributions need a loan book: identical borrowers all contribute alike.")
    CONFIDENCE.check("confidence", confidence)
    var = float(losses.percentiles(confidence))
    shares = np.array([losses.worst(1 - confidence), losses.worst(losses.share_with_mean(var))])
    sizes = block_sizes(run.parameters.scenarios)
    by_block = np.split(shares, np.cumsum(sizes)[:-1], axis=1)

    def work(block: int, advance: Progress) -> Floats:
        return loans.attribute(block, plan.years(block, int(sizes[block]))[0], by_block[block], advance)

    es, at_var = sum(in_order(work, range(len(by_block)), plan.model.threads, progress), np.zeros((2, len(book.pd))))
    expected = _adding_to(expected_losses(plan.model, book), run.risk.expected_loss)
    return Contributions(confidence, book.exposure, expected, es, _adding_to(at_var, var) - expected)


def _adding_to(parts: Floats, total: float) -> Floats:
    size = np.abs(parts)
    return parts + (total - parts.sum()) * size / (size.sum() or 1)


@dataclass(frozen=True)
class Concentration:
    herfindahl: float  # the sum of the squared shares of exposure
    effective_number: float  # how many equal borrowers would be as concentrated
    largest: dict[int, float]  # the share of exposure of the largest 1, 5, 10 and so on


def concentration(exposure: Floats) -> Concentration:
    """From each borrower's exposure.

    >>> concentration(np.array([2.0, 1.0, 1.0])).herfindahl
    0.375
    """
    shares = np.sort(exposure)[::-1] / exposure.sum()
    herfindahl = float((shares**2).sum())
    return Concentration(herfindahl, 1 / herfindahl, {n: float(shares[:n].sum()) for n in (1, 5, 10, 20, 100)})
