"""Agreement with R's survey package. peer/survey.R made the expected values."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skewci
from tests.statistics.samples import DATA, nhanes

PEER = pd.read_csv(Path(__file__).parent / "peer" / "survey.csv")
TOTALS = {"size": {"large": 400, "small": 800}, "P75": 36000}
PLAIN = {"weight": "w", "strata": "REG", "psu": "CL", "population_size": "N"}
JACKKNIFE = {**PLAIN, "replicates": {"type": "jackknife"}}
MEAN = {"statistic": "mean", "variables": "RMT85"}
TOTAL = {"statistic": "total", "variables": "RMT85"}
MODEL = {"statistic": "linear", "formula": "RMT85 ~ CS82 + size"}


@pytest.fixture(scope="module")
def towns():
    frame = pd.read_csv(DATA / "mu284.csv")
    w = 1 + frame.LABEL % 7
    return frame.assign(
        w=w,
        size=np.where(frame.P85 > 20, "large", "small"),
        N=10 * frame.REG + 5,
        psu=frame.CL.mask(frame.REG.isin([2, 7]), 0),
        west=frame.REG <= 4,
        many=frame.CS82 > 8,
        **{f"r{r}": w * (0.4 + (frame.LABEL * r + r * r) % 13 / 10) for r in range(1, 13)},
    )


@pytest.fixture(scope="module")
def people():
    return skewci.Design(nhanes(), weight="WTMEC2YR", strata="SDMVSTRA", psu="SDMVPSU")


def assert_like_peer(case, rows, tolerance=1e-9):
    expected = PEER[PEER.case == case].drop(columns="case").dropna(axis=1)
    if (rows.domain != "all").any():
        rows = rows[rows.domain != "all"]
    assert len(expected)
    np.testing.assert_allclose(rows[expected.columns], expected, rtol=tolerance)


def from_file(kind, **more):
    return {"weight": "w", "replicates": {"type": kind, "columns": "r[0-9]+", **more}}


@pytest.mark.parametrize(
    ("method", "case"), [("logit", "xlogit"), ("wilson", "wilson"), ("korn-graubard", "beta")]
)
def test_intervals_for_proportions(people, method, case):
    table = {"statistic": "proportion", "variables": "HI_CHOL", "category": 1, "by": "race"}
    assert_like_peer(case, skewci.estimate(people, **table, methods=method, level=0.9))


def test_standardized_means(people):
    population = {"(0,19]": 55901, "(19,39]": 77670, "(39,59]": 72816, "(59,Inf]": 45364}
    table = {"statistic": "mean", "variables": "HI_CHOL", "by": "race"}
    rows = skewci.estimate(people, **table, standardize={"by": "agecat", "population": population})
    assert_like_peer("standardized", rows)


def test_logistic_model_with_an_interaction_in_a_domain(people):
    rows = skewci.estimate(people, statistic="logistic", formula="HI_CHOL ~ agecat * C(RIAGENDR)", by="race")
    assert_like_peer("logistic", rows[rows.domain == "race=1"], 1e-7)


@pytest.mark.parametrize("rule", ["certainty", "adjust", "average"])
def test_lonely_psus(towns, rule):
    design = skewci.Design(towns, **{**PLAIN, "psu": "psu"}, lonely_psu=rule)
    assert_like_peer(f"{rule} total", skewci.estimate(design, **TOTAL))
    assert_like_peer(f"{rule} domain total", skewci.estimate(design, **TOTAL, by="west"))
    assert_like_peer(f"{rule} domain mean", skewci.estimate(design, **MEAN, by="size"))
    assert_like_peer(
        f"{rule} difference", skewci.estimate(design, **TOTAL, by="size", differences=True).tail(1)
    )


CASES = {
    "calibrated mean": ({**PLAIN, "calibration": {"totals": TOTALS}}, {**MEAN, "by": "west"}),
    "calibrated model": ({**PLAIN, "calibration": {"totals": TOTALS}}, MODEL),
    "quantile": (
        PLAIN,
        {
            "statistic": "quantile",
            "variables": "CS82",
            "probabilities": [0.25, 0.5, 0.75],
            "methods": "wald-t",
        },
    ),
    "jackknife ratio": (JACKKNIFE, {"statistic": "ratio", "variables": "RMT85", "denominator": "P85"}),
    "jackknife model": (JACKKNIFE, MODEL),
    "jackknife raked": (
        {**JACKKNIFE, "calibration": {"function": "exp", "totals": TOTALS}},
        {**MEAN, "by": "west"},
    ),
    "JK1": (from_file("jk1"), {**MEAN, "by": "size"}),
    "BRR": (from_file("brr"), {**MEAN, "by": "size"}),
    "Fay": (from_file("fay", rho=0.3), {**MEAN, "by": "size"}),
    "successive-difference": (from_file("sdr"), {**MEAN, "by": "size"}),
    "file logistic": (from_file("sdr"), {"statistic": "logistic", "formula": "many ~ SS82 + size"}),
    "file quantile": (
        from_file("sdr"),
        {"statistic": "quantile", "variables": "REV84", "probabilities": 0.5, "methods": "wald-t"},
    ),
    "file calibrated": ({**from_file("sdr"), "calibration": {"totals": TOTALS}}, TOTAL),
}


@pytest.mark.parametrize("case", CASES)
def test_weightings_and_estimators(towns, case):
    design, table = CASES[case]
    assert_like_peer(case, skewci.estimate(skewci.Design(towns, **design), **table), 1e-8)
