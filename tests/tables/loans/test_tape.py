import csv
import io

import numpy as np
import openpyxl
import pytest
import xlwt

from farmcap import InputError
from farmcap.cells.files import read_grid
from farmcap.cells.grid import Grid
from farmcap.tables.loans.scales import read_scale
from farmcap.tables.loans.sectors import with_sectors
from farmcap.tables.loans.tape_reading import TapeOptions, read_tape, read_tape_file

HEADER = ["loan", "borrower", "sector", "exposure", "pd", "lgd", "guarantee"]
LOANS = [
    ["L1", "007", "Dairy", 1_250_000.0, 0.015, 0.45, 0.0],
    ["L2", "7", "Grain", 500.5, 0.002, 0.2, 0.9],
    ["L3", "007", "Grain", 40_000.0, 0.01, 0.3, 0.0],
    ["L4", "Total Ag LLC", "Dairy", 9000.0, 1.0, 0.5, 0.0],
]
TOTAL = 1_299_500.5


def read(rows, **options):
    return read_tape(Grid.of(rows), TapeOptions(**options))


def contents(tape):
    book = tape.book
    columns = book.exposure, book.pd, book.lgd, book.guarantee, book.borrower, book.sector
    return sorted(np.column_stack(columns).round(12).tolist())


CLEAN = contents(read([HEADER, *LOANS]))


def test_a_clean_tape():
    tape = read([HEADER, *LOANS])
    assert tape.book.borrower_pd[tape.book.borrower].tolist() == [0.015, 0.002, 0.015, 1]
    assert tape.groups("sector").names == ["Dairy", "Grain"] and tape.book.borrower_sector.tolist() == [0, 1, 0]
    assert not tape.all_warnings and not tape.left_out


TYPED = [[a, b, c.upper() + " ", f"${d:,}", f"{e:.1%}", str(f), g or None] for a, b, c, d, e, f, g in LOANS]


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        (
            [["Loans at 31 December"], [], HEADER, *LOANS[::-1], [], ["Total", None, None, TOTAL, 0.01]],
            ["Title", "Total"],
        ),
        ([["Loan ID", "Customer", "Industry", " EAD ", "PD", "LGD (%)", "Guaranteed"], *TYPED], []),
        ([HEADER, *LOANS, [None, None, None, TOTAL], ["Printed by the loan system"]], ["Total", "Note"]),
        (
            [
                HEADER,
                *LOANS[:2],
                [None, None, "Dairy total", 1_250_500.5],
                HEADER,
                *LOANS[2:],
                ["Grand Total", "", "", TOTAL],
            ],
            ["Total", "Repeated header", "Total"],
        ),
        ([HEADER, *LOANS, ["L5", "x", "Hogs", 0, None, None]], ["No exposure"]),
        ([[None, *row, "x"] for row in [HEADER, *LOANS]] + [[None] * 9] * 50, []),
        ([[*HEADER[:4], "PD %", "LGD pct", "guarantee"], *([*r[:4], r[4] * 100, r[5] * 100, r[6]] for r in LOANS)], []),
    ],
)
def test_messy_tapes_give_the_clean_book_and_count_what_is_left_out(rows, left_out):
    tape = read(rows)
    assert contents(tape) == CLEAN and not tape.all_warnings
    assert [row.kind for row in tape.left_out] == left_out


@pytest.mark.parametrize("kind", ["csv", "european csv", "xlsx", "xls"])
@pytest.mark.parametrize("broken", [False, True])
def test_files(tmp_path, kind, broken):
    rows, path = [HEADER, *map(list, LOANS)], tmp_path / f"tape.{kind.split()[-1]}"
    if broken:
        rows[2][6] = "#N/A"  # where a blank would pass
    if kind == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["A cover sheet"])
        sheet = book.create_sheet("Loans")
        for row in rows:
            sheet.append(row)
        book.save(path)
    elif kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Loans")
        for (r, c), cell in np.ndenumerate(np.array(rows, dtype=object)):
            sheet.row(r).set_cell_error(c, 0x2A) if cell == "#N/A" else sheet.write(r, c, cell)
        book.save(path)
    else:
        text, european = io.StringIO(), kind != "csv"
        if european:
            rows = [
                [f"{c:,}".translate(str.maketrans(",.", ".,")) if isinstance(c, float) else c for c in r] for r in rows
            ]
        csv.writer(text, delimiter=";" if european else ",").writerows(rows)
        path.write_bytes(text.getvalue().encode("utf-16" if european else "utf-8"))
    if broken:
        with pytest.raises(InputError, match=r"guarantee \((Loans!G3|tape.csv, row 3, column 7)\) is the error #N/A"):
            read_tape_file(path)
    else:
        assert contents(read_tape_file(path)) == CLEAN


