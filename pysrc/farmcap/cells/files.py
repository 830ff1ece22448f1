"""A CSV file or a workbook's sheet, as a grid of raw cells."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from farmcap.cells.grid import MOST_CELLS, Grid, rectangular
from farmcap.cells.kinds import all_blank
from farmcap.cells.numbers import uses_decimal_comma
from farmcap.cells.workbooks import OLD_EXCEL, ZIP, read_sheets
from farmcap.errors import InputError

LARGEST_FILE = 500_000_000  # bytes


def read_grid(path: Path) -> Grid:
    """Of a workbook, the first sheet with anything on it."""
    return next((grid for grid in read_grids(path) if not all_blank(grid)), Grid([[None]], file=path.name))


def read_grids(path: Path, most_rows: int = MOST_CELLS) -> Iterator[Grid]:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is over the limit of {LARGEST_FILE // 10**6} MB.")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if raw.startswith((ZIP, OLD_EXCEL)):
        return read_sheets(path)
    return iter([_read_text(_decode(raw, path), path, most_rows)])


def _read_text(text: str, path: Path, most_rows: int) -> Grid:
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    delimiter = declared[1] if declared else _delimiter(text, path)
    _require_size(text, delimiter, path, most_rows)
    rows: list[list[str]] = []
    try:
        rows.extend(_split(text, delimiter, strict=True))
    except csv.Error:
        raise InputError(f"{path.name}, row {len(rows) + 1} has a quotation mark out of place, or left open.") from None
    if '"' in text:
        fields = max(map(len, rows), default=0)
        for i, row in enumerate(rows):
            if any("\n" in cell and cell.count(delimiter) >= max(fields - 1, 1) for cell in row):
                raise InputError(
                    f"{path.name}, row {i + 1} has a quotation mark left open, which swallows the rows after it."
                )
    if declared:
        rows[0] = []  # kept as a blank row, so that row numbers stay true
    comma = delimiter != "," and uses_decimal_comma({c for row in rows[:1000] for c in row}, delimiter == ";")
    return Grid(rectangular(rows), file=path.name, decimal_comma=comma)


def _require_size(text: str, delimiter: str, path: Path, most_rows: int) -> None:
    """Counting marks is many times quicker than splitting at them. Those between quotation marks do not count."""
    rows = text.count("\n") or text.count("\r")
    cells = rows + text.count(delimiter)
    count, most, what = (rows, most_rows, "rows") if rows > most_rows else (cells, MOST_CELLS, "cells")
    if count > most and '"' in text:
        _require_size("".join(text.split('"')[::2]), delimiter, path, most_rows)
    elif count > most:
        raise InputError(f"{path} has {count:,} {what}; the limit is {most:,}. Leave out unused rows and columns.")


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif raw[:200].count(0) > len(raw[:200]) / 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    with contextlib.suppress(UnicodeError):
        # Bytes that are not UTF-8 are Windows-1252, one by one, since a joined file can hold both.
        text = raw.decode(encoding, "surrogateescape")
        if not text.isascii():
            text = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), text)
        if "\0" not in text:
            return text.rstrip("\x1a")
    raise InputError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV or xlsx.")


def _split(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str, path: Path) -> str:
    """The mark that splits the most lines into one same number of fields. A comma wins no ties."""

    def agreement(delimiter: str) -> int:
        try:
            widths = Counter(len(row) for row in islice(_split(text[:65_536], delimiter), 100) if len(row) > 1)
        except csv.Error:
            return 0
        return max(widths.values(), default=0)

    best = max("\t;|,", key=agreement)
    if best != ",":
        return best if agreement(best) else ","
    lines = [line.strip() for line in text[:65_536].splitlines()[:100] if line.strip()]
    if len(lines) > 1 and all(re.fullmatch(r"[-$]*\d+(,\d+)*(\.\d+)?%?", line) for line in lines[1:]):
        if "," not in lines[0] and re.search("[A-Za-z]", lines[0]):
            return ";"  # one heading, so the commas are inside the numbers
        if all(re.fullmatch(r"-?\d+(,\d+)?%?|[-$]*\d{1,3}(,\d{3})*(\.\d+)?", line) for line in lines):
            raise InputError(
                f"{path} has lines like {next(line for line in lines if ',' in line)}, which could be one "
                "number or several. Add a header row, or take the commas out of the numbers."
            )
    return ","
