"""Mending a template that LibreOffice has saved.

LibreOffice 7.4 keeps every cell, but writes the buttons so that it cannot read them back, and drops the
dialogs and the code names. The mended copy has the user's sheets, with the template's own VBA.
"""

from __future__ import annotations

import posixpath
import re
from pathlib import Path

from farmcap import templates
from farmcap.cells.package import VBA, packed, part, unpacked
from farmcap.cells.saving import saving, unused
from farmcap.cells.workbooks import read_names
from farmcap.hosts.copies import fresh_bytes
from farmcap.sheets.outline import FORMAT_NAME, TEMPLATE_NAME

_CODE_NAME = b'<workbookPr codeName="ThisWorkbook"'
_CAPTION = rb'<div><font face="Calibri" size="220" color="#000000">\1</font></div>'


def mended_copy(path: Path) -> Path | None:
    """A new file beside `path`, which is left as it is. `None` if there is nothing to mend."""
    by_calc = b"<Application>LibreOffice" in part(path, "docProps/app.xml")
    if not by_calc or not part(path, VBA) or _CODE_NAME in part(path, "xl/workbook.xml"):
        return None
    names = read_names(path, (TEMPLATE_NAME, FORMAT_NAME))
    if not names:
        return None
    parts = unpacked(path.read_bytes())
    parts[VBA] = unpacked(fresh_bytes(templates.identify(names)))[VBA]
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"<workbookPr", _CODE_NAME, 1)
    for name in parts:
        if number := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name):
            parts[name] = parts[name].replace(b"<sheetPr", f'<sheetPr codeName="Sheet{number[1]}"'.encode(), 1)
    for name in [name for name in parts if name.startswith("xl/worksheets/_rels/")]:
        sheet = parts[name.replace("_rels/", "").removesuffix(".rels")]
        for target in re.findall(r'Target="([^"]*\.vml)"', parts[name].decode()):
            drawing = posixpath.normpath(posixpath.join("xl/worksheets", target))
            parts[drawing] = re.sub(rb"<div>([^<]+)</div>", _CAPTION, parts[drawing])
            parts[drawing] = parts[drawing].replace(b"<x:FmlaMacro>FarmcapButtons.", b"<x:FmlaMacro>[0]!")
            for shape in re.findall(rb'<control shapeId="(\d+)"', sheet):
                parts[drawing] = parts[drawing].replace(b'id="shape_0"', b'id="_x0000_s%s"' % shape, 1)
    copy = unused(path)
    with saving(copy) as scratch:
        scratch.write_bytes(packed(parts))
    return copy
