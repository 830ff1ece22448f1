"""Reading and editing named cells with openpyxl, for tests. An edited copy loses its macros and saved values."""

import io
import re
from functools import cache
from pathlib import Path

import openpyxl

from farmcap.cells.package import packed, unpacked


def cells(book, name):
    [(sheet, address)] = book.defined_names[name].destinations
    found = book[sheet][address]
    return found if isinstance(found, tuple) else ((found,),)


def named(book, name):
    return [[cell.value for cell in row] for row in cells(book, name)]


def top_of(path, rows, **options):
    """The workbook with only the first rows of each sheet, since its long lists are slow to load."""
    rest = re.compile(rb'<row r="%d".*(?=</sheetData>)' % (rows + 1), re.DOTALL)
    parts = {name: rest.sub(b"", content) for name, content in unpacked(path.read_bytes()).items()}
    return openpyxl.load_workbook(io.BytesIO(packed(parts)), **options)


@cache
def light(source):
    book, stream = top_of(source, 120), io.BytesIO()
    book.save(stream)
    return stream


def edited(source, target, **values):
    book = openpyxl.load_workbook(light(source))
    for name, value in values.items():
        cells(book, name)[0][0].value = value
    book.save(target)
    return Path(target)
