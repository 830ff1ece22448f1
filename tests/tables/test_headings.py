"""However a table's headings are spelt, ordered and padded, it gives the same figures or says why it cannot."""

import random

import numpy as np
import pytest

from farmcap import InputError
from farmcap.cells.grid import Grid
from farmcap.tables.farms.panel import read_panel
from farmcap.tables.history.lender import read_defaults, read_lgds, read_series
from farmcap.tables.insurance.weather import read_milk
from farmcap.tables.insurance.yields import read_counties
from farmcap.tables.loans.tape_reading import read_tape
from farmcap.tables.migration.history import read_history

ROWS, RNG = 24, np.random.default_rng(0)
WHO, YEARS, LONG = [f"C{i // 12}" for i in range(ROWS)], [2001 + i % 12 for i in range(ROWS)], list(range(1990, 2014))


def between(low, high, digits=0):
    return RNG.uniform(low, high, ROWS).round(digits).tolist()


def tape(grid):
    found = read_tape(grid)
    book = found.book
    return [book.exposure, book.pd, book.lgd, book.guarantee, book.borrower], found.all_warnings


def history(grid):
    found, table = read_history(grid)
    return [found.borrower, found.time, found.rating], table.warnings


def panel(grid):
    found = read_panel(grid, ("assets", "debt"))
    return [found.panel.farm, found.panel.year, found.panel["assets"], found.panel["debt"]], found.table.warnings


def defaults(grid):
    found, table = read_defaults(grid)
    return [found.years, found.borrowers, found.defaults], table.warnings


def counties(grid):
    found = read_counties(grid, "none", None, None)
    return [found.yields.forecast, found.yields.year], found.table.warnings


def last_is_table(read):
    return lambda grid: ((found := read(grid))[:-1], found[-1].warnings)


# Each reader, its columns' spellings with their cells, and decoys: headings near those, over other figures.
# fmt: off
TABLES = {
    "tape": (tape, {
        "Exposure|EAD|Current Principal Balance|Cur Prin Bal|Outstanding Balance|Net Balance|UPB": between(1e4, 1e6),
        "PD|Final PD|12-Month PD|Probability of Default|PD 1 Yr|Default Prob": between(0, 0.1, 4),
        "LGD|Loss Given Default|Expected LGD": between(0, 1, 2),
        "Guarantee|FSA Gtd|Guaranteed Share|Govt Guaranty": between(0, 0.9, 2),
        "Borrower|Cust No|Customer ID|Obligor Name|CIF Number": WHO,
    }, "Original Balance|Loan Amount|Credit Limit|Prior PD|Stressed PD|Lifetime PD|Downturn LGD|Guarantee Fee|"
       "Interest Rate|Escrow Balance|Past Due Amount|Model PD|Average Balance|Balance"),
    "history": (history, {
        "Borrower|Obligor ID|Cust No|Issuer Name": WHO,
        "Year|Rating Date|As of Date|Fiscal Year|Valid From": YEARS,
        "Rating|Risk Rating|Current Grade|Rating Grade|PD Rating": between(1, 4),
    }, "Record ID|Original Rating|LGD Grade|Balance|Maturity Date|Score|Collateral Rating"),
    "panel": (panel, {
        "Farm|Farm ID|Borrower No|Operator": WHO,
        "Year|Fiscal Yr|FY|Statement Date": YEARS,
        "Assets|Total Assets|Total Farm Assets|Tot Asset Value": between(5e5, 9e5),
        "Debt|Total Liabilities|Total Liab|Farm Debt": between(1e5, 4e5),
    }, "Current Assets|Current Liabilities|Debt to Asset Ratio|Net Worth|Prior Assets|Long Term Debt|Debt Service"),
    "defaults": (defaults, {
        "Year|Fiscal Year|FY": LONG,
        "Borrowers|No of Loans|Obligor Count|Beginning Borrowers": between(900, 1000),
        "Defaults|Number of Defaults|Loans Defaulted|New Defs": between(1, 30),
    }, "Loan Volume|Default Amount|Cumulative Defaults|Interest Rate|Staff"),
    "lgds": (last_is_table(read_lgds), {
        "Year|Default Year|Approval FY": YEARS,
        "LGD|Realized LGD|Loss Given Default|Loss Severity": between(0, 1, 2),
    }, "Expected LGD|Loss Amount|Recovery Cost|Balance|Downturn LGD"),
    "series": (last_is_table(lambda grid: read_series("driver", grid)), {
        "Year|Date|Observation Date": LONG,
        "Value|Land Value|Value per Acre|USD per Acre": between(1000, 2000),
    }, "CV|Value Change|Farms|Growth"),
    "counties": (counties, {
        "County|County Name": WHO,
        "Year|Crop Year": YEARS,
        "Yield|Corn Yield|Bu per Acre|County Yield": between(150, 190),
    }, "Trend Yield|County Code|Acres|Production|Approved Yield"),
    "milk": (last_is_table(read_milk), {
        "Date|Test Date|Day": [f"2020-05-{day + 1:02}" for day in range(ROWS)],
        "Milk|Milk per Cow|Daily Milk Lbs": between(60, 80),
    }, "Feed per Cow|Milk Price|Cows|Total Milk|ECM"),
}
STYLES = (
    str, str.upper, str.lower, lambda h: h.upper().replace(" ", "_"), lambda h: h.replace(" ", ""),
    lambda h: h.lower().replace(" ", "."), lambda h: f"  {h} ".replace(" ", "\u00a0 "), lambda h: h.replace(" ", "\n"),
    lambda h: h.upper().replace(" ", ""), lambda h: f"{h}:", lambda h: f"{h}*",
)
# fmt: on


def plain(figures):
    return [np.asarray(each).tolist() for each in figures]


def disguised(rng, columns, decoys):
    """The rows, and the decoys among their headings."""
    style = rng.choice(STYLES)
    chosen = [(style(rng.choice(names.split("|"))), cells) for names, cells in columns.items()]
    added = [style(name) for name in rng.sample(decoys.split("|"), rng.randrange(4))]
    chosen += [(name, [round(rng.uniform(0.1, 0.9), 3) for _ in range(ROWS)]) for name in added]
    chosen += [(None, [None] * ROWS)] * rng.randrange(2)
    rng.shuffle(chosen)
    rows = [[name for name, _ in chosen], *map(list, zip(*(cells for _, cells in chosen), strict=True))]
    rows.insert(rng.randrange(1, ROWS), [])
    return rng.choice(
        [[], [["Quarterly extract"], []], [["As of", "2024-12-31"]], [["Ames ACA", "Draft"]]]
    ) + rows, added


@pytest.mark.parametrize("name", TABLES)
def test_the_same_figures_or_a_message_that_names_the_cause(name):
    read, columns, decoys = TABLES[name]
    clean = [[names.split("|")[0] for names in columns], *map(list, zip(*columns.values(), strict=True))]
    wanted, same = plain(read(Grid(clean))[0]), 0
    for seed in range(80):
        rows, added = disguised(random.Random(seed), columns, decoys)
        try:
            figures, warnings = read(Grid.of(rows))
        except InputError as error:
            figures, warnings = [], [str(error)]
        same += plain(figures) == wanted
        blamed = any(f'"{" ".join(decoy.split())}"' in said for decoy in added for said in warnings)
        assert plain(figures) == wanted or blamed, (seed, rows[:4], warnings)
    assert same >= 56  # a message will not do for most
