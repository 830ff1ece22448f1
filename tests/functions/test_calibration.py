import pandas as pd
import pytest

from farmcap import InputError, call
from farmcap.cells.grid import Area, Grid
from farmcap.simulation.engine import land

N, K = [900, 1000, 1100, 1000, 950, 1200], [4, 12, 0, 31, 9, 15]


def fitted(*arguments):
    return {label: value for label, value in call(*arguments) if label != "warning"}


def test_counts_in_any_usual_shape_give_one_fit():
    clean = fitted("FITDEFAULTS", N, K)
    assert clean["pd_low"] < clean["pd"] < clean["pd_high"] and clean["years"] == 6
    assert fitted("FITDEFAULTS", [N], [K]) == clean
    assert fitted("FITDEFAULTS", ["Borrowers", None, *(f"{n:,}" for n in N), None], ["Defaults", None, *K, ""]) == clean
    gappy = call("FITDEFAULTS", [*N, 800], [*K, None])
    assert dict(gappy[:8]) == clean and "1 row(s) that lack a figure" in gappy[8][1]
    assert fitted("FITDEFAULTS", 1000, K) == fitted("FITDEFAULTS", [1000] * 6, K)


def test_a_year_without_defaults_is_fine_and_equation_9_says_what_it_did():
    rows = call("FITDEFAULTS", N, K, "Equation 9")
    assert dict(rows)["pd"] > 0 and any("1 year(s) were given half" in str(value) for _, value in rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("FITDEFAULTS", K, N), r"defaults \(row 1\) is 900; that is more than"),
        (
            ("FITDEFAULTS", N, Grid([[1], ["#N/A"], *[[2]] * 4], Area("S", 4, 2))),
            r"defaults \(S!C6\) is the error #N/A",
        ),
        (("FITDEFAULTS", N, [1, 2, "few", 3, 4, 5]), r'defaults \(row 3\) is "few"'),
        (("FITDEFAULTS", N, [0.01, 0.02, 0, 0.01, 0.03, 0.2]), "no count reaches 1"),
        (("FITDEFAULTS", N, K[:5]), "6 by 1, defaults is 5 by 1"),
        (("FITDEFAULTS", N, [0] * 6), "no default in any year"),
        (("FITDEFAULTS", N[:2], K[:2]), "3 to 1,000 years"),
        (("FITLGD", [0.1, 45, 0.3, 0.2, 0.5]), r"lgd \(row 2\) is 45.*If you mean 45%"),
        (("FITLGD", [0.3] * 9), "not all alike"),
        (("FITLGD", [0.1, 0.4, 0.3, 0.2, 0.5], None, None, 0.2), "an observed LGD is lower"),
        (("LANDFACTOR", -15), "enter -0.15"),
        (("LANDFACTOR", -0.1, "ontario"), "minnesota, wisconsin"),
        (("LANDFACTOR", -0.1, "iowa", "boxcox"), "Use zscore, or give Iowa's years"),
        (("FITDEFAULTS", N, K, None, 1), "persistence is 1"),
        (("FITDEFAULTS", N, K, None, -0.2), "persistence is -0.2"),
        (("FITDEFAULTS", N, K, "moments", 0.7), "takes no persistence"),
        (("LANDFACTOR", -0.1, [[2001, 5], [2002, 6], [2002, 7], [2003, 8]]), "Give each once"),
        (("LANDFACTOR", -0.1, [0.05, 0.02, 0.08, 0.01, 0.03]), "looks like changes"),
        (("DOWNTURNLGD", 0.3, 0.5, 0.2, -2), "sd below 0.4583"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        call(*arguments)


def test_a_pasted_land_series_is_read_in_any_order_and_no_gap_is_bridged():
    rows = [["Value", "Year"], *zip(land.VALUES["wisconsin"][::-1], land.YEARS[::-1], strict=True), ["(D)", 1979]]
    column = [*land.VALUES["wisconsin"][:28], None, None, None, *land.VALUES["wisconsin"][28:]]
    for method in ("zscore", "boxcox"):
        own = call("LANDFACTOR", -0.1, "Wisconsin", method)
        assert call("LANDFACTOR", -0.1, rows, method) == own == call("LANDFACTOR", -0.1, column, method)


def test_every_state_against_usda_s_values(reference):
    """The means and sds are kept to four places, which moves a z-score of 3 by up to 0.005."""
    table = pd.read_csv(reference / "m_land_by_state.csv").pivot(index="year", columns="state")["dollars_per_acre"]
    changes = (table / table.shift() - 1).loc[1951:2019].drop(columns=["Minnesota", "Wisconsin"])
    assert len(changes.columns) == len(land.SERIES) - 2
    for state, each in changes.items():
        assert call("LANDFACTOR", -0.1, state) == pytest.approx((-0.1 - each.mean()) / each.std(), abs=0.005), state


def test_a_persistence_widens_the_intervals_and_shows_both_correlations():
    plain, corrected = fitted("FITDEFAULTS", N, K), fitted("FITDEFAULTS", N, K, None, 0.7)
    assert call("FITDEFAULTS", N, K, None, 0) == call("FITDEFAULTS", N, K)
    assert list(corrected) == [*plain, "pd_correlation_plain"]
    assert corrected["pd_correlation"] > corrected["pd_correlation_plain"] == plain["pd_correlation"]
    assert (
        corrected["pd_low"] < plain["pd_low"] < corrected["pd"] == plain["pd"] < plain["pd_high"] < corrected["pd_high"]
    )


def test_the_sba_charge_offs(reference):
    """Their mean and sd are in the file's description. Many are exactly 1."""
    loans = pd.read_csv(reference / "f_sba_chargeoffs.csv")
    fit = fitted("FITLGD", loans["loss_over_disbursed"])
    assert (fit["mean"], fit["sd"], fit["lgd_max"]) == pytest.approx((0.6280, 0.2560, 1), abs=5e-5)
    by_year = fitted("FITLGD", loans["loss_over_disbursed"], "beta", loans["ApprovalFY"])
    assert by_year["lgd_correlation_low"] < by_year["lgd_correlation"] < by_year["lgd_correlation_high"]
