"""What an office publishes every period, each against the totals or means that it is made from."""

import numpy as np

import skewci
from tests.benchmark.contender import best_of
from tests.benchmark.growth import CLUSTERS, MEAN, sample

ROWS = 100_000
THEIL = {"Theil": "total(y * log(y)) / total(y) - log(mean(y))"}
EXPRESSION = {"statistic": "expression", "by": "group"}
RATIO = {"function": "ratio", "within": "sex", "totals": {"y0": {0: 5e7, 1: 5e7}}}
# Each case is a table and its design's keys, then the same for its parts, and how many sorts it may add.
CASES = {
    "Theil's index": (EXPRESSION | {"expressions": THEIL}, {}, MEAN | {"variables": ["y", "y0"]}, {}, 0),
    "shares of the whole": (
        EXPRESSION | {"expressions": {"s": "total(y) / whole(total(y))"}},
        {},
        MEAN,
        {},
        0,
    ),
    "deciles' means": (
        MEAN | {"groups": {"tenth": {"of": "y", "count": 10}}, "by": "tenth"},
        {},
        MEAN,
        {},
        1,
    ),
    "the poverty gap": (MEAN | {"statistic": "poverty-gap"}, {}, MEAN, {}, 1),
    "a line for each sex": (MEAN | {"statistic": "poverty-rate", "line": {"within": "sex"}}, {}, MEAN, {}, 1),
    "nested domains": (
        MEAN | {"by": [{"nested": ["group", "industry"]}]},
        {},
        MEAN | {"by": ["group", "industry"]},
        {},
        0,
    ),
    "the ratio estimator": (
        MEAN,
        {"calibration": RATIO},
        MEAN,
        {"calibration": RATIO | {"function": "linear"}},
        0,
    ),
}


def office(folder, options):
    frames = [sample(rows) for rows in (ROWS, 10 * ROWS)]
    frames = [each.assign(industry=10 * each.group + np.arange(len(each)) % 7) for each in frames]

    def seconds(frame, table, design):
        return best_of(3, lambda: skewci.estimate(skewci.Design(frame, **design), **table))[0]

    sort = best_of(3, np.argsort, frames[1].y.to_numpy())[0]
    for label, base in {"clusters": CLUSTERS, "elements": {"weight": "w", "strata": "h"}}.items():
        for name, (table, design, parts, their_design, sorts) in CASES.items():
            small, large = (seconds(frame, table, base | design) for frame in frames)
            against = (large - sorts * sort) / seconds(frames[1], parts, base | their_design)
            print(
                f"{label}, {name}: {large:.2f} s, {against:.1f} × its parts, {large / small:.1f} × a tenth",
                flush=True,
            )