def from_text(tmp_path, text):
    (tmp_path / "a.csv").write_bytes(text if isinstance(text, bytes) else text.replace(" / ", "\n").encode())
    return read_tape_file(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("text", "exposure", "borrowers"),
    [
        ("Loan,Sector,EAD,PD / 1,Dairy,100,.01 / 2,Dairy,200,.01 / ,Dairy Total,300,.01 / "
         "3,Corn,4,.02 / ,Corn Total,4,.02", 304, 3),
        ("Loan,EAD,PD / 1,300,.01 / 2,400,.02 / ,700,.0157", 700, 2),
        ("Loan,EAD,PD / 1,300,.01 / 2,400,.02 / All loans,700,.0157 / Average,350,.015 / Source: the system", 700, 2),
        ("Region,Loan,EAD,PD / N,1,300,.01 / S,2,400,.02 / Total loans,2,700,.0157", 700, 2),
        ("Branch,Customer,EAD,PD,Size / All,Max,1,.01,Small / N,Sum,2,.01,Average / N,All Seasons,4,.01,Small", 7, 3),
        ("Sector,EAD,PD / Dairy,1,.01 / All,2,.01 / Average beef,4,.01", 7, 3),
        ("Loan ID,Loan No,Customer No,CIF No,EAD,PD / 1,7,a,x,1,.01 / 2,7,a,x,2,.01", 3, 1),
        ("EAD,PD / 100,.01 / 200,.01 / 300,.01", 600, 3),
        ("Loan,Customer,EAD,PD / 1,Ames,50,.01 / 2,Total Ag LLC,50,.01 / 3,Ames, $-  ,.01", 100, 2),
        ("Customer,EAD,PD / N/A,1,.01 / N/A,1,.5 / NULL,5,.01 / NULL,1,.01", 8, 4),
        ("Customer Name,CIF,EAD,PD / J Smith,1,1,.01 / J Smith,2,1,.5", 2, 2),
        ("Balance (prior year),Current Balance,PD (stressed),PD / 1,20,5,.01", 20, 1),
        ("Loan;Balance;PD / 1;$1,250;4% / 2;$250,000;5%", 251_250, 2),
        ("Customer,EAD,PD\nMüller,1,.1\nMu\u0308ller,1,.1\n".encode() + "Müller,5,.1".encode("cp1252"), 7, 1),
    ],
)  # fmt: skip
def test_exports_that_could_be_misread(tmp_path, text, exposure, borrowers):
    tape = from_text(tmp_path, text)
    assert (tape.book.exposure.sum(), len(tape.book.borrower_pd), tape.all_warnings) == (exposure, borrowers, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Loan,PD,Balance / 1,0.01,1,250,000 / 2,0.01,500", "row 2 has more fields than the header"),
        (
            'Loan,EAD,PD,Name / 1,1,.1,"Big / 2,2,.1,X / 3,3,.1,Pivot 12" / 4,4,.1,Z',
            "row 2 has a quotation mark left open",
        ),
        ("EAD,PD,LGD / 1,.1,.5 / EAD,LGD,PD / 1,.5,.1", "differs from the first"),
        ("Loan,EAD,PD / L1,1,.1 / L2,,", r"exposure \(a.csv, row 3, column 2\) is blank"),
    ],
)
def test_exports_that_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        from_text(tmp_path, text)


def test_of_several_tapes_in_a_workbook_the_longest_is_read_with_a_warning(tmp_path):
    book = openpyxl.Workbook()
    for sheet, loans in ((book.active, LOANS[:1]), (book.create_sheet("West"), LOANS)):
        for row in (HEADER, *loans):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    tape = read_tape_file(tmp_path / "a.xlsx")
    assert contents(tape) == CLEAN and "Only the sheet West was read" in tape.table.warnings[0]


def test_a_scale_and_a_table_of_sectors_follow_their_headings():
    rows = [["", "Our scale"], ["", "Rating", "1-yr PD (%)", "Meaning"], ["", "1", "0.03", "Best"], ["", "2", "2"]]
    assert read_scale("rating_scale", Grid.of(rows)) == {"1": 0.0003, "2": 0.02}
    with pytest.raises(InputError, match="could be a fraction or percent"):
        read_scale("rating_scale", Grid.of([["Rating", "PD %"], [1, 0.03]]))
    book, _ = with_sectors(
        read([HEADER, *LOANS]).book, ["Dairy"], Grid.of([["Commodity", "beta_pd"], ["Dairy", 0.3]]), Grid.of(None)
    )
    assert book.sector_values["beta_pd"] == 0.3 and np.isnan(book.sector_values["pd_correlation"])


def test_a_stray_cell_in_a_far_corner_is_named_and_not_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"], book.active["XFC2"] = 1, 2, 3
    book.save(tmp_path / "a.xlsx")
    grid = read_grid(tmp_path / "a.xlsx")
    assert grid.rows == [[1]] and "XFC2, XFD1000000" in grid.warnings[0]
    for row in range(1, 30):
        book.active[f"XFD{30_000 * row}"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="reaches XFD"):
        read_grid(tmp_path / "a.xlsx")


