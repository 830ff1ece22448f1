"""Reading saved workbooks. Nothing here writes to one."""

from __future__ import annotations

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from farmcap.errors import InputError
from farmcap.tables.cells import Area, Grid, rectangular

LARGEST_UNPACKED = 2_000_000_000  # bytes


def read_first_sheet(path: Path) -> Grid:
    with _opened(path) as books:
        sheet = books[0].worksheets[0].title
        return Grid(rectangular(_read(books, sheet)), Area(sheet))


def read_names(path: Path, prefixes: tuple[str, ...]) -> dict[str, Grid]:
    """The cells of each defined name that starts with one of `prefixes`. A broken name is left out."""
    found = {}
    with _opened(path) as books:
        for name, definition in books[0].defined_names.items():
            area = Area.parse(definition.attr_text) if name.lower().startswith(prefixes) else None
            if area and area.sheet in books[0].sheetnames:
                top, left = area.row + 1, area.column + 1
                rows = _read(books, area.sheet, top, top + area.rows - 1, left, left + area.columns - 1)
                found[name.lower()] = Grid(rectangular(rows), area)
    return found


def _read(books: tuple[Any, Any], sheet: str, *bounds: int) -> list[list[Any]]:
    """Saved values. A formula that was saved without its value comes as its text, never as a blank."""
    sheets = [book[sheet] for book in books]
    for each in sheets:
        each.reset_dimensions()  # some programs save a wrong size
    return [
        [
            str(getattr(typed, "text", typed)) if typed and cell.value is None and cell.data_type == "n" else cell.value
            for cell, typed in zip(cells, formulas, strict=True)
        ]
        for cells, formulas in zip(
            sheets[0].iter_rows(*bounds), sheets[1].iter_rows(*bounds, values_only=True), strict=True
        )
    ]


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Any]]:
    """The workbook twice: with its saved values, and with its formulas."""
    from openpyxl import load_workbook

    try:
        with ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that openpyxl would drop if it saved
            with zipfile.ZipFile(path) as package:
                if sum(part.file_size for part in package.infolist()) > LARGEST_UNPACKED:
                    raise InputError(f"{path} unpacks to more than the limit of {LARGEST_UNPACKED // 10**9} GB.")
            values, formulas = (
                load_workbook(stack.enter_context(path.open("rb")), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            yield values, formulas
    except InputError:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except Exception as error:  # a damaged file fails in any of openpyxl's layers
        raise InputError(
            f"{path} is not a readable .xlsx or .xlsm workbook. Open it in Excel and save it as one, "
            "without a password."
        ) from error
