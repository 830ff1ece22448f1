"""Working through blocks on several threads, with progress, and with results that ignore the threads."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from farmcap.errors import Cancelled

T = TypeVar("T")
Progress = Callable[[float], None]  # hears the share done; raises Cancelled to stop the run


def in_order(
    work: Callable[[int, Progress], T], blocks: Sequence[int], threads: int | None, progress: Progress | None
) -> Iterator[T]:
    """`work(block, advance)` for each block. It calls `advance` with each further share that it finishes."""
    done = dict.fromkeys(blocks, 0.0)
    stop = threading.Event()

    def run(block: int) -> T:
        def advance(share: float) -> None:
            done[block] = min(done[block] + share, 1)
            if stop.is_set():
                raise Cancelled

        result = work(block, advance)
        done[block] = 1
        return result

    pool = ThreadPoolExecutor(threads or os.cpu_count())
    try:
        waiting = deque(pool.submit(run, block) for block in blocks)
        while waiting:
            finished = wait([waiting[0]], timeout=0.1).done
            if progress:
                progress(sum(done.values()) / len(done))
            if finished:
                yield waiting.popleft().result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def stages(progress: Progress | None, sizes: Sequence[float]) -> list[Progress | None]:
    """One callback for each stage of a longer job, given how much work each is."""
    total = sum(sizes) or 1

    def stage(report: Progress, before: float, size: float) -> Progress:
        return lambda share: report((before + share * size) / total)

    return [progress and stage(progress, sum(sizes[:i]), size) for i, size in enumerate(sizes)]
