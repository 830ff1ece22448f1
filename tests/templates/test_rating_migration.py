import json

import numpy as np
import pytest

from farmcap import call
from farmcap.samples.farms import synthetic_panel
from tests.functions.test_migration import numbers
from tests.models.migration import chains


@pytest.fixture
def run(run_json):
    return lambda **settings: run_json("rating_migration", draws=100, **settings)


def test_a_known_chain_lies_within_the_intervals_and_passes_for_markov(run):
    rows = chains.rows(2, 600, 9)
    found = run(records=rows, mix="1,1,0,0", factors="-2,0")
    cohort = {key: np.array(each) for key, each in found["matrices"]["cohort"].items()}
    assert ((cohort["low"] <= chains.STEADY) & (cohort["high"] >= chains.STEADY)).sum() >= 13  # of 16, at 95%
    binomial = 2 * 1.96 * np.sqrt(0.8 * 0.2 / cohort["counts"][0, -1])
    assert cohort["high"][0, 0] - cohort["low"][0, 0] == pytest.approx(binomial, rel=0.3)
    assert min(each["p_value"] for each in found["markov"]["after"].values()) > 0.05
    matrix = call("MIGRATIONMATRIX", rows)
    np.testing.assert_allclose(cohort["probabilities"], numbers(matrix))
    bad, median = (numbers(call("STRESSMATRIX", matrix, 0.1, factor)) for factor in (-2, 0))
    np.testing.assert_allclose(found["mix_stressed"][2], [0.5, 0.5, 0, 0] @ bad @ median)
    total = found["loan_stress"][-1]
    windowed = numbers(call("MIGRATIONMATRIX", rows, "cohort", 1, None, None, None, "2x1"))
    table = chains.ratings(2, 600, 9)
    starts = np.bincount(np.floor((table[:, :-2] + table[:, 1:-1]) / 2 + 0.5).astype(int).ravel())
    assert total["cohort_2x1"] == pytest.approx(starts @ windowed[:, -1] / starts.sum())


def test_momentum_gets_its_verdict(run):
    assert "After a downgrade: momentum, so not Markov" in " ".join(
        run(records=chains.rows(0, 1500, 8, 1.0))["verdicts"]
    )


def test_one_default_leaves_the_second_eigenvalue_alone(run):
    rows = chains.rows(0, 400, 6)
    plain, more = (
        run(records=each)["eigenvalues"][0]["value_2"] for each in (rows, [*rows, ["X", 2003, 4], ["X", 2004, "D"]])
    )
    assert more == pytest.approx(plain, abs=0.002)


def test_the_counts_are_those_of_msm(run, reference):
    wanted = json.loads((reference / "a_ratings_expected.json").read_text())
    found = run(records=f"@{reference / 'a_ratings_raw.csv'}")["matrices"]
    cohort, duration = (np.array(found[method]["counts"])[:7] for method in ("cohort", "duration"))
    np.testing.assert_array_equal(cohort[:, :8], np.array(wanted["cohort_counts_cols_1to8_then_NR"])[:, :8])
    np.testing.assert_array_equal(duration[:, :8], wanted["duration_counts"])
    np.testing.assert_allclose(duration[:, 8], wanted["duration_years_at_risk"])


def test_the_unsorted_agency_ratings_go_through(run, reference):
    found = run(records=f"@{reference / 'a_us_agency_ratings.csv'}")
    assert found["classes"][::3] == ["AAA", "BBB", "CCC", "D"]
    assert all(0.75 < each["retention"] < 0.95 for each in found["estimators"])
    assert all(said in " ".join(found["warnings"]) for said in ("Fewer than 30", "428 record(s)", "one agency"))


def test_statements_are_scored_as_the_function_scores_their_ratios(run):
    _, header, *rows = synthetic_panel(60, 6, 1)
    score = run(records=[header, *rows], scorecard="fcs", window="2x1")["scores"][0]
    last = dict(zip(header, [row for row in rows if row[0] == rows[0][0]][-1], strict=True))
    assert score["solvency"] == pytest.approx(1 - last["Debt"] / last["Assets"])
    assert score["liquidity"] == pytest.approx(last["Current assets"] / last["Current debt"])
    ratios = [score[key] for key in ("liquidity", "solvency", "profitability", "repayment", "efficiency")]
    assert score["class"] == call("CREDITSCORE", *ratios, "fcs")


def test_a_short_history_is_estimated_but_not_tested(run):
    assert all("not tested" in each for each in run(records=chains.rows(0, 100, 2))["verdicts"])
    assert "two dates or more" in run(records=chains.rows(0, 100, 1), status=2)


def test_time_that_a_log_of_changes_does_not_cover_is_pointed_out(run):
    log = [
        [who, f"{year}-{1 + who % 6:02}-{1 + who % 28:02}", rating] for who, year, rating in chains.rows(0, 80, 5)[1:]
    ]
    days = (np.datetime64("2004-12-31") - np.datetime64(max(row[1] for row in log))).astype(int)
    warnings = " ".join(run(records=log, last_year=2004)["warnings"])
    assert "No record is NR" in warnings and f"The last {days} days have no record" in warnings


def test_years_beyond_a_panel_s_end_are_not_windows(run):
    rows = chains.rows(0, 80, 5)
    assert run(records=rows, last_year=2030)["differences"] == run(records=rows)["differences"]
