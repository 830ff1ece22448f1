"""Headings and labels that tables of several kinds have."""

from __future__ import annotations

import re
from typing import Any

TOTAL = re.compile(r"(grand |sub ?-?)?totals?\b.*|.*\b(sub ?-?)?totals?:?|sum:?|count:?|all loans", re.IGNORECASE)
_WHO = ("borrower", "customer", "obligor", "farm", "client", "member", "issuer")
NUMBERED = ("id", "number", "no", "nbr", "num")

# Ids come before names, which two borrowers can share.
BORROWER = (
    *(who + suffix for who in (*_WHO, "cif", "cust") for suffix in NUMBERED),
    *("cif", *_WHO, *(who + "name" for who in _WHO)),
)
RATING = ("pdrating", "pdgrade", "rating", "riskrating", "creditrating", "riskgrade", "grade")


def says_total(row: Any) -> bool:
    return any(isinstance(cell, str) and TOTAL.fullmatch(cell.strip()) for cell in row)
