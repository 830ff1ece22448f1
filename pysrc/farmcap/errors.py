"""What can go wrong, said so that an analyst can put it right."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Bad input. The message names the argument, the value and what is allowed.

    `key` is the argument's name when the message starts with it, so that a caller who knows which cell
    the value came from can say so. `code` is the Excel error that a cell shows.
    """

    def __init__(self, message: str, *, key: str | None = None, code: str = "#VALUE!") -> None:
        super().__init__(message)
        self.key = key
        self.code = code


class Cancelled(Exception):
    """The user stopped a run. Raise it from a progress callback."""


class CellError(str):
    """An Excel error value such as `#NUM!`, with the reason for it where that is known."""

    reason: str

    def __new__(cls, code: str, reason: str = "") -> CellError:
        error = super().__new__(cls, code)
        error.reason = reason
        return error


def located(message: str, key: str | None, place: str | None) -> str:
    """Turn "pd is 1.5" into "pd (Simulation!C9) is 1.5"."""
    if key and place and message.startswith(key + " ") and not message.startswith(key + " ("):
        return f"{key} ({place}){message[len(key) :]}"
    return message


def listed(choices: Sequence[str]) -> str:
    """A long list is cut in the middle."""
    return ", ".join(choices if len(choices) <= 30 else [*choices[:4], "...", *choices[-3:]])


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest right one."""
    choices = {choice.lower(): choice for choice in known}
    near = difflib.get_close_matches(str(name).lower(), choices, n=1)
    hint = f" Did you mean {choices[near[0]]}?" if near else ""
    message = f'There is no {kind} called "{name}".{hint} Choose from: {", ".join(choices.values())}.'
    return InputError(message, code="#NAME?")
