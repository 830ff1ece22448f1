"""Whatever a release offered keeps working. Each JSON file here is a release's own account; never edit one."""

import importlib.util
import json
from pathlib import Path

import pytest

from tests.released import interface

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))}


def broken(released, now):
    """Names that are gone, and calls that would fail or mean something else."""

    def holds(old, new):
        (old_placed, old_named), (new_placed, new_named) = (
            ([a for a in each if a[0] != "*"], {a for a in each if a[0] == "*"}) for each in (old, new)
        )
        added = [*new_placed[len(old_placed) :], *new_named - old_named]
        optional = all("=" in each or each.startswith("[") for each in added)
        return new_placed[: len(old_placed)] == old_placed and old_named <= new_named and optional

    return [name for name, arguments in released.items() if name not in now or not holds(arguments, now[name])]


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("kind", [interface.python_names, interface.worksheet_functions], ids=lambda f: f.__name__)
def test_calls(release, kind):
    assert broken(RELEASES[release][kind.__name__], kind()) == []


def test_a_broken_call_is_seen():
    old = {"f": ["a", "b=1", "*c=2"]}
    assert not broken(old, {"f": ["a", "b=1", "d=0", "*e=0", "*c=2"]})
    for new in (["b=1", "a", "*c=2"], ["a", "b=2", "*c=2"], ["a", "b=1"], ["a", "b=1", "*c=2", "*d"]):
        assert broken(old, {"f": new})
    assert broken(old, {})


@pytest.mark.parametrize("release", RELEASES)
def test_commands_and_flags(release):
    now = interface.commands()
    assert all(set(flags) <= set(now[name]) for name, flags in RELEASES[release]["commands"].items())


@pytest.mark.parametrize("kind", interface.OF_TEMPLATES, ids=lambda f: f.__name__)
@pytest.mark.parametrize("name", sorted({name for release in RELEASES.values() for name in release["keys"]}))
def test_templates(name, kind):
    released = {each for release in RELEASES.values() for each in release[kind.__name__].get(name, ())}
    assert released - set(kind(name)) == set()


@pytest.mark.parametrize("module", ["farmcap.hosts.com_server", "farmcap.hosts.udfs"])
def test_the_modules_that_workbooks_name_stay_put(module):
    assert importlib.util.find_spec(module)
