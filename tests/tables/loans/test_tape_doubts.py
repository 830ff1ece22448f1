"""Invented tapes whose headings mislead. Each expected loss was worked by hand."""

import zipfile
from dataclasses import replace

import openpyxl
import pytest

from farmcap import InputError
from farmcap.cells.choices import Choices
from farmcap.cells.grid import Grid
from farmcap.tables.loans.security import SecurityOptions
from farmcap.tables.loans.tape_reading import TapeOptions, has_security, read_tape, read_tape_file

PLAIN = {"Balance": [500_000, 800_000], "PD": [0.02, 0.01], "LGD": [0.3, 0.3]}  # 3,000 and 2,400
NET = {"Net Balance": [300_000, 800_000], "PD": [0.02, 0.01], "LGD": [0.3, 0.3]}  # 1,800 and 2,400


def grid(columns, above=(), below=(), chosen=""):
    rows = [*above, list(columns), *map(list, zip(*columns.values(), strict=True)), *below]
    return replace(Grid.of(rows), choices=Choices(chosen, offered=("columns", "only")))


def loss(tape):
    book = tape.book
    return (book.at_risk * book.lgd * book.borrower_pd[book.borrower]).sum()


@pytest.mark.parametrize(
    ("columns", "expected", "warning"),
    [
        (PLAIN | {"Customer Code": ["IND", "IND"], "Customer Name": ["Moe", "Berg"]}, 5400, 'from "Customer Name"'),
        (PLAIN | {"Member": ["Y", "Y"], "Borrower Name": ["Moe", "Berg"]}, 5400, 'from "Borrower Name"'),
        (PLAIN | {"Farm Number": [1, 1], "Borrower": ["Moe", "Berg"]}, 5400, 'from "Borrower"'),
        (PLAIN | {"Customer ID": [1, 1], "Customer Name": ["Moe", "Moe Farms"]}, 7800, 'from "Customer ID"'),
        (PLAIN | {"Customer ID": [1, 2], "Customer Name": ["Moe", "Moe"]}, 5400, ""),
        (PLAIN | {"Customer No": ["a", "a"], "CIF No": ["x", "y"]}, 7800, 'from "Customer No", and not "CIF No"'),
        (PLAIN | {"Member": ["Y", "Y"]}, 5400, ""),
        (PLAIN | {"Participations Sold": [-400_000, "(300000)"]}, 5400, "looks like a part"),
        (PLAIN | {"Participation Sold %": [80, 50]}, 5400, "looks like a share"),
        (PLAIN | {"Pct Owned": [0.2, 0.5]}, 5400, "looks like a share"),
        (PLAIN | {"Govt Backed %": [90, None]}, 5400, "guarantee=Govt Backed %"),
        (PLAIN | {"Unguaranteed Balance": [50_000, 800_000]}, 5400, "exposure=Unguaranteed Balance"),
        (PLAIN | {"FSA": [4417, 2210]}, 5400, "may hold codes"),
        (PLAIN | {"FSA": [1, 2]}, 5400, "may hold codes"),
        (PLAIN | {"FSA": [450_000, 0]}, 2700, ""),
        (NET | {"Guaranteed Balance": [200_000, 0]}, 4200, "not taken off again"),
        (NET | {"Gross Balance": [500_000, 800_000], "Guarantee": [0.4, 0]}, 4200, "not taken off again"),
        (NET | {"Gross Balance": [310_000, 800_000], "Guaranteed Amount": [200_000, 0]}, 3000, "Gross Balance"),
        (PLAIN | {"Net Worth": [400_000, 700_000], "Gross Sales": [300_000, 500_000]}, 5400, ""),
        (PLAIN | {"YTD Principal Paid": [12_000, 90_000], "Payoff Amount": [512_000, 809_000]}, 5400, ""),
        (PLAIN | {"Officer Name": ["Berg", "Berg"], "Acres Owned": [80, 40]}, 5400, ""),
    ],
)
def test_a_misleading_column(columns, expected, warning):
    tape = read_tape(grid(columns))
    assert loss(tape) == pytest.approx(expected)
    assert warning in " ".join(tape.all_warnings) if warning else not tape.all_warnings


def test_a_chosen_guarantee_comes_off_a_net_balance():
    tape = read_tape(grid(NET | {"Guaranteed Balance": [200_000, 0]}, chosen="guarantee=Guaranteed Balance"))
    assert loss(tape) == pytest.approx(3000) and not tape.all_warnings


