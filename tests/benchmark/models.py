"""Each family of model with 20 terms on a million rows, against the logistic one."""

import numpy as np

import skewci
from tests.benchmark.contender import best_of
from tests.benchmark.growth import CLUSTERS, sample

TERMS = [f"x{at}" for at in range(19)]
# Each with its outcome and its number of equations.
FAMILIES = {
    "logistic": ({"statistic": "logistic"}, "high", 1),
    "probit": ({"statistic": "logistic", "link": "probit"}, "high", 1),
    "cloglog": ({"statistic": "logistic", "link": "cloglog"}, "high", 1),
    "ordinal": ({"statistic": "ordinal"}, "band", 1),
    "multinomial": ({"statistic": "multinomial"}, "band", 3),
    "cox": ({"statistic": "cox", "time": "time"}, "high", 1),
}


def model(folder, options):
    random, frame, logistic = np.random.default_rng(1), sample(1_000_000)[["h", "i", "w"]], None
    frame = frame.assign(**{name: random.normal(size=len(frame)) for name in TERMS})
    score = frame[TERMS[:4]].sum(axis=1) / 2 + random.logistic(size=len(frame))
    frame = frame.assign(
        high=1 * (score > 1),
        band=np.searchsorted([-1, 0, 1], score),
        time=random.exponential(size=len(frame)),
    )
    for name, (keys, outcome, equations) in FAMILIES.items():
        table = keys | {"formula": f"{outcome} ~ {' + '.join(TERMS)}"}
        seconds = best_of(1, lambda table=table: skewci.estimate(skewci.Design(frame, **CLUSTERS), **table))[
            0
        ]
        logistic = logistic or seconds
        print(
            f"{name}: {seconds:.1f} s, {seconds / logistic / equations:.1f} × the logistic for each equation",
            flush=True,
        )
