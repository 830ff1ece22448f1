"""What `farmcap.call` promises for every function."""

import contextlib
import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from farmcap import CellError, InputError, call
from farmcap.cells.grid import Area, Grid
from farmcap.functions import FUNCTIONS
from farmcap.functions.examples import agrees

# Released signatures. A later one may only add optional arguments at the end.


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_the_worked_example(function):
    assert agrees(function, call(function.name.lower(), *function.example.arguments))
    assert not agrees(function, 12345.0)


def test_a_column_against_a_row_makes_a_grid_and_blank_headings_stay_blank():
    grid = call("CAPRESERVE", "$500,000", 1e6, "250000", [[2], [None], ["Inf"]], [[0.2, "40%", ""]])
    assert grid[1] == [None] * 3
    assert grid[0] == [pytest.approx(127_900, abs=100), pytest.approx(136_500, abs=100), None]  # Table 1
    assert grid[2][:2] == pytest.approx([63_600, 94_100], abs=100)


def test_a_bad_element_fails_alone_and_says_where_it_is():
    assets = Grid([[100], [None], ["lots"], [-1], [100], ["#DIV/0!"], [True], [math.nan], [100]], Area("Farms", 4, 1))
    debt = [50, None, 50, 50, None, 50, 50, 50, 0]
    result = [row[0] for row in call("MERTONPD", assets, debt, 0.2)]
    assert result == [
        call("MERTONPD", 100, 50, 0.2),
        None,
        "#VALUE!",
        "#NUM!",
        "#VALUE!",
        "#DIV/0!",
        "#VALUE!",
        "#VALUE!",
        0,
    ]
    assert [call("WHYERROR", cell) for cell in result[2:5]] == [
        'assets (Farms!B7) is "lots"; it must be a number.',
        "assets (Farms!B8) is -1; it must be a number of 0 or more.",
        "debt (row 5) is blank; it must be a number.",
    ]


def test_correlation_is_needed_only_in_the_rows_with_several_loans():
    one, several = (row[0] for row in call("CAPRESERVE", 0.5, 1, 0.25, [1, 5]))
    assert one == pytest.approx(0.16302, abs=5e-6)
    assert several.reason.startswith("correlation is missing")


def test_a_blank_optional_element_takes_the_default():
    assert call("MERTONPD", [100, 100], 50, 0.2, [None, 0.1]) == [[call("MERTONPD", 100, 50, 0.2, d)] for d in (0, 0.1)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("MERTONPD", 100, 50), r"volatility is blank, but MERTONPD\(assets"),
        (("MERTONPD", 100, 50, 0.2, "#N/A"), "drift is the error #N/A"),
        (("MERTONPD", [1, 2, 3], [1, 2], 0.2), "assets is 3 by 1, debt is 2 by 1"),
        (("MERTONPD", 1, 1, 1, 1, 1, 1), "6 arguments are too many"),
        (("MERTONPD", "inf", 1, 1), "assets is inf"),
        (("MERTON", 1), "Did you mean MERTONPD"),
    ],
)
def test_bad_calls_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        call(*arguments)


CELL = st.one_of(
    st.floats(),
    st.floats(0, 1),
    st.integers(),
    st.sampled_from([None, "", "inf", "A", "D", "#N/A", True, 2020, 2021, "1e999", dt.date(2020, 1, 1), "duration"]),
    st.text(max_size=6),
)


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
@settings(max_examples=40)
@given(st.data())
def test_any_input_gives_plain_cells_or_an_input_error(function, data):
    """Each argument is the example's or junk, so that the junk gets past the first check."""
    junk = CELL | st.lists(st.lists(CELL, max_size=3), max_size=3)
    usual = [*function.example.arguments, *[None] * len(function.arguments)][: len(function.arguments)]
    arguments = [data.draw(junk) if data.draw(st.integers(0, 2)) == 0 else value for value in usual]
    with contextlib.suppress(InputError):
        for cell in Grid.of(call(function.name, *arguments)).flat():
            assert type(cell) in (str, int, CellError, type(None)) or (type(cell) is float and np.isfinite(cell))


@given(st.lists(st.tuples(CELL, CELL), min_size=2, max_size=6))
def test_a_spilled_element_is_what_its_own_call_gives(rows):
    spilled = call("BETAVAR", [[a] for a, _ in rows], [[b] for _, b in rows])
    for (a, b), [cell] in zip(rows, spilled, strict=True):
        try:
            assert cell == call("BETAVAR", a, b)
        except InputError:
            assert cell is None or isinstance(cell, CellError)
