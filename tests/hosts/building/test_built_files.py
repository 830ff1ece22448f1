"""The built files are fresh, and their VBA passes the static checks."""

import re
import zipfile
from functools import cache
from xml.etree import ElementTree

import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.exceptions import VBACompileError
from pyopenvba.formula._calc.catalog import EXCEL_FUNCTIONS
from pyopenvba.interpreter import parse_module
from pyvbaanalysis import analyze_office_file

from farmcap.functions import FUNCTIONS
from farmcap.hosts.building import build
from farmcap.hosts.excel import com_client, install
from farmcap.sheets.inputs import Free
from farmcap.templates import TEMPLATES
from tests.conftest import ROOT

BUILT = ["addin/farmcap.xlam", *(f"workbooks/{name}.xlsm" for name in TEMPLATES)]
# The others differ from these only in the names of their buttons.
OWN_VBA = "miu_ozdemir", "loan_portfolio", "default_correlation"
NUMBER = re.compile(rb"(?<=v>)(-?\d[\d.]*(?:[eE][+-]?\d+)?)(?=</)")


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    build.build(folder)
    return folder


@cache
def modules(path):
    """As oletools reads them, which shares no code with the library that wrote them."""
    found = VBA_Parser(str(path)).extract_macros()
    return {name.rpartition(".")[0]: re.sub(r"(?m)^Attribute .*\n", "", code) for _, _, name, code in found}


def assert_same(old, new):
    """Builds are not byte for byte alike, so compare the code, the forms, the XML and the numbers."""
    assert modules(old) == modules(new)
    with ExcelFile(old) as first, ExcelFile(new) as second:
        forms = [
            {form.name: [(c.name, c.properties()) for c in form.walk()] for form in f.forms()} for f in (first, second)
        ]
    assert forms[0] == forms[1]
    with zipfile.ZipFile(old) as first, zipfile.ZipFile(new) as second:
        assert sorted(first.namelist()) == sorted(second.namelist())
        for name in set(first.namelist()) - {"xl/vbaProject.bin"}:
            a, b = NUMBER.split(first.read(name)), NUMBER.split(second.read(name))
            same = a[::2] == b[::2] and list(map(float, a[1::2])) == pytest.approx(
                list(map(float, b[1::2])), rel=1e-6, abs=1e-6
            )
            assert same, name


@pytest.mark.parametrize("name", BUILT)
def test_built_workbooks_are_fresh_or_else_run_farmcap_build(fresh, name):
    assert_same(ROOT / name, fresh / name)


def test_generated_pages_are_fresh_or_else_run_farmcap_build(fresh):
    pages = [path.relative_to(fresh) for path in [*fresh.glob("docs/*"), *fresh.glob("workbooks/*.csv")]]
    assert pages and all((fresh / page).read_bytes() == (ROOT / page).read_bytes() for page in pages)


def test_the_freshness_check_can_fail(fresh, tmp_path):
    with ExcelFile(fresh / BUILT[1]) as file:
        file.set_module("FarmcapRun", file.get_module("FarmcapRun").replace("= 18", "= 19"))
        file.save(tmp_path / "code.xlsm")
    cell = build._repacked(
        (fresh / BUILT[1]).read_bytes(), {"xl/worksheets/sheet3.xml": (b"<v>0.008<", b"<v>0.009<")}, {}
    )
    (tmp_path / "cell.xlsm").write_bytes(cell)
    for name in ("code.xlsm", "cell.xlsm"):
        with pytest.raises(AssertionError):
            assert_same(tmp_path / name, fresh / BUILT[1])


@pytest.mark.parametrize("name", [BUILT[0], *(f"workbooks/{name}.xlsm" for name in OWN_VBA)])
def test_static_analysis_finds_nothing(name):
    found = [(module, p.code) for module, problems in analyze_office_file(ROOT / name).items() for p in problems]
    assert found == [("FarmcapCalc", "option-explicit-missing")]  # on purpose; the module says why


@pytest.mark.parametrize("name", BUILT)
def test_every_module_parses_and_keeps_within_vbas_limits(name):
    for module, code in modules(ROOT / name).items():
        if name != BUILT[0] and code == modules(ROOT / BUILT[0]).get(module):
            continue
        parse_module(code.replace(" WithEvents ", " "), name=module)  # a keyword that this parser lacks
        assert code.isascii() and "\n" not in code.replace("\r\n", "")
        assert len(module) <= 31 and max(map(len, code.splitlines()), default=0) < 1024
        assert not re.search(r"(.* _\r\n){25}", code)
    with pytest.raises(VBACompileError):
        parse_module("Sub A()\nIf True Then\nEnd Sub", name="Broken")


@pytest.mark.parametrize("name", BUILT)
def test_no_names_clash(name):
    code = modules(ROOT / name)
    public = [p.lower() for text in code.values() for p in re.findall(r"(?m)^Public (?:Sub|Function) (\w+)", text)]
    assert len(set(public)) == len(public) and not set(public) & {module.lower() for module in code}


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_function_suits_excel(function):
    assert not re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C\d*", function.name), "it looks like a cell's address"
    assert "SUM" in EXCEL_FUNCTIONS and function.name not in EXCEL_FUNCTIONS
    assert function.name.lower() not in [argument.name for argument in function.arguments]
    assert all(0 < len(text) <= 255 for text in (function.summary, *(a.help for a in function.arguments)))
    assert function.summary in modules(ROOT / BUILT[0])["FarmcapHelp"]


def test_the_ribbon_calls_macros_that_exist():
    package = zipfile.ZipFile(ROOT / BUILT[0])
    controls = list(ElementTree.fromstring(package.read("customUI/customUI.xml")).iter())
    assert {"New from template", "Run", "Function help", "Self-test"} <= {control.get("label") for control in controls}
    assert {control.get("tag") for control in controls} - {None} == set(TEMPLATES)
    for macro in {control.get("onAction") for control in controls} - {None}:
        assert f"Public Sub {macro}(control As Object)" in modules(ROOT / BUILT[0])["FarmcapRibbon"]
    assert b"customUI/customUI.xml" in package.read("_rels/.rels")
    assert b"addin.macroEnabled" in package.read("[Content_Types].xml")


def test_the_vba_the_installer_and_the_pin_agree():
    code = (ROOT / "addin" / "FarmcapExcel.bas").read_text()
    assert set(re.findall(r"xlwings(?:32|64)-([\d.]+)\.dll", code)) == {install.XLWINGS}
    assert f"xlwings=={install.XLWINGS};" in (ROOT / "setup.cfg").read_text()
    assert f'"{com_client.SERVER_ARGUMENTS}"' in code


@pytest.mark.parametrize("template", [t for t in TEMPLATES.values() if t.inputs], ids=lambda t: t.name)
def test_every_input_has_its_named_validated_cell(template):
    book = openpyxl.load_workbook(ROOT / "workbooks" / f"{template.name}.xlsm")
    for each in [each for each in template.inputs if each.valid is not Free.TABLE]:
        [(sheet, address)] = book.defined_names[each.name].destinations
        rules = [rule for rule in book[sheet].data_validations.dataValidation if address.replace("$", "") in rule.sqref]
        assert [rule.prompt for rule in rules] == [each.help]
