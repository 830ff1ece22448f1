"""Warnings that the model chosen, or its land series, does not suit the book."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from farmcap.simulation.engine import land
from farmcap.simulation.engine.book import LoanBook, Sectors
from farmcap.simulation.engine.expectation import expected_losses
from farmcap.simulation.engine.parameters import PAPER_ONLY, Parameters
from farmcap.simulation.engine.risk import Risk

_CURE = "For the lender's model, set lgd_distribution to collateral."
_ONE_IN_A_THOUSAND = -3.09
_FARTHEST_SEEN = -4.0  # Louisiana's 1987 is -3.9


def of_paper_s_model(model: Parameters, book: LoanBook | None, sectors: Sectors) -> list[str]:
    """It describes a pool of like loans in one land market, and misleads on a tape."""
    if book is None:
        return []
    found = []
    if book.has_collateral or (book.lgd is not None and model.lgd_distribution != "fixed" and model.lgd_correlation):
        found.append(
            "The paper's LGD ignores collateral: in a bad year a well-secured loan can lose as much as an unsecured "
            f"one. {_CURE}"
        )
    shares = book.exposure / book.exposure.sum()
    weights = np.bincount(book.borrower_sector[book.borrower], shares, len(sectors.beta_pd))
    lost = 1 - float(weights @ sectors.correlation @ weights)
    if lost > 0.05 and model.factor_sd > 0 and sectors.beta_pd.any() and model.land_series != land.NONE:
        found.append(
            f"The paper's model gives each sector a land market of its own, so {lost:.0%} of the variance of land "
            f"values is diversified away, and capital comes out low. {_CURE}"
        )
    return found


def of_lender_s_model(model: Parameters, book: LoanBook | None, sectors: Sectors, risk: Risk) -> list[str]:
    found = _of_sectors(book, sectors)
    unused = [key for key in PAPER_ONLY if getattr(model, key) != getattr(Parameters, key)]
    if book and not np.isnan(book.sector_values.get("beta_lgd", np.nan)).all():
        unused.append("the sectors' own beta_lgd")
    if unused:
        found.append(f"Unused, because LGD comes from collateral: {', '.join(unused)}.")
    if book and book.lgd is None and not (book.security and book.security.recorded.all()):
        found.append(f"Loans with no LGD, grade or collateral were given lgd_mean, {model.lgd_mean:.1%}.")
    if model.land_series == land.NONE:
        found.append("land_series is none, so collateral keeps its value in a bad year, and capital comes out low.")
    elif model.land_series in land.SERIES:
        found += of_land_series(model) + (_of_worst_year(model, book, risk) if book else [])
    found += of_far_falls(model, [] if model.land_change is None else [model.land_change])
    if model.sale_cost != Parameters.sale_cost and not (book and book.has_collateral):
        found.append("sale_cost is unused: the tape has no collateral values, and an LGD already allows for costs.")
    return found


def _of_sectors(book: LoanBook | None, sectors: Sectors) -> list[str]:
    used = np.outer(sectors.beta_pd, sectors.beta_pd) + sectors.residual_covariance
    gap = np.abs(used - sectors.correlation).round(6)
    if book is None or gap.max() < 0.005:
        return []
    pair = np.unravel_index(gap.argmax(), gap.shape)
    key = "sector_correlation" if book.sector_matrix is None else "sector_matrix"
    why = "low" if used[pair] > sectors.correlation[pair] else "high"
    return [
        f"{key} is too {why} for sectors that share one land market, which alone correlates two of them by the "
        f"product of their beta_pd. The run used {used[pair]:.2f} in place of {sectors.correlation[pair]:.2f}"
        + (", the largest change." if gap.min(initial=1, where=~np.eye(len(gap), dtype=bool)) < gap.max() else ".")
    ]


def of_land_series(model: Parameters) -> list[str]:
    """A normal curve mirrors a series' booms as busts."""
    if model.land_series not in land.SERIES:
        return []
    far, worst = float(model.land_scale.change(_ONE_IN_A_THOUSAND)), min(land.known_changes(model.land_series).values())
    return [
        f"{land.place_name(model.land_series)}'s land values owe their spread to a few sharp rises. Taken as normal, "
        f"they fall {-far:.0%} once in 1,000 years, against {-worst:.0%} in the worst year of its replay. Consider "
        "united_states, or a neighboring state."
    ] * (far < worst - 0.25)


def of_far_falls(model: Parameters, changes: Sequence[float]) -> list[str]:
    """Defaults follow a fall's z-score, so a calm state's go much further for the same fall."""
    far = [change for change in changes if model.land_scale.factor(change) < _FARTHEST_SEEN]
    if not far:
        return []
    calm = model.land_scale.sd < 0.085 and model.land_method == "zscore"
    return [
        f"A fall of {-max(far):.1%} is {-model.land_scale.factor(max(far)):.1f} standard deviations in this land "
        "series, beyond any state's worst year, so the defaults that it brings are an extrapolation."
        + " They are likely too high: for so deep a fall, choose a state that has had one, such as Iowa."
        * calm
    ]


def _of_worst_year(model: Parameters, book: LoanBook, risk: Risk) -> list[str]:
    """A year that has happened should not lie beyond one in a thousand."""
    tail = max(risk.levels, key=lambda level: level.confidence)
    year, change = min(land.known_changes(model.land_series).items(), key=lambda pair: pair[1])
    if tail.confidence < 0.999 or model.factor > 0 or model.factor_sd < 1:
        return []
    loss = float(expected_losses(replace(model, land_change=change, factor_sd=0.0), book).sum())
    return [
        f"A repeat of {year}, when {land.place_name(model.land_series)}'s land values fell {-change:.0%}, would cost "
        f"{loss:,.0f} on average, which is more than VaR. A normal curve makes that year too rare. Set capital by "
        "the replay, or raise factor_sd."
    ] * (loss > tail.var > 0)
