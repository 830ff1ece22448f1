"""Stands in for Excel, in Windows Python under Wine: one JSON request a line in, one reply a line out.

It builds and reads the VARIANTs itself, as Excel would, because pywin32 hides what the tests must see:
whether an error is really VT_ERROR, and which way round an array is. An error is {"error": number}, and a
two-dimensional array is {"rows": [...]}.
"""

import ctypes
import json
import sys
from ctypes import byref, c_double, c_long, c_uint, c_ushort, c_void_p

ole = ctypes.WinDLL("oleaut32")
ole.SafeArrayCreate.restype = ole.SysAllocString.restype = c_void_p
EMPTY, LONG, DOUBLE, TEXT, ERROR, VARIANT, ARRAY = 0, 3, 5, 8, 10, 12, 0x2000
FACILITY = 0x800A0000


class Variant(ctypes.Structure):
    class Value(ctypes.Union):
        _fields_ = (("whole", c_long), ("code", c_uint), ("number", c_double), ("pointer", c_void_p))

    _anonymous_ = ("value",)
    _fields_ = (("kind", c_ushort), ("reserved", c_ushort * 3), ("value", Value), ("record", c_void_p))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


def array(bounds, items):
    flat = [number for bound in bounds for number in bound]
    pointer = c_void_p(ole.SafeArrayCreate(VARIANT, len(bounds), (c_long * len(flat))(*flat)))
    for index, item in items:
        ole.SafeArrayPutElement(pointer, (c_long * len(index))(*index), byref(pack(item)))
    return Variant(kind=ARRAY | VARIANT, pointer=pointer)


def pack(value):
    if value is None:
        return Variant(kind=EMPTY)
    if isinstance(value, str):
        return Variant(kind=TEXT, pointer=ole.SysAllocString(value))
    if isinstance(value, list):
        return array([(len(value), 0)], [((i,), item) for i, item in enumerate(value)])
    if isinstance(value, dict) and "rows" in value:  # as Range.Value2 gives it: counted from 1
        rows = value["rows"]
        items = [((r, c), cell) for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1)]
        return array([(len(rows), 1), (len(rows[0]), 1)], items)
    if isinstance(value, dict):
        return Variant(kind=ERROR, code=0x80020004 if value["error"] == "omitted" else FACILITY + value["error"])
    return Variant(kind=LONG, whole=value) if isinstance(value, int) else Variant(kind=DOUBLE, number=value)


def unpack(variant):
    if variant.kind == ARRAY | VARIANT:
        pointer = c_void_p(variant.pointer)

        def span(dimension):
            low, high = c_long(), c_long()
            ole.SafeArrayGetLBound(pointer, dimension, byref(low))
            ole.SafeArrayGetUBound(pointer, dimension, byref(high))
            assert low.value == 0, "the VBA counts replies from 0"
            return range(high.value + 1)

        def item(*index):
            found = Variant()
            ole.SafeArrayGetElement(pointer, (c_long * len(index))(*index), byref(found))
            return unpack(found)

        if ole.SafeArrayGetDim(pointer) == 1:
            return [item(i) for i in span(1)]
        return {"rows": [[item(r, c) for c in span(2)] for r in span(1)]}
    return {
        EMPTY: lambda: None,
        LONG: lambda: variant.whole,
        DOUBLE: lambda: variant.number,
        TEXT: lambda: ctypes.wstring_at(variant.pointer),
        ERROR: lambda: {"error": variant.code - FACILITY},
    }[variant.kind]()


def method(server, slot, *arguments):
    table = ctypes.cast(server, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0]
    return ctypes.WINFUNCTYPE(c_long, *[c_void_p] * (1 + len(arguments)))(table[slot])(server, *arguments)


def call_udf(dll, command, *arguments):
    found = Variant()
    if ctypes.WinDLL(dll).XLPyDLLActivateAuto(byref(found), command.encode("mbcs"), 1):
        return {"failure": unpack(found)}
    nothing, number, result = (ctypes.c_byte * 16)(), c_long(), Variant()
    method(found.pointer, 5, nothing, byref(ctypes.c_wchar_p("CallUDF")), 1, 0, byref(number))
    values = (Variant * 3)(*map(pack, reversed(arguments)))
    fault = (c_void_p * 8)()
    given = Parameters(ctypes.addressof(values), None, 3, 0)
    if method(found.pointer, 6, number.value, nothing, 0, 3, byref(given), byref(result), fault, byref(c_uint())):
        return {"failure": ctypes.wstring_at(fault[2]) if fault[2] else "the call failed"}
    return {"value": unpack(result)}


if __name__ == "__main__":
    ctypes.WinDLL("ole32").CoInitialize(None)
    for line in sys.stdin:
        print("reply", json.dumps(call_udf(*json.loads(line))), flush=True)
