"""MERTONPD against the bare conversion of its rows, and the panel analysis at two sizes."""

import numpy as np

from farmcap import call
from farmcap.cells.grid import Grid
from farmcap.samples.farms import synthetic_panel
from farmcap.templates import farm_credit_var
from tests.benchmarks.timing import best_of


def analysis(records):
    template = farm_credit_var.TEMPLATE
    values = template.read({}) | {"panel": Grid.of(synthetic_panel(records // 7)[: records + 2])}
    return best_of(3, lambda: template.action().prepare(values)(None))


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    columns = [rng.uniform(*ends, (100_000, 1)).tolist() for ends in ((1e6, 2e6), (1e5, 1e6), (0.05, 0.3))]
    bare = best_of(9, lambda: sum(np.array(each) for each in columns).tolist())
    ours = best_of(9, lambda: call("MERTONPD", *columns))
    print(f"MERTONPD {ours:.3f} s, converting {bare:.3f} s: {ours / bare:.1f} times (target 3)")
    small, large = analysis(20_000), analysis(200_000)
    print(f"200,000 farm-years {large:.2f} s, 20,000 {small:.2f} s: {large / small:.1f} times (target 12)")
