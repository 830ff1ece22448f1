"""The rules that hold the project together."""

import ast
import doctest
import importlib
import re

import pytest

from tests.conftest import ROOT

SOURCE = ROOT / "pysrc" / "farmcap"
LAYERS = ["__main__", "cli", "hosts", "templates", "functions", "tables", "simulation", "models", "checks", "errors"]
MODULES = sorted(path for path in SOURCE.rglob("*.py") if path != SOURCE / "__init__.py")


def test_imports_run_one_way():
    for path in MODULES:
        own = LAYERS.index(path.relative_to(SOURCE).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (f"{getattr(node, 'module', '')}.{alias.name}".strip(".") for alias in node.names):
                    top, layer = [*name.split("."), ""][:2]
                    assert not name.startswith("xlwings.pro"), path
                    assert top != "farmcap" or layer not in LAYERS[:own], f"{path} imports {name}"


@pytest.mark.parametrize(
    "path", [p for p in SOURCE.rglob("*.py") if ">>>" in p.read_text(encoding="utf-8")], ids=lambda p: p.stem
)
def test_docstring_examples(path):
    name = ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__")
    failed, tried = doctest.testmod(importlib.import_module(name))
    assert tried and not failed


def test_the_manual_links_to_files_that_exist():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for link in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"
