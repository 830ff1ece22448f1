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
        found = [key for key in table if re.search(rf"(?<!\w){re.escape(key)}S?(?!\w)", name.upper())]
        return max(found, key=len, default=None)

    entries = [entry(name) for name in types.names]
    follows = np.array([1.0 if each is None else table[each] for each in entries])
    known = [f"{name} {share:g}" for name, share, e in zip(types.names, follows, entries, strict=True) if e]
    strangers = [name or "(blank)" for name, each in zip(types.names, entries, strict=True) if each is None]
    said = f"Collateral follows land by: {_some(known)}. " * bool(known)
    said += f"These loan types are not in the table, and follow land fully: {_some(strangers)}." * bool(strangers)
    return follows[types.codes], said.strip()


def _some(names: list[str]) -> str:
    return ", ".join(names[:8]) + f" and {len(names) - 8:,} more" * (len(names) > 8)


def shared_out(
    exposure: Floats, collateral: Floats, liens: Floats, borrower: Integers, pooled: bool
) -> tuple[Floats, Floats, int]:
    """Each loan's own part of the collateral and of the liens, and how many rows repeated another's.

    Rows of one borrower with the same collateral and liens are one property, which they share by their exposures.
    If `pooled`, all of a borrower's properties secure all of its loans that have any.
    """
    loans = pd.DataFrame({"borrower": borrower, "collateral": collateral, "liens": liens, "exposure": exposure})
    loans, amounts = loans[collateral > 0], ["collateral", "liens"]
    first = ~loans.duplicated(["borrower", *amounts])
    groups = loans.groupby(["borrower"] if pooled else ["borrower", *amounts]).ngroup()
    weights = loans.exposure / loans.exposure.groupby(groups).transform("sum")
    parts = loans[amounts].mul(first, axis=0).groupby(groups).transform("sum").mul(weights, axis=0)
    collateral, liens = collateral.copy(), liens.copy()
    collateral[loans.index], liens[loans.index] = parts.collateral, parts.liens
    return collateral, liens, int((~first).sum())
