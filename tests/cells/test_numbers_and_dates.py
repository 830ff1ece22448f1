import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from farmcap import InputError
from farmcap.cells import dates, kinds
from farmcap.cells.expressions import evaluate
from farmcap.cells.grid import Area, Grid
from farmcap.cells.numbers import read_numbers, to_number


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "1.5%": 0.015, " $1,250,000 ": 1_250_000, "(500)": -500, "($1,200.50)": -1200.5, "$(3)": -3, "(2.5%)": -0.025,
        "-$5": -5, "\u22125": -5, "+.5": 0.5, "1E-3": 0.001, "0,25": 0.25, "0,125": 0.125, "1,250": 1250,
        "1.250.000,5": 1_250_000.5, "1\u00a0250,5 €": 1250.5, "1'250": 1250, "22.72 %": 0.2272,
    }.items(),
)  # fmt: skip
def test_numbers_as_people_type_them(text, number):
    assert to_number(text) == number


@pytest.mark.parametrize(
    "text", ["", "-", "nan", "1_000", "1,2,3", "1.2.3", "--5", "(-5)", "5k", "1e999", "1 2", "٣", "$"]
)
def test_text_that_is_no_number(text):
    assert to_number(text) is None


def test_a_column_decides_its_decimal_mark():
    assert read_numbers(Grid.of(["1,250", "0,5"])).values.ravel().tolist() == [1.25, 0.5]
    assert read_numbers(Grid.of(["1,250", "0.5"])).values.ravel().tolist() == [1250, 0.5]


@given(st.decimals(-(10**12), 10**12, places=2))
def test_any_amount_survives_either_convention(amount):
    american = f"${abs(amount):,.2f}"
    assert to_number(f"({american})" if amount < 0 else american) == float(amount)
    assert to_number(f"{amount:,.2f}".translate(str.maketrans(",.", ".,")), decimal_comma=True) == float(amount)


@given(
    st.dates(dt.date(1950, 1, 1), dt.date(2049, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%d %B %Y", "%b %d, %y", "%Y%m%d", "%d%b%Y"]),
)
def test_any_date_survives_its_spelling(day, spelling):
    assert dates.read_moments([day.strftime(spelling)], str)[0].date() == day


@given(st.text("0123456789-/.,: ()%$eEtTjanmy+", max_size=22))
def test_no_text_crashes_a_parser(text):
    assert isinstance(to_number(text), float | None)
    assert all(isinstance(moment, dt.datetime | int | None) for moment in dates.readings(text))


@pytest.mark.parametrize(
    ("formula", "value"), [("= sqrt(0.64)", 0.8), ("=-2^2", 4), ("=1-5%", 0.95), ("=MAX(1,2)/4", 0.5)]
)
def test_expressions_follow_excel(formula, value):
    assert evaluate("x", formula) == pytest.approx(value)


@pytest.mark.parametrize(
    "formula", ["=A1", "=1/0", "=SQRT(-1)", "=SQRT(", "=)", "=", '="1"', "=RAND()", "=1=1", "={1}", "=1+"]
)
def test_other_expressions_are_refused(formula):
    with pytest.raises(InputError, match="gives no number"):
        evaluate("x", formula)


@pytest.mark.parametrize("cells", ["0.99,0.999", "99%, 99.9%", "0,99; 0,999", "0.99 0.999", [0.99, None, "0,999"]])
def test_lists(cells):
    assert kinds.read_list("confidence", Grid.of(cells)) == (0.99, 0.999)


@pytest.mark.parametrize(
    ("address", "area"),
    [
        ("'It''s here'!$B$2:$AA$4", Area("It's here", 1, 1, 3, 26)),
        ("[a b.xlsm]Run Record!$C:$D", Area("Run Record", 0, 2, 1_048_576, 2, "a b.xlsm")),
        ("#REF!", None),
        ("in_pd", None),
        ("Sheet!#REF!", None),
    ],
)
def test_addresses(address, area):
    assert Area.parse(address) == area
