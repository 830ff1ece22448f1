"""Reading saved workbooks. Nothing here writes to one.

calamine reads an .xlsx quickly, but gives a blank for an error and for a formula that was saved without its
value. Those cells are found in the sheet's XML and put back.
"""

from __future__ import annotations

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from farmcap.cells.grid import MOST_CELLS, Area, Grid, Rows, rectangular
from farmcap.errors import CellError, InputError

LARGEST_UNPACKED = 2_000_000_000  # bytes
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>/]*)>.*?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_UNSAVED = re.compile(
    rb"<(?:\w+:)?c ([^>/]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*)</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v ?/>|<v></v>)?\s*</(?:\w+:)?c>"
)


def read_sheets(path: Path) -> Iterator[Grid]:
    """Each sheet, from A1."""
    with _refusing(path), path.open("rb") as file:
        if file.read(4) == OLD_EXCEL:
            yield from _old_sheets(path)
        else:
            with _package(path) as package:
                for sheet, part in _parts(package).items():
                    yield Grid(rectangular(_rows(path, sheet, package.read(part))), Area(sheet))


def read_names(path: Path, prefixes: tuple[str, ...]) -> dict[str, Grid]:
    """The cells of each defined name that starts with one of `prefixes`. A broken name is left out."""
    found = {}
    with _refusing(path), _package(path) as package:
        parts = _parts(package)
        sheet_rows = cache(lambda sheet: _rows(path, sheet, package.read(parts[sheet])))
        for entry in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}definedName"):
            name, area = entry.get("name", "").lower(), Area.parse(entry.text or "")
            if name.startswith(prefixes) and area and area.sheet in parts and entry.get("localSheetId") is None:
                rows = sheet_rows(area.sheet)[area.row : area.row + area.rows]
                found[name] = Grid(rectangular([row[area.column : area.column + area.columns] for row in rows]), area)
    return found


def _parts(package: zipfile.ZipFile) -> dict[str, str]:
    """Where each worksheet is in the package. Hidden ones come last."""
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links if link.get("Type", "").endswith("/worksheet")}
    sheets = ElementTree.fromstring(package.read("xl/workbook.xml")).findall(".//{*}sheet")
    return {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
        for sheet in sorted(sheets, key=lambda sheet: sheet.get("state", "visible") != "visible")
        for key, link in sheet.items()
        if key.endswith("}id") and link in targets
    }


def _rows(path: Path, sheet: str, xml: bytes) -> Rows:
    from python_calamine import CalamineWorkbook

    _require_size(path, sheet, xml)
    with path.open("rb") as file:
        rows: Rows = CalamineWorkbook.from_filelike(file).get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    lost: list[tuple[bytes, str]] = []
    lost += [(cell, CellError(code.decode())) for cell, code in _ERROR.findall(xml)] if b't="e"' in xml else []
    if re.search(rb"[<:]f[ >]", xml):
        lost += [
            (cell, "=" + html.unescape(text.decode())) for cell, text in _UNSAVED.findall(xml) if b'"str"' not in cell
        ]
    for attributes, value in lost:
        cell = Area.parse(re.findall(rb'\br="(\w+)"', attributes)[0].decode()) or Area("")
        rows += [[] for _ in range(cell.row + 1 - len(rows))]
        rows[cell.row] += [None] * (cell.column + 1 - len(rows[cell.row]))
        rows[cell.row][cell.column] = value
    return rows


def _require_size(path: Path, sheet: str, xml: bytes) -> None:
    """One stray value in a far corner would make calamine lay out billions of cells."""
    columns = {b"Z", *re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', xml)}
    last = max(xml.rfind(b"v>"), xml.rfind(b"is>"))
    rows = re.findall(rb' r="[A-Z]+(\d+)"', xml[max(last - 40_000, 0) : last]) or [b"1"]
    corner = (max(columns, key=lambda letters: (len(letters), letters)) + rows[-1]).decode()
    area = Area.parse(f"A1:{corner}")
    if area and area.rows * area.columns > MOST_CELLS:
        raise InputError(
            f"{path}: the sheet {sheet} reaches {corner}; the limit is {MOST_CELLS:,} cells. Clear any strays."
        )


def _old_sheets(path: Path) -> Iterator[Grid]:
    import xlrd

    with xlrd.open_workbook(str(path), logfile=io.StringIO()) as book:

        def value(cell: xlrd.sheet.Cell) -> object:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return CellError(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        for sheet in book.sheets():
            yield Grid(rectangular([list(map(value, row)) for row in sheet.get_rows()]), Area(sheet.name))


def _package(path: Path) -> zipfile.ZipFile:
    package = zipfile.ZipFile(path)
    if sum(part.file_size for part in package.infolist()) > LARGEST_UNPACKED:
        package.close()
        raise InputError(f"{path} unpacks to more than the limit of {LARGEST_UNPACKED // 10**9} GB.")
    return package


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except Exception as error:  # a damaged file can fail in any layer
        raise InputError(
            f"{path} is not a readable .xlsx, .xlsm or .xls workbook. Open it in Excel and save it as one, "
            "without a password."
        ) from error