@pytest.mark.parametrize(("figures", "lgd"), [([0, 0], None), ([0, 1250], None), ([0.75, 0.5], [0.25, 0.5])])
def test_recoveries_are_a_rate_only_if_they_look_like_one(figures, lgd):
    given = grid({"Balance": [5, 8], "PD": [0.02, 0.01], "Recoveries": figures})
    found = read_tape(given).book.lgd
    assert (found if found is None else found.tolist()) == lgd and has_security(given) == bool(lgd)


@pytest.mark.parametrize(
    ("figures", "pd"),
    [([1250.5, 0], [0.02, 0.01]), ([0, 0], [0.02, 0.01]), ([2, 0], [0.02, 0.01]), ([1, 0], [0.02, 1])],
)
def test_no_interest_accrued_is_not_nonaccrual(figures, pd):
    assert read_tape(grid(PLAIN | {"Accrual": figures}), TapeOptions(secured=SecurityOptions())).book.pd.tolist() == pd


@pytest.mark.parametrize(
    ("above", "below", "thousands"),
    [
        ("Amounts in $000s", "", True),
        ("Dollars (000's omitted)", "", True),
        ("", "Note: amounts in thousands", True),
        ("Thousand Oaks loans over $250,000", "", False),
    ],
)
def test_a_title_or_a_footnote_gives_the_unit(above, below, thousands):
    tape = read_tape(grid(PLAIN | {"Collateral Value ($000)": [600, 900]}, [[above]], [[below]]))
    assert any("is in thousands" in each for each in tape.all_warnings) == thousands


@pytest.mark.parametrize(("title", "made_up"), [("Synthetic fuel portfolio", False), ("Synthetic data", True)])
def test_only_made_up_loans_take_the_illustrative_scale_in_silence(title, made_up):
    tape = read_tape(grid({"Balance": [5, 8], "Rating": [4, 5]}, [[title]]))
    assert tape.table.synthetic == made_up == (not tape.all_warnings)


def test_a_pd_for_a_month_is_refused():
    with pytest.raises(InputError, match="must be for one year"):
        read_tape(grid({"Balance": [5, 8], "1-Month PD": [0.002, 0.001]}))


def test_a_participation_is_not_the_balance_and_a_monthly_pd_is_not_the_pd():
    amounts = {"Participation Balance": [0, 1], "Current Principal": [4, 7]}
    book = read_tape(grid(amounts | {"Monthly PD": [0.001, 0.001], "Rating": [14, 14]})).book
    assert book.exposure.tolist() == [4, 7] and book.pd.tolist() == [1, 1]


def test_a_rating_carries_a_grade_unless_it_is_on_the_scale():
    given = grid({"Balance": [5, 8], "Rating": ["4A", "4B"]})
    assert has_security(given) and not has_security(given, {"4A", "4B"})


def test_a_hidden_sheet_and_a_stressed_lgd_are_passed_over(tmp_path):
    book = openpyxl.Workbook()
    shown, hidden = book.active, book.create_sheet("Old")
    for row in [["Loan", "Current", None, "Stressed"], [None, "Balance", "PD", "Loss", "LGD"], [1, 9, 0.1, 5, 0.8]]:
        shown.append(row)
    for row in [["Balance", "PD"], *[[7, 0.1]] * 5]:
        hidden.append(row)
    shown.merge_cells("D1:E1")
    hidden.sheet_state = "hidden"
    book.save(tmp_path / "tape.xlsx")
    found = read_tape_file(tmp_path / "tape.xlsx").book
    assert found.exposure.tolist() == [9] and found.lgd is None


def test_merged_cells_of_an_ods_file(tmp_path):
    def cells(*texts, span=""):
        cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
        return "".join(cell.format(span, text) for text in texts)

    rows = [
        cells("Borrower", "Balance", "PD"),
        cells("Moe", span=' table:number-rows-spanned="2"') + cells(5, 0.1),
        "<table:covered-table-cell/>" + cells(6, 0.1),
    ]
    spaces = (f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "tape.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<table:table table:name="T">{body}</table:table>'
        file.writestr("content.xml", f"<office:document-content {' '.join(spaces)}>{sheet}</office:document-content>")
    assert read_tape_file(tmp_path / "tape.ods").book.borrower.tolist() == [0, 0]
