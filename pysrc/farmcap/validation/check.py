"""One value beside farmcap's own, and the count of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

# The kinds of evidence, from the strongest. They are never added together.
PRINTED, INDEPENDENT, EXAMPLE = KINDS = "Printed values", "Independent results", "Our own examples"
AGREES, DIFFERS, FAILS, REJECTED = VERDICTS = "Agrees", "Differs", "FAILS", "Agrees on rejected terms"
_SAID = {AGREES: "agree", REJECTED: "agree only on terms that farmcap rejects", DIFFERS: "differ", FAILS: "fail"}


@dataclass(frozen=True)
class Check:
    """A printed value. Where it does not follow, `right` was worked out apart from farmcap, and `why` says more.

    A `rejected` value is reproduced with an input or a formula that farmcap does not use by default.
    """

    source: str
    what: str
    printed: float | None
    computed: float
    tolerance: float
    right: float | None = None
    why: str = ""
    rejected: bool = False
    kind: str = PRINTED

    @classmethod
    def unprinted(
        cls, source: str, what: str, right: float, found: float, limit: float, why: str = "", kind: str = INDEPENDENT
    ) -> Check:
        """A value that no paper prints."""
        return cls(source, what, None, found, limit, right, why, kind=kind)

    @property
    def verdict(self) -> str:
        wanted = self.printed if self.right is None else self.right
        if wanted is None or not abs(self.computed - wanted) <= self.tolerance:
            return FAILS
        if self.printed is not None and self.right is not None:
            return DIFFERS
        return REJECTED if self.rejected else AGREES


def tally(checks: Sequence[Check]) -> list[str]:
    """A line on the failures, then one for each kind of evidence."""
    failed = sum(check.verdict == FAILS for check in checks)
    lines = [f"Of the checks, {failed} fail." + " Do not rely on this installation." * bool(failed)]
    for kind in KINDS:
        counts = Counter(check.verdict for check in checks if check.kind == kind)
        if counts:
            parts = ", ".join(f"{counts[verdict]} {said}" for verdict, said in _SAID.items() if counts[verdict])
            lines.append(f"{kind}: {counts.total()} ({parts}).")
    return lines
