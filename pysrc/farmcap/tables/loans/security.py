"""A tape's collateral, liens, loan types and undrawn commitments, which only the lender's model reads."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from farmcap.cells.grid import Grid
from farmcap.cells.records import Labels
from farmcap.checks import Floats, Integers
from farmcap.models.distributions.collateral import USUAL_SALE_COST, USUAL_SD
from farmcap.tables.loans.scales import LOAN_TYPES, Scale, read_scale

SHARING = ("repeated", "separate", "pooled")
USUAL_DRAWN_SHARE = 0.5  # illustrative: the conversion factor of long commitments in 12 CFR 628.33


@dataclass(frozen=True)
class SecurityOptions:
    loan_types: Scale = field(default_factory=lambda: read_scale("loan_types", Grid(LOAN_TYPES)))
    drawn_share: float = USUAL_DRAWN_SHARE
    shared_collateral: str = SHARING[0]
    sale_cost: float = USUAL_SALE_COST
    collateral_sd: float = USUAL_SD


def following_land(types: Labels, table: Scale) -> tuple[Floats, str]:
    """How far each loan's collateral follows land, and that in words. The longest name found in its type counts."""

    def entry(name: str) -> str | None:
        found = [key for key in table if re.search(rf"\b{_words(key)}S?\b", _words(name))]
        return max(found, key=len, default=None)

    entries = [entry(name) for name in types.names]
    follows = np.array([1.0 if each is None else table[each] for each in entries])
    known = [f"{name} {share:g}" for name, share, e in zip(types.names, follows, entries, strict=True) if e]
    strangers = [name or "(blank)" for name, each in zip(types.names, entries, strict=True) if each is None]
    said = f"Collateral follows land by: {_some(known)}. " * bool(known)
    said += f"These loan types are not in the table, and follow land fully: {_some(strangers)}." * bool(strangers)
    return follows[types.codes], said.strip()


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name.upper()).strip()


def _some(names: list[str]) -> str:
    return ", ".join(names[:8]) + f" and {len(names) - 8:,} more" * (len(names) > 8)


def shared_out(
    exposure: Floats, collateral: Floats, liens: Floats, borrower: Integers, pooled: bool
) -> tuple[Floats, Floats, int]:
    """Each loan's own part of the collateral and of the liens, and how many rows repeated another's.

    Rows of one borrower with the same collateral are one property, which they share by their exposures. Its liens are
    the largest that a row shows, unless those are the borrower's other loans here, as on a second mortgage.
    If `pooled`, all of a borrower's properties secure all of its loans that have any.
    """
    loans = pd.DataFrame({"borrower": borrower, "collateral": collateral, "liens": liens, "exposure": exposure})
    loans = loans[collateral > 0].sort_values("liens", kind="stable")
    same = loans.groupby(["borrower", "collateral"])
    last, least = ~loans.duplicated(["borrower", "collateral"], keep="last"), same.liens.transform("min")
    ours = np.isclose(loans.liens - least, same.exposure.transform("sum") - loans.exposure, rtol=0.05)
    once = pd.DataFrame({"collateral": loans.collateral, "liens": loans.liens.mask(ours, least)}).mul(last, axis=0)
    groups = loans.borrower if pooled else same.ngroup()
    weights = loans.exposure / loans.exposure.groupby(groups).transform("sum")
    parts = once.groupby(groups).transform("sum").mul(weights, axis=0)
    collateral, liens = collateral.copy(), liens.copy()
    collateral[loans.index], liens[loans.index] = parts.collateral, parts.liens
    return collateral, liens, int((~last).sum())
