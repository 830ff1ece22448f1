"""The wheel holds all that farmcap needs."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.conftest import ROOT


@pytest.mark.slow
def test_installed_from_a_wheel_it_runs_outside_the_checkout(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    assert python("-c", "from farmcap.hosts import paths; print(paths.ADDIN)").startswith(str(tmp_path))
    python("-m", "farmcap", "new", "miu_ozdemir")
    assert json.loads(python("-m", "farmcap", "run", "miu_ozdemir.xlsm", "--json"))["exposure"] == 300
    assert int(python("-c", "from farmcap.hosts.building import build; print(len(build.addin()))")) > 10_000
    sources = {path.relative_to(ROOT / "pysrc") for path in (ROOT / "pysrc").rglob("*.py")}
    assert sources == {
        path.relative_to(tmp_path / "site")
        for path in (tmp_path / "site").rglob("*.py")
        if path.parent.name != "_addin"
    }
