"""A synthetic Farm Credit loan tape. Every borrower and figure in it is made up."""

from __future__ import annotations

import numpy as np

from farmcap.cells.grid import Rows

# Share of borrowers, typical size against the average, and how many ratings worse than the average.
_SECTORS = {
    "Corn and soybeans": (0.34, 1.0, -0.3),
    "Dairy": (0.12, 1.7, 0.8),
    "Cattle": (0.13, 0.7, 0.2),
    "Hogs": (0.05, 1.9, 0.5),
    "Poultry": (0.04, 1.5, 0.0),
    "Wheat": (0.07, 0.8, 0.1),
    "Fruit and vegetables": (0.04, 1.2, 0.4),
    "Landlords": (0.12, 0.6, -1.0),
    "Rural homes": (0.07, 0.3, -0.5),
    "Agribusiness": (0.02, 6.0, -0.2),
}
# Share of loans, typical size, and the typical LGD grade, from A at 0.
_TYPES = {"Real estate": (0.45, 1.6, 1.3), "Operating": (0.33, 0.8, 3.0), "Equipment": (0.22, 0.4, 2.6)}
_BRANCHES = ("North", "East", "South", "West", "Central")


def synthetic_tape(loans: int = 5000, seed: int = 1985) -> Rows:
    """With its title and header. Sizes are lognormal, most credits are acceptable, and a few are in default."""
    rng = np.random.default_rng(seed)
    borrower = np.repeat(np.arange(loans), rng.geometric(0.6, loans))[:loans]
    count = borrower[-1] + 1
    share, size, drift = np.array(list(_SECTORS.values())).T
    sector = rng.choice(len(share), count, p=share)
    rating = np.clip(np.round(rng.normal(5.6 + drift[sector], 1.9)), 1, 11).astype(int)
    rating = np.where(rng.random(count) < 0.012, rng.choice([11, 12, 13, 14], count, p=[0.45, 0.3, 0.15, 0.1]), rating)

    kind_share, kind_size, kind_grade = np.array(list(_TYPES.values())).T
    kind = rng.choice(len(kind_share), loans, p=kind_share)
    amount = (
        (size[sector] * rng.lognormal(11.9, 0.95, count))[borrower] * kind_size[kind] * rng.lognormal(0, 0.5, loans)
    )
    grade = np.clip(np.round(rng.normal(kind_grade[kind], 1.0)), 0, 5).astype(int)
    guaranteed = rng.random(loans) < np.where(rating[borrower] >= 8, 0.22, 0.02)
    columns = (
        np.char.add("L", (100_001 + np.arange(loans)).astype(str)),
        np.char.add("B", (20_001 + borrower).astype(str)),
        np.array(list(_SECTORS))[sector[borrower]],
        np.array(list(_TYPES))[kind],
        rng.choice(_BRANCHES, count)[borrower],
        np.maximum(np.round(amount, -2), 1000).astype(int),
        rating[borrower],
        np.array(list("ABCDEF"))[grade],
        np.where(guaranteed, 0.9, 0.0),
    )
    header = ["Loan ID", "Borrower", "Sector", "Loan type", "Branch", "Exposure", "Rating", "LGD grade", "Guarantee"]
    title = ["Synthetic loan tape: every borrower and figure is made up", *[None] * (len(header) - 1)]
    return [title, header, *map(list, zip(*(column.tolist() for column in columns), strict=True))]
