"""Running the templates in LibreOffice Calc, under a profile of farmcap's own."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

from farmcap.errors import InputError
from farmcap.hosts.paths import user_folder

_OPEN = "vnd.sun.star.script:farmcap_calc.py$open_waiting?language=Python&location=user"
_SETTINGS = {
    ("Office.Common/Security/Scripting", "MacroSecurityLevel"): "1",  # ask before running unknown macros
    ("Office.Common/Misc", "ShowTipOfTheDay"): "false",
    ("Office.Common/Misc", "FirstRun"): "false",
    ("Setup/Product", "ooSetupLastVersion"): "99.9",  # no "what's new" bar
}


def find_soffice() -> str:
    usual = (
        "/Applications/LibreOffice.app/Contents/MacOS/soffice",
        os.environ.get("PROGRAMFILES", "") + r"\LibreOffice\program\soffice.exe",
    )
    found = next(filter(None, map(shutil.which, ("soffice", "libreoffice", *usual))), None)
    if found is None:
        raise InputError(
            "Neither Excel for Windows nor LibreOffice was found. Install LibreOffice Calc with its Python script "
            "provider, or use farmcap run, which needs no spreadsheet."
        )
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError("There is no screen to open LibreOffice on. farmcap run needs none.")
    return found


def prepare_profile() -> Path:
    """Put the relay script and this interpreter's path in the profile. The user's own profile is untouched."""
    profile = user_folder() / "libreoffice"
    scripts, own = profile / "user" / "Scripts" / "python", profile / "user" / "farmcap"
    for folder in (scripts, own):
        folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(Path(__file__).with_name("script.py"), scripts / "farmcap_calc.py")
    (own / "python.txt").write_text(sys.executable, encoding="utf-8")
    settings = profile / "user" / "registrymodifications.xcu"
    if not settings.exists():
        items = "".join(
            f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}" oor:op="fuse"><value>{value}</value>'
            "</prop></item>\n"
            for (path, name), value in _SETTINGS.items()
        )
        head = '<?xml version="1.0" encoding="UTF-8"?>\n<oor:items xmlns:oor="http://openoffice.org/2001/registry">\n'
        settings.write_text(f"{head}{items}</oor:items>\n", encoding="utf-8")
    return profile


def open_in_calc(soffice: str, path: Path, trusted: bool) -> None:
    profile = prepare_profile()
    note = profile / "user" / "farmcap" / f"open-{uuid.uuid4().hex}.json"
    note.write_text(json.dumps({"url": path.resolve().as_uri(), "trusted": trusted}), encoding="utf-8")
    # LibreOffice must find its own Python, and not this environment's.
    environment = {key: value for key, value in os.environ.items() if key not in ("PYTHONHOME", "PYTHONPATH")}
    if sys.platform == "linux":
        environment["PATH"] = "/usr/bin:" + environment.get("PATH", "")
    quiet = subprocess.DEVNULL
    subprocess.Popen(
        [soffice, f"-env:UserInstallation={profile.as_uri()}", "--nologo", "--norestore", _OPEN],
        env=environment,
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
    )
