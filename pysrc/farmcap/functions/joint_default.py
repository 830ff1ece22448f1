"""Correlated default"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from farmcap.cells.grid import Grid, Rows
from farmcap.checks import NOT_NEGATIVE, PROPORTION, Floats
from farmcap.errors import InputError
from farmcap.functions.arguments import Choice, Each, Number, Range, Text
from farmcap.functions.declaration import Example, worksheet_function
from farmcap.functions.spill import Answer
from farmcap.models.correlation import jennrich as tests
from farmcap.models.correlation import joint_default, regression_systems
from farmcap.models.correlation.matrices import correlation_matrix
from farmcap.models.farms import default_rates as rule

Pd1 = Annotated[ArrayLike, Each("The first borrower's probability of default.")]
Pd2 = Annotated[ArrayLike, Each("The second's.")]
Assets = Annotated[ArrayLike, Each("The correlation of their asset returns, -1 to 1.")]


@worksheet_function(
    Example("Even odds each. The closed form is 1/4 + asin(0.5) / (2 pi).", (0.5, 0.5, 0.5), 0.333333, 5e-7)
)
def jointpd(pd1: Pd1, pd2: Pd2, asset_correlation: Assets) -> Floats:
    """The probability that two borrowers both default, in a Gaussian copula. It is exact."""
    return joint_default.joint_pd(pd1, pd2, asset_correlation)


@worksheet_function(
    Example("By numerical integration. Yan and others cite 8.1% for this case.", (0.04, 0.1, 0.25), 0.08328, 5e-6)
)
def defaultcorr(pd1: Pd1, pd2: Pd2, asset_correlation: Assets) -> Floats:
    """The correlation of two borrowers' defaults (Yan and others, equation 7). It is far below that of their assets."""
    return joint_default.default_correlation(pd1, pd2, asset_correlation)


@worksheet_function(
    Example(
        "Two equal, independent loans. By hand, sqrt(2) * 0.5 * 0.4 * sqrt(0.1 * 0.9).",
        ([[1], [1]], 0.1, 0.4, 0),
        0.084853,
        5e-7,
    )
)
def portfolioul(
    weights: Annotated[Grid, Range("Each loan's or class's exposure, or its share.")],
    pd: Annotated[Grid, Range("Their probabilities of default, or one for all.")],
    lgd: Annotated[Grid, Range("Their losses given default, or one for all.")],
    correlation: Annotated[Grid, Range("A matrix in their order, or one number for every pair.")],
    kind: Annotated[
        str, Choice('Whether those are "default" or "asset" correlations.', ("default", "asset"))
    ] = "default",
    show: Annotated[str, Choice('"ul", or "el" for the expected loss.', ("ul", "el"))] = "ul",
) -> Answer:
    """Unexpected loss, meaning the sd of loss, as a share of exposure (Yan and others, equation 9).

    Each row is one borrower, who defaults whole or not at all. A class of many borrowers has a far lower sd: use
    `PORTFOLIOVAR` for that. A blank in one triangle of the matrix takes its mirror.
    """
    from farmcap.cells.matrices import (
        LARGEST,
        read_one_or_matrix,  # pandas is slow to import
    )
    from farmcap.tables.shared.vectors import read_together

    found = read_together(
        {"weights": (weights, NOT_NEGATIVE), "pd": (pd, PROPORTION), "lgd": (lgd, PROPORTION)}, strict=True
    )
    found.require(np.arange(len(found.records)) < LARGEST, "weights", f"the limit is {LARGEST} rows")
    given = read_one_or_matrix("correlation", correlation)
    matrix = correlation_matrix("correlation", given, len(found.records))
    matrix = joint_default.default_correlations(found.values[1], matrix) if kind == "asset" else matrix
    joint_default.require_possible(found.values[1], matrix)
    return Answer(
        joint_default.portfolio_moments(*[*found.values, matrix])[show == "ul"], (*found.notes, *found.warnings)
    )


@worksheet_function(
    Example(
        "Assets of 300 are under 250 + 200 / 2, the return is negative, 250 is over 1.25 * 100, and 30 is over 10% "
        "of 200.",
        (300, 250, 200, -0.04, 100, 30, 200),
        1,
    )
)
def farmdefault(
    assets: Annotated[ArrayLike, Each("The market value of the farm's assets.")],
    current_debt: Annotated[ArrayLike, Each("Its current liabilities.")],
    term_debt: Annotated[ArrayLike, Each("Its intermediate and long-term liabilities.")],
    return_on_assets: Annotated[ArrayLike, Each("Its return on assets. Only the sign counts.")],
    current_assets: Annotated[ArrayLike, Each("Its current assets.")],
    interest: Annotated[ArrayLike, Each("Its interest expense, with accrued interest.")],
    production: Annotated[ArrayLike, Each("Its value of farm production.")],
) -> Floats:
    """1 if a farm's records show it in default by all four of Yan and others' conditions, and otherwise 0.

    Assets are below current debt plus half of term debt; the return on assets is negative; current debt is over 1.25
    times current assets; and interest is over 10% of the value of production.
    """
    return rule.farm_default(
        assets, current_debt, term_debt, return_on_assets, current_assets, interest, production
    ).astype(float)


