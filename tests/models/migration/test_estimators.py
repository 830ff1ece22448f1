"""The estimators against a plain loop over each borrower's days, on seeded synthetic histories."""

import datetime as dt
import itertools
from functools import reduce

import numpy as np
import pytest
from scipy.linalg import expm

from farmcap.models import RatingHistory, migration_matrix

CLASSES = ("A", "B", "C", "D")
DAY_ZERO = dt.date(2015, 6, 1)
DAYS = 1800


def synthetic(seed, borrowers=150):
    """Unsorted, with withdrawals (-1), several records in a day, and records after default."""
    rng = np.random.default_rng(seed)
    count = borrowers * 6
    days = np.append(rng.integers(0, DAYS, count - 1) // rng.choice([1, 30], count - 1) * 1, DAYS)
    return rng.integers(0, borrowers, count), days, rng.choice([-1, 0, 1, 2, 3], count, p=[0.1, 0.3, 0.3, 0.25, 0.05])


def daily_states(who, days, ratings):
    states = np.full((who.max() + 1, DAYS + 1), -1)
    for (borrower, day), rating in sorted(dict(zip(zip(who, days, strict=True), ratings, strict=True)).items()):
        if day == 0 or states[borrower, day - 1] != 3:
            states[borrower, day:] = rating
    return states


def moves(before, after):
    counts = np.zeros((4, 4))
    for i, j in zip(before, after, strict=True):
        if i >= 0 and j >= 0:
            counts[i, j] += 1
    return counts


def product_limit(states, first, last):
    def step(day):
        at_risk = np.bincount(states[:, day][states[:, day] >= 0], minlength=4)
        leaving = moves(states[:, day], states[:, day + 1]) * (1 - np.eye(4)) / np.maximum(at_risk, 1)[:, None]
        return leaving + np.diag(1 - leaving.sum(axis=1))

    return reduce(np.matmul, map(step, range(first, last)))


@pytest.fixture(params=[1, 2, 3])
def case(request):
    who, days, ratings = synthetic(request.param)
    history = RatingHistory.clean(who, np.datetime64(DAY_ZERO) + days, ratings, CLASSES, absorbing=True)
    return history, daily_states(who, days, ratings)


YEAR_ENDS = [(dt.date(year, 12, 31) - DAY_ZERO).days for year in range(2015, 2020)]


def test_cohort(case):
    history, states = case
    counts = sum(moves(states[:, a], states[:, b]) for a, b in itertools.pairwise(YEAR_ENDS))
    found = migration_matrix(history, "cohort").probabilities
    np.testing.assert_allclose(found, counts / counts.sum(axis=1, keepdims=True), atol=1e-12)


def test_cohorts_that_lose_nobody_are_counted_directly_over_three_years():
    who, days, ratings = synthetic(5)
    states = daily_states(who, days, ratings := np.abs(ratings))
    counts = sum(moves(states[:, a], states[:, b]) for a, b in zip(YEAR_ENDS, YEAR_ENDS[3:], strict=False))
    history = RatingHistory.clean(who, np.datetime64(DAY_ZERO) + days, ratings, CLASSES, absorbing=True)
    found = migration_matrix(history, "cohort", 3).probabilities
    np.testing.assert_allclose(found, counts / counts.sum(axis=1, keepdims=True), atol=1e-12)


def test_quarterly_cohorts(case):
    history, states = case
    ends = [(dt.date(2017, month, 1) - DAY_ZERO).days - 1 for month in (1, 4, 7, 10)] + [YEAR_ENDS[2]]
    counts = sum(moves(states[:, a], states[:, b]) for a, b in itertools.pairwise(ends))
    found = migration_matrix(history, "cohort", 0.25, 2016, 2017).probabilities
    np.testing.assert_allclose(found, counts / counts.sum(axis=1, keepdims=True), atol=1e-12)


def test_duration_within_a_window(case):
    history, states = case
    first, last = YEAR_ENDS[0], YEAR_ENDS[3]
    before, after = states[:, first:last].ravel(), states[:, first + 1 : last + 1].ravel()
    rates = moves(before, after) * (1 - np.eye(4)) / (np.bincount(before[before >= 0]) / 365.25)[:, None]
    found = migration_matrix(history, "duration", 2.5, 2015, dt.date(2018, 12, 31)).probabilities
    np.testing.assert_allclose(found, expm(2.5 * (rates - np.diag(rates.sum(axis=1)))), atol=1e-12)


def test_aalen_johansen_whole_and_by_windows(case):
    history, states = case
    whole = migration_matrix(history, "aalen-johansen", 1, DAY_ZERO, DAY_ZERO + dt.timedelta(DAYS))
    np.testing.assert_allclose(whole.probabilities, product_limit(states, 0, DAYS), atol=1e-12)
    yearly = [product_limit(states, YEAR_ENDS[i], YEAR_ENDS[i + 1]) for i in range(4)]
    np.testing.assert_allclose(
        migration_matrix(history, "aalen-johansen").probabilities, np.mean(yearly, 0), atol=1e-12
    )


def test_aalen_johansen_with_more_dates_than_one_chunk():
    who, days, ratings = synthetic(4, borrowers=1500)
    history = RatingHistory.clean(who, np.datetime64(DAY_ZERO) + days, ratings, CLASSES, absorbing=True)
    assert len(np.unique(history.spells(0, 10**5).exit)) > 1500
    found = migration_matrix(history, "aalen-johansen", 1, DAY_ZERO, DAY_ZERO + dt.timedelta(DAYS)).probabilities
    np.testing.assert_allclose(found, product_limit(daily_states(who, days, ratings), 0, DAYS), atol=1e-12)
