"""Runs one workload from a frame in memory, and prints the best time and the standard errors as JSON.

usage: python -m tests.benchmark.contender skewci|baseline|svy WORKLOAD FILE
"""

import json
import sys
import time

import numpy as np
import pandas as pd

from tests.benchmark import baseline
from tests.benchmark.workloads import DESIGNS, REPLICATES, SIZES, table, variables


def with_skewci(frame, workload, size):
    import skewci

    rows = skewci.estimate(skewci.Design(frame, **DESIGNS[workload]), **table(size))
    return rows.se[rows.domain != "all"].to_numpy()


def with_baseline(frame, workload, size):
    return getattr(baseline, workload)(frame, size)


def with_svy(frame, workload, size):
    import svy

    design = {
        "clusters": {"stratum": "stratum", "psu": "psu"},
        "elements": {"stratum": "stratum"},
        "replicates": {"rep_wgts": svy.RepWeights(method="sdr", prefix="rep", n_reps=len(REPLICATES))},
    }[workload]
    options = {"method": "replication", "variance_center": "estimate"} if workload == "replicates" else {}
    found = svy.Sample(frame, svy.Design(wgt="weight", **design)).estimation.mean(
        variables(size), by="domain", **options
    )
    return [
        [each.se for each in sorted(result.estimates, key=lambda each: int(each.by_level[0]))]
        for result in found
    ]


def best_of(repeats, function, *arguments):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - start)
    return min(times), result


if __name__ == "__main__":
    name, workload, path = sys.argv[1:]
    frame = pd.read_parquet(path)
    if name == "svy":
        import polars

        frame = polars.from_pandas(frame)
    contenders = {"skewci": (5, with_skewci), "baseline": (5, with_baseline), "svy": (1, with_svy)}
    seconds, errors = best_of(*contenders[name], frame, workload, SIZES[workload])
    print(json.dumps({"seconds": seconds, "errors": np.ravel(errors).tolist()}))
