"""A CSV file or a workbook's sheet, as a grid of raw cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from farmcap.errors import InputError
from farmcap.tables.cells import Grid, rectangular
from farmcap.tables.kinds import all_blank
from farmcap.tables.numbers import uses_decimal_comma
from farmcap.tables.workbooks import OLD_EXCEL, ZIP, read_sheets

LARGEST_FILE = 500_000_000  # bytes


def read_grid(path: Path, wanted: Callable[[Grid], object] = lambda grid: not all_blank(grid)) -> Grid:
    """Of a workbook, the first sheet that is `wanted`, or else its first."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is over the limit of {LARGEST_FILE // 10**6} MB.")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if raw.startswith((ZIP, OLD_EXCEL)):
        return next(filter(wanted, read_sheets(path)), None) or next(read_sheets(path), Grid([[None]]))

    text = _decode(raw, path)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    delimiter = declared[1] if declared else _delimiter(text, path)
    try:
        rows = _split(text, delimiter)
    except csv.Error as error:
        raise InputError(f"{path} is not valid CSV ({error}). Look for a quotation mark left open.") from None
    if declared:
        rows[0] = []  # kept as a blank row, so that row numbers stay true
    comma = delimiter != "," and uses_decimal_comma({c for row in rows[:1000] for c in row}, delimiter == ";")
    return Grid(rectangular(rows), file=path.name, decimal_comma=comma)


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in raw[:200]:
        encodings = ["utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.rstrip("\x1a")
    raise InputError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV or xlsx.")


def _split(text: str, delimiter: str, most: int | None = None) -> list[list[str]]:
    lines = io.StringIO(text, newline=None)
    return list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=most is None), most))


def _delimiter(text: str, path: Path) -> str:
    """The mark that splits the most lines into one same number of fields. A comma wins no ties."""

    def agreement(delimiter: str) -> int:
        try:
            widths = Counter(len(row) for row in _split(text[:65_536], delimiter, 100) if len(row) > 1)
        except csv.Error:
            return 0
        return max(widths.values(), default=0)

    best = max("\t;|,", key=agreement)
    if best != ",":
        return best if agreement(best) else ","
    lines = [line.strip() for line in text[:65_536].splitlines()[:100] if line.strip()]
    if len(lines) > 1 and all(re.fullmatch(r"[-$]*\d+(,\d+)*(\.\d+)?%?", line) for line in lines[1:]):
        if not re.search(r"[\d,]", lines[0]):
            return ";"  # one heading, so the commas are inside the numbers
        if all(re.fullmatch(r"-?\d+(,\d+)?%?", line) for line in lines):
            raise InputError(
                f"{path} has lines like {next(line for line in lines if ',' in line)}, which could be one "
                "number or two. Add a header row, or use decimal points."
            )
    return ","
