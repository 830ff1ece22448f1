"""Turning any failure into one plain sentence. A traceback goes to a log, never to a cell."""

from __future__ import annotations

import contextlib
import datetime as dt
import traceback

from farmcap.errors import InputError
from farmcap.hosts.paths import user_folder


def explain(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use fewer scenarios or rows, or close other programs."
    log = user_folder() / "faults.log"
    with contextlib.suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        with log.open("a", encoding="utf-8") as file:
            file.write(f"{dt.datetime.now():%Y-%m-%d %H:%M:%S}\n{''.join(traceback.format_exception(error))}\n")
    return f"farmcap itself failed ({type(error).__name__}: {error}). The details are in {log}."
