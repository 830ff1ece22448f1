"""Fresh copies of the templates."""

from __future__ import annotations

from pathlib import Path

from farmcap.errors import InputError
from farmcap.hosts.package import part
from farmcap.hosts.paths import WORKBOOKS
from farmcap.tables.saving import saving, unused
from farmcap.templates.template import Template


def shipped_path(template: Template) -> Path:
    return WORKBOOKS / f"{template.name}.xlsm"


def as_built(path: Path) -> bool:
    """Any program that saves a workbook replaces the mark that XlsxWriter leaves."""
    return b"<AppVersion>12.0000</AppVersion>" in part(path, "docProps/app.xml")


def fresh_bytes(template: Template) -> bytes:
    if as_built(shipped_path(template)):
        return shipped_path(template).read_bytes()
    from farmcap.hosts.build import workbook  # someone has worked in the shipped file

    return workbook(template)


def new_copy(template: Template, where: Path) -> Path:
    """Copy a template to a new file, or under a free name into a folder."""
    path = unused(where / shipped_path(template).name) if where.is_dir() else where
    if not path.suffix:
        path = path.with_suffix(".xlsm")
    if path.suffix.lower() != ".xlsm":
        raise InputError(f"{path} must end in .xlsm, because a template holds macros.")
    with saving(path) as scratch:
        scratch.write_bytes(fresh_bytes(template))
    return path
