"""The capital plan as a lender sees it: the sample among real associations, the states, tapes, and the beta model."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from farmcap.cli import main
from tests.conftest import ROOT

TAPE = ROOT / "workbooks" / "sample_loans.csv"
# What release 0.1.0 gave for these settings, with 500 paths.
RELEASED = json.loads((Path(__file__).parent / "capital_plan_as_released.json").read_text())
BETA_WARNING = "ignores the level of land values"


@pytest.fixture(scope="module")
def sample():
    return json.loads(CliRunner().invoke(main, ["run", "capital_plan", "--json", "--set=scenarios=2000"]).stdout)


@pytest.fixture
def run(run_json):
    return lambda **changes: run_json("capital_plan", **{"scenarios": 100} | changes)


def lines(found, scenario):
    return {key: np.array(line, float) for key, line in found["projections"][scenario].items() if key != "mix"}


def test_the_sample_sits_among_the_real_associations(sample):
    """The ranges are the 10th and 90th percentiles of FCA's call reports for December 2025."""
    y, inputs = lines(sample, "baseline"), sample["inputs"]
    assert sample["model"] == "lender" and sample["warnings"] == []
    for line, low, high in (
        ("cet1", 0.13, 0.183),
        ("allowance_rate", 0.002, 0.006),
        ("nonaccrual_rate", 0.0013, 0.0131),
    ):
        assert low < y[line].min() and y[line].max() < high, line
    assert 0.098 < inputs["short_commitments"] + inputs["long_commitments"] < 0.325
    assert (y["charge_offs"][1:] / y["loans"][:-1]).max() < 0.0015
    assert y["lifetime_loss"][0] == pytest.approx(y["allowance"][0], rel=0.1)


def test_baseline_s_mix_holds_about_steady(sample):
    y, mix = lines(sample, "baseline"), np.array(list(sample["projections"]["baseline"]["mix"].values()))
    assert np.abs(mix - mix[:, :1]).max() < 0.015
    for line in ("criticized", "classified", "nonaccrual"):
        assert y[line] / y["loans"] == pytest.approx(y[line][0] / y["loans"][0], abs=0.005), line


def test_the_replay_costs_3_to_12_percent_of_loans(sample):
    y = lines(sample, "replay")
    assert sample["replay"] == "Minnesota 1985-87" and 0.03 < y["provision"][1:].sum() / y["loans"][0] < 0.12


@pytest.mark.parametrize("scenario", ["adverse", "replay", "own"])
def test_a_stress_raises_criticized_and_adverse_loans_and_earns_less(sample, scenario):
    y, base = lines(sample, scenario), lines(sample, "baseline")
    for line in ("special_share", "substandard_share", *(key for key in y if "_to_" in key)):
        assert (y[line][1:] > np.maximum(base[line][1:], y[line][0])).all(), line
    assert (y["net_income"][1:] < 0.95 * base["net_income"][1:]).all() and not y["held"][1:].any()
    assert y["classified_to_risk_funds"] == pytest.approx(
        (y["substandard"] + y["nonaccrual"]) / (y["permanent"] * y["rwa"] + y["allowance"])
    )
    assert y["criticized_to_capital"] == pytest.approx((y["loans"] - y["acceptable"]) / (y["total"] * y["rwa"]))


def test_a_rebound_releases_nothing_until_land_passes_baseline_s(run):
    found = run(own_land="-0.2,0.2,0.3")
    y, base = lines(found, "own"), lines(found, "baseline")
    assert y["held"][2] > 0 == y["held"][3] and y["provision"][2] == pytest.approx(base["provision"][2])
    assert y["net_income"][2] < base["net_income"][2] and y["provision"][3] < 0


def test_a_shock_to_pds_and_lgds_alone_downgrades_loans_and_fades(run):
    found = run(own_land="0.04,0.04,0.04", own_pd="3,1,1", own_lgd="0.2,0,0")
    own, base = lines(found, "own"), lines(found, "baseline")
    assert (own["substandard_share"][1:] > base["substandard_share"][1:]).all()
    assert own["net_income"][2] < 1.1 * base["net_income"][2]


def test_the_breaching_fall_starts_from_baseline_s_own_growth(run):
    remarks = {row["threshold"]: row["remark"] for row in run(baseline_growth="0.25,0.25,0.25")["breaching_falls"]}
    assert remarks["Total capital, with buffer"] == "With no fall at all"


