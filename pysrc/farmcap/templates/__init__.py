"""The workbooks: their inputs, their sheets, and what their buttons compute."""

from collections.abc import Mapping

from farmcap.cells import kinds
from farmcap.cells.grid import Grid
from farmcap.errors import InputError, unknown
from farmcap.sheets.outline import FORMAT, FORMAT_NAME, TEMPLATE_NAME
from farmcap.sheets.template import Template
from farmcap.templates import (
    calibration,
    capital_plan,
    capital_reserves,
    crop_insurance,
    dairy_heat_insurance,
    default_correlation,
    farm_credit_var,
    function_gallery,
    loan_portfolio,
    miu_ozdemir,
    rating_migration,
)

_MODULES = (
    miu_ozdemir,
    loan_portfolio,
    capital_plan,
    calibration,
    capital_reserves,
    farm_credit_var,
    rating_migration,
    default_correlation,
    dairy_heat_insurance,
    crop_insurance,
    function_gallery,
)
TEMPLATES: dict[str, Template] = {each.TEMPLATE.name: each.TEMPLATE for each in _MODULES}


def find(name: str) -> Template:
    template = TEMPLATES.get(name.strip().lower().replace("-", "_").removesuffix(".xlsm"))
    if template is None:
        raise unknown("template", name, TEMPLATES)
    return template


def identify(names: Mapping[str, Grid]) -> Template:
    """The template that a workbook was made from, given its defined names."""
    if TEMPLATE_NAME not in names or FORMAT_NAME not in names:
        raise InputError(
            f"This workbook is not a farmcap template: it lacks the names {TEMPLATE_NAME} and {FORMAT_NAME}, "
            "which are on a template's About sheet. Start from a new copy of a template."
        )
    version = kinds.read_number(FORMAT_NAME, names[FORMAT_NAME])
    if version > FORMAT:
        raise InputError(
            f"This workbook has format {version:g}, and this farmcap reads up to {FORMAT}. Upgrade farmcap."
        )
    return find(str(names[TEMPLATE_NAME].rows[0][0]))
