from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def config_folder():
    return Path(__file__).parents[2] / "config"


@pytest.fixture
def towns(config_folder):
    """MU284 in four areas, with a rare outcome, a small domain and some missing values."""
    frame = pd.read_csv(config_folder / "data" / "mu284.csv")
    return frame.assign(
        area=(frame.CL - 1) // 13,
        size=(frame.P85 > 40).map({True: "large", False: "small"}),
        high=(frame.RMT85 / frame.P85 > 8).astype(int),
        seats=frame.SS82.mask(frame.LABEL % 9 == 0),
        odd=frame.LABEL % 2,
    )
