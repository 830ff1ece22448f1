"""What users may rely on, as plain data. It uses only released names, so it runs against any release.

To record a release, run this file with that release's Python, and save what it prints beside it.
"""

import importlib
import inspect
import json
import re
import sys
import tempfile
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path

from click.testing import CliRunner

from farmcap.cli import main
from farmcap.functions import FUNCTIONS
from farmcap.templates import TEMPLATES

PACKAGES = ("", ".models", ".simulation", ".simulation.calibration", ".simulation.plan", ".functions")
_QUESTIONS = ("--also=all", "--set=question_scenarios=1000", "--set=scenarios=1000", "--set=land_changes=0,-0.1")
RUNS = {
    "miu_ozdemir": _QUESTIONS,
    "loan_portfolio": (*_QUESTIONS, "--set=tape=@{tape}", "--set=notches=1", "--set=group_by=Branch"),
    "capital_plan": ("--set=scenarios=100",),
    "rating_migration": ("--set=draws=100",),
    "default_correlation": ("--set=scenarios=1000", "--set=draws=100"),
    "dairy_heat_insurance": ("--set=seasons=1000",),
}
_TAPE = "Loan,Borrower,Sector,Branch,Exposure,Rating,LGD\n" + "".join(
    f"L{i},B{i // 2},S{i % 2},R{i % 3},{1000 + i},{5 + i % 4},0.3\n" for i in range(40)
)


def _arguments(function):
    """Each as name or name=default, with * before those that must be named."""
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def python_names():
    found = {}
    for package in PACKAGES:
        module = importlib.import_module("farmcap" + package)
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = _arguments(thing) if inspect.isfunction(thing) or is_dataclass(thing) else []
            if inspect.isclass(thing):
                found |= {f"{path}.{each.name}": [] for each in (fields(thing) if is_dataclass(thing) else ())}
                for member, value in inspect.getmembers(thing):
                    own = any(member in vars(c) for c in thing.__mro__ if c.__module__.startswith("farmcap"))
                    if own and not member.startswith("_"):
                        called = inspect.isfunction(value) or inspect.ismethod(value)
                        found[f"{path}.{member}"] = _arguments(value) if called else []
    return found


def worksheet_functions():
    return {name: function.signature[len(name) + 1 : -1].split(", ") for name, function in FUNCTIONS.items()}


def commands():
    return {name: sorted(flag for p in each.params for flag in p.opts) for name, each in main.commands.items()}


def keys(name):
    """With each choice that a key takes."""
    inputs = TEMPLATES[name].inputs
    choices = [f"{each.key}={choice}" for each in inputs if isinstance(each.valid, tuple) for choice in each.valid]
    return sorted([each.key for each in inputs] + choices)


def _farmcap(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def defined_names(name):
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(_farmcap("new", name, folder).strip()) as package:
        listed = package.read("xl/workbook.xml").decode()
    return sorted(
        re.findall(r'<definedName name="(?!_xlnm)(\w+)"', listed) + re.findall(r'<sheet name="(.+?)"', listed)
    )


def _paths(value, path):
    if isinstance(value, dict):
        return {path} | {each for key, inner in value.items() for each in _paths(inner, f"{path}/{key}")}
    return {path} | {each for inner in value for each in _paths(inner, path)} if isinstance(value, list) else {path}


def json_fields(name):
    if not TEMPLATES[name].actions:
        return []
    with tempfile.TemporaryDirectory() as folder:
        tape = Path(folder, "tape.csv")
        tape.write_text(_TAPE)
        said = _farmcap("run", name, "--json", *(each.format(tape=tape) for each in RUNS.get(name, ())))
    return sorted(_paths(json.loads(said), "") - {""})


OF_TEMPLATES = (keys, defined_names, json_fields)

if __name__ == "__main__":
    found = {each.__name__: each() for each in (python_names, worksheet_functions, commands)}
    found |= {each.__name__: {name: each(name) for name in TEMPLATES} for each in OF_TEMPLATES}
    parts = (
        f'"{kind}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
        for kind, entries in found.items()
    )
    sys.stdout.write("{\n" + ",\n".join(parts) + "\n}\n")
