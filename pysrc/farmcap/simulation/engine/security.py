"""What secures each loan, and so its LGD at any level of land values."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from farmcap.checks import Floats, Integers, Mask
from farmcap.models.distributions.collateral import AMPLE, implied_proceeds, mean_loss


@dataclass(frozen=True, eq=False)
class Security:
    """One entry a loan, as a tape gives it. The amounts are multiples of the loan's exposure."""

    collateral: Floats  # NaN where it is not known, and the loan's LGD stands in
    prior_liens: Floats
    follows: Floats  # the collateral's value moves as land values to this power
    revaluation: Floats | float = 1.0  # a what-if's, of recorded and implied collateral alike
    lgd_addon: Floats | float = 0.0  # a what-if's, to the mean LGD that recorded collateral gives

    @classmethod
    def unknown(cls, loans: int) -> Security:
        return cls(np.full(loans, np.nan), np.zeros(loans), np.ones(loans))

    @property
    def recorded(self) -> Mask:
        return ~np.isnan(self.collateral)

    def sales(self, lgd: Floats | float, sale_cost: float, collateral_sd: float) -> Sales:
        """A loan without recorded collateral gets that which gives its `lgd`, when land is unchanged."""
        own, liens = self.recorded, np.where(self.recorded, self.prior_liens, 0)
        proceeds = np.minimum(self.collateral * (1 - sale_cost), AMPLE)
        proceeds[~own] = implied_proceeds(np.broadcast_to(lgd, own.shape)[~own], collateral_sd)
        if (moved := own & (self.lgd_addon != 0)).any():
            wanted = (mean_loss(proceeds, liens, collateral_sd) + self.lgd_addon)[moved]
            proceeds[moved] = implied_proceeds(wanted, collateral_sd, liens[moved])
        return Sales(proceeds * self.revaluation, liens, self.follows, collateral_sd)


@dataclass(frozen=True, eq=False)
class Sales:
    """What selling each loan's collateral would bring at today's land values, per dollar of exposure."""

    proceeds: Floats
    liens: Floats
    follows: Floats
    sd: float

    def __getitem__(self, loans: Integers | Mask) -> Sales:
        return Sales(self.proceeds[loans], self.liens[loans], self.follows[loans], self.sd)

    def mean_lgd(self, land_level: ArrayLike = 1.0) -> Floats:
        """`land_level` is land values over today's. It broadcasts against the loans."""
        return mean_loss(self.proceeds * np.power(land_level, self.follows), self.liens, self.sd)

    def drawn_lgd(self, risk: np.ndarray, loan: Integers, log_level: Floats | float) -> Floats:
        """These loans' LGDs at their borrowers' LGD risks, and at the log of the land level."""
        moved = np.exp(self.follows.take(loan) * log_level - self.sd * (risk + self.sd / 2))
        return np.clip(1 + self.liens.take(loan) - self.proceeds.take(loan) * moved, 0, 1)
