"""One published or reference value beside farmcap's own."""

from __future__ import annotations

from dataclasses import dataclass

AGREES, EXPLAINED, FAILS = "Agrees", "Differs, as explained", "FAILS"


@dataclass(frozen=True)
class Check:
    """Where the source is wrong, `right` is the value worked out apart from farmcap, and `why` says what happened."""

    source: str
    what: str
    printed: float
    computed: float
    tolerance: float
    right: float | None = None
    why: str = ""

    @property
    def verdict(self) -> str:
        if not abs(self.computed - (self.printed if self.right is None else self.right)) <= self.tolerance:
            return FAILS
        return AGREES if self.right is None else EXPLAINED
