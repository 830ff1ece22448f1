"""The starting tables: the synthetic tape's rating mix, and an illustrative matrix on the illustrative scale."""

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.samples.loans import synthetic_tape
from farmcap.tables.loans.scales import PAPER_RATINGS as RATINGS
from farmcap.tables.migration.transitions import CORNER

_CLASSES = ["Acceptable"] * 9 + ["Special mention", "Substandard", "Substandard", "Doubtful", "Loss"]
_ACCRUING = 12


def ratings() -> Rows:
    _, header, *loans = synthetic_tape()
    exposure, rating, guarantee = (
        np.array(loans, dtype=object)[:, header.index(name)] for name in ("Exposure", "Rating", "Guarantee")
    )
    balance, guaranteed = (
        np.bincount(rating.astype(int) - 1, each.astype(float)) for each in (exposure, exposure * guarantee)
    )
    columns = range(1, len(_CLASSES) + 1), _CLASSES, balance.tolist(), (guaranteed / balance).round(2).tolist()
    return [list(row) for row in zip(*columns, strict=True)]


def matrix() -> Rows:
    """Moves thin out with distance, and weak ratings recover more often than strong ones rise."""
    start, end = np.indices((_ACCRUING, _ACCRUING))
    moves = np.where(end < start, 0.04 + 0.01 * start, 0.085) * 0.35 ** (np.abs(end - start) - 1.0) * (end != start)
    rows = np.column_stack([moves, [pd for _, pd in RATINGS[:_ACCRUING]]]).round(4)
    np.fill_diagonal(rows, (1 - rows.sum(axis=1)).round(4))
    labels = list(range(1, _ACCRUING + 1))
    return [[CORNER, *labels, "Default"], *([label, *row] for label, row in zip(labels, rows.tolist(), strict=True))]


def empty_tape() -> Rows:
    return [
        ["Optional. Loans pasted here replace the balances on Ratings."],
        ["Loan ID", "Borrower", "Exposure", "Rating", "LGD", "Guarantee", "Status"],
    ]
