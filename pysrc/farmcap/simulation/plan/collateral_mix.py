"""Collateral for loans that come without any: a few kinds, each with its share of the book and its LGD."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from farmcap.checks import Floats, Integers
from farmcap.models.distributions.collateral import implied_proceeds
from farmcap.simulation.engine.security import Sales
from farmcap.simulation.plan.cohorts import Loans
from farmcap.simulation.plan.credit import Portfolio, share


@dataclass(frozen=True, eq=False)
class CollateralMix:
    shares: Floats
    sales: Sales

    @classmethod
    def of(cls, shares: Floats, lgds: Floats, follows: Floats, sd: float) -> CollateralMix:
        return cls(shares / shares.sum(), Sales(implied_proceeds(lgds, sd), 0 * lgds, follows, sd))

    @property
    def mean_lgd(self) -> float:
        return float(self.shares @ self.sales.mean_lgd())

    def with_mean(self, lgd: float) -> CollateralMix:
        """All the collateral revalued alike, until this is the mean LGD."""
        from scipy.optimize import brentq

        def revalued(log: float) -> CollateralMix:
            proceeds = np.clip(self.sales.proceeds, 1e-6, 1e6) * np.exp(log)
            return replace(self, sales=replace(self.sales, proceeds=proceeds))

        return revalued(brentq(lambda log: revalued(log).mean_lgd - np.clip(lgd, 1e-12, 1 - 1e-12), -50, 50))

    def secure(self, place: Integers, pd: Floats, balance: Floats, drawn: Floats, guarantee: Floats) -> Loans:
        """Each loan, in a part for each kind of collateral."""
        loan, kind = np.indices((len(place), len(self.shares))).reshape(2, -1)
        balance, drawn = (each[loan] * self.shares[kind] for each in (balance, drawn))
        return Loans(place[loan], pd[loan], balance, drawn, guarantee[loan], self.sales[kind])

    def secure_mix(self, portfolio: Portfolio, drawn: float) -> Loans:
        """`drawn` is what a defaulting borrower draws, for each dollar of its balance."""
        balance, pd = portfolio.mix.sum(axis=0), portfolio.matrix[:, -1]
        return self.secure(np.arange(len(pd)), pd, balance, balance * drawn, share(portfolio.mix[1], balance))
