"""Reading a tape, beside pandas.read_csv; and a workbook with a stray far cell, beside one without."""

import csv
import tempfile
from pathlib import Path

import pandas as pd
import xlsxwriter

from farmcap.cells.files import read_grid
from farmcap.samples.loans import synthetic_tape
from farmcap.tables.loans.tape_reading import read_tape
from tests.benchmarks.timing import best_of


def read(path):
    return read_tape(read_grid(path)).all_warnings


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tape.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(synthetic_tape(200_000)[1:])
        ours, theirs = best_of(5, lambda: read(path)), best_of(5, lambda: pd.read_csv(path))
        print(f"200,000 loans in CSV: {ours:.2f} s, which is {ours / theirs:.1f} times pandas.read_csv")

        for loans in (10, 20_000):
            seconds = []
            for stray in (False, True):
                with xlsxwriter.Workbook(path := Path(folder, f"{stray}.xlsx")) as book:
                    sheet = book.add_worksheet()
                    for row, cells in enumerate(synthetic_tape(loans)):
                        sheet.write_row(row, 0, cells)
                    sheet.write("XFD1048576", "x" if stray else None)
                seconds.append(best_of(5, lambda path=path: read(path)))
            print(f"{loans:,} loans in xlsx: {seconds[0]:.3f} s, and {seconds[1]:.3f} s with a cell in XFD1048576")


if __name__ == "__main__":
    main()
