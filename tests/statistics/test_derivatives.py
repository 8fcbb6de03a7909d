"""Every smooth statistic's linearized values are the derivatives of its estimate: e = w ∂θ̂/∂w."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import skewci
from skewci.core.config.estimates import Request
from skewci.core.statistics import STATISTICS
from skewci.linearize.batches import Wanted, linearize
from skewci.validate.tables import plan_tables
from tests.statistics.samples import random_sample

STANDARD = {"standardize": {"by": "case", "population": {0: 3, 1: 1}}}
MARGINS = {"margins": "g", "contrasts": [{"ratio": ["g=a", "g=c"]}, {"pair": ["g=b", "g=c"]}]}
TABLES = {
    "total": [{"variables": "y"}],
    "mean": [{"variables": "y"}, {"variables": "y", **STANDARD}],
    "proportion": [{"variables": "g", "percent_of": base} for base in ("domain", "category", "table")],
    "ratio": [{"variables": "y", "denominator": "x"}],
    "count": [{"variables": "g"}, {}],
    "sd": [{"variables": "y"}],
    "geometric-mean": [{"variables": "y"}, {"variables": "y", **STANDARD}],
    "gini": [{"variables": "y"}, {"variables": "heaped"}],
    "poverty-rate": [{"variables": "heaped", "line": 1}],
    "poverty-gap": [
        {"variables": "heaped", "line": 2},
        {"variables": "y", "line": "x", "power": 2, **STANDARD},
    ],
    "expression": [
        {"expressions": {"e": text}}
        for text in (
            "total(y * log(y)) / total(y) - log(mean(y))",
            "1 - mean(sqrt(y)) ** 2 / mean(y)",
            '1 - mean(y, g == "a") / mean(y, g != "a")',
            "total(y) / whole(total(y))",
            "count(case) / count() / whole(count(case) / count()) + whole(mean(x)) * mean(y)",
            "(mean(x * y) - mean(x) * mean(y))"
            " / sqrt((mean(x * x) - mean(x) ** 2) * (mean(y * y) - mean(y) ** 2))",
            "exp(-total(case) / total(x)) * 2 ** mean(x) + sqrt(total(y))",
        )
    ],
    "linear": [{"formula": "y ~ x * g", **MARGINS}],
    "logistic": [
        *({"formula": "case ~ x + g", "link": link, **MARGINS} for link in ("logit", "probit", "cloglog")),
        {"formula": "case ~ ns(x, 2) + g + offset(log(x))", "margins": {"x": [1.5, 4]}, "curves": True},
        {"formula": "case ~ x + g", **MARGINS, "margins_by": "sex", "by": []},
    ],
    "poisson": [{"formula": "y ~ case + g", "exposure": "x", **MARGINS}],
    "ordinal": [{"formula": "band ~ x + g + offset(x / 2)", **MARGINS}],
    "multinomial": [{"formula": "band ~ x + g", **MARGINS}],
    "cox": [{"formula": "case ~ x + g + offset(x / 2)", "time": time} for time in ("y", "band")],
    "survival": [{"variables": "case", "time": time, "times": [0.5, 1]} for time in ("y", "band")],
}
# These move in steps, so they have no derivative. Nor has a poverty rate under an estimated line.
STEPWISE = {"quantile", "share-ratio"}
STEP = 1e-5


def linearized(frame, table, **design):
    """Each cell's `centre`, and its values as cells × rows. Without `psu`, a row is a PSU."""
    survey = skewci.Design(frame, weight="w", **design)._survey
    (plan,) = plan_tables(survey.sample, [Request(**table)])
    centre, values = np.zeros(plan.estimates), np.zeros((plan.estimates, len(frame)))
    for batch in linearize(survey, plan, Wanted(), lambda batch: batch):
        centre[batch.cells.id] = batch.cells.centre
        values[batch.cells.id[batch.psus.pattern.cell], batch.psus.pattern.unit] = batch.psus.values
    return centre, values[:, survey.sample.psu]


def test_every_statistic_is_covered():
    assert TABLES.keys() | STEPWISE == STATISTICS.keys()


