"""Calling the COM server the way Excel does, through the xlwings DLL. Windows only."""

from __future__ import annotations

import ctypes
import sys
from pathlib import Path
from typing import Any

from farmcap.errors import InputError

SERVER_ARGUMENTS = " -E -P -m farmcap.hosts.com_server $(CLSID)"  # as in FarmcapExcel.bas


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p),
    )


class ComClient:
    def __init__(self, python: str, dll: Path) -> None:
        if sys.platform != "win32":
            raise InputError("The xlwings DLL runs on Windows only.")
        try:
            self._dll: Any = ctypes.WinDLL(str(dll))
        except OSError as error:
            raise InputError(f"{dll} does not load ({error}). Ask IT to allow it, or install xlwings again.") from None
        self._command: bytes = f'"{python}"{SERVER_ARGUMENTS}'.encode("mbcs")

    def call(self, module: str, function: str, *arguments: Any) -> Any:
        import pythoncom
        from win32com.client import VARIANT

        found = _Variant()
        if self._dll.XLPyDLLActivateAuto(ctypes.byref(found), self._command, 1):
            raise InputError(
                "Python did not start for Excel. Install farmcap again; if that fails too, security software may be "
                f"stopping it (see docs/it.md). {' '.join(ctypes.wstring_at(found.pointer).split())}"
            )
        server = pythoncom.ObjectFromAddress(found.pointer, pythoncom.IID_IDispatch)
        packed = VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, arguments)
        return server.Invoke(
            server.GetIDsOfNames("CallUDF"), 0, pythoncom.DISPATCH_METHOD, True, module, function, packed
        )

    def ask(self, verb: str, *arguments: Any) -> Any:
        return self.call("farmcap.hosts.com_server", "bridge", 1, verb, *arguments)

    def close(self) -> None:
        self._dll.XLPyDLLActivateAuto(ctypes.byref(_Variant()), self._command, -1)
