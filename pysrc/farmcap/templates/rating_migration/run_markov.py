"""The tests of the Markov property, as rows and as verdicts."""

from __future__ import annotations

import itertools

import numpy as np

from farmcap.checks import Floats
from farmcap.digits import settled
from farmcap.errors import InputError
from farmcap.models import RatingHistory
from farmcap.models.migration.markov import MOVES, momentum, spectrum, spectrum_test
from farmcap.models.migration.periods import Span
from farmcap.sheets.listing import Findings
from farmcap.templates.rating_migration import listings

FEWEST_STARTS = 20  # at the longest horizon; a thinner class would give a spurious eigenvalue near 1


def _verdict(p_value: float, caveat: str = "") -> str:
    verdict = "not Markov" + caveat if p_value < 0.05 else "consistent with Markov"
    return verdict + (" (p < 0.001)" if p_value < 0.001 else f" (p = {settled(p_value):.3f})")


def of_spectrum(
    found: Findings, history: RatingHistory, matrices: Floats, resampled: Floats, starts: Floats
) -> list[str]:
    """`matrices` are for horizons of 1, 2, ... years, and `starts` counts the last one's borrowers."""
    kept = np.flatnonzero((starts >= FEWEST_STARTS) | (np.arange(len(starts)) >= history.performing))
    absorbing, caveat = history.absorbing, ", or the years differ"
    if len(matrices) < 2 or len(kept) - absorbing < 2 or spectrum(matrices, kept, absorbing)[0][0, 1] > 1 - 1e-9:
        found.add(listings.EIGENVALUES, [])
        found.add(listings.EIGENVECTORS, [])
        return [
            f"Eigenvalues: not tested. That needs {FEWEST_STARTS} borrowers in two classes that move, followed for "
            "two years."
        ]
    values, vectors = spectrum(matrices, kept, absorbing)
    shown = np.where(values > 1e-6, values, np.nan)[:, 1 : 1 + listings.VALUES]
    found.add(listings.EIGENVALUES, [[i, *row] for i, row in enumerate(shown, 1)])
    found.add(listings.EIGENVECTORS, [[str(history.classes[i]), *row] for i, row in zip(kept, vectors.T, strict=False)])
    test, years = spectrum_test(matrices, list(resampled), kept, absorbing), len(matrices)
    found.summary["markov"] = {"eigenvalue_p": test.gap_p, "eigenvector_p": test.distance_p}
    return [
        f"Eigenvalue decay: {_verdict(test.gap_p, caveat)}. At {years} years the second is "
        f"{settled(values[-1, 1]):.3f}; steady decay would give {settled(values[0, 1] ** years):.3f}.",
        f"Second eigenvector: {_verdict(test.distance_p, caveat)}. From 1 year to {years} it moves by "
        f"{test.distance:.3f}.",
    ]


def of_momentum(found: Findings, span: Span) -> list[str]:
    history = span.history
    try:
        test = momentum(history, span)
    except InputError:
        found.add(listings.MOMENTUM, [])
        return ["Momentum: not tested. That needs three year-ends."]
    rows = []
    for last, own, following in itertools.product((2, 0, 1), range(history.performing), range(3)):
        ratio, se, p_value = (each[last, own, following] for each in (test.log_ratio, test.se, test.p_value))
        if np.isfinite(p_value):
            evidence = ""
            if p_value < 0.05 and ratio > 0 and last != 1 and following != 1:
                evidence = "Momentum" if following == last else "Reversal"
            elif p_value < 0.05 and np.isfinite(ratio):
                evidence = "More likely" if ratio > 0 else "Less likely"
            moves = MOVES[last], str(history.classes[own]), MOVES[following]
            rows.append([*moves, test.borrowers[last, own], ratio, se, p_value, evidence])
    found.add(listings.MOMENTUM, rows, printed=False)

    verdicts, scores = [], {}
    for i, (again, opposite) in (
        (2, ("momentum", "reversal")),
        (0, ("momentum", "reversal")),
        (1, ("stays put", "moves more")),
    ):
        z, p_value = float(test.z[i]), float(test.p_values[i])
        opening = f"After {('an', '', 'a')[i]} {MOVES[i]}: ".replace("  ", " ")
        if np.isnan(z):
            verdicts.append(opening + "too few borrowers to test.")
            continue
        verdicts.append(opening + f"{again if z > 0 else opposite}, so " * (p_value < 0.05) + _verdict(p_value) + ".")
        scores[MOVES[i]] = {"z": z, "p_value": p_value}
    found.summary["markov"] = found.summary.get("markov", {}) | {"after": scores}
    return verdicts
