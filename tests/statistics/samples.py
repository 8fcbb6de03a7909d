"""Samples for the tests of the statistics."""

from pathlib import Path

import numpy as np
import pandas as pd

DATA = Path(__file__).parents[2] / "config" / "data"
CLUSTERS = {"weight": "w", "strata": "h", "psu": "i"}


def nhanes():
    return pd.read_csv(DATA / "nhanes.csv")


def random_sample(seed, psus=(3, 2, 5, 2, 4), rows_per_psu=8, blanks=True):
    """A skewed cluster sample with some zero weights and missing answers."""
    rng = np.random.default_rng(seed)
    h = np.repeat(np.arange(1, len(psus) + 1), np.array(psus) * rows_per_psu)
    i = np.concatenate([np.repeat(np.arange(1, count + 1), rows_per_psu) for count in psus])
    size = len(h)
    frame = pd.DataFrame(
        {
            "h": h,
            "i": i,
            "N": np.array(psus)[h - 1] * (h + 0.5),
            "w": rng.lognormal(3, 0.5, size),
            "y": rng.lognormal(0, 1, size),
            "x": rng.uniform(1, 3, size),
            "case": rng.permutation(np.arange(size) % 3 == 0).astype(int),
            "g": rng.permutation(np.resize(["a", "b", "c"], size)),
            "sex": rng.permutation(np.resize([1, 2], size)),
        }
    )
    if blanks:
        frame.loc[rng.choice(size, 4), "w"] = 0
        frame.loc[rng.choice(size, 6), "y"] = np.nan
        frame.loc[rng.choice(size, 3), "g"] = None
    return frame


def with_replicates(frame, count=10, seed=0):
    rng = np.random.default_rng(seed)
    return frame.assign(
        **{f"r{at}": frame.w * rng.uniform(0.3, 1.7, len(frame)) for at in range(1, count + 1)}
    )


def row(rows, domain="all", versus="", **others):
    """The one row with these keys."""
    for column, value in {"domain": domain, "versus": versus, **others}.items():
        rows = rows[rows[column] == value]
    assert len(rows) == 1
    return rows.iloc[0]
