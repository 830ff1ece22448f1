"""That each check is what it says it is, and could fail."""

import re
from collections import Counter

import numpy as np
import pytest
from scipy import integrate, stats

import farmcap
from farmcap.simulation import Parameters, simulate
from farmcap.validation import brester_watts, deng, katchova_barry, sakaimbo_pederson, yan
from farmcap.validation.check import AGREES, DIFFERS, FAILS, PRINTED, REJECTED
from farmcap.validation.errata import ERRATA


def of(checks, source):
    return [check for check in checks if check.source.startswith(source)]


@pytest.mark.parametrize("author", ["Sakaimbo", "Brester", "Katchova", "Deng", "Yan"])
def test_every_printed_value_is_in_its_paper(checks, reference, author):
    text = next((reference.parent / "papers").glob(f"{author.lower()}*.txt")).read_text("utf-8")
    numbers = {float(each.replace(",", "")) for each in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text)}
    printed = of(checks, author)
    assert printed and {check.kind for check in printed} == {PRINTED}
    in_percent = [check for check in printed if abs(check.printed) not in numbers]
    assert all(round(100 * check.printed, 9) in numbers and "text" in check.source for check in in_percent)


def test_whole_tables_are_covered(checks):
    counts = Counter(check.source for check in checks)
    assert [counts[f"Brester and Watts, Table {n}"] for n in (1, 2)] == [16 * 5, 11 * 4]
    assert [counts[f"Katchova and Barry, Table {n}"] for n in (2, 4)] == [6 * 16, 8 * 3]
    assert [counts[f"Sakaimbo and Pederson, Table {n}"] for n in (1, 2)] == [2, 6 * 3]


def test_agreement_on_rejected_terms_is_marked(checks):
    marked = Counter(check.source for check in checks if check.verdict == REJECTED)
    assert marked == {"Deng, Table 4.2": 18, "Brester and Watts, Table 2": 10 * 3}


@pytest.mark.parametrize("paper", [brester_watts, katchova_barry, deng, yan])
def test_every_check_fails_when_farmcap_is_wrong(paper, monkeypatch):
    """A tenth is beyond the rounding of every figure, the shortest being 0.015."""
    monkeypatch.setattr(paper, "call", lambda *given: (np.array(farmcap.call(*given)) * 1.1).tolist())
    liability = deng.heat_liability
    monkeypatch.setattr(deng, "heat_liability", lambda *given: 1.1 * liability(*given))
    assert [check.what for check in paper.checks() if check.verdict != FAILS] == []


def test_three_of_table_2_s_gaps_are_too_large_for_noise(checks):
    rows = of(checks, "Sakaimbo and Pederson, Table 2")
    large = [check for check in rows if check.why.startswith(sakaimbo_pederson.TOO_LARGE)]
    assert [check.printed for check in large] == [7.71, 8.09, 12.09]
    assert [check.printed for check in rows if check.why.startswith("Doubtful")] == [44.52]
    errata = " ".join(ERRATA["Sakaimbo and Pederson (2009)"])
    assert "our {:.1f}, {:.1f} and {:.1f}".format(*(check.right for check in large)) in errata
    loss, lgd = of(checks, "Sakaimbo and Pederson, text")
    assert f"give {loss.computed:.2f} and {lgd.computed:.0%}" in errata


def test_the_chance_of_a_gap_agrees_with_short_runs_by_brute_force():
    """2,000 plain runs of 300 years, with a fixed LGD. Both shares have a standard error of about 0.01."""
    rng, z = np.random.default_rng(1), stats.norm.ppf(0.008)
    losses = np.sort(rng.binomial(300, stats.norm.cdf((z - 0.08**0.5 * rng.normal(size=(2000, 300))) / 0.92**0.5)))
    brute = np.mean(losses[:, 296] - losses.mean(axis=1) <= 8.1)
    run = simulate(Parameters(lgd_distribution="fixed", lgd_mean=1))
    plain, latin = (sakaimbo_pederson.short_runs(run, latin, 2000) for latin in (False, True))
    assert 0.1 < brute < 0.9
    assert sakaimbo_pederson.chance_of_so_little(plain, 0.99, 8.1) == pytest.approx(brute, abs=0.05)
    assert latin.mean() == pytest.approx(2.4, rel=0.01)
    assert latin.mean(axis=1).std() < 0.7 * plain.mean(axis=1).std()


def test_table_1_s_right_values_follow_from_the_normal(checks):
    """Minnesota's changes have a mean of 6.0089% and an sd of 9.6540%."""
    loading, factor = 0.98 * 0.08**0.5, (np.array([-0.0841, -0.2272]) - 0.060089) / 0.09654
    exact = 300 * stats.norm.cdf(stats.norm.ppf(0.008), loading * factor, (1 - loading**2) ** 0.5)
    assert [check.right for check in of(checks, "Sakaimbo and Pederson, Table 1")] == pytest.approx(exact, abs=0.005)


def test_yan_s_table_8_reproduces_with_blank_lgds_as_zero(checks):
    rows = of(checks, "Yan and others, Table 8")
    assert [check.verdict for check in rows] == [AGREES, AGREES, AGREES, DIFFERS]
    pds, pairs, *_ = yan.THRESHOLDS[1]
    pd = np.divide(pds, 100)
    sd = 100 * np.multiply(yan.DEBT, yan.LGD) / sum(yan.DEBT) * np.sqrt(pd * (1 - pd))
    variance = sd @ sd + sum(2 * rho * sd[pair // 10 - 1] * sd[pair % 10 - 1] for pair, rho in pairs.items())
    assert rows[3].right == pytest.approx(variance**0.5, abs=5e-5)


def test_the_cited_default_correlations_against_integration(checks):
    for check, pds in zip(of(checks, "Yan and others, text"), np.array([[0.01, 0.04], [0.04, 0.1]]), strict=True):
        both = integrate.quad(
            lambda x, p: stats.norm.pdf(x) * stats.norm.cdf(stats.norm.ppf(p), x / 2, 0.75**0.5).prod(), -9, 9, (pds,)
        )[0]
        assert check.right == pytest.approx((both - pds.prod()) / np.sqrt((pds * (1 - pds)).prod()), abs=5e-6)
