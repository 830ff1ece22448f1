"""No input gives a traceback or a NaN, a workbook can run nothing, and a killed run leaves no broken file."""

import contextlib
import datetime as dt
import json
import os
import subprocess
import sys
import zipfile

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from farmcap import InputError
from farmcap.cells import workbooks
from farmcap.cells.files import read_grid
from farmcap.cells.grid import Grid
from farmcap.sheets.inputs import Free
from farmcap.templates import TEMPLATES
from tests.conftest import ROOT
from tests.smallest_runs import QUICK, smallest
from tests.workbook_edits import edited

EXAMPLES = int(os.environ.get("FARMCAP_FUZZ", "12"))  # raise it for a long search
SIZES = {"scenarios", "borrowers", "draws", "seasons", "precision", "threads", "data_rows", "stress_scenarios"}
JUNK = st.sampled_from(
    [None, "", 0, 1, -1, 1e-300, 1e300, 0.999999, "x", "#N/A", "-", "inf", "nan", True, 2020, dt.date(2020, 1, 1)]
)


def damaged(draw, rows):
    rows = [list(row) for row in Grid.of(rows).rows]
    row, column = draw(st.integers(0, len(rows) - 1)), draw(st.integers(0, len(rows[0]) - 1))
    junk, how = draw(JUNK), draw(st.sampled_from(["cell", "column", "row", "cut", "no column", "same rows"]))
    for i, cells in enumerate(rows):
        if (how == "cell" and i == row) or (how == "column" and i > 1):
            cells[column] = junk
        elif how == "no column" and len(cells) > 1:
            del cells[column]
    if how in ("row", "same rows"):
        rows[row:] = [[junk] * len(rows[0]), *rows[row + 1 :]] if how == "row" else [rows[row]] * (len(rows) - row)
    return rows[: row + 1] if how == "cut" else rows


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, template in TEMPLATES.items() if template.actions])
@settings(max_examples=EXAMPLES, phases=[Phase.generate])
@given(st.data())
def test_any_template_gives_finite_results_or_an_input_error(name, data):
    template, quick = TEMPLATES[name], QUICK[name]
    cells = smallest(name)
    tables = [each for each in template.inputs if each.valid is Free.TABLE and "run" in template.readers(each)]
    others = [each for each in template.inputs if each.valid is not Free.TABLE and each.key not in SIZES]
    each = data.draw(st.sampled_from(tables if tables and data.draw(st.booleans()) else others).map(lambda i: i.key))
    each = next(i for i in template.inputs if i.key == each)
    if each.valid is Free.TABLE:
        cells[each.name] = Grid(damaged(data.draw, quick.get(each.key) or each.initial().rows))
    else:
        edges = (
            list(each.valid)
            if isinstance(each.valid, tuple)
            else [getattr(each.valid, end, 0) for end in ("low", "high")]
        )
        cells[each.name] = Grid([[data.draw(JUNK | st.sampled_from(edges))] * max(min(each.slots, 3), 1)])
    with contextlib.suppress(InputError):
        outcome = template.action().prepare(template.read(cells))(None)
        json.dumps([outcome.summary, outcome.blocks], allow_nan=False)
        assert not {"nan%", "inf%", "+nan", "nan"} - {str(cell) for cell in cells[each.name].flat()} & set(
            outcome.text.split()
        )


@given(st.binary(max_size=80) | st.text(',;\t"\r\n1.a%', max_size=60).map(str.encode))
def test_any_bytes_give_a_table_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "bytes.csv"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert len({len(row) for row in read_grid(path).rows}) == 1


def test_a_workbook_can_name_nothing_to_import_or_run(farmcap):
    template = ROOT / "workbooks" / "miu_ozdemir.xlsm"
    for cells, said in (({"farmcap_template": "os.path"}, "template"), ({"in_pd": "=__import__('os').getpid()"}, "pd")):
        edited(template, "odd.xlsm", **cells)
        assert said in farmcap("run", "odd.xlsm", "--json", status=2)


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused_unread(farmcap):
    with zipfile.ZipFile("large.xlsx", "w") as package:
        package.writestr("xl/workbook.xml", "")
        package.getinfo("xl/workbook.xml").file_size = workbooks.LARGEST_UNPACKED + 1
    assert "unpacks to more than the limit" in farmcap("run", "large.xlsx", status=2)


def test_a_run_killed_while_writing_leaves_the_old_report_whole(tmp_path):
    (tmp_path / "report.xlsx").write_bytes(b"the last report")
    script = (
        "import os, pathlib; from farmcap.cli import main\n"
        "def half(path, content):\n    path.open('wb', 0).write(content[:999]); os._exit(9)\n"
        "pathlib.Path.write_bytes = half\n"
        "main(['run', '--set=scenarios=1000', '--set=land_changes=', '--out=report.xlsx', '--force'])"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == 9
    assert [path.read_bytes() for path in tmp_path.glob("*.xlsx")] == [b"the last report"]
