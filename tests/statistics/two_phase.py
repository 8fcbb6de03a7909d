"""How well a step for `respondents` gives the variance of a two-phase sample.

python -m tests.statistics.two_phase
"""

import warnings

import numpy as np
import pandas as pd

import skewci

UNITS, DRAWS = 20_000, 2_000
# The first phase's size, and whether the design states its finite population correction.
CASES = [(500, False), (2_000, True), (10_000, True), (10_000, False)]


def ratio_of_errors(first, is_corrected, draws=DRAWS):
    """The root mean variance over the estimates' own standard deviation. Phase two takes 60, 60 and 30."""
    random = np.random.default_rng(1)
    kind = random.choice(3, UNITS, p=[0.5, 0.3, 0.2])
    population = pd.DataFrame({"kind": kind, "y": random.normal(kind, 1), "w": UNITS / first, "N": UNITS})
    design = {"weight": "w", "calibration": {"respondents": "second", "variables": ["C(kind)"]}}
    found = []
    for _ in range(draws):
        sample = population.take(random.choice(UNITS, first, replace=False))
        sample["second"] = 1 * (sample.groupby("kind").cumcount() < np.array([60, 60, 30])[sample.kind])
        with warnings.catch_warnings(action="ignore"):
            survey = skewci.Design(sample, **design, **{"population_size": "N"} if is_corrected else {})
        found.append(
            skewci.estimate(survey, statistic="mean", variables="y").iloc[0][["estimate", "variance"]]
        )
    estimates, variances = np.array(found, dtype=float).T
    return np.sqrt(variances.mean()) / estimates.std(ddof=1)


if __name__ == "__main__":
    for first, is_corrected in CASES:
        print(
            f"{first / UNITS:.1%} first, {'with' if is_corrected else 'no'} correction: "
            f"{ratio_of_errors(first, is_corrected):.2f}"
        )
