"""Farm-level (MPCI) against area (GRP) yield insurance: premiums, the best area contract, and what each is worth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from farmcap.checks import Floats, Integers
from farmcap.models.insurance.yields import CountyYields, group_mean, grp_indemnity, mpci_indemnity

SCHEMES = ("fair", "loaded", "subsidised")
FREE_COVERAGES = np.arange(120, 801) / 400  # where the unrestricted contract is sought: 30% to 200%


@dataclass(frozen=True, eq=False)
class Schedule:
    """One product's coverage levels on offer, rising, with the subsidy and any quoted rate (or NaN) of each."""

    levels: Floats
    subsidies: Floats
    quotes: Floats
    load: float

    def subsidy(self, coverage: float) -> float:
        """That of the next level up; beyond the highest, the highest's."""
        return float(self.subsidies[min(int(np.searchsorted(self.levels, coverage - 1e-9)), len(self.levels) - 1)])

    def charged(self, scheme: str, coverage: float, break_even: Floats, quoted: bool = True) -> Floats:
        """The loaded rate, or a quoted one in its place; under the subsidised scheme, the farmer's share of that."""
        quotes = self.quotes[np.isclose(self.levels, coverage) & ~np.isnan(self.quotes) & quoted]
        rate = np.full_like(break_even, quotes[0]) if len(quotes) else break_even * (1 + self.load)
        return rate * (1 - self.subsidy(coverage) * (scheme == "subsidised"))


@dataclass(frozen=True, eq=False)
class Policy:
    """In units of yield an acre: each record's indemnity, and each farm's premium and liability."""

    indemnity: Floats
    premium: Floats
    liability: Floats


@dataclass(frozen=True, eq=False)
class Farms:
    """`acres` and `county` are by farm, and the rest by record. `record` points into the counties."""

    farm: Integers
    harvest: Floats
    record: Integers
    acres: Floats
    county: Integers
    counties: CountyYields

    @cached_property
    def aph(self) -> Floats:
        return self.mean(self.harvest)

    def mean(self, values: Floats) -> Floats:
        return np.bincount(self.farm, values) / self._years

    @cached_property
    def _years(self) -> Integers:
        return np.bincount(self.farm)

    def mpci(self, schedule: Schedule, scheme: str, coverage: float) -> Policy:
        """A fair premium is the farm's own mean indemnity. An insurer can only load all farms' mean rate."""
        paid, liability = mpci_indemnity(self.harvest, self.aph[self.farm], coverage), self.aph * coverage
        if scheme == "fair":
            return Policy(paid, self.mean(paid), liability)
        pooled = np.full(len(liability), self.acres @ self.mean(paid) / (self.acres @ liability))
        return Policy(paid, schedule.charged(scheme, coverage, pooled) * liability, liability)

    def grp(self, schedule: Schedule, coverage: float, scale: float = 1.0, quoted: bool = True) -> dict[str, Policy]:
        """By scheme. The loaded rate is from the county's whole history, and the fair one from the farm's years."""
        counties = self.counties
        paid = scale * grp_indemnity(counties.detrended, counties.forecast[counties.county], coverage, 1)[self.record]
        liability, rate = scale * counties.forecast[self.county], counties.kernel_rate(coverage)[self.county]
        premiums = (
            self.mean(paid),
            *(schedule.charged(scheme, coverage, rate, quoted) * liability for scheme in SCHEMES[1:]),
        )
        return {scheme: Policy(paid, premium, liability) for scheme, premium in zip(SCHEMES, premiums, strict=True)}

    def net(self, policy: Policy | None) -> Floats:
        """Each record's yield after insurance (equation 5.7)."""
        return self.harvest if policy is None else self.harvest + policy.indemnity - policy.premium[self.farm]


@dataclass(frozen=True, eq=False)
class Optimum:
    """A row for each scheme, and a column for each region and then for all farms. `gain` is in dollars an acre."""

    coverage: Floats
    scale: Floats
    gain: Floats


def regional(region: Integers, weights: Floats) -> Callable[[Floats], Floats]:
    """Weighted means of a figure by farm, in each region and then over all."""
    return lambda values: np.append(group_mean(region, values, weights), group_mean(0 * region, values, weights))


def best_area_cover(
    farms: Farms,
    region: Integers,
    schedule: Schedule,
    price: float,
    aversion: float,
    scales: tuple[float, float] | None,
) -> Optimum:
    """Maximise the acre-weighted gain in mean less half `aversion` times variance of revenue (equation 16).

    With `scales`, among the levels on offer and between those scales; without, at any scale and any of
    FREE_COVERAGES, priced from the kernel. The gain is quadratic in the scale, so only the coverage is searched.
    """
    coverages, average = schedule.levels if scales else FREE_COVERAGES, regional(region, farms.acres)
    swing, slopes, bends = farms.harvest - farms.aph[farms.farm], [], []
    for coverage in coverages.tolist():
        policies = farms.grp(schedule, coverage, quoted=scales is not None)
        paid, mean = policies["fair"].indemnity, policies["fair"].premium
        hedge = aversion * price**2 * farms.mean(swing * paid)
        slopes.append([average(price * (mean - each.premium) - hedge) for each in policies.values()])
        bends.append([aversion * price**2 * average(farms.mean((paid - mean[farms.farm]) ** 2))])
    slope, bend = np.array(slopes), np.array(bends)
    scale = np.clip(np.where(bend > 1e-12, slope / np.maximum(bend, 1e-12), 0), *(scales or (0, np.inf)))
    gain = scale * slope - scale**2 * bend / 2
    best = np.argmax(gain.round(9), axis=0)[None]  # of equal ones, the lowest coverage
    return Optimum(coverages[best[0]], *(np.take_along_axis(each, best, axis=0)[0] for each in (scale, gain)))