def test_basis_points_and_a_missing_pd():
    tape = read([["EAD", "Rating", "PD (bps)"], [1, 4, 25], [1, 14, None]])
    assert tape.book.pd.tolist() == [0.0025, 1] and "1 loan(s) have no PD" in tape.all_warnings[0]


def test_ratings_and_grades_stand_in_only_where_there_is_no_figure():
    book = read([["Balance", "Risk Rating", "LGD"], [1, "07", "b"], [2, 14.0, "F"]]).book
    assert (book.pd.tolist(), book.lgd.tolist()) == ([0.01, 1], [0.15, 0.75])
    book = read([["Balance", "Rating", "PD", "LGD grade", "LGD"], [1, "junk", 0.2, "junk", 0.3]]).book
    assert (book.pd.tolist(), book.lgd.tolist()) == ([0.2], [0.3])


def spoiled(column, value):
    rows = [HEADER, *map(list, LOANS)]
    rows[2][HEADER.index(column)] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (spoiled("pd", 1.5), r"pd \(row 3, column 5\) is 1.5; .* If you mean 1.5%, enter 0.015"),
        (spoiled("pd", None), r"pd \(row 3, column 5\) is blank"),
        (spoiled("exposure", "(500)"), r"exposure \(row 3, column 4\) is -500"),
        (spoiled("exposure", "n/a"), 'is "n/a"; it must be a number'),
        (spoiled("exposure", None), r"exposure \(row 3, column 4\) is blank"),
        (spoiled("lgd", "#REF!"), "is the error #REF!"),
        (spoiled("sector", "#N/A"), r"sector \(row 3, column 3\) is the error"),
        ([["exposure", "rating"], [1, 3], [1, 15]], r"rating \(row 3, column 2\) is 15; its scale has 1, 2,"),
    ],
)
def test_a_bad_row_stops_the_reading_or_is_listed(rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)
    tape = read(rows, bad_rows="skip")
    assert [row.row for row in tape.left_out] == [3] and "1 row(s) with bad values" in tape.table.warnings[-1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Loan", "Size", "PD"], [1, 2, 0.1]], "no column for exposure. It has the headings Loan, Size, PD"),
        ([HEADER], "no rows of figures"),
        ([HEADER, [*LOANS[0][:3], 0, 0.1]], "no loan with an exposure"),
        ([["exposure", "pd", "PD"], [1, 0.1, 0.2]], 'both "pd" and "PD"'),
        ([["exposure", "pd"], [1, 4], [1, 7]], "head the column Rating"),
    ],
)
def test_a_tape_that_cannot_be_read(rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([HEADER, *LOANS, LOANS[0]], "1 loan id(s) stand on more than one row"),
        (
            [HEADER, *LOANS[1:], ["Total", None, None, TOTAL]],
            "totals row says 1,299,500, but its rows add up to 49,500",
        ),
        ([["exposure", "pd", "Downturn LGD"], [1, 0.1, 0.4]], '"Downturn LGD" is not used'),
        ([["exposure", "PD (%)"], [1, 0.5]], "0.5 is 50%"),
        ([["exposure", "pd"], *([size, 0.1] for size in (1, 2, 4, 7))], "If it is a total"),
        ([["borrower", "exposure", "pd"], ["1.23457E+11", 1, 0.1]], "have lost digits"),
        (
            [["borrower", "exposure", "pd"], *([who, 1, 0.1] for who in ("Oak, Inc.", "OAK Inc", "1.12", "11.2", "B"))],
            '1 borrower name(s) differ from another only in punctuation or spacing, like "OAK Inc" and "Oak, Inc."',
        ),
        ([["sector", "exposure", "pd"], ["Row crops", 1, 0.1], ["Rowcrops", 1, 0.1]], "1 sector name(s) differ"),
    ],
)
def test_warnings(rows, warning):
    [found] = read(rows).all_warnings
    assert warning in found


def test_sectors_are_matched_by_name():
    matrix = Grid.of([[None, "Hogs", "grain", "Dairy"], ["Hogs", 100], ["Grain", 10, 100], ["DAIRY", 20, 30, 100]])
    table = Grid.of([["Grain", "20%", None, -0.5], ["Oats", 0.1]])
    book, warnings = with_sectors(read([HEADER, *LOANS]).book, ["Dairy", "Grain"], table, matrix)
    assert book.sector_matrix.tolist() == [[1, 0.3], [0.3, 1]] and "Oats" in warnings[0]
    np.testing.assert_equal(
        dict(book.sector_values), {"pd_correlation": [np.nan, 0.2], "beta_pd": [np.nan] * 2, "beta_lgd": [np.nan, -0.5]}
    )
    with pytest.raises(InputError, match="no row labelled Wheat"):
        with_sectors(book, ["Dairy", "Wheat"], table, matrix)
