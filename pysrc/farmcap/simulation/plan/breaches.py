"""How likely each capital threshold is to be breached, and the fall in land values that breaches it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from farmcap.checks import Floats, Mask
from farmcap.progress import Progress, in_order
from farmcap.simulation.engine.land import LandScale
from farmcap.simulation.engine.sampling import generator
from farmcap.simulation.plan.accounts import RATIOS, THRESHOLDS, Year, threshold
from farmcap.simulation.plan.credit import Loans, Model, Path, lasting
from farmcap.simulation.plan.terms import YEARS, Terms

DEEPEST_FALL = 0.6
_BLOCK = 2000


def headroom(years: Sequence[Year], terms: Terms) -> Floats:
    """For each of THRESHOLDS (rows) and each path, the least by which these years' ratio is above it."""
    lowest = {ratio: np.min([np.atleast_1d(getattr(y, ratio)) for y in years], axis=0) for ratio in RATIOS}
    return np.array([lowest[ratio] - threshold(terms, ratio, kind) for ratio, kind in THRESHOLDS])


def breach_chances(
    portfolio: Loans,
    path: Path,
    terms: Terms,
    model: Model[Loans],
    factor_sd: float = 1.0,
    scenarios: int = 20_000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Floats:
    """For each of THRESHOLDS, and then for any minimum: the share of paths that breach it at some year's end.

    The factor varies about the path with this sd, and each year keeps `persistence` of the last one's surprise.
    """
    minimums = [kind == "minimum" for _, kind in THRESHOLDS]

    def count(block: int, advance: Progress) -> Floats:
        surprises, *residuals = generator(seed, block).standard_normal(
            (3, min(_BLOCK, scenarios - block * _BLOCK), YEARS)
        )
        factor = np.asarray(path.factor) + factor_sd * lasting(surprises, model.persistence)
        years = model.project(portfolio, replace(path, factor=factor, residuals=np.array(residuals)), terms)
        breached = headroom(years[1:], terms) < 0
        return np.append(breached.sum(axis=1), breached[minimums].any(axis=0).sum())

    return np.sum(list(in_order(count, range(-(-scenarios // _BLOCK)), None, progress)), axis=0) / scenarios


def breaching_changes(
    portfolio: Loans,
    scale: LandScale,
    terms: Terms,
    model: Model[Loans],
    falling: int = YEARS,
    usual: Path | None = None,
) -> Floats:
    """For each of THRESHOLDS, the smallest yearly fall that breaches it, as a negative change.

    It goes on for `falling` years, and values are then level. It is 0 if level land values breach it, and
    NaN if DEEPEST_FALL does not. All but land is as on the `usual` path.
    """

    def breached(changes: Floats) -> Mask:
        path = replace(usual or Path(0), factor=scale.factor(np.outer(changes, np.arange(YEARS) < falling)))
        return headroom(model.project(portfolio, path, terms)[1:], terms) < 0

    grid = np.linspace(0, -DEEPEST_FALL, 121)
    found = breached(grid)
    first = found.argmax(axis=1)
    change = _bisect(lambda changes: np.diag(breached(changes)), grid[np.maximum(first - 1, 0)], grid[first])
    return np.where(found.any(axis=1), change + 0.0, np.nan)


def _bisect(breached: Callable[[Floats], Mask], safe: Floats, unsafe: Floats) -> Floats:
    for _ in range(24):
        middle = (safe + unsafe) / 2
        beyond = breached(middle)
        safe, unsafe = np.where(beyond, safe, middle), np.where(beyond, middle, unsafe)
    return unsafe
