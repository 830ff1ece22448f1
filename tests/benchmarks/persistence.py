"""How often the calibration's intervals hold the truth when bad years come in runs, on synthetic histories."""

from dataclasses import replace

import numpy as np

from tests.simulation.calibration.histories import TRUTH, coverage, default_fits, persistent_history

HISTORIES = 200
BOOKS = (  # borrowers, PD, correlation, years, the true persistence. The fit is always told 0.7
    (300, 0.005, 0.05, 10, 0.7),
    (300, 0.02, 0.2, 10, 0.7),
    (2000, 0.01, 0.1, 10, 0.7),
    (50_000, 0.005, 0.2, 10, 0.7),
    (300, 0.005, 0.2, 25, 0.7),
    (2000, 0.01, 0.1, 25, 0.7),
)
LARGE = (  # by equation 9. The last two are told a persistence that is wrong
    (50_000, 0.02, 0.05, 10, 0.7),
    (50_000, 0.01, 0.1, 10, 0.0),
    (50_000, 0.01, 0.1, 10, 0.85),
)


def described(estimates, truth):
    values, lows, highs = np.array([(each.value, each.low or 0, each.high or 0) for each in estimates]).T
    return (
        f"covered {np.mean([each.covers(truth) for each in estimates]):.1%}, mean {values.mean() / truth:.2f} and "
        f"median {np.median(values) / truth:.2f} of the truth, often {np.median(lows):.4f} to {np.median(highs):.4f}"
    )


if __name__ == "__main__":
    model = replace(TRUTH, theta_pd=0, theta_lgd=0)
    histories = [persistent_history(model, seed, 10, 0.7) for seed in range(HISTORIES)]
    for told in (0.7, 0):
        print(f"The whole calibration on ten years, told {told}")
        for key, (share, mean) in coverage(model, histories, told).items():
            print(f"  {key:16} true {getattr(model, key):7.4f}  mean {mean:7.4f}  covered {share:.1%}", flush=True)
    for book in BOOKS + LARGE:
        fits = default_fits(*book, 0.7, HISTORIES, "equation9" if book in LARGE else "binomial")
        print(*book)
        for name, each in (("plain", [fit.plain for fit in fits]), ("corrected", fits)):
            print(f"  {name:9} pd          {described([fit.pd for fit in each], book[1])}")
            print(f"  {name:9} correlation {described([fit.pd_correlation for fit in each], book[2])}", flush=True)
