"""A two-column range of keys and values, as the portfolio functions take it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from farmcap.cells import kinds
from farmcap.cells.choices import Choices
from farmcap.cells.grid import Grid, is_blank
from farmcap.cells.records import plain_label
from farmcap.checks import PROPORTION, Bounds
from farmcap.errors import InputError, unknown
from farmcap.simulation import Parameters
from farmcap.simulation.engine import land
from farmcap.simulation.engine.parameters import COLLATERAL, PAPER_LGD_KEYS
from farmcap.tables.loans.scales import GRADES, RATINGS, Scale, read_scale
from farmcap.tables.loans.security import SHARING, SecurityOptions
from farmcap.tables.loans.tape_reading import BAD_ROWS, TapeOptions, has_security
from farmcap.tables.shared.ratings import rating_key

_MODEL = {key.name: key.metadata["valid"] for key in fields(Parameters)}
_READING = ("tape_columns", "tape_only", "sector_column", "bad_rows", "drawn_share", "shared_collateral")
_UNUSED = ("borrowers", "pd", "confidence")  # a range copied from a template may hold them


def read_settings(grid: Grid | None, confidence: Sequence[float], tape: Grid) -> tuple[Parameters, TapeOptions, Grid]:
    """A blank value keeps the default. Keys like "rating 4" and "grade B" make scales in place of the usual ones.

    A tape with LGDs or collateral gets the lender's model, unless the settings ask for the paper's. The tape comes
    back with the choices of its columns and rows.
    """
    if grid and grid.shape[1] != 2:
        raise InputError("settings must have two columns: keys and values.", key="settings")
    model: dict[str, Any] = {}
    options: dict[str, Any] = {}
    scales: dict[str, Scale] = {}
    security: dict[str, Any] = {}
    seen = set()
    for i, (label, value) in enumerate(grid.rows if grid else ()):
        key = plain_label(label).lower()
        if grid is None or (is_blank(value) and not key) or key in ("key", "setting", "settings"):
            continue
        if key in seen:
            raise InputError(f"settings ({grid.place(i)}) gives {key} a second time. Keep one.")
        seen.add(key)
        cell, entry, key = grid.cell(i, 1), re.fullmatch(r"(rating|grade|type)[ _](.+)", key), re.sub("[ -]", "_", key)
        if not entry and key not in (*_MODEL, *_READING):
            raise unknown("setting", label or "", [*(k for k in _MODEL if k not in _UNUSED), *_READING])
        if key == "confidence" and not is_blank(value) and not set(confidence) <= set(kinds.read_list(key, cell)):
            raise InputError(
                f"settings ({grid.place(i)}) has another confidence. Give it as the function's own argument."
            )
        if is_blank(value) or key in _UNUSED:
            continue
        if entry:
            scales.setdefault(entry[1] + "s", {})[rating_key(entry[2])] = kinds.read_number(key, cell, PROPORTION)
        elif key in _READING[:3]:
            options[key] = plain_label(value)
        elif key == "drawn_share":
            security[key] = kinds.read_number(key, cell, PROPORTION)
        elif key == "shared_collateral":
            security[key] = kinds.read_choice(key, cell, SHARING)
        elif key == "bad_rows":
            options[key] = kinds.read_choice(key, cell, BAD_ROWS)
        else:
            valid = _MODEL[key]
            model[key] = (
                kinds.read_number(key, cell, valid)
                if isinstance(valid, Bounds)
                else kinds.read_choice(key, cell, valid)
            )
    choices = Choices(options.pop("tape_columns", ""), options.pop("tape_only", ""), ("columns", "only"))
    if (
        has_security(tape := replace(tape, choices=choices), scales.get("ratings", ()))
        and not model.keys() & {*PAPER_LGD_KEYS}
        and model.get("land_series") != land.NONE
    ):
        model.setdefault("lgd_distribution", COLLATERAL)
    parameters, types = Parameters(**model), scales.pop("types", {})
    if parameters.secured:
        security |= {"sale_cost": parameters.sale_cost, "collateral_sd": parameters.collateral_sd}
        options["secured"] = SecurityOptions(SecurityOptions().loan_types | types, **security)
        options |= {
            "ratings": read_scale("rating_scale", Grid(RATINGS)),
            "grades": read_scale("lgd_scale", Grid(GRADES)),
        }
    options.update(scales)
    return parameters, TapeOptions(**options), tape
