"""Fresh copies of the templates."""

from __future__ import annotations

import zipfile
from pathlib import Path

from farmcap.errors import InputError
from farmcap.hosts.paths import WORKBOOKS
from farmcap.tables.saving import saving, unused
from farmcap.templates.template import Template


def shipped_path(template: Template) -> Path:
    return WORKBOOKS / f"{template.name}.xlsm"


def part(path: Path, name: str) -> bytes:
    """One part of a workbook's package; empty if it cannot be read."""
    try:
        with zipfile.ZipFile(path) as package:
            return package.read(name)
    except (OSError, KeyError, zipfile.BadZipFile):
        return b""


def as_built(path: Path) -> bool:
    """Any program that saves a workbook replaces the mark that XlsxWriter leaves."""
    return b"<AppVersion>12.0000</AppVersion>" in part(path, "docProps/app.xml")


def new_copy(template: Template, where: Path) -> Path:
    """Copy a template to a new file, or under a free name into a folder."""
    path = unused(where / shipped_path(template).name) if where.is_dir() else where
    if not path.suffix:
        path = path.with_suffix(".xlsm")
    if path.suffix.lower() != ".xlsm":
        raise InputError(f"{path} must end in .xlsm, because a template holds macros.")
    with saving(path) as scratch:
        if as_built(shipped_path(template)):
            scratch.write_bytes(shipped_path(template).read_bytes())
        else:  # someone has worked in the shipped file
            from farmcap.hosts.build import workbook

            scratch.write_bytes(workbook(template))
    return path
