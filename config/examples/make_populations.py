"""Writes the synthetic populations and samples in this folder. Run it with the project's Python."""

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


def labour_force() -> pd.DataFrame:
    """Eight quarters of a panel of 72 areas in three regions. A quarter of the people are new each time."""
    generator, areas, people = np.random.default_rng(2), 72, 12
    area = np.repeat(np.arange(areas), people)
    level, own = generator.normal(0, 0.25, areas)[area] + 0.15 * (area % 3), generator.normal(size=len(area))
    quarters = []
    for at in range(8):
        is_new = np.arange(len(area)) % 4 == at % 4
        own = np.where(is_new, 0, 0.85) * own + np.where(is_new, 1, 0.53) * generator.normal(size=len(area))
        columns = {
            "quarter": f"{2023 + at // 4}Q{at % 4 + 1}",
            "region": np.array(["Centre", "North", "South"])[area % 3],
            "area": area + 1,
            "weight": 900 + 50 * (area % 7),
            "sex": np.arange(len(area)) // 4 % 2 + 1,
            "unemployed": 1 * (level + own > 1.3 + 0.05 * at - 0.1 * (at % 4 == 0)),
        }
        quarters.append(pd.DataFrame(columns))
    return pd.concat(quarters)


def households() -> pd.DataFrame:
    """3,000 people in 150 areas, with their household's income and spending per adult."""
    generator, area = np.random.default_rng(3), np.repeat(np.arange(150), 20)
    age = generator.integers(0, 85, len(area))
    level = generator.normal(10, 0.2, 150)[area] - 0.1 * (area % 3) - 0.15 * (age < 18)
    income = np.exp(level + generator.normal(0, 0.55, len(area)))
    columns = {
        "region": np.array(["Centre", "North", "South"])[area % 3],
        "area": area + 1,
        "weight": generator.integers(1200, 2800, 150)[area],
        "age": age,
        "income": income.round(),
        "spending": (18 * income**0.7 * generator.lognormal(0, 0.2, len(area))).round(),
    }
    return pd.DataFrame(columns)


def firms() -> pd.DataFrame:
    """A sample of firms by size, in which the large ones are all taken. `staff` is from the register."""
    generator = np.random.default_rng(4)
    industries = {"Manufacturing": ["Food", "Metals", "Textiles"], "Trade": ["Retail", "Wholesale"]}
    industries["Services"] = ["Finance", "Hotels", "Transport"]
    pairs = np.array([(sector, each) for sector, own in industries.items() for each in own])
    frames = []
    for size, (sampled, listed, staff) in {
        "small": (120, 6000, 8),
        "medium": (90, 900, 60),
        "large": (30, 30, 700),
    }.items():
        chosen = pairs[
            generator.choice(len(pairs), sampled, p=[0.16, 0.14, 0.04, 0.22, 0.14, 0.05, 0.13, 0.12])
        ]
        staffs = np.ceil(staff * generator.lognormal(0, 0.6, sampled))
        columns = {
            "size": size,
            "firms": listed,
            "weight": listed / sampled,
            "sector": chosen[:, 0],
            "industry": chosen[:, 1],
            "region": generator.choice(["Centre", "North", "South"], sampled, p=[0.5, 0.35, 0.15]),
            "staff": staffs,
            "turnover": (150 * staffs * generator.lognormal(0, 0.45, sampled)).round(),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


if __name__ == "__main__":
    made = {"godambe-table-3": godambe(), "small-domains": establishments()}
    made |= {"labour-force": labour_force(), "poverty": households(), "business": firms()}
    for name, rows in made.items():
        rows.to_csv(Path(__file__).with_name(f"{name}.csv"), index=False, float_format="%g")
