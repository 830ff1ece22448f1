"""The whole calibration: from a lender's history to the simulation's parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from farmcap.checks import Floats, Integers, require_choice
from farmcap.simulation.calibration.backtest import BackTest, back_test
from farmcap.simulation.calibration.cycle import whole_cycle_defaults, whole_cycle_lgds
from farmcap.simulation.calibration.defaults import DefaultFit, fit_defaults
from farmcap.simulation.calibration.driver import FEWEST_SHARED_YEARS, Driver, Sensitivity, regress
from farmcap.simulation.calibration.estimate import YearlyRisk
from farmcap.simulation.calibration.lgd_correlation import LgdCorrelation, fit_lgd_correlation
from farmcap.simulation.calibration.lgd_fit import DISTRIBUTIONS, LgdFit, LgdSample, fit_lgd
from farmcap.simulation.calibration.persistence import widening
from farmcap.simulation.engine.parameters import Parameters

PD_METHODS = ("binomial", "equation9")
LGD_CHOICES = (*DISTRIBUTIONS, "best")
BASES = ("history", "cycle")
THETAS = (0.0, 0.1, 0.3, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class History:
    """Counts have a row for each of `years` and a column for each rating class."""

    years: Integers
    borrowers: Floats
    defaults: Floats
    driver: Driver
    lgds: LgdSample | None = None


@dataclass(frozen=True, eq=False)
class Calibration:
    """`settings` has the simulation's keys that the history determines, on the basis asked for.

    `whole_cycle` has them restated over the driver's whole series. `defaults` and `lgd` are the fits chosen.
    """

    default_fits: dict[str, DefaultFit]
    defaults: DefaultFit
    lgd_fits: dict[str, LgdFit]
    lgd: LgdFit | None
    lgd_correlation: LgdCorrelation | None
    beta_pd: Sensitivity | None
    beta_lgd: Sensitivity | None
    settings: dict[str, Any]
    whole_cycle: dict[str, Any]
    risk_correlation: float | None  # of the yearly P and L themselves
    back_test: BackTest | None
    warnings: tuple[str, ...]


def calibrate(
    history: History,
    pd_method: str = "binomial",
    lgd_distribution: str = "beta",
    thetas: Sequence[float] = THETAS,
    lgd_min: float | None = None,
    lgd_max: float | None = None,
    lgd_shift: float | None = None,
    basis: str = "history",
    persistence: float = 0.0,
) -> Calibration:
    """Sakaimbo and Pederson's equations 9 to 16, their two regressions, and their Table 1.

    They take the years as independent. `persistence` is the correlation of one year's systematic risks with the
    next. It widens the intervals, and corrects the pairwise correlations and with them the sensitivities.
    """
    require_choice("pd_method", pd_method, PD_METHODS)
    require_choice("lgd_distribution", lgd_distribution, LGD_CHOICES)
    require_choice("basis", basis, BASES)
    counts, driver = (history.borrowers, history.defaults), history.driver
    default_fits = {method: fit_defaults(*counts, method, history.years, persistence) for method in PD_METHODS}
    defaults = default_fits[pd_method]
    beta_pd = regress(defaults.yearly, driver, persistence)
    settings: dict[str, Any] = {"pd": defaults.pd.value, "pd_correlation": defaults.pd_correlation.value}
    warnings = [*defaults.warnings, *_of_sensitivity("beta_pd", beta_pd, 1)]

    lgd_fits, lgd, linked, beta_lgd = {}, None, None, None
    if history.lgds:
        lgd_fits = {name: fit_lgd(history.lgds, name, lgd_min, lgd_max, lgd_shift) for name in DISTRIBUTIONS}
        lgd = lgd_fits.get(lgd_distribution) or min(lgd_fits.values(), key=lambda fit: fit.quantile_error)
        linked = fit_lgd_correlation(lgd, persistence)
        if persistence and len(linked.yearly.years):
            lgd = lgd.widened(widening(linked.yearly.years, linked.yearly.reliability, persistence))
        beta_lgd = regress(linked.yearly, driver, persistence)
        settings |= lgd.settings | ({"lgd_correlation": linked.estimate.value} if linked.estimate else {})
        warnings += [
            *lgd.warnings,
            *_of_lgds(history, lgd),
            *linked.warnings,
            *_of_sensitivity("beta_lgd", beta_lgd, -1),
        ]
    else:
        warnings.append("There are no LGDs, so nothing about LGD was estimated.")
    settings |= {key: each.beta.value for key, each in (("beta_pd", beta_pd), ("beta_lgd", beta_lgd)) if each}

    borrowers, failed = counts if pd_method == "binomial" else (each.sum(axis=1, keepdims=True) for each in counts)
    cycle: dict[str, Any] = {}
    cycle_pds = defaults.class_pds
    if beta_pd and beta_pd.extrapolates:
        cycle, cycle_pds = whole_cycle_defaults(defaults, beta_pd, borrowers.sum(axis=0) / borrowers.sum())
    if lgd and beta_lgd and beta_lgd.extrapolates:
        cycle |= whole_cycle_lgds(lgd, settings["lgd_correlation"], beta_lgd)
    together = _together(defaults.yearly, linked.yearly) if linked else None
    warnings += _of_cycle(history, settings, cycle, basis)
    settings, pds = (settings | cycle, cycle_pds) if basis == "cycle" else (settings, defaults.class_pds)

    through = settings.get("beta_pd", 0) * settings.get("beta_lgd", 0)
    if together is not None and together < min(through - 0.25, -0.4):
        warnings.append(
            f"The yearly P and L have a correlation of {together:.2f}, but the driver accounts for only "
            f"{through:.2f}, and "
            "the model has no other link. Capital will be too low. Find a better driver, or try beta_pd "
            f"{math.sqrt(-together):.2f} and beta_lgd {-math.sqrt(-together):.2f} in the simulation."
        )

    tested = None
    if thetas and beta_pd:
        model = replace(Parameters(beta_lgd=0.0), **settings)
        tested = back_test(model, pds, history.years, borrowers, failed, driver, thetas)
    return Calibration(
        default_fits,
        defaults,
        lgd_fits,
        lgd,
        linked,
        beta_pd,
        beta_lgd,
        settings,
        cycle,
        together,
        tested,
        tuple(warnings),
    )


def _together(first: YearlyRisk, second: YearlyRisk) -> float | None:
    shared, own, other = np.intersect1d(first.years, second.years, return_indices=True)
    pair = np.array([first.risk[own], second.risk[other]])
    return float(np.corrcoef(pair)[0, 1]) if len(shared) >= 8 and np.ptp(pair, axis=1).all() else None


def _of_sensitivity(key: str, found: Sensitivity | None, usual_sign: int) -> list[str]:
    if found is None:
        return [
            f"{key} cannot be estimated: it needs a correlation above 0, and {FEWEST_SHARED_YEARS} years that the "
            "driver has too."
        ]
    warnings = []
    if abs(found.slope) >= 1:
        warnings.append(
            f"{key} is on its boundary: the regression gives {found.slope:.2f}, and the model allows -1 to 1."
        )
    if found.beta.covers(0):
        warnings.append(f"{key} cannot be told from 0: this history does not show that the driver matters to it.")
    elif found.slope * usual_sign < 0:
        warnings.append(f"{key} has an unusual sign: losses are lower when the driver is bad. Check its direction.")
    return warnings


def _of_cycle(history: History, fitted: dict[str, Any], cycle: dict[str, Any], basis: str) -> list[str]:
    """The simulation takes the history's years as typical of the driver's whole series."""
    warnings, driver = [], history.driver
    for what, key, years in (
        ("defaults", "beta_pd", history.years),
        ("LGDs", "beta_lgd", history.lgds.years if history.lgds else history.years[:0]),
    ):
        factor = driver.factor[np.isin(driver.years, years)]
        if len(factor) >= FEWEST_SHARED_YEARS and (abs(factor.mean()) > 0.4 or not 0.65 < factor.std() < 1.4):
            cure = "The whole-cycle values allow for that, by extrapolating"
            if key not in cycle:
                cure = "PD and the correlations may be far out. Add years, or estimates for a crisis"
            warnings.append(
                f"The years of {what} are not typical of the driver: its z-score has mean {factor.mean():.2f} and sd "
                f"{factor.std():.2f} in them, against 0 and 1. {cure}."
            )
    if basis == "cycle" and (kept := [key for key in ("beta_pd", "beta_lgd") if key in fitted and key not in cycle]):
        warnings.append(
            f"{' and '.join(kept)} is too poorly known to restate by, so that side keeps the history's values."
        )
    keys = ("pd", "pd_correlation", "lgd_correlation")
    higher = [f"{key} {cycle[key]:.3g}" for key in keys if key in cycle and cycle[key] > 1.33 * fitted[key]]
    if higher and basis == "history":
        warnings.append(
            f"Over the driver's whole series the regressions imply {', '.join(higher)}, well above the history's own. "
            "Capital may be too low; set basis to cycle to carry those."
        )
    return warnings


def _of_lgds(history: History, fit: LgdFit) -> list[str]:
    sample, warnings = fit.sample, []
    mean, drawn = float(sample.weight @ sample.lgd), float(fit.population.mean())
    if abs(drawn - mean) > 0.01:
        warnings.append(f"As a run draws it, the {fit.distribution} LGD has a mean of {drawn:.1%}, not {mean:.1%}.")
    if len(sample.lgd) < 30:
        warnings.append(f"Only {len(sample.lgd)} LGDs: the distribution's shape and its ends are poorly known.")
    sparse = int((np.bincount(sample.year) < 3).sum())
    if sparse and abs(mean - sample.lgd.mean()) > 0.02:
        warnings.append(
            f"{sparse} year(s) have only one or two LGDs, and count as much as any other. The mean LGD is {mean:.1%} "
            f"by years and {sample.lgd.mean():.1%} by loans; lgd_weights chooses."
        )
    return warnings
