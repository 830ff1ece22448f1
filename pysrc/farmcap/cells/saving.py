"""Writing files so that nothing is overwritten by accident, or left half-written."""

from __future__ import annotations

import itertools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from farmcap.errors import InputError


def unused(path: Path) -> Path:
    """`path`, or the first of `name-2`, `name-3` and so on that is free."""
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))


def require_writable(path: Path, replace: bool = False) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file name.")
    if os.path.lexists(path) and not replace:
        raise InputError(f"{path} already exists. Choose another name, such as {unused(path).name}.")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Make it, or choose another.")
    try:
        _scratch(path).touch()
        _scratch(path).unlink()
    except OSError as error:
        raise InputError(
            f"The folder {path.absolute().parent} cannot be written: {error.strerror}. Choose another."
        ) from None


def _scratch(path: Path, mark: str = "try") -> Path:
    return path.with_name(f".farmcap-{os.getpid()}-{threading.get_ident()}.{mark}")


def save_anyway(content: bytes, path: Path, replace: bool = False) -> Path:
    """Under `path`, or under the next free name if that was taken or opened while the content was being made."""
    if replace:
        with suppress(InputError):
            with saving(path, replace=True) as scratch:
                scratch.write_bytes(content)
            return path
    while True:
        require_writable(free := unused(path), replace=True)
        with suppress(FileExistsError):
            free.touch(exist_ok=False)  # of two runs at once, only one can do this
            break
    try:
        with saving(free, replace=True) as scratch:
            scratch.write_bytes(content)
    except InputError:
        free.unlink()
        raise
    return free


@contextmanager
def saving(path: Path, replace: bool = False) -> Iterator[Path]:
    """A scratch file that becomes `path` only once it is whole."""
    require_writable(path, replace)
    scratch = _scratch(path, "part")
    try:
        scratch.touch()
        yield scratch
        require_writable(path, replace)
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. If it is open, close it.") from None
    finally:
        if scratch.exists():
            scratch.unlink()
