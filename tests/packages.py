"""Reading a built workbook's parts, and comparing two builds."""

import re
from functools import cache

import numpy as np
from oletools.olevba import VBA_Parser

from farmcap.cells.package import VBA, unpacked

SAVED_NUMBER = re.compile(rb"(?<=v>)(-?\d[\d.]*(?:[eE][+-]?\d+)?)(?=</)")  # of a cell, or in a chart's cache


@cache
def modules(path):
    """As oletools reads them, which shares no code with the library that wrote them."""
    found = VBA_Parser(str(path)).extract_macros()
    return {name.rpartition(".")[0]: re.sub(r"(?m)^Attribute .*\n", "", code) for _, _, name, code in found}


def differences(old, new, tolerance):
    """All the XML must be the same, with its formats, text and order. Only the saved numbers have a tolerance."""
    first, second = unpacked(old), unpacked(new)
    found = sorted(set(first) ^ set(second))
    for name in sorted(set(first) & set(second) - {VBA}):
        if first[name] == second[name]:
            continue
        a, b = SAVED_NUMBER.split(first[name]), SAVED_NUMBER.split(second[name])
        if a[::2] != b[::2]:
            pairs = zip(*(re.split(rb"(?=<)", b"#".join(each[::2])) for each in (a, b)), strict=False)
            found.append(f"{name}: {next((pair for pair in pairs if pair[0] != pair[1]), 'its length')}")
            continue
        x, y = (np.array(each[1::2]).astype(float) for each in (a, b))
        wrong = np.flatnonzero(~np.isclose(x, y, rtol=tolerance, atol=tolerance) | (np.sign(x) != np.sign(y)))
        found += [f"{name}: {x[i]} and {y[i]} after {a[2 * i][-40:]}" for i in wrong[:3]]
    return found
