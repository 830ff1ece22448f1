"""The lender's model against its closed form and against brute force. No paper prints these."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from farmcap import call
from farmcap.progress import Progress, stages
from farmcap.simulation import LoanBook, Parameters, simulate
from farmcap.validation.check import Check

# Loans, the log sd of their sizes, sectors, PD and LGD. The trial's sizes were not kept, so 1.2 is inferred.
TYPICAL = 3000, 1.2, 10, 0.008, 0.13
# Such books' losses by brute force, apart from farmcap, in percent of exposure: the mean, then at each of LEVELS.
# They are text, so that the last digit is known.
BRUTE_FORCE = {
    (1000, 0.0, 1, 0.01, 0.01): "0.013 0.04 0.17 0.5",
    (1000, 0.0, 1, 0.01, 0.05): "0.058 0.15 0.59 1.4",
    (1000, 0.0, 1, 0.01, 0.25): "0.26 0.65 2.1 4.4",
    (1000, 0.0, 20, 0.01, 0.25): "0.26 0.65 1.8 3.6",
    (1000, 0.0, 1, 0.01, 0.75): "0.75 1.8 5.0 9.6",
    TYPICAL: "0.113 0.30 0.97 2.0",
}
LEVELS = 0.9, 0.99, 0.999
NOISE = 0.03, 0.03, 0.03, 0.06  # of a plain trial, as a share of each figure


def book_of(loans: int, spread: float, sectors: int, pd: float, lgd: float) -> LoanBook:
    """A synthetic book whose sizes are the quantiles of a lognormal, dealt out to the sectors in turn."""
    place = np.arange(loans)
    return LoanBook.of(np.exp(spread * ndtri((place + 0.5) / loans)), pd, lgd, sector=place % sectors)


def checks(progress: Progress | None = None) -> Iterator[Check]:
    for change, right in ((0, 0.02882), (-0.3, 0.1455)):
        what = f"Mean LGD of 100 lent on 150, land values {change:+.0%}"
        yield Check.unprinted(
            "Closed form, LGD from collateral", what, right, call("COLLATERALLGD", 100, 150, change), 5e-6
        )

    model = Parameters(lgd_distribution="collateral", theta_lgd=0, scenarios=40_000, confidence=LEVELS)
    for (shape, figures), stage in zip(BRUTE_FORCE.items(), stages(progress, [1] * len(BRUTE_FORCE)), strict=True):
        risk = simulate(model, book_of(*shape), stage).risk
        loans, spread, sectors, pd, lgd = shape
        name = f"{loans:,} {'un' * bool(spread)}equal loans" + f" in {sectors} sectors" * (sectors > 1)
        found = {"mean": risk.expected_loss} | {f"VaR {level.confidence:.1%}": level.var for level in risk.levels}
        for (measure, loss), figure, noise in zip(found.items(), figures.split(), NOISE, strict=True):
            right, rounding = float(figure), 0.5 / 10 ** len(figure.partition(".")[2])
            what, source = f"{name}, PD {pd:.1%}, LGD {lgd:.0%}: {measure}", "Brute force, the lender's model"
            why = "In percent of exposure, with theta_lgd at 0 as in the trial." + " Its sizes are inferred." * bool(
                spread
            )
            yield Check.unprinted(source, what, right, 100 * loss / risk.exposure, rounding + noise * right, why)
