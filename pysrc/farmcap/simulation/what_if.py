"""A change to some or all loans, run on the same scenarios as the base."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from farmcap.checks import Bounds, Floats, Mask
from farmcap.simulation.blocks import Progress
from farmcap.simulation.book import LoanBook
from farmcap.simulation.engine import Plan, Simulation
from farmcap.simulation.parameters import valid_within
from farmcap.simulation.risk import influences


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """The downgrade comes first, then the multiplier. Riskless loans and loans in default keep their PD."""

    notches: int = valid_within(0, Bounds(-20, 20, whole=True))
    pd_multiplier: float = valid_within(1.0, Bounds(0, 100))
    lgd_addon: float = valid_within(0.0, Bounds(-1, 1, fraction=True))
    exposure_growth: float = valid_within(0.0, Bounds(-1, 3, strict=True, fraction=True))

    def __post_init__(self) -> None:
        for key in fields(self):
            key.metadata["valid"].check(key.name, getattr(self, key.name))

    def apply(self, book: LoanBook, chosen: Mask, scale: Floats, grade: Floats | None = None) -> LoanBook:
        """`scale` has each rating's PD, best first. `grade` is each loan's place on it, if its PD came from there.

        A PD that came from no rating is placed on the scale by its logarithm, and moves as far along it.
        """
        pd = book.pd
        if self.notches:
            steps, logs, own = np.arange(len(scale)), np.log(np.maximum(scale, 1e-9)), np.log(np.maximum(pd, 1e-300))
            place = np.interp(own, logs, steps) if grade is None else grade
            pd = np.exp(own + np.interp(place + self.notches, steps, logs) - np.interp(place, steps, logs))
        pd = np.minimum(np.where(pd > 1 - 1e-12, 1, pd) * self.pd_multiplier, 1)
        pd = np.where(chosen & (book.pd > 0) & (book.pd < 1), pd, book.pd)
        changed = replace(book, pd=pd, exposure=book.exposure * (1 + self.exposure_growth * chosen))
        if book.lgd is None:
            return replace(changed, lgd_addon=self.lgd_addon * chosen.astype(float))
        return replace(changed, lgd=np.clip(book.lgd + self.lgd_addon * chosen, 0, 1))


@dataclass(frozen=True)
class Change:
    """One measure before and after. `confidence` is `None` for those that have none."""

    measure: str
    confidence: float | None
    base: float
    what_if: float
    change_se: float | None


def compare(base: Simulation, book: LoanBook, progress: Progress | None = None) -> tuple[Change, ...]:
    """Run another version of the book through the base's scenarios. Each change carries its own error."""
    other = Plan.of(replace(base.parameters, precision=None), book, base.plan.factors).run(progress)
    before, after, error = base.risk, other.risk, base.distribution.standard_error
    changes = [
        Change("exposure", None, before.exposure, after.exposure, 0.0),
        Change(
            "expected_defaults",
            None,
            before.expected_defaults,
            after.expected_defaults,
            error(other.defaults - base.defaults),
        ),
        Change("expected_loss", None, before.expected_loss, after.expected_loss, error(other.loss - base.loss)),
    ]
    for old, new in zip(before.levels, after.levels, strict=True):
        first, second = (influences(run.distribution, old.confidence) for run in (base, other))
        for key in first:
            spread = None if None in (old.var_se, new.var_se) else error(second[key] - first[key])
            changes.append(Change(key, old.confidence, getattr(old, key), getattr(new, key), spread))
    return tuple(changes)
