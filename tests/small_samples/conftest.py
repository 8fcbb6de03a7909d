import numpy as np
import pandas as pd
import pytest

import skewci


@pytest.fixture
def frame():
    """A stratified simple random sample with an uneven allocation. Stratum 4 is taken whole."""
    generator = np.random.default_rng(3)
    sizes, populations = np.array([5, 9, 12, 3]), np.array([60, 40, 200, 3])
    stratum = np.repeat(np.arange(4), sizes)
    x = generator.gamma(6, 1 + stratum)
    return pd.DataFrame(
        {
            "stratum": stratum + 1,
            "N": populations[stratum],
            "w": (populations / sizes)[stratum],
            "x": x,
            "x_mean": np.array([6.5, 11.0, 19.0, x[stratum == 3].mean()])[stratum],
            "y": x * (2 + stratum / 4) * generator.lognormal(0, 0.4, len(x)),
            "case": (np.arange(len(x)) % 4 == 1).astype(int),
            "part": np.where(np.isin(np.arange(len(x)), [0, 6, 7, 9, 15, 16, 20, 25]), "a", "b"),
            "cluster": np.arange(len(x)) % 3,
            **{
                f"rep{at}": (populations / sizes)[stratum] * generator.uniform(0, 2, len(x))
                for at in range(8)
            },
        }
    )


@pytest.fixture
def estimate(frame):
    """One table's rows. `design` changes the design's keys, and `data` replaces the sample."""

    def run(methods, statistic="mean", variables="y", design=None, data=None, **table):
        keys = {"weight": "w", "strata": "stratum", "population_size": "N", "stratum_means": {"x": "x_mean"}}
        made = skewci.Design(frame if data is None else data, **keys | (design or {}))
        return skewci.estimate(made, statistic=statistic, variables=variables, methods=methods, **table)

    return run
