"""Joint default, systems of regressions and Jennrich's test."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from farmcap import InputError, call
from farmcap.models.correlation.jennrich import likelihood_ratio, sample_correlations

KMENTA = [["demand: consump ~ price + income"], ["supply: consump ~ price + farmPrice + trend"]]


@given(st.floats(1e-5, 0.999), st.floats(1e-5, 0.999), st.floats(-0.95, 0.95))
def test_joint_pd_is_plackett_s_integral(first, second, rho):
    h, k = norm.ppf([first, second])
    more = quad(lambda r: np.exp((2 * r * h * k - h * h - k * k) / 2 / (1 - r * r)) / np.sqrt(1 - r * r), 0, rho)[0]
    assert call("JOINTPD", first, second, rho) == pytest.approx(first * second + more / 2 / np.pi, abs=1e-9)


def test_portfolio_ul_is_the_sd_of_simulated_loss():
    weights, pds, lgds = [5, 3, 2], [0.05, 0.1, 0.2], [0.3, 0.5, 0.4]
    assets = [[1, 0.5, 0.2], [0.5, 1, 0.3], [0.2, 0.3, 1]]
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(3), assets, 1_000_000)
    loss = (draws < norm.ppf(pds)) @ (np.multiply(weights, lgds) / 10)
    found = [call("PORTFOLIOUL", weights, pds, lgds, assets, "asset", show) for show in ("el", "ul")]
    assert found == pytest.approx([loss.mean(), loss.std()], rel=0.005)  # three standard errors


def test_a_default_correlation_that_the_pds_rule_out_is_refused():
    with pytest.raises(InputError, match='kind to "asset"'):
        call("PORTFOLIOUL", [1, 1], [0.001, 0.2], 0.4, 0.9)


def test_default_needs_all_four_conditions():
    for met in itertools.product([False, True], repeat=4):
        pairs = (350, 349), (0, -0.01), (200, 199), (20, 21)  # each on its edge, and just past it
        assets, returned, liquid, interest = (pair[i] for pair, i in zip(pairs, met, strict=True))
        assert call("FARMDEFAULT", assets, 250, 200, returned, liquid, interest, 200) == all(met)


@pytest.mark.parametrize(("divisor", "suffix"), [("n-k", "geomean"), ("n", "noDfCor")])
@pytest.mark.parametrize(
    "case", ["kmenta_OLS", "kmenta_SUR", "kmenta_2SLS", "kmenta_3SLS", "grunfeld_SUR", "grunfeld_ITSUR"]
)
def test_systems_match_systemfit(reference, case, divisor, suffix):
    wanted = json.loads((reference / "d_systemfit_expected.json").read_text())[f"{case}_{suffix}"]
    method = case.split("_")[1].lower().replace("itsur", "iterated")
    if case.startswith("kmenta"):
        instruments = [["income", "farmPrice", "trend"]] if method.endswith("sls") else None
        arguments = pd.read_csv(reference / "d_kmenta.csv"), KMENTA, method, instruments, None
    else:
        arguments = pd.read_csv(reference / "d_grunfeld_greene.csv"), "invest ~ value + capital", method, None, "firm"
    rows = call("SURFIT", *arguments, "coefficients", divisor)[1:]
    names = [f"{row[0].replace(' ', '.')}_{row[1].replace('intercept', '(Intercept)')}".lower() for row in rows]
    for key, column in (("coef", 2), ("se", 3)):
        found = {name: row[column] for name, row in zip(names, rows, strict=True)}
        # systemfit stops iterating at a change of 1e-5.
        tolerance = 1e-3 if method == "iterated" else 1e-8
        assert found == pytest.approx({k.lower(): v for k, v in wanted[key].items()}, rel=tolerance)


def system(scale=1.0):
    rng = np.random.default_rng(4)
    x, z = rng.normal(size=(2, 500))
    errors = rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 500)
    return pd.DataFrame({"a": 1 + 2 * x + errors[:, 0], "b": (3 - z + errors[:, 1]) * scale, "x": x / scale, "z": z})


def test_sur_recovers_what_was_planted_in_any_units():
    rows, rescaled = (call("SURFIT", system(scale), [["a ~ x"], ["b ~ z"]])[1:] for scale in (1, 1e9))
    assert all(abs(row[2] - true) < 3 * row[3] for row, true in zip(rows, (1, 2, 3, -1), strict=True))
    assert [row[4] for row in rescaled] == pytest.approx([row[4] for row in rows])
    correlation = call("SURFIT", system(), [["a ~ x"], ["b ~ z"]], "sur", None, None, "correlation")[1][2]
    assert abs(correlation - 0.6) < 3 * (1 - 0.6**2) / 500**0.5


@pytest.mark.parametrize(
    ("rows", "equation", "said"),
    [(500, "a ~ x + twice", "twice is collinear"), (3, "a ~ x + z", "more rows, or fewer terms"), (500, "a ~ y", "y")],
)
def test_a_system_that_cannot_be_fitted_says_why(rows, equation, said):
    with pytest.raises(InputError, match=said):
        call("SURFIT", system().assign(twice=lambda frame: 2 * frame.x)[:rows], equation)


def test_jennrich_matches_the_wald_test_on_iris(reference):
    wanted = json.loads((reference / "e_jennrich_expected.json").read_text())
    species = {
        name: rows.iloc[:, :4].corr().to_numpy()
        for name, rows in pd.read_csv(reference / "e_iris.csv").groupby("Species")
    }
    for first, second in itertools.combinations(species, 2):
        case, found = wanted[f"{first}_vs_{second}"], dict(call("JENNRICH", species[first], 50, species[second], 50))
        assert found == pytest.approx({"chi2": case["jennrich1970_chi2"], "df": 6, "p_value": case["p"]}, rel=1e-9)


def test_rescaling_a_variable_leaves_the_likelihood_ratio():
    residuals = np.random.default_rng(0).normal(size=(12, 4))
    covariance = residuals.T @ residuals
    wanted = 12 * (np.log(np.diag(covariance)).sum() - np.log(np.linalg.det(covariance)))  # equation 11
    assert likelihood_ratio(sample_correlations(residuals * [1, 1e6, 1e-6, 3]), 12) == pytest.approx(wanted)
