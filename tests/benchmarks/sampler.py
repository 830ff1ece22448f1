"""The sampler against brute force, on 300 borrowers by 100,000 scenarios and one thread."""

from functools import partial

from farmcap.simulation import Parameters, simulate
from farmcap.simulation.engine.lgd import beta_table
from tests.benchmarks.timing import best_of
from tests.simulation.engine.brute_force import brute_force


def cold(model):
    beta_table.cache_clear()  # so that building the LGD table is counted
    simulate(model)


if __name__ == "__main__":
    brute = best_of(3, partial(brute_force, Parameters(), 100_000))
    print(f"brute force  {brute:.3f} s")
    for sampling in ("random", "latin", "importance"):
        ours = best_of(7, partial(cold, Parameters(threads=1, sampling=sampling)))
        print(f"{sampling:11}  {ours:.3f} s  {brute / ours:.0f} times faster (target 10)")
