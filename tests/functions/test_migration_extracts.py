"""MIGRATIONMATRIX on periodic extracts of a book, sound and flawed, and on logs that look like them."""

import numpy as np
import pytest

from farmcap import InputError, call
from farmcap.functions import find
from tests.functions.test_migration import numbers
from tests.models.migration import chains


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
