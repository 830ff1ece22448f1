import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """With FARMCAP_REQUIRE_HOSTS set, as in CI, a host test that skips has failed."""
    report = yield
    if report.skipped and item.get_closest_marker("host") and os.environ.get("FARMCAP_REQUIRE_HOSTS"):
        report.outcome, report.longrepr = "failed", f"A host test was skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def reference():
    """Public data with results from independent tools. It is read in place, beside the checkout."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("../shared/reference is absent")
    return folder


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The wheel, built from a source distribution of a copy of the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    shutil.copytree(ROOT, folder / "source", ignore=shutil.ignore_patterns(".*", "*.egg-info", "build", "__pycache__"))
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", folder, folder / "source"], check=True, capture_output=True
    )
    return next(folder.glob("*.whl"))


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test may touch the settings or the log of whoever runs it."""
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
