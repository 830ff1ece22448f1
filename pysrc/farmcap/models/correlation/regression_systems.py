"""Systems of regressions whose errors are correlated, by linearmodels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from farmcap.checks import Floats, Integers, require_choice
from farmcap.errors import InputError

METHODS = ("sur", "ols", "iterated", "2sls", "3sls")
INTERCEPT = "intercept"


@dataclass(frozen=True, eq=False)
class Equation:
    """With `instruments`, the terms that are not among them are endogenous. Both hold any intercept."""

    name: str
    dependent: Floats
    terms: Mapping[str, Floats]
    instruments: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def design(self) -> Floats:
        return np.column_stack(list(self.terms.values()))


@dataclass(frozen=True, eq=False)
class SystemFit:
    """An array for each equation, in the order of its terms."""

    coefficients: list[Floats]
    errors: list[Floats]
    residuals: list[Floats]


def require_estimable(equation: Equation) -> None:
    """The checks scale each column first, so that its units do not matter."""
    name, terms, instruments = equation.name, equation.terms, equation.instruments
    rows = int(equation.design.any(axis=1).sum())
    if rows < max(len(terms), len(instruments)) + 2:
        raise InputError(f"{name} has {rows} rows for {len(terms)} terms. Give it more rows, or fewer terms.")
    if instruments and len(instruments) < len(terms):
        raise InputError(f"{name} has more terms than there are instruments. Add one that it does not hold.")
    for columns in filter(None, ({**terms, "Its dependent variable": equation.dependent}, instruments)):
        scaled = np.column_stack([each / (np.linalg.norm(each) or 1) for each in columns.values()])
        for i in np.flatnonzero(np.abs(np.diag(np.linalg.qr(scaled, mode="r"))) < 1e-7)[:1]:
            raise InputError(
                f"In {name}, {list(columns)[i]} is collinear: it is constant, or a mix of the terms before it. Leave "
                "one out."
            )


def fit_system(
    equations: Sequence[Equation],
    method: str = "sur",
    debiased: bool = True,
    covariance: Floats | None = None,
    clusters: Integers | None = None,
) -> SystemFit:
    """Row i of each equation is paired with row i of the others. `debiased` allows for the terms estimated.

    `covariance` replaces the estimated one of the errors. With `clusters`, each standard error is the larger of
    the robust one and the one that lets a cluster's errors move together.
    """
    from linearmodels.system import IV3SLS  # slow to import

    require_choice("method", method, METHODS)
    for equation in equations:
        require_estimable(equation)
    scales = [np.append(np.abs(e.design).max(axis=0), np.abs(e.dependent).max()) for e in equations]
    parts = [_scaled(equation, scale) for equation, scale in zip(equations, scales, strict=True)]
    units = np.array([scale[-1] for scale in scales])
    sigma = None if covariance is None else covariance / np.outer(units, units)
    options: dict[str, Any] = {"method": "ols" if method in ("ols", "2sls") else "gls", "debiased": debiased}
    options |= {"iterate": True, "iter_limit": 1000, "tol": 1e-10} if method == "iterated" else {}
    kinds: list[dict[str, Any]] = [{"cov_type": "unadjusted"}]
    if clusters is not None:
        kinds = [{"cov_type": "robust"}, {"cov_type": "clustered", "clusters": clusters, "group_debias": True}]
    try:
        model = IV3SLS({f"e{i}": part for i, part in enumerate(parts)}, sigma=sigma)
        fits = [model.fit(**options, **kind) for kind in kinds]
    except (np.linalg.LinAlgError, ValueError):
        raise InputError(
            "The equations cannot be fitted together: their errors are collinear, or the instruments say nothing of "
            "the terms. Leave out an equation that repeats another, or give more rows than there are equations."
        ) from None

    values, errors = fits[0].params, np.max([fit.std_errors.to_numpy() for fit in fits], axis=0)
    places = [values.index.get_indexer([f"e{i}_x{j}" for j in range(len(e.terms))]) for i, e in enumerate(equations)]
    slopes, spreads = (
        [each[p] * s[-1] / s[:-1] for p, s in zip(places, scales, strict=True)] for each in (values.to_numpy(), errors)
    )
    return SystemFit(slopes, spreads, [e.dependent - e.design @ b for e, b in zip(equations, slopes, strict=True)])


def _scaled(equation: Equation, scale: Floats) -> dict[str, Any]:
    """In units of their largest values, since linearmodels tests rank without scaling."""
    import pandas as pd

    frame = pd.DataFrame(equation.design / scale[:-1]).add_prefix("x")
    trusted = np.array([not equation.instruments or name in equation.instruments for name in equation.terms])
    part = {"dependent": pd.Series(equation.dependent / scale[-1], name="y"), "exog": frame.loc[:, trusted]}
    if trusted.all():
        return part
    outside = [each / np.abs(each).max() for name, each in equation.instruments.items() if name not in equation.terms]
    return part | {
        "endog": frame.loc[:, ~trusted],
        "instruments": pd.DataFrame(np.column_stack(outside)).add_prefix("z"),
    }
