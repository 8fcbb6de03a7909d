"""Writes the two synthetic populations in this folder. Run it with the project's Python."""

from pathlib import Path

import numpy as np
import pandas as pd


def godambe() -> pd.DataFrame:
    """His population 17: eight strata with means from 100 to 800, normal, uniform or chi-square.

    He gives no sizes or spreads. Equal strata and a standard deviation of 5 suit his interval lengths.
    """
    generator, size, spread = np.random.default_rng(17), 125, 5
    shapes = {
        "N": lambda mean: generator.normal(mean, spread, size),
        "U": lambda mean: mean + spread * np.sqrt(3) * generator.uniform(-1, 1, size),
        "C": lambda mean: generator.chisquare(mean, size),
    }
    values = [shapes[shape](100 * number) for number, shape in enumerate("NUCUCNUU", start=1)]
    return pd.DataFrame({"stratum": np.repeat(np.arange(1, 9), size), "y": np.concatenate(values).round(2)})


def establishments() -> pd.DataFrame:
    """Six size classes of employers. An occupation is found in few of them, and more often in large ones."""
    generator, counts = np.random.default_rng(1), [300, 240, 180, 120, 90, 70]
    size_class = np.repeat(np.arange(1, 7), counts)
    staff = 2 * 2.5**size_class * generator.lognormal(0, 0.4, len(size_class))
    columns = {"size_class": size_class}
    for occupation, share in {"clerks": 0.6, "drivers": 0.35, "analysts": 0.25}.items():
        present = generator.random(len(staff)) < share * (0.75 + size_class / 10)
        wages = staff * generator.lognormal(2, 0.3, len(staff))
        columns[occupation] = np.where(present, wages.round(), np.nan)
    return pd.DataFrame(columns)


if __name__ == "__main__":
    for name, population in {"godambe-table-3": godambe(), "small-domains": establishments()}.items():
        population.to_csv(Path(__file__).with_name(f"{name}.csv"), index=False, float_format="%g")
