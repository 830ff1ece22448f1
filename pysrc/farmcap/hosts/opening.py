"""Opening a workbook live: in Excel where there is one, and otherwise in LibreOffice."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from farmcap import templates
from farmcap.cells.package import VBA, as_built, part
from farmcap.errors import InputError
from farmcap.hosts.copies import new_copy, shipped_path
from farmcap.hosts.excel import install
from farmcap.hosts.excel.registry import has_excel
from farmcap.hosts.libreoffice import profile
from farmcap.hosts.libreoffice.saves import mended_copy
from farmcap.templates import TEMPLATES


def open_live(target: str, calc: bool = False) -> str:
    """Open a file, or a new copy in this folder of the template so named. Returns what was done."""
    path, excel = Path(target), has_excel() and not calc
    if not path.is_file() and (path.suffix or len(path.parts) > 1):
        raise InputError(f"{path} does not exist. Give a workbook, or one of: {', '.join(TEMPLATES)}.")
    template = None if path.is_file() else templates.find(target)
    if excel and not install.settings_file().exists():
        raise InputError("Run farmcap install first, so that Excel can reach Python.")
    soffice = "" if excel else profile.find_soffice()
    if template:
        path = new_copy(template, Path())
    mended = mended_copy(path)
    said = f"LibreOffice saved {path} without its buttons and dialogs. A copy has them again.\n" if mended else ""
    path = mended or path

    if sys.platform == "win32" and excel:
        os.startfile(path)
        return f"{said}Opening {path} in Excel."
    ours = [part(shipped_path(t), VBA) for t in TEMPLATES.values() if as_built(shipped_path(t))]
    profile.open_in_calc(soffice, path, trusted=template is not None or part(path, VBA) in ours)
    return f"{said}Opening {path} in LibreOffice."
