"""The plan's collateral model, against a small book followed loan by loan, and on random books and paths."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from farmcap.samples import plan
from farmcap.simulation.engine import land
from farmcap.simulation.engine.book import LoanBook
from farmcap.simulation.plan import Path, Portfolio, Terms, breach_chances, breaching_changes
from farmcap.simulation.plan.cohorts import Cohorts, Loans
from farmcap.simulation.plan.collateral_mix import CollateralMix
from farmcap.simulation.plan.collateral_model import CollateralModel

N, SCALE = stats.norm, land.land_scale("minnesota", "zscore")
MODEL = CollateralModel(
    scale=SCALE, pd_correlation=0.16, beta_pd=0.7, persistence=0.6, stress_persistence=0.7, reinstatement=0.2
)
MATRIX = np.array([[0.9, 0.09, 0.01], [0.2, 0.7, 0.1], [0, 0, 1]])
# Row of the matrix, balance, drawn before default, guarantee, collateral, prior liens, and how far it follows land.
SMALL = (
    (0, 500, 0, 0.0, 900, 0, 1.0),
    (0, 300, 60, 0.1, 400, 50, 0.4),
    (1, 180, 20, 0.5, 150, 0, 1.0),
    (2, 20, 0, 0.0, 22, 0, 1.0),
)
TERMS = Terms(loans=1000, allowance=9, system_investment=25, other_assets=40, other_liabilities=15, member_stock=6)
TERMS = replace(TERMS, retained_earnings=170, allowance_deduction=1)
LUCK = np.exp(0.3 * N.ppf((np.arange(200_000) + 0.5) / 200_000) - 0.045)


def cohorts_of(matrix, classes, place, pd, balance, drawn, guarantee, **security):
    sales = LoanBook.of(balance + drawn, pd, **security).sales(0.2, 0.1, 0.3)
    portfolio = Portfolio(matrix, np.zeros((2, len(matrix))), np.array(classes), 0.2)
    return Cohorts.of(portfolio, Loans(place, pd, balance, drawn, guarantee, sales))


def small_book():
    place, balance, drawn, guarantee, collateral, liens, follows = map(np.array, zip(*SMALL, strict=True))
    security = {"collateral": collateral, "prior_liens": liens, "follows": follows}
    return cohorts_of(MATRIX, [0, 2], place, MATRIX[place, -1], balance * 1.0, drawn, guarantee, **security)


def moves(z, times=1.0, left=1.0):
    loading, rows = 0.28 * left, []
    for good, _, pd in MATRIX[:2]:
        worse, failed = (N.cdf((N.ppf(p) - loading * z) / (1 - loading**2) ** 0.5) for p in (1 - good, pd))
        factor = 1 + left * (times - 1)
        more, shift = failed * factor, N.ppf(0.01 * factor) - N.ppf(0.01)
        worse, failed = N.cdf(N.ppf([worse, failed]) + shift)
        rows.append([(1 - worse) * (1 - more) / (1 - failed), (worse - failed) * (1 - more) / (1 - failed), more])
    return np.array(rows)


def loss(loan, level, addon):
    """By brute force over the luck of the sale."""
    _, balance, drawn, guarantee, collateral, liens, follows = loan
    recovered = np.clip(collateral * level**follows * LUCK * 0.9 - liens, 0, balance + drawn).mean()
    return (1 - guarantee) * ((balance + drawn) * (1 + addon) - recovered)


def lifetime_pds(z, times):
    total, alive = 0, np.eye(2)
    for ahead in range(1, 120):
        step = moves(z, times, 0.7**ahead) if ahead <= 10 else MATRIX[:2]
        total, alive = total + alive @ step[:, 2], 0.75 * alive @ step[:, :2]
    return total


def loan_by_loan(changes, multipliers, addons, growths, reinstatement):
    """Each entry is a loan, the land level when it was made, and how many of it are good, weak and nonaccrual."""
    book, level, loans, z, times = [(loan, 1.0, np.eye(3)[loan[0]]) for loan in SMALL], 1.0, 1000, np.inf, 0
    addon = 0
    for change, typed, added, growth in zip(changes, multipliers, addons, growths, strict=True):
        level, loans, own = level * (1 + change), loans * (1.04 + growth), float(SCALE.factor(change))
        z, times = min(own, 0.7 * z + 0.3 * own), max(typed, 0.7 * times + 0.3 * typed)
        addon = max(added, 0.7 * addon + 0.3 * added)
        y = dict.fromkeys(("defaults", "drawn", "charge_offs", "reinstated", "nonaccrual", "accruing"), 0.0)
        for loan, made_at, count in book:
            (*accruing, failing), lost = count[:2] @ moves(z, times), loss(loan, level / made_at, addon)
            half, (_, balance, drawn, *_) = (count[2] + failing) / 2, loan
            back = half * reinstatement * (1 - lost / (balance + drawn))
            count[:] = 0.75 * accruing[0], 0.75 * accruing[1] + back, half
            flows = failing * balance, failing * drawn, half * lost, back * balance, half * (balance + drawn)
            for key, amount in zip(y, (*flows, count[:2].sum() * balance), strict=True):
                y[key] += amount
        y["new_loans"] = loans - y.pop("accruing") - y["nonaccrual"]
        book += [(loan, level, np.array([y["new_loans"] / 800, 0, 0])) for loan in SMALL[:2]]
        chances = np.append(lifetime_pds(z, times), 1)
        y["lifetime_loss"] = sum(count @ chances * loss(loan, level / made_at, addon) for loan, made_at, count in book)
        y["substandard"] = sum(count[1] * loan[1] for loan, _, count in book)
        y["guaranteed_nonaccrual"] = sum(count[2] * (loan[1] + loan[2]) * loan[3] for loan, _, count in book)
        yield y


@pytest.mark.parametrize(("reinstatement", "tolerance"), [(0, 1e-4), (0.2, 0.01)])
def test_the_cohorts_give_what_each_loan_gives(reinstatement, tolerance):
    """A cohort's loss lies on a curve between levels of land values, and its loans are reinstated at one rate."""
    changes, multipliers, addons, growths = (-0.2, 0.05, -0.25), (2, 1, 1), (0, 0.05, 0), (0, -0.06, 0.03)
    path = Path(SCALE.factor(changes), multipliers, addons, growth_addon=growths)
    found = replace(MODEL, reinstatement=reinstatement).project(small_book(), path, TERMS)
    for y, wanted in zip(found[1:], loan_by_loan(changes, multipliers, addons, growths, reinstatement), strict=True):
        assert {key: getattr(y, key)[0] for key in wanted} == pytest.approx(wanted, rel=tolerance)


