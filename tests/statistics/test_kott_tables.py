"""Tables 1 and 2 of Kott (2020), as printed."""

import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "kott_tables.py"
TABLE_1 = {
    "tax as printed": [
        [6.88, -0.60, 1.19, -1.66, 0.72],
        [6.90, -0.09, 0.19, -0.20, 0.18],
        [-0.02, -0.62, 1.15, -1.61, 0.68],
    ],
    "fraction": [
        [0.15, 0.66, 0.17, -0.10, 0.24],
        [0.02, 0.48, 0.02, -0.01, 0.03],
        [0.13, 0.69, 0.16, -0.09, 0.24],
    ],
}


@pytest.fixture(scope="module")
def tables():
    return runpy.run_path(str(EXAMPLE))["tables"]()


@pytest.mark.parametrize("rows", TABLE_1)
def test_table_1(tables, rows):
    found = tables.loc[rows, ["target", "skewness", "wald", "lower", "upper"]]
    np.testing.assert_allclose(found, TABLE_1[rows], atol=0.005)


def test_table_2(tables):
    np.testing.assert_allclose(tables.loc["tax as printed", "B"], [-0.436, -0.011, -0.436], atol=0.0005)
    np.testing.assert_allclose(tables.loc["fraction", "B"], [0.068, 0.006, 0.069], atol=0.0005)
    np.testing.assert_allclose(tables.loc["fraction", "equations 12, 13"], [0.067, 0.010, 0.066], atol=0.0005)
