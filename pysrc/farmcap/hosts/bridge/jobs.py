"""A long run on a thread of its own, so that the spreadsheet can poll it and cancel it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

from farmcap.errors import Cancelled

T = TypeVar("T")


class Job(Generic[T]):
    def __init__(self, work: Callable[[Callable[[float], None]], T]) -> None:
        self.share = 0.0
        self._cancelled = threading.Event()
        self._future: Future[T] = Future()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Callable[[float], None]], T]) -> None:
        try:
            self._future.set_result(work(self._report))
        except Exception as error:  # raised again by result()
            self._future.set_exception(error)

    def _report(self, share: float) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        self.share = share

    def finished(self, within: float) -> bool:
        return bool(wait([self._future], within).done)

    def result(self) -> T:
        return self._future.result()

    def cancel(self) -> None:
        self._cancelled.set()
