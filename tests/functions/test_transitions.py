"""Scores, windows, and what follows from a matrix."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from farmcap import InputError, call
from farmcap.cells.files import read_grid
from farmcap.functions import find
from tests.functions.test_migration import numbers, panel
from tests.models.migration import chains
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


def test_borrowers_who_leave_the_extracts_do_not_keep_their_rating():
    _, *rows = chains.rows(0, 300, 6)
    rows = [row for row in rows if row[1] <= 2001 + row[0] % 6]
    wanted = numbers(call("MIGRATIONMATRIX", rows))
    yearly = [[who, f"{year}-12-31", rating] for who, year, rating in rows]
    half_yearly = yearly + [[who, f"{year + 1}-06-30", rating] for who, year, rating in rows if year < 2005]
    for extracts in (yearly, half_yearly):
        np.testing.assert_allclose(numbers(call("MIGRATIONMATRIX", extracts)), wanted)


def defaulting_panel(borrowers, years):
    """Synthetic: one class, of which 10% default and 15% leave each year."""
    rng, rows = np.random.default_rng(0), []
    for who, (fails, leaves) in enumerate(zip(*rng.geometric([[0.1], [0.15]], (2, borrowers)), strict=True)):
        rows += [[who, 2000 + t, "D" if t == fails else "A"] for t in range(min(fails + 1, leaves, years))]
    return rows


@pytest.mark.parametrize("flaw", ["stray record", "missing extract", "missing half-years", "dated defaults"])
def test_a_flaw_in_the_extracts_does_not_lower_the_pd(flaw):
    rows = [row for row in defaulting_panel(600, 7) if "missing" not in flaw or row[1] not in (2002, 2003)]
    dated = [
        [who, f"{year}-{f'0{1 + who % 9}-15' if (flaw, rating) == ('dated defaults', 'D') else '12-31'}", rating]
        for who, year, rating in rows
    ]
    if flaw == "stray record":
        dated.append(["new", "2002-03-15", "A"])
    if flaw == "missing half-years":
        dated += [
            [who, f"{year + 1}-06-30", "A"]
            for who, year, rating in rows
            if rating == "A" and year in (2000, 2004, 2005)
        ]
    for method in ("cohort", "aalen-johansen"):  # the second within the leavers' last half-year
        found, wanted = (numbers(call("MIGRATIONMATRIX", each, method)) for each in (dated, rows))
        np.testing.assert_allclose(found, wanted, rtol=1e-9 if method == "cohort" else 0.2)


def test_defaults_dated_within_a_gap_in_the_extracts_do_not_count_without_its_survivors():
    rows = defaulting_panel(600, 7)
    seen = [row for row in rows if row[1] not in (2002, 2003)]
    dated = [[who, f"{year}-12-31", rating] for who, year, rating in seen]
    dated += [
        [who, f"{year + 1}-06-30", "A"] for who, year, rating in rows if rating == "A" and year in (2000, 2004, 2005)
    ]
    within = [[who, f"{year}-03-{1 + who % 28:02}", "D"] for who, year, rating in rows if (year, rating) == (2002, "D")]
    for method in ("cohort", "aalen-johansen"):
        np.testing.assert_allclose(
            *(numbers(call("MIGRATIONMATRIX", each, method)) for each in (dated + within, dated))
        )


def quarterly(rows):
    """A yearly panel as quarter-end extracts, in which each change shows at the year-end."""
    stays = {(who, year - 1) for who, year, _ in rows}
    return [[who, f"{year}-12-31", rating] for who, year, rating in rows] + [
        [who, f"{year + 1}-{day}", rating]
        for who, year, rating in rows
        for day in ("03-31", "06-30", "09-30")
        if (who, year) in stays
    ]


def pd_of(history, *arguments):
    return call("MIGRATIONMATRIX", history, *arguments)[1][-1]


def early_leavers(rows):
    return sorted({who for who, *_ in rows} - {who for who, day, rating in rows if day > "2004" or rating == "D"})


FLAWS = {
    "a late record": lambda rows: [*rows, ["new", "2016-03-31", "A"]],
    "leavers return": lambda rows: rows + [[who, "2006-12-31", "A"] for who in early_leavers(rows)[::4]],
    "seasonal lines": lambda rows: [row for row in rows if row[0] % 2 or "-03-" not in row[1]],
    "last working days": lambda rows: [[who, day.replace("12-31", "12-29"), rating] for who, day, rating in rows],
    "also on 1 January": lambda rows: (
        rows + [[who, f"{int(day[:4]) + 1}-01-01", rating] for who, day, rating in rows if "12-31" in day]
    ),
    "two systems": lambda rows: [[who, day[:8] + "29" if who % 2 else day, rating] for who, day, rating in rows],
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_flawed_quarterly_extracts_give_the_panel_s_pd(flaw):
    rows = defaulting_panel(600, 7)
    assert pd_of(FLAWS[flaw](quarterly(rows))) == pytest.approx(pd_of(rows))


def test_a_default_booked_after_the_next_extract_counts_when_its_borrower_left():
    rows = defaulting_panel(600, 7)
    late = [[who, f"{year + 1}-06-15" if rating == "D" else f"{year}-12-31", rating] for who, year, rating in rows]
    assert pd_of(late) == pytest.approx(pd_of(rows))


def test_a_year_that_a_gap_cuts_short_is_left_out_with_its_defaults():
    rows = defaulting_panel(600, 7)
    early = [[who, day[:5] + "02-15" if rating == "D" else day, rating] for who, day, rating in quarterly(rows)]
    seen = [row for row in early if not "2002-07" < row[1] < "2003-10"]
    yearly = [pd_of(rows, "cohort", 1, None, year, year + 1) for year in (2000, 2003, 2004, 2005)]
    answer = find("MIGRATIONMATRIX").evaluate(seen, *[None] * 6, "averaged")
    assert answer.value[1][-1] == pytest.approx(np.mean(yearly))
    assert "no extract from 2002-06-30 to 2003-12-31" in answer.notes[-1]


def test_defaults_after_the_last_extract_count_when_the_end_is_later():
    rows = quarterly(defaulting_panel(600, 7))
    open_then = [who for who, day, rating in rows if (day, rating) == ("2006-09-30", "A")]
    failing = [row for row in rows if row[1:] == ["2006-12-31", "D"]]
    found = pd_of([row for row in rows if row[1] < "2006-12"] + failing, "cohort", 1, None, 2005, 2006)
    assert found == pytest.approx(len(failing) / len(open_then))


def test_defaults_after_an_absence_are_pointed_out_if_others_come_back():
    rows = [[who, f"{year}-12-31", rating] for who, year, rating in defaulting_panel(600, 7)]
    away = {who for who, day, rating in rows if (day[:4], rating) == ("2003", "D") and who % 4 == 0}
    holes = [row for row in rows if row[0] % 4 or row[1:] != ["2002-12-31", "A"]]
    assert find("MIGRATIONMATRIX").evaluate(holes).notes[-1].startswith(f"{len(away)} default(s) follow over a year")


def test_start_and_end_take_the_yearly_extracts_between_them():
    rows = defaulting_panel(600, 7)
    dated = [[who, f"{year}-12-31", rating] for who, year, rating in rows]
    for start, first in (("2002-01-01", 2001), ("2002-06-30", 2002)):
        found = pd_of(dated, "aalen-johansen", 1, None, start, "2005-03-31")
        assert found == pytest.approx(pd_of(rows, "aalen-johansen", 1, None, first, 2004))
    january = [[who, f"{year + 1}-01-02", rating] for who, year, rating in rows]
    for ends in ((2001, 2002), ("2001-12-31", "2002-12-31")):
        assert pd_of(january, "cohort", 1, None, *ends) == pytest.approx(pd_of(rows, "cohort", 1, None, 2001, 2002))


@pytest.mark.parametrize("reviewed", ["a third, every year", "all, in some years"])
def test_a_log_with_year_end_reviews_is_still_a_log(reviewed):
    rng = np.random.default_rng(0)
    days = np.datetime64("2001-01-01") + np.sort(rng.integers(0, 6000, (600, 3)))
    log = [[who, "2000-12-31", "A"] for who in range(600)]
    log += [[who, str(day), "BAD"[i]] for (who, i), day in np.ndenumerate(days)]
    log = [row for row in log if row[1] <= "2008-12-31"]
    years, step = (range(2001, 2009), 3) if "third" in reviewed else ((2001, 2002, 2008), 1)
    reviews = [
        [who, f"{year}-12-31", "ABAD"[(days[who] <= np.datetime64(f"{year}-12-31")).sum()]]
        for who in range(0, 600, step)
        for year in years
    ]
    assert call("MIGRATIONMATRIX", log + reviews) == call("MIGRATIONMATRIX", log, None, None, None, None, 2008)


def test_the_analyst_can_say_which_the_records_are():
    dated = [[who, f"{year}-12-31", rating] for who, year, rating in defaulting_panel(600, 7)]
    failures = [int(day[:4]) - 2000 for _, day, rating in dated if rating == "D"]
    assert pd_of(dated, *[None] * 8, "log") == pytest.approx(
        len(failures) / (sum(failures) + 6 * (600 - len(failures)))
    )
    few = [[who, "2020-12-31", "A"] for who in range(5)] + [[who, "2021-12-31", "AAAD"[who]] for who in range(4)]
    assert [pd_of(few), pd_of(few, *[None] * 8, "extracts")] == pytest.approx([1 / 5, 1 / 4])
    with pytest.raises(InputError, match="no two dates"):
        pd_of(few[:5] + few[-1:], *[None] * 8, "extracts")


def test_a_column_of_exits_is_not_taken_for_default():
    def matrix(last):
        return [["", 1, 2, "Nonaccrual", last], [1, 80, 8, 2, 10], [2, 5, 70, 10, 15], ["Nonaccrual", 0, 0, 100, 0]]

    assert call("PDCURVE", matrix("Payoff"), 1)[1][1] == pytest.approx(2 / 90)
    with pytest.raises(InputError, match="nobody leaves Nonaccrual, and Gone comes after it"):
        call("PDCURVE", matrix("Gone"), 1)


def test_a_growing_book_keeps_its_small_early_extracts():
    rows = [row for row in defaulting_panel(2000, 6) if row[0] < 40 or row[1] >= 2003]
    dated = [[who, f"{year}-12-31", rating] for who, year, rating in rows]
    np.testing.assert_allclose(*(numbers(call("MIGRATIONMATRIX", each)) for each in (dated, rows)))


def test_a_log_with_a_day_of_bulk_ratings_is_still_a_log():
    log = [[who, "2000-12-31", "A"] for who in range(300)] + [[who, "2002-06-30", "A"] for who in range(200)]
    log += [[who, f"2003-{1 + who % 12:02}-{1 + who % 28:02}", "B"] for who in range(60)]
    assert call("MIGRATIONMATRIX", log, "cohort", 1, None, 2002, 2003)[1][2] == pytest.approx(60 / 300)


@pytest.mark.parametrize("window", ["1x1", "2x1", "3x1"])
def test_duration_counts_no_year_that_its_borrowers_had_to_survive(window):
    matrix = numbers(call("MIGRATIONMATRIX", defaulting_panel(4000, 7), "duration", 1, None, None, None, window))
    assert matrix[0, -1] == pytest.approx(1 - np.exp(-0.1), abs=0.012)  # three standard errors, at 3x1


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
