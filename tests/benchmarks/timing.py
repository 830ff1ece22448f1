"""Benchmarks are run by hand, as in `python -m tests.benchmarks.sampler`. They print ratios from one run."""

import time


def best_of(repeats, work):
    """The shortest time, which is the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)
