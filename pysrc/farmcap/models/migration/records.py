"""Rating records, as sorted arrays."""

from __future__ import annotations

from dataclasses import dataclass

from farmcap.checks import Floats, Integers

UNRATED = -1
DAYS_A_YEAR = 365.25
NEAR = 4  # days within which an extract stands for a date

Label = str | float


@dataclass(frozen=True)
class RatingRecords:
    """Records sorted by borrower and time, one a day, and none after a default.

    `time` is days since 1970 when `dated`, and otherwise years. `rating` indexes `classes`, best first,
    or is UNRATED. When `absorbing`, the last class is default.
    """

    borrower: Integers
    time: Integers
    rating: Integers
    classes: tuple[Label, ...]
    dated: bool
    absorbing: bool
    latest: int  # the latest time in the raw records, or that of the last extract
    superseded: int  # records overridden by a later one of the same day or year
    after_default: int
    source: Integers | None = None  # each record's place among the raw ones
    exposure: Floats | None = None
    pauses: tuple[int, ...] = ()  # dates after which nobody is observed
    resumptions: tuple[int, ...] = ()  # the date on which each pause ends
    yearly: tuple[tuple[int, int], ...] = ()  # for a panel made from extracts, each one's date and year
    absent_defaults: int = 0  # that count after an absence from the extracts, where survivors do not

    @property
    def performing(self) -> int:
        """How many classes a borrower can leave."""
        return len(self.classes) - self.absorbing

    @property
    def borrowers(self) -> int:
        return int(self.borrower[-1]) + 1