@pytest.mark.slow
def test_growth_and_margin_differ_by_scenario(run):
    found = run(own_land="0.04,0.04,0.04", own_growth="-0.04,0,0.06", replay_margin="0.05,0,0", adverse_margin="0,0,0")
    assert lines(found, "own")["loans"][1:] / found["inputs"]["loans"] == pytest.approx([1, 1.04, 1.04 * 1.1])
    y, plain = lines(found, "replay"), lines(run(), "replay")
    assert y["interest"][1] - plain["interest"][1] == pytest.approx(0.05 * y["accruing"][:2].mean())
    assert "Replay earns more than Baseline" in " ".join(found["warnings"])


@pytest.mark.slow
def test_each_state_replays_its_own_worst_years_with_its_own_persistence(run):
    found = run(land_series="georgia")
    assert found["replay"] == "Georgia 2010-12" and found["inputs"]["persistence"] == 0.5346
    assert lines(found, "replay")["land_change"][1:].tolist() == [-0.0645, -0.0424, -0.097]
    typed = run(land_series="georgia", replay_land="-0.1,0,0", persistence=0.2)
    assert typed["replay"] == "Replay, as typed" and typed["inputs"]["persistence"] == 0.2
    assert "took Minnesota's" in " ".join(run(land_series="own")["warnings"])


def test_undrawn_commitments_add_to_defaults_and_losses(run):
    none, half = (run(drawn_share=each)["first_year"][0] for each in (0, 0.5))
    for key in ("defaults", "loss_on_defaults"):
        assert half[key] == pytest.approx(none[key] * (1 + 0.5 * 0.18))
    assert half["loss_on_nonaccruals"] == pytest.approx(none["loss_on_nonaccruals"])


def test_the_sample_s_collateral_is_that_of_the_sample_tape(run):
    """Its shares are rounded, and are the same in every rating."""
    mix, tape = (run(drawn_share=0, **each)["first_year"] for each in ({}, {"tape_file": TAPE}))
    for typed, own in zip(mix, tape, strict=True):
        assert typed["loss_on_defaults"] == pytest.approx(own["loss_on_defaults"], rel=0.1)


def random_tape(seed, columns):
    rng, count = np.random.default_rng(seed), 80
    balance, rating = rng.lognormal(12, 1, count).round(), rng.choice([*range(3, 13), 14], count)
    table = {
        "Borrower": np.where(rating == 14, count + np.arange(count), rng.integers(0, 60, count)),
        "Balance": balance,
        "Rating": rating,
        "Guarantee": rng.choice([0, 0, 0, 0.9], count),
        "LGD grade": rng.choice(list("ABCDEF"), count),
        "PD": np.where(rating == 14, 1, rng.lognormal(-4.5, 1, count).clip(0, 0.4)),
        "Collateral": (balance * rng.uniform(0.3, 2.5, count)).round(),
        "Prior liens": (balance * rng.choice([0, 0, 0.4], count)).round(),
        "Loan type": rng.choice(["Real estate", "Operating", "Equipment"], count),
        "Undrawn": (balance * rng.choice([0, 0.8], count) * (rating < 14)).round(),
    }
    names = ["Borrower", "Balance", "Rating", "Guarantee", *columns]
    return [names, *zip(*(table[name].tolist() for name in names), strict=True)], balance.sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "state", "tolerance"),
    [
        (["LGD grade"], "minnesota", 1e-4),
        (["Collateral", "Prior liens", "Loan type", "Undrawn"], "iowa", 1e-4),
        (["PD", "Collateral", "Loan type", "Undrawn"], "texas", 5e-3),  # PDs are blended from 32
    ],
)
def test_the_first_year_is_the_loan_portfolio_s(run, run_json, columns, state, tolerance):
    tape, total = random_tape(len(columns), columns)
    amounts = {"loans": total, "retained_earnings": total / 6}
    amounts |= dict.fromkeys(("allowance", "system_investment", "other_assets", "other_liabilities", "member_stock"), 0)
    for year in run(tape=tape, land_series=state, **amounts)["first_year"][::3]:
        held = {"land_change": year["land_change"], "factor_sd": 0, "theta_pd": 0, "land_changes": "", "scenarios": 100}
        portfolio = run_json("loan_portfolio", tape=tape, land_series=state, **held)
        *_, exact, _ = portfolio["loss_bridge"]  # its last step is the simulation's noise
        assert year["expected_loss"] == pytest.approx(exact["expected_loss"], rel=tolerance)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"collateral_shares": "0.5,0.2"}, "adds up to 70.0%"),
        ({"collateral_shares": "0.5,0.5"}, "collateral_lgds has 6 figure(s); give one for each of 2"),
        ({"replay_land": "-0.1"}, "each of 3 years"),
        ({"land_series": "iowa", "land_method": "boxcox"}, "Use zscore"),
    ],
)
def test_bad_input_says_what_to_change(run, changes, said):
    assert said in run(status=2, **changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"lgd_distribution": "collateral", "lgd_correlation": 0.5}, "is collateral: lgd_correlation"),
        ({"lgd_mean": 0.3, "sale_cost": 0.2}, "Unused, because lgd_distribution is beta: sale_cost"),
        ({"land_series": "new_york", "own_land": "-0.2,-0.2,0"}, "5.3 standard deviations"),
        ({"own_land": "-0.2,0.2,0.2"}, "Your own earns more than Baseline by releasing"),
        ({"tape_file": TAPE}, "Give the tape an Undrawn column"),
        ({"tape": [["Balance", "Rating", "PD"], [5, 4, 0.02]]}, "mean PD is 2.00%, and the matrix's for the same"),
        ({"loans": 2e9, "retained_earnings": 4e8}, "SYNTHETIC sample's mix and matrix and collateral"),
    ],
)
def test_doubtful_input_is_pointed_out(run, changes, said):
    assert said in " ".join(run(**changes)["warnings"])


