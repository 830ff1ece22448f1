"""Runs inside LibreOffice's own Python, as farmcap_calc.py in the profile that `farmcap open` sets up.

It cannot import farmcap, which lives in another environment, so it relays requests to a worker there.
"""

from __future__ import annotations

import json
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue

# Calc keeps an error as a NaN that holds the error's number.
_ERRORS = {503: "#NUM!", 502: "#NUM!", 519: "#VALUE!", 521: "#NULL!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!"}
_ERRORS[32767] = "#N/A"
_NUMBERS = {code: number for number, code in reversed(_ERRORS.items())}


def _folder() -> Path:
    paths = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.util.PathSubstitution")
    return Path(uno.fileUrlToSystemPath(paths.getSubstituteVariableValue("user")), "farmcap")


def _worker() -> Any:
    """One for the whole office, kept on `sys` because each document loads this script afresh."""
    worker = getattr(sys, "farmcap_worker", None)
    if worker is None or worker.poll() is not None:
        python = (_folder() / "python.txt").read_text(encoding="utf-8")
        worker = subprocess.Popen(
            [python, "-E", "-m", "farmcap.hosts.libreoffice.worker"],
            cwd=_folder(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        vars(sys)["farmcap_worker"] = worker
    return worker


def _error(number: int) -> dict[str, str]:
    return {"error": _ERRORS.get(number, "#VALUE!")}


def _from_calc(value: Any) -> Any:
    if isinstance(value, tuple):
        if len(value) == 1 and hasattr(value[0], "getDataArray"):
            return _cells(value[0])
        return [_from_calc(each) for each in value]
    if isinstance(value, float) and value != value:
        return _error(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF)
    return value


def _cells(area: Any) -> list[list[Any]]:
    """The data array has "" for a blank, and None for an error."""
    return [
        [
            _error(area.getCellByPosition(c, r).getError()) if cell is None else None if cell == "" else cell
            for c, cell in enumerate(row)
        ]
        for r, row in enumerate(area.getDataArray())
    ]


def _to_calc(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_to_calc, value))
    if isinstance(value, dict):
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _NUMBERS.get(value["error"], 519)))[0]
    return float(value) if isinstance(value, int) else value


def send(*request: Any) -> Any:
    worker = _worker()
    worker.stdin.write(json.dumps(_from_calc(request)).encode() + b"\n")
    worker.stdin.flush()
    line = worker.stdout.readline()
    if not line:
        worker.wait()
        raise RuntimeError("Python stopped. Try again; if it stops again, reopen this with farmcap open.")
    return _to_calc(json.loads(line))


def open_waiting(*_: Any) -> None:
    """Open the workbooks that `farmcap open` has asked for."""
    for note in sorted(_folder().glob("open-*.json")):
        wanted = json.loads(note.read_text(encoding="utf-8"))
        note.unlink()
        _load(wanted["url"], wanted["trusted"])


def open_export(path: str) -> None:
    """Open a workbook that a button has just made."""
    _load(Path(path).as_uri(), trusted=True)


def _load(url: str, trusted: bool) -> None:
    services = uno.getComponentContext().ServiceManager
    handler = services.createInstance("com.sun.star.task.InteractionHandler")
    # Macros run unasked (4) only if they are farmcap's own; otherwise LibreOffice's settings decide (3).
    options = {"MacroExecutionMode": 4 if trusted else 3, "InteractionHandler": handler}
    arguments = tuple(PropertyValue(Name=name, Value=value) for name, value in options.items())
    services.createInstance("com.sun.star.frame.Desktop").loadComponentFromURL(url, "_default", 0, arguments)


g_exportedScripts = (send, open_waiting, open_export)