def test_allowance_beyond_tier_2_comes_out_of_risk_weighted_assets():
    path = Path(SCALE.factor([-0.3] * 3))
    kept, y = (MODEL.project(small_book(), path, replace(TERMS, allowance_deduction=each))[1] for each in (0, 1))
    assert y.allowance > 2 * 0.0125 * kept.rwa and y.tier2 == pytest.approx(0.0125 * kept.rwa)
    assert y.rwa == pytest.approx(kept.rwa - (y.allowance - y.tier2)) and y.cet1 > kept.cet1


def random_book(rng):
    """On the sample's matrix, with PDs of its own or the matrix's, and with collateral from none to ample."""
    count, matrix = (
        rng.integers(1, 60),
        np.vstack([np.array(plan.matrix(), object)[1:, 1:], np.eye(13)[-1]]).astype(float),
    )
    place, balance = np.append(rng.integers(0, 9), rng.integers(0, 13, count)), rng.lognormal(0, 1, count + 1)
    pd = np.minimum(matrix[place, -1] * rng.lognormal(0, rng.choice([0, 0.7]), count + 1), 1)
    drawn, guarantee = balance * rng.choice([0, 0.3], count + 1), rng.choice([0, 0, 0.9], count + 1)
    security = {"collateral": balance * rng.uniform(0, 3, count + 1), "follows": rng.choice([0, 0.4, 1], count + 1)}
    return cohorts_of(matrix, [0] * 9 + [1, 2, 2], place, pd, balance, drawn, guarantee, **security)


def random_case(seed):
    rng, state = np.random.default_rng(seed), land.SERIES[seed % len(land.SERIES)]
    shares = dict(zip(("stress_persistence", "reinstatement"), rng.uniform(0, 0.95, 2), strict=True))
    terms = Terms(growth=rng.uniform(-0.02, 0.1), repayment=rng.uniform(0.1, 0.5), resolution=rng.uniform(0.1, 0.9))
    return rng, random_book(rng), replace(MODEL, scale=land.land_scale(state, "zscore"), **shares), terms


@pytest.mark.parametrize("seed", range(len(land.SERIES)))
def test_while_land_is_below_baseline_s_no_year_earns_more_and_the_accounts_balance(seed):
    rng, book, model, terms = random_case(seed)
    usual = rng.uniform(0, 0.06, 3)
    baseline = model.project(book, Path(model.scale.factor(usual)), terms)
    falls, slow = rng.uniform(-0.35, 0, (40, 3)), usual * rng.uniform(0, 1, (40, 3))
    rebounds, booms = falls * [1, -1, -1], falls * [-1, -0.2, 1]
    changes = np.vstack([falls, slow, rebounds, booms])
    path = Path(model.scale.factor(changes), rng.uniform(1, 2, 3) ** (seed % 2), rng.uniform(0, 0.1, 3) * (seed % 2))
    years = replace(model, baseline=baseline).project(book, path, terms)
    below = np.cumprod(1 + changes, axis=1) < np.cumprod(1 + usual)
    for y, base, lower in zip(years[1:], baseline[1:], below.T, strict=True):
        assert lower.sum() > 80 and (y.net_income[lower] <= base.net_income + 1e-3).all()
        assert (y.held[~lower] == 0).all() and (y.allowance >= y.lifetime_loss - 1e-3).all()
        assert np.abs([y.balance_check, y.allowance_check, y.equity_check]).max() < 1e-3
        assert min(each.min() for each in (y.collected, y.reinstated, y.charge_offs, y.acceptable)) >= 0


