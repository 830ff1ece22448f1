"""The migration estimators beside transitionMatrix, each from a clean frame. Needs `pip install ".[benchmark]"`."""

from functools import partial

import numpy as np
import pandas as pd
from transitionMatrix import StateSpace
from transitionMatrix.estimators.aalen_johansen_estimator import AalenJohansenEstimator
from transitionMatrix.estimators.cohort_estimator import CohortEstimator

from farmcap import call
from farmcap.models import RatingHistory, migration_matrix
from tests.benchmarks.timing import best_of
from tests.models.migration import chains

YEARS, CLASSES = 10, range(len(chains.STEADY))
STATES = StateSpace([(str(i), str(i)) for i in CLASSES])


def frames(records):
    """A yearly panel, and the same ratings on dates scattered over each year. Both are synthetic."""
    table = chains.ratings(0, records // YEARS, YEARS)
    who, when = np.indices(table.shape).reshape(2, -1)
    panel = pd.DataFrame({"ID": who, "Time": when, "State": table.ravel()})
    days = when * 365 + (when > 0) * np.random.default_rng(0).integers(0, 365, len(when))
    return panel, panel.assign(Time=days)


def cohort(panel):
    return migration_matrix(RatingHistory.clean(panel.ID, 2000 + panel.Time, panel.State, CLASSES))


def aalen_johansen(dated):
    history = RatingHistory.clean(dated.ID, dated.Time.to_numpy().astype("datetime64[D]"), dated.State, CLASSES)
    return migration_matrix(history, "aalen-johansen", start=1970, end=1980)


def peer_cohort(panel):
    estimator = CohortEstimator(
        states=STATES, cohort_bounds=list(range(YEARS)), ci={"method": "goodman", "alpha": 0.05}
    )
    estimator.fit(panel)
    return estimator.average_matrix


if __name__ == "__main__":
    small, large = frames(100_000), frames(1_000_000)
    moves = small[1].assign(From=small[1].groupby("ID").State.shift().fillna(small[1].State).astype(int))
    moves = moves.rename(columns={"State": "To"}).sort_values(["Time", "ID"])[["ID", "Time", "From", "To"]]
    moves.loc[len(moves)] = [0, 9999, 0, 0]  # it fails if its last date has a move
    peers = lambda: peer_cohort(small[0]), lambda: AalenJohansenEstimator(states=STATES).fit(moves)
    print("Largest gap between the cohort matrices:", np.abs(peers[0]() - cohort(small[0]).probabilities).max())
    for i, (ours, target) in enumerate(((cohort, 20), (aalen_johansen, 50))):
        works = partial(ours, small[i]), partial(ours, large[i]), peers[i]
        own, more, peer = np.median([[best_of(1, work) for work in works] for _ in range(9)], axis=0)  # in turns
        print(f"{ours.__name__}: {own:.4f} s, transitionMatrix {peer:.2f} s: {peer / own:.0f} times (target {target})")
        print(f"  1,000,000 records take {more / own:.1f} times as long (target 12)")
    cells = small[0].assign(Time=2000 + small[0].Time)
    print(f"MIGRATIONMATRIX, which first checks every cell: {best_of(3, lambda: call('MIGRATIONMATRIX', cells)):.2f} s")
