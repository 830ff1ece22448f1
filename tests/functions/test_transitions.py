"""Scores, windows, and what follows from a matrix."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from farmcap import InputError, call
from farmcap.cells.files import read_grid
from tests.functions.test_migration import numbers, panel
from tests.models.migration.chains import STEADY


def random_matrix(seed, size=5):
    rng = np.random.default_rng(seed)
    matrix = 0.7 * np.eye(size) + 0.3 * rng.dirichlet(np.full(size, 0.3), size)
    matrix[-1] = np.eye(size)[-1]
    return matrix


@pytest.mark.parametrize(
    ("method", "key"), [("none", "logm"), ("diagonal", "DA"), ("weighted", "WA"), ("nearest", "QO")]
)
@pytest.mark.parametrize(
    ("file", "case"), [("c_jlt_matrix.csv", "jlt_rows_normalised"), ("c_sp2000_counts.csv", "sp2000")]
)
def test_generators_match_ctmcd(reference, file, case, method, key):
    given = json.loads((reference / "c_generators_expected.json").read_text())[case]
    log, found = np.array(given["logm"]), numbers(call("GENERATOR", read_grid(reference / file), method))
    # A row with no negative rate is its own nearest. ctmcd's QO sets its least rate to 0 all the same.
    valid = ((log < -1e-14).sum(axis=1, keepdims=True) <= 1) & (key == "QO")
    np.testing.assert_allclose(found, np.where(valid, log, given[key]), atol=1e-11)  # 13 digits given


def test_a_generator_s_own_matrix_gives_it_back():
    rates = random_matrix(3) - np.eye(5)
    np.testing.assert_allclose(call("GENERATOR", expm(rates).tolist()), rates, atol=1e-12)


@pytest.mark.parametrize(
    ("matrix", "said"),
    [
        ([[0.2, 0.8], [0.8, 0.2]], "no generator.*duration method"),
        ([[0.9, 0.3], [0, 1]], "adds? up"),
        ([[90, 8, 20], [10, 80, 10], [0, 0, 100]], "adds up to 118"),
        ([[90, 10, 0], [8, 80, 0], [2, 10, 100]], "transposed"),
        ([["", "A", "B"], ["A", 0.9, 0.1], ["C", 0.2, 0.8]], "each label once across and once down"),
        (np.eye(101).tolist(), "2 to 100"),
        ([[1.1, -0.1], [0, 1]], "-0.1"),
    ],
)
def test_a_bad_matrix_says_what_to_change(matrix, said):
    with pytest.raises(InputError, match=said):
        call("GENERATOR", matrix)


def test_mobility_takes_labels_percent_and_counts():
    labelled = [["", *"ABCD"], *([name, *row] for name, row in zip("ABCD", (100 * STEADY).tolist(), strict=True))]
    counts = (STEADY * [[100], [300], [1000], [200]]).round().tolist()
    wanted = np.sqrt(np.abs(np.linalg.eigvalsh((STEADY - np.eye(4)).T @ (STEADY - np.eye(4))))).mean()
    assert [call("MOBILITY", each) for each in (STEADY.tolist(), labelled, counts)] == pytest.approx([wanted] * 3)


@pytest.mark.parametrize(
    "matrix",
    [
        [["", "D", "B", "A"], ["D", 1, 0, 0], ["B", 0.1, 0.8, 0.1], ["A", 0.02, 0.08, 0.9]],
        [["", "A", "AA", "SD", "D"], ["AA", 8, 90, 1, 1], ["A", 80, 10, 3, 7]],
        [[1, 90, 8, 2], [2, 10, 80, 10], [3, 0, 0, 100]],
        [[0, 1, 2, 3], [1, 90, 8, 2], [2, 10, 80, 10], [3, 0, 0, 100]],
        [["From", 1, 2, 3, "At risk"], [1, 180, 16, 4, 200], [2, 5, 40, 5, 50], [3, 0, 0, 7, 7]],
        [["From", "A", "B", "D", "Paid off"], ["A", 81, 7.2, 1.8, 10], ["B", 5, 40, 5, 50]],
    ],
)
def test_labels_totals_and_repayments_are_not_classes(matrix):
    assert numbers(call("PDCURVE", matrix, 1)).ravel() == pytest.approx([0.02, 0.1])


@given(st.integers(0, 10_000), st.floats(0, 0.6))
def test_stressed_matrices_average_back(seed, correlation):
    from farmcap.models import stressed_matrix

    matrix, (factors, weights) = random_matrix(seed), np.polynomial.hermite_e.hermegauss(25)
    stressed = np.array([stressed_matrix(matrix, correlation, factor) for factor in factors])
    assert stressed.min() >= 0 and np.allclose(stressed.sum(axis=2), 1)
    assert (np.diff(stressed[:, :, -1], axis=0) <= 1e-15).all()  # better years, fewer defaults
    np.testing.assert_allclose(np.average(stressed, axis=0, weights=weights), matrix, atol=1e-7)  # the quadrature's


def test_pd_curves_are_the_matrix_s_powers():
    matrix = random_matrix(1)
    wanted = np.column_stack([np.linalg.matrix_power(matrix, n)[:-1, -1] for n in range(1, 7)])
    cumulative, marginal, conditional = (
        numbers(call("PDCURVE", matrix.tolist(), 6, show)) for show in ("cumulative", "marginal", "conditional")
    )
    for found in (cumulative, marginal.cumsum(axis=1), 1 - (1 - conditional).cumprod(axis=1)):
        np.testing.assert_allclose(found, wanted, atol=1e-14)


def test_windows_combining_and_exposure_by_hand():
    history = panel("1 1 1 2", "1 2 2 2", "2 2 1 1", ". 1 2 2")

    def matrix(rows, *options):
        return numbers(call("MIGRATIONMATRIX", rows, "cohort", 1, None, None, None, *options))

    # Two-year means, with a half going to the worse. 2021: 1>1, 2>2, 2>1. 2022: 1>2, 2>2, 2>1, 2>2.
    np.testing.assert_allclose(matrix(history, "2x1"), [[1 / 2, 1 / 2], [2 / 5, 3 / 5]])
    np.testing.assert_allclose(matrix(history, "2x1", "averaged")[1], [(1 / 2 + 1 / 3) / 2, (1 / 2 + 2 / 3) / 2])
    np.testing.assert_allclose(matrix(history, "3x1"), [[0, 1], [1 / 2, 1 / 2]])
    weighed = [[*row, 10 ** row[0]] for row in history]
    np.testing.assert_allclose(matrix(weighed, "3x1", None, "exposure")[1], [100 / 110, 10 / 110])


@pytest.mark.parametrize("method", ["cohort", "duration", "aalen-johansen"])
def test_an_exposure_of_two_is_the_borrower_twice(method):
    lines = "1 1 2 3", "2 1 1 2", "3 3 2 2", "1 2 2 1"
    weighed = [[*row, 1 + (row[0] == 1)] for row in panel(*lines)]
    found = call("MIGRATIONMATRIX", weighed, method, 1, None, None, None, "1x1", None, "exposure")
    np.testing.assert_allclose(numbers(found), numbers(call("MIGRATIONMATRIX", panel(*lines, lines[1]), method)))


@pytest.mark.parametrize(
    ("ratios", "options", "expected"),
    [
        ((2, 0.8, 0.1, 0.75, 0.4), ("splett", "class", "better"), 1),  # Table 6.1's top edges
        ((2, 0.8, 0.1, 0.75, 0.4), ("splett", "class", "worse"), 2),
        ((0.9, 0.4, 0, 0, 0), (), 5),
        ((1.5, 0.55, -0.03, 1.65, 0.02), ("fcs", "score"), 0.2 * 5 + 0.3 * 6 + 0.2 * 8 + 0.2 * 1 + 0.1 * 9),
        ((1.9, 0.72, 0.07, 1.45, 0.32), ("fcs", "pd"), 0.0014),  # Yan's Table 1: the top of class 3
    ],
)
def test_scores_by_hand(ratios, options, expected):
    assert call("CREDITSCORE", *ratios, *options) == pytest.approx(expected)