@pytest.mark.parametrize("seed", range(12))
def test_a_deeper_fall_a_higher_pd_or_worse_collateral_never_costs_less(seed):
    rng, book, model, terms = random_case(seed)
    changes = rng.uniform(-0.3, 0.1, (30, 3))

    def cost(book=book, changes=changes, multiplier=1.0):
        years = model.project(book, Path(model.scale.factor(changes), multiplier), terms)
        return np.cumsum([y.provision for y in years[1:]], axis=0)

    cheaper = replace(book, losses=np.vstack([book.losses[:1], book.losses[:-1]]))
    for worse in (cost(changes=changes - rng.uniform(0, 0.1, (30, 3))), cost(multiplier=1.5), cost(book=cheaper)):
        assert (worse >= cost() - 1e-3).all() and (worse > cost()).any()


def test_after_a_crash_lgd_stays_high_stress_fades_and_nothing_needs_holding():
    book = small_book()
    baseline = MODEL.project(book, Path(SCALE.factor([0.04] * 3)), TERMS)
    opening, *years = replace(MODEL, baseline=baseline).project(book, Path(SCALE.factor([-0.2, 0, 0])), TERMS)
    level = MODEL.project(book, Path(SCALE.factor([0, 0, 0])), TERMS)[1:]
    assert years[0].stress < years[1].stress < years[2].stress < level[2].stress
    for y, calm in zip(years, level, strict=True):
        assert y.lgd > 1.2 * calm.lgd and y.default_rate > 1.4 * calm.default_rate and y.held == 0
        assert y.criticized > calm.criticized and y.classified_to_capital > opening.classified_to_capital


def test_many_pds_give_each_loan_s_own_loss_in_the_first_year():
    """They are blended from 32, which costs under a half of a percent."""
    rng = np.random.default_rng(1)
    pd, balance, lgd = rng.lognormal(-5, 1.2, 400).clip(0, 0.5), rng.lognormal(0, 1.5, 400), rng.beta(1, 4, 400)
    book = cohorts_of(MATRIX, [0, 2], 1 * (pd > 0.03), pd, balance, 0 * pd, 0 * pd, lgd=lgd)
    y = MODEL.project(book, Path(SCALE.factor([-0.25, 0, 0])), replace(TERMS, loans=balance.sum()))[1]
    stressed = N.cdf((N.ppf(pd) - 0.28 * SCALE.factor(-0.25)) / (1 - 0.28**2) ** 0.5)
    wanted = balance * stressed @ LoanBook.of(balance, pd, lgd).sales(0, 0.1, 0.3).mean_lgd(0.75)
    assert len(book.pd) < 40 and y.new_default_loss[0] == pytest.approx(wanted, rel=0.005)
    assert balance @ book.matrix[1 * (pd > 0.03), -1] == pytest.approx(balance @ pd)


def test_residuals_average_out_to_the_scenario_s_own_first_year():
    z, weights = np.polynomial.hermite_e.hermegauss(21)
    residuals, book = np.broadcast_to(z[:, None], (2, 21, 3)), small_book()
    mean = MODEL.project(book, Path([-2.0] * 3), TERMS)[1]
    drawn = MODEL.project(book, Path(np.full((21, 3), -2.0), residuals=residuals), TERMS)[1]
    for key in ("defaults", "charge_offs", "substandard"):
        assert np.average(getattr(drawn, key), weights=weights) == pytest.approx(getattr(mean, key)[0], rel=1e-4)


def test_a_path_among_thousands_has_the_figures_that_it_has_alone():
    factors, book = np.random.default_rng(2).normal(-1, 1.5, (2000, 3)), small_book()
    many, few = (MODEL.project(book, Path(each), TERMS)[3] for each in (factors, factors[:20]))
    assert many.allowance[:20] == pytest.approx(few.allowance, rel=1e-4)


def test_the_chance_of_a_breach_has_a_closed_form_when_one_draw_sets_all_three_years():
    """The tolerance is four standard errors, and 0.99 is not quite 1."""
    model, book = replace(MODEL, beta_pd=1, persistence=0.99), small_book()
    falls = breaching_changes(book, SCALE, TERMS, model)
    chances = breach_chances(book, Path(SCALE.factor([-0.1] * 3)), TERMS, model)[:-1]
    assert chances.min() > 0.1 and chances == pytest.approx(N.cdf(SCALE.factor(falls) - SCALE.factor(-0.1)), abs=0.02)


@pytest.mark.parametrize("mean", [0, 0.03, 0.4, 1])
def test_a_collateral_mix_is_revalued_to_any_mean_and_keeps_its_order(mean):
    mix = CollateralMix.of(np.array([0.3, 0.5, 0.2]), np.array([0, 0.2, 1]), np.ones(3), 0.3).with_mean(mean)
    assert mix.mean_lgd == pytest.approx(mean, abs=1e-9) and (np.diff(mix.sales.mean_lgd()) >= 0).all()
