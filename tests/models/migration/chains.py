"""Synthetic rating histories with known dynamics."""

import numpy as np

from farmcap.models import RatingHistory

STEADY = np.array([[0.8, 0.15, 0.04, 0.01], [0.12, 0.7, 0.14, 0.04], [0.03, 0.17, 0.65, 0.15], [0.01, 0.09, 0.3, 0.6]])


def ratings(seed, borrowers, years, momentum=0.0):
    """A row a borrower. After a downgrade, the odds of another are multiplied by exp(momentum)."""
    rng, places = np.random.default_rng(seed), np.arange(len(STEADY))
    path = [rng.integers(0, len(STEADY), borrowers)] * 2
    for _ in range(years - 1):
        odds = STEADY[path[-1]] * np.exp(momentum * ((path[-1] > path[-2])[:, None] & (places > path[-1][:, None])))
        path.append((odds.cumsum(axis=1) < rng.random((borrowers, 1)) * odds.sum(axis=1, keepdims=True)).sum(axis=1))
    return np.column_stack(path[1:])


def history(*arguments, **options):
    table = ratings(*arguments, **options)
    who, when = np.indices(table.shape).reshape(2, -1)
    return RatingHistory.clean(who, 2000 + when, table.ravel(), range(1, len(STEADY) + 1))


def rows(*arguments, **options):
    table = ratings(*arguments, **options)
    return [["Borrower", "Year", "Rating"]] + [[i, 2000 + t, int(r) + 1] for (i, t), r in np.ndenumerate(table)]
