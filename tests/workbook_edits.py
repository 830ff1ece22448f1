"""Reading and editing named cells with openpyxl, for tests. An edited copy loses its macros and saved values."""

import io
from functools import cache
from pathlib import Path

import openpyxl


def cells(book, name):
    [(sheet, address)] = book.defined_names[name].destinations
    found = book[sheet][address]
    return found if isinstance(found, tuple) else ((found,),)


def named(book, name):
    return [[cell.value for cell in row] for row in cells(book, name)]


@cache
def light(source):
    """Without the long list of scenarios, which is slow to load."""
    book, stream = openpyxl.load_workbook(source), io.BytesIO()
    book["Portfolio Data"].delete_rows(10, 10**6)
    book.save(stream)
    return stream


def edited(source, target, **values):
    book = openpyxl.load_workbook(light(source))
    for name, value in values.items():
        cells(book, name)[0][0].value = value
    book.save(target)
    return Path(target)
