"""The zip package of a workbook."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

VBA = "xl/vbaProject.bin"


def part(path: Path, name: str) -> bytes:
    """One part of a workbook's package; empty if it cannot be read."""
    try:
        with zipfile.ZipFile(path) as package:
            return package.read(name)
    except (OSError, KeyError, zipfile.BadZipFile):
        return b""


def unpacked(package: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(package)) as parts:
        return {name: parts.read(name) for name in parts.namelist()}


def packed(parts: Mapping[str, bytes]) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as package:
        for name, content in parts.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def as_built(path: Path) -> bool:
    """Any program that saves a workbook replaces the mark that XlsxWriter leaves."""
    return b"<AppVersion>12.0000</AppVersion>" in part(path, "docProps/app.xml")
