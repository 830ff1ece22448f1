"""The Markov tests, on simulated chains."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

from farmcap.models import migration_matrix
from farmcap.models.migration import estimators
from farmcap.models.migration.markov import momentum, spectrum, spectrum_test
from tests.models.migration import chains


def spectrum_p_values(history, seed):
    horizons = [migration_matrix(history, horizon=years).estimator for years in (1, 2, 3)]
    count = history.borrowers
    copies = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), 39).astype(float)
    draws = [np.array([each.matrix(own) for each in horizons]) for own in copies]
    test = spectrum_test(np.array([each.matrix() for each in horizons]), draws, np.arange(4))
    return test.gap_p, test.distance_p


def test_the_momentum_test_keeps_its_size():
    tests = [momentum(chains.history(seed, 400, 8)) for seed in range(300)]
    low, high = binom.interval(0.999, 300, 0.05)
    assert sum(each.p_values.min() < 0.05 for each in tests) <= high
    alone = (np.abs([each.z for each in tests]) > 1.96).sum(axis=0)
    assert ((low <= alone) & (alone <= high)).all()


@pytest.mark.parametrize("planted", [0.7, -0.7])
def test_planted_momentum_and_reversal_are_found(planted):
    test = momentum(chains.history(1, 4000, 10, planted))
    assert test.p_values[2] < 1e-4 and np.sign(test.z[2]) == np.sign(planted)
    down = chains.STEADY[1, 2:].sum()
    ratio = np.exp(planted) / (1 - down + down * np.exp(planted))
    assert abs(test.log_ratio[2, 1, 2] - np.log(ratio)) < 3 * test.se[2, 1, 2]


@pytest.mark.parametrize("method", ["cohort", "duration", "aalen-johansen"])
def test_a_history_in_many_parts_gives_the_same_matrix(method, monkeypatch):
    history = replace(chains.history(3, 200, 6), exposure=np.random.default_rng(0).uniform(1, 9, 1200))

    def estimate():
        return migration_matrix(history, method, window=2, weights="exposure").estimator.matrix(np.arange(200) % 3.0)

    whole = estimate()
    monkeypatch.setattr(estimators, "_PART", 100)
    np.testing.assert_allclose(estimate(), whole)


def test_a_chain_s_eigenvalues_decay_steadily():
    values, vectors = spectrum(np.array([np.linalg.matrix_power(chains.STEADY, n) for n in (1, 2, 3)]), np.arange(4))
    np.testing.assert_allclose(values[2], values[0] ** 3)
    np.testing.assert_allclose(vectors[2], vectors[0])
    np.testing.assert_allclose(chains.STEADY @ vectors[0], values[0, 1] * vectors[0])


def test_the_eigenvalue_tests_keep_their_size_and_see_memory():
    rejected = (np.array([spectrum_p_values(chains.history(seed, 300, 7), seed) for seed in range(60)]) <= 0.05).sum(0)
    assert (rejected <= binom.ppf(0.999, 60, 0.05)).all()
    assert spectrum_p_values(chains.history(0, 5000, 10, -2.5), 0)[0] <= 0.05
