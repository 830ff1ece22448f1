"""Credit scores from statements: Splett's five classes (Deng, Table 6.1) and Farm Credit's ten (Yan, Table 1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import NOT_NEGATIVE, Floats, require_choice
from farmcap.errors import InputError

RATIOS = ("liquidity", "solvency", "profitability", "repayment", "efficiency")
BOUNDARIES = ("better", "worse")
STATEMENTS = (
    *("assets", "debt", "current_assets", "current_debt", "gross_returns", "net_income", "interest"),
    *("depreciation", "debt_service"),
)
HOUSEHOLD = ("nonfarm_income", "family_living", "income_tax")  # each is 0 where a table has no such column


@dataclass(frozen=True, eq=False)
class Scorecard:
    """`cuts` has a falling row for each of RATIOS: above its first a ratio scores 1, and below its last the worst.

    A farm's class is the first whose `limit` its weighted score does not exceed.
    """

    cuts: Floats
    weights: Floats
    limits: Floats

    @classmethod
    def of(cls, cuts: ArrayLike, weights: ArrayLike, limits: ArrayLike) -> Scorecard:
        """The weights are rescaled to add up to 1."""
        cuts, weights, limits = (np.asarray(each, dtype=float) for each in (cuts, weights, limits))
        NOT_NEGATIVE.check("weight", weights)
        if not weights.any():
            raise InputError("scorecard has a weight of 0 for every ratio.", key="scorecard")
        for name in np.array(RATIOS)[~(np.diff(cuts) < 0).all(axis=1)][:1]:
            raise InputError(f"scorecard must have {name}'s bands falling from the best class.", key="scorecard")
        if not (np.diff(limits) > 0).all() or (limits < 1).any() or (limits >= cuts.shape[1] + 1).any():
            raise InputError(
                "scorecard must have class limits that rise, from 1 to below the worst score.", key="scorecard"
            )
        return cls(cuts, weights / weights.sum(), limits)

    @property
    def classes(self) -> int:
        return len(self.limits) + 1

    def score(self, ratios: Floats, boundary: str = "better") -> Floats:
        """For rows of RATIOS. A ratio on a cut gets the `boundary` score; a missing one that counts gives NaN."""
        require_choice("boundary", boundary, BOUNDARIES)
        nudge = 1e-9 if boundary == "better" else -1e-9
        scores = np.where(np.isnan(ratios), np.nan, 1 + (ratios[..., None] + nudge < self.cuts).sum(axis=-1))
        return np.where(self.weights > 0, scores, 0) @ self.weights

    def rate(self, ratios: Floats, boundary: str = "better") -> Floats:
        """The class, from 1."""
        score = self.score(ratios, boundary)
        return np.where(np.isnan(score), np.nan, 1 + np.searchsorted(self.limits, score - 1e-9))


# Deng prints a weight of 0.10 for all five, so they are equal here. Yan's misprints are corrected.
SCORECARDS = {
    "splett": Scorecard.of(
        [
            [2, 1.6, 1.25, 1],
            [0.8, 0.7, 0.6, 0.5],
            [0.1, 0.06, 0.04, 0.01],
            [0.75, 0.5, 0.25, 0.05],
            [0.4, 0.3, 0.2, 0.1],
        ],
        [0.2] * 5,
        [1.8, 2.7, 3.6, 4.5],
    ),
    "fcs": Scorecard.of(
        [
            [2.5, 2, 1.8, 1.6, 1.4, 1.2, 1, 0.8, 0.6],
            [0.8, 0.75, 0.7, 0.65, 0.6, 0.5, 0.4, 0.3, 0.2],
            [0.1, 0.08, 0.06, 0.04, 0.02, 0, -0.02, -0.04, -0.06],
            [1.6, 1.5, 1.4, 1.3, 1.2, 1.1, 1, 0.9, 0.8],
            [0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0],
        ],
        [0.2, 0.3, 0.2, 0.2, 0.1],
        np.arange(1.5, 10),
    ),
}
FCS_PD_BANDS = (0, 0.00035, 0.0008, 0.0014, 0.0026, 0.0052, 0.0069, 0.01145, 0.0173, 0.0288)  # each class's lowest PD


def _over(top: Floats, bottom: Floats) -> Floats:
    """Owing nothing is the best that a ratio can be, unless there is a shortfall all the same."""
    return np.where(bottom == 0, np.where(top >= 0, np.inf, -np.inf) + 0 * top, top / np.where(bottom == 0, 1, bottom))


def farm_return(figures: Mapping[str, Floats]) -> Floats:
    """Net farm income less family living, which stands for the family's unpaid labour."""
    return figures["net_income"] - figures.get("family_living", 0)


def return_on_assets(figures: Mapping[str, Floats]) -> Floats:
    return (farm_return(figures) + figures["interest"]) / figures["assets"]


def financial_ratios(figures: Mapping[str, Floats], model: str) -> Floats:
    """A row of RATIOS for each record of STATEMENTS.

    Splett's model has the return on equity and the repayment margin over debt service. Farm Credit's has the
    return on assets and the capacity over debt service, which is 1 more.
    """
    require_choice("model", model, tuple(SCORECARDS))
    f, zero = figures, np.zeros(len(figures["assets"]))
    equity, sales = f["assets"] - f["debt"], f["gross_returns"]
    earned, living, tax = (f.get(key, zero) for key in HOUSEHOLD)
    margin = _over(f["net_income"] + earned + f["depreciation"] - living - tax, f["debt_service"])
    # A loss on negative equity is no positive return, and nothing sold is no efficiency.
    on_equity = np.where(equity <= 0, -np.inf, farm_return(f) / np.where(equity <= 0, 1, equity))
    efficiency = np.where(sales <= 0, -np.inf, f["net_income"] / np.where(sales <= 0, 1, sales))
    profit, repayment = (on_equity, margin - 1) if model == "splett" else (return_on_assets(f), margin)
    liquidity = _over(f["current_assets"], f["current_debt"])
    return np.column_stack([liquidity, equity / f["assets"], profit, repayment, efficiency])