@pytest.mark.parametrize(("statistic", "keys"), [(name, keys) for name in TABLES for keys in TABLES[name]])
@settings(max_examples=4, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_the_values_are_numerical_derivatives(statistic, keys, seed):
    frame = random_sample(seed, rows_per_psu=12).assign(heaped=lambda rows: np.round(2 * rows.y - 0.9))
    frame["band"] = np.searchsorted([0.6, 1.5], frame.y.fillna(1))
    table = {"statistic": statistic, "by": "sex", "differences": True, **keys}
    # One random direction tries every row's derivative at once.
    direction = np.random.default_rng(seed).normal(size=len(frame))
    centre, values = linearized(frame, table)
    up, down = (
        linearized(frame.assign(w=frame.w * (1 + step * direction)), table)[0] for step in (STEP, -STEP)
    )
    defined = ~np.isnan(centre)
    assert defined.mean() > 0.9
    gap = np.abs(values @ direction - (up - down) / (2 * STEP))
    assert (gap <= 1e-6 * np.linalg.norm(values, axis=1) + 1e-9)[defined].all()


@pytest.mark.parametrize("function", ["ratio", "linear", "exp"])
@pytest.mark.parametrize("fixed", [None, "h == 1"])
def test_a_calibration_with_fixed_rows_or_ratios_has_its_derivatives(function, fixed):
    frame = random_sample(4, blanks=False)
    frame.loc[::7, "x"] = 0
    totals = {"x": {sex: 1.1 * (rows.w @ rows.x) for sex, rows in frame.groupby("sex")}}
    design = {"calibration": {"function": function, "within": "sex", "totals": totals, "fixed": fixed}}
    table, direction = (
        {"statistic": "total", "variables": "y", "by": "g"},
        np.random.default_rng(4).normal(size=len(frame)),
    )
    _, values = linearized(frame, table, **design)
    up, down = (
        linearized(frame.assign(w=frame.w * (1 + step * direction)), table, **design)[0]
        for step in (STEP, -STEP)
    )
    assert values @ direction == pytest.approx((up - down) / (2 * STEP), rel=1e-6)


FIFTHS = {"groups": {"fifth": {"of": "y", "count": 5}}, "by": ["fifth", ["sex", "fifth"]]}
STEPS = [
    {
        "statistic": "mean",
        "variables": ["y", "z"],
        **FIFTHS,
        "contrasts": [{"ratio": ["fifth=5", "fifth=1"]}],
    },
    {"statistic": "total", "variables": "z", **FIFTHS},
    {"statistic": "mean", "variables": "z", **FIFTHS, **STANDARD},
    {"statistic": "proportion", "variables": "case", "category": 1, "percent_of": "category", **FIFTHS},
    {"statistic": "expression", "expressions": {"share": "total(y) / whole(total(y))"}, **FIFTHS},
    {"statistic": "poverty-gap", "variables": "y", "by": "sex"},
    {"statistic": "poverty-rate", "variables": "y", "where": "case", "line": {"universe": "all"}},
    {"statistic": "poverty-gap", "variables": "y", "power": 2, "by": "case", "line": {"within": "sex"}},
]


@pytest.mark.parametrize("table", STEPS, ids=lambda table: table["statistic"])
def test_estimated_cuts_and_lines_have_the_derivatives_of_a_large_sample(table):
    """A move of the weights that follows y moves the cuts. Sobol's points keep the steps even."""
    y, case, sex, w, z = stats.qmc.Sobol(5, seed=1).random(2**16).T
    frame = pd.DataFrame({"w": 1 + 2 * w, "sex": 1 + (sex < 0.5), "y": stats.lognorm.ppf(y, 0.7)})
    frame["z"] = np.log(frame.y) + stats.norm.ppf(z, 5, 0.3)
    frame["case"] = 1 * (case < 0.6 / (1 + frame.y / 3))
    direction = np.tanh(2 * np.log(frame.y)) + (frame.sex == 1) / 2
    _, values = linearized(frame, table)
    up, down = (
        linearized(frame.assign(w=frame.w * (1 + step * direction)), table)[0] for step in (0.04, -0.04)
    )
    moves = (up - down) / 0.08
    assert np.abs(values @ direction.to_numpy() - moves).max() < 0.06 * np.abs(moves).max()