@worksheet_function(
    Example(
        "One correlation of 0.5 in 100 observations, against a true 0. For two variables the statistic is n * r^2.",
        ([[1, 0.5], [0.5, 1]], 100, [[1, 0], [0, 1]]),
        [["chi2", 25], ["df", 1], ["p_value", 5.733e-7]],
        tolerance=5e-11,
    )
)
def jennrich(
    corr1: Annotated[Grid, Range("A sample's correlation matrix.")],
    n1: Annotated[float, Number("Its number of observations.")],
    corr2: Annotated[Grid, Range("Another sample's, or the true one.")],
    n2: Annotated[
        float | None, Number("The second's observations. Without it, corr2 is taken as the true matrix.")
    ] = None,
) -> Rows:
    """Jennrich's test that two correlation matrices are the same, as a column of labels and a column of values.

    A small `p_value` says that they differ. It assumes normal data and a large sample.
    """
    from farmcap.cells.matrices import read_correlations

    first, second = read_correlations("corr1", corr1), read_correlations("corr2", corr2)
    found = tests.jennrich(
        first.values, n1, second.ordered(first.labels, "corr2") if first.labels else second.values, n2
    )
    return [["chi2", found.chi2], ["df", found.df], ["p_value", found.p_value]]


@worksheet_function(
    Example(
        "One synthetic equation, for which SUR is least squares. By hand the slope is 2, its error is "
        "sqrt(10 / 3 / 10), and the intercept is 98.",
        ([["Year", "Yield"], *([i, y] for i, y in enumerate((101, 100, 104, 108, 107), 1))], "yield ~ year"),
        [
            ["Equation", "Term", "Coefficient", "Std. error", "t", "p-value"],
            ["yield", "intercept", 98, 1.9149, 51.1788, 0],
            ["yield", "year", 2, 0.5774, 3.4641, 0.0405],
        ],
        tolerance=5e-5,
    )
)
def surfit(
    data: Annotated[Grid, Range("A table with a header.")],
    equations: Annotated[Grid, Range('Cells such as "demand: quantity ~ price + income". Each gets an intercept.')],
    method: Annotated[str, Choice('"sur", "ols", "iterated", "2sls" or "3sls".', regression_systems.METHODS)] = "sur",
    instruments: Annotated[Grid | None, Range("For 2sls and 3sls: all the columns that are exogenous.")] = None,
    by: Annotated[str | None, Text("A column, such as Firm, whose groups each get their own equation.")] = None,
    show: Annotated[
        str, Choice('"coefficients", or the residuals\' "correlation".', ("coefficients", "correlation"))
    ] = "coefficients",
    divisor: Annotated[str, Choice('"n-k" allows for the terms estimated, and "n" does not.', ("n-k", "n"))] = "n-k",
) -> Answer:
    """Seemingly unrelated regressions, or three-stage least squares: each equation's coefficients and their errors.

    With `by`, the groups' rows are paired by a Year column, or else in order. A row that lacks a figure is left out
    of every equation, and `WHYERROR` on the result counts those.
    """
    from farmcap.tables.correlation.equations import read_equations

    if bool(instruments) != method.endswith("sls"):
        raise InputError(
            f'method is "{method}"; instruments go with "2sls" and "3sls", and those need them.', key="method"
        )
    system, table = read_equations(data, equations, instruments, by)
    fit, names = regression_systems.fit_system(system, method, divisor == "n-k"), [each.name for each in system]
    notes = (*table.notes, *table.warnings)
    if show == "correlation":
        matrix = tests.sample_correlations(np.column_stack(fit.residuals)).tolist()
        return Answer([["Equation", *names], *([name, *row] for name, row in zip(names, matrix, strict=True))], notes)
    rows: Rows = [["Equation", "Term", "Coefficient", "Std. error", "t", "p-value"]]
    for equation, slopes, errors in zip(system, fit.coefficients, fit.errors, strict=True):
        t, freedom = slopes / errors, len(equation.dependent) - len(slopes)
        figures = np.column_stack([slopes, errors, t, 2 * stdtr(freedom, -np.abs(t))]).tolist()
        rows += [[equation.name, term, *row] for term, row in zip(equation.terms, figures, strict=True)]
    return Answer(rows, notes)
