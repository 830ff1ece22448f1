"""Runs the scenarios in blocks, each with its own seed, so that threads cannot change the result."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from farmcap.checks import Floats, Integers
from farmcap.errors import Cancelled, InputError
from farmcap.simulation.cautions import cautions
from farmcap.simulation.defaults import draw_losses, expected_default_rate
from farmcap.simulation.lgd import lgd_of
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.risk import Risk, measure
from farmcap.simulation.sampling import block_edges, systematic_risks

Progress = Callable[[float], None]  # hears the share done; raises Cancelled to stop the run

MOST_DEFAULTS = 50_000_000_000  # about an hour on one core


@dataclass(frozen=True)
class Simulation:
    """One run: its risk measures, and the scenarios behind them."""

    parameters: Parameters
    risk: Risk
    loss: Floats
    defaults: Integers
    pd_risk: Floats
    lgd_risk: Floats
    warnings: tuple[str, ...]
    seconds: float


def workload(model: Parameters) -> float:
    """Roughly how many draws a run takes. Refuses a run that would take hours."""
    fixed = model.lgd_distribution == "fixed"
    defaults = 0.0 if fixed else model.scenarios * model.borrowers * expected_default_rate(model)
    if defaults > MOST_DEFAULTS:
        raise InputError(
            f"scenarios is {model.scenarios:,}, which with {model.borrowers:,} borrowers draws about "
            f"{defaults:,.0f} defaults; the limit is {MOST_DEFAULTS:,}. Use fewer scenarios or borrowers.",
            key="scenarios",
        )
    return defaults + 3 * model.scenarios


def simulate(parameters: Parameters, progress: Progress | None = None) -> Simulation:
    """Simulate one year's loss on identical borrowers who owe 1 each.

    >>> run = simulate(Parameters(scenarios=50_000))
    >>> round(run.risk.expected_defaults, 1)
    2.4
    """
    model, started = parameters, time.perf_counter()
    workload(model)
    lgd_of(np.zeros(1), model)  # builds the LGD table once, before the threads need it
    edges = block_edges(model.scenarios)
    seeds = np.random.SeedSequence(model.seed).spawn(len(edges) - 1)
    loss, pd_risk, lgd_risk = np.empty((3, model.scenarios))
    defaults = np.empty(model.scenarios, dtype=np.int64)
    done = [0] * len(seeds)
    stop = threading.Event()

    def run_block(block: int) -> None:
        def advance(scenarios: int) -> None:
            done[block] += scenarios
            if stop.is_set():
                raise Cancelled

        rng = np.random.default_rng(seeds[block])
        part = slice(edges[block], edges[block + 1])
        pd_risk[part], lgd_risk[part] = systematic_risks(model, rng, part.stop - part.start)
        defaults[part], loss[part] = draw_losses(model, rng, pd_risk[part], lgd_risk[part], advance)

    pool = ThreadPoolExecutor(model.threads or os.cpu_count())
    try:
        pending = {pool.submit(run_block, block) for block in range(len(seeds))}
        while pending:
            finished, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in finished:
                future.result()
            if progress:
                progress(sum(done) / model.scenarios)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)

    blocks = edges if model.sampling == "latin" else None
    risk = measure(loss, defaults, float(model.borrowers), model.confidence, blocks)
    seconds = time.perf_counter() - started
    return Simulation(model, risk, loss, defaults, pd_risk, lgd_risk, cautions(model), seconds)


def stage(progress: Progress | None, before: float, size: float, total: float) -> Progress | None:
    """The progress of one stage of a longer job, which has `before` of its `total` work behind it."""
    return progress and (lambda share: progress((before + share * size) / total))