def test_a_mean_lgd_revalues_the_collateral_when_that_model_is_named(run):
    found = run(lgd_distribution="collateral", lgd_mean=0.3)
    assert found["model"] == "lender" and lines(found, "baseline")["lgd"][0] == pytest.approx(0.3)


@pytest.mark.parametrize("settings", [*RELEASED, "lgd_distribution=beta"])
def test_a_key_of_the_beta_model_gives_the_released_figures_and_a_warning(run, settings):
    found = run(scenarios=500, **dict(each.format(tape=TAPE).split("=", 1) for each in settings.split()))
    wanted, years = RELEASED.get(settings, RELEASED["lgd_mean=0.25"]), found["projections"]
    for key in ("net_income", "total"):
        assert [x for each in years.values() for x in each[key][1:]] == pytest.approx(wanted[key], rel=1e-8)
    assert [found["breach_chances"][-1][name] for name in years] == wanted["chances"]
    assert [found["breaching_falls"][2][k] for k in ("land_change", "single_change")] == pytest.approx(wanted["falls"])
    assert found["model"] == "paper" and BETA_WARNING in found["warnings"][0]
    assert not [each for each in found["warnings"] if "SYNTHETIC sample" in each and "tape" not in settings]


def test_a_saved_plan_keeps_the_beta_model_and_every_figure(run_json):
    found = run_json(ROOT / "tests" / "saved" / "capital_plan_format_2.xlsm", scenarios=500)
    incomes = [x for each in found["projections"].values() for x in each["net_income"][1:]]
    assert incomes == pytest.approx(RELEASED["lgd_mean=0.25"]["net_income"], rel=1e-8)
    assert len(found["warnings"]) == 1 and BETA_WARNING in found["warnings"][0]


def test_a_saved_plan_moved_to_the_lender_s_model_keeps_its_own_figures(run_json):
    saved = ROOT / "tests" / "saved" / "capital_plan_format_2.xlsm"
    found = run_json(saved, scenarios=100, lgd_distribution="collateral")["inputs"]
    assert [found[key] for key in ("repayment", "retained_earnings", "lgd_mean")] == [0.25, 270e6, 0.25]
    assert [found[key] for key in ("pd_correlation", "beta_pd", "allowance_deduction")] == [0.16, 0.7, 1]


def test_both_workbooks_take_a_nonaccrual_s_borrower_to_be_in_default(run, run_json):
    rows = [[f"B{i // 2}", 1e7, 0.01, 0.2, 2e6, "Nonaccrual" if i == 0 else "Accrual"] for i in range(160)]
    tape = [["Borrower", "Balance", "PD", "LGD", "Undrawn", "Status"], *rows]
    plan = run(tape=tape, loans=1.6e9)
    held = {"land_change": 0.04, "factor_sd": 0, "theta_pd": 0, "scenarios": 1000, "land_changes": ""}
    portfolio = run_json("loan_portfolio", tape=tape, **held)["loss_bridge"][-2]["expected_loss"]
    assert lines(plan, "baseline")["nonaccrual"][0] == pytest.approx(2e7)
    assert plan["first_year"][0]["expected_loss"] == pytest.approx(portfolio, rel=1e-3)
