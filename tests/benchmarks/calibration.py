"""A tornado against its runs taken singly, and how often the calibration's intervals hold the truth."""

import time
from dataclasses import replace

from farmcap.simulation import Case, Parameters, simulate, tornado
from farmcap.simulation.engine.lgd import beta_table
from tests.simulation.calibration.histories import TRUTH, coverage, history


def seconds(work):
    beta_table.cache_clear()
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


if __name__ == "__main__":
    case = Case(Parameters())
    models = [case.model, *(end.model for bar in tornado(case).bars for end in (bar.at_low, bar.at_high))]
    pairs = [(seconds(lambda: tornado(case)), seconds(lambda: [simulate(m) for m in models])) for _ in range(5)]
    whole, singly = map(min, zip(*pairs, strict=True))
    print(f"tornado {whole:.2f} s, its {len(models)} runs singly {singly:.2f} s: {whole / singly:.2f} (target 1)")
    paper = replace(Parameters(), borrowers=3000)
    for name, truth in (("test case", TRUTH), ("the paper's case", paper)):
        print(name)
        for key, (share, mean) in coverage(truth, (history(truth, seed) for seed in range(200))).items():
            print(f"  {key:16} true {getattr(truth, key):7.4f}  mean {mean:7.4f}  covered {share:.1%}")
