"""Seeded crossings of designs, statistics, comparisons and methods, each on a small sample of its own."""

import warnings

import numpy as np
import pandas as pd
import pytest

import skewci
from skewci.core.config.combinations import REFUSED
from skewci.core.statistics import STATISTICS
from skewci.intervals.methods import METHODS
from tests import flag_words
from tests.statistics.samples import CLUSTERS, random_sample, with_replicates

SAMPLINGS = [
    {},
    {"psu": None},
    {"population_size": "N"},
    {"probability": "pi"},
    {"population_size": "N", "stages": [{"population_size": "M"}]},
    {"probability": "pi", "stages": [{"unit": "class", "sampling_fraction": "f"}, {}]},
    *({"strata": "lonely", "lonely_psu": rule} for rule in ("adjust", "average", "certainty")),
]
REPLICATES = [
    *[None] * 4,
    {"type": "jackknife"},
    {"type": "bootstrap", "count": 30},
    {"type": "fay", "rho": 0.5, "count": 16},
    {"type": "sdr", "columns": "r[0-9]+"},
]
WEIGHTINGS = [None, None, {"function": "exp", "totals": {"sex": {1: 1800, 2: 1700}}}]
IMPUTATIONS = [None, None, None, {"variables": {"y": ["y1", "y2"]}}]
Y = {"variables": "y"}
# Each with the power of y's unit that its estimates are in.
TABLES = [
    ({"statistic": "total", **Y}, 1),
    ({"statistic": "mean", **Y}, 1),
    ({"statistic": "mean", **Y, "weight": "own"}, 1),
    ({"statistic": "proportion", "variables": "case", "category": 1}, 0),
    ({"statistic": "count", "variables": "case"}, 0),
    ({"statistic": "ratio", **Y, "denominator": "x"}, 1),
    (
        {
            "statistic": "ratio",
            **Y,
            "denominator": "x",
            "standardize": {"by": "sex", "population": {1: 3, 2: 1}},
        },
        1,
    ),
    ({"statistic": "quantile", **Y, "probabilities": [0.5]}, 1),
    ({"statistic": "sd", **Y}, 1),
    ({"statistic": "geometric-mean", **Y}, 1),
    ({"statistic": "gini", **Y}, 0),
    ({"statistic": "poverty-rate", **Y}, 0),
    ({"statistic": "poverty-gap", **Y, "line": {"within": "sex"}}, 0),
    ({"statistic": "expression", "expressions": {"e": "mean(y) * total(x) / whole(total(x))"}}, 1),
    ({"statistic": "mean", **Y, "groups": {"half": {"of": "x", "count": 2}}, "across": "half"}, 1),
    ({"statistic": "share-ratio", **Y}, 0),
    ({"statistic": "linear", "formula": "y ~ x + C(sex)", "margins": "sex"}, 1),
    ({"statistic": "logistic", "formula": "case ~ x"}, 0),
    ({"statistic": "logistic", "link": "probit", "formula": "case ~ log(x)"}, 0),
    ({"statistic": "ordinal", "formula": "case ~ x"}, 0),
    ({"statistic": "multinomial", "formula": "sex ~ x"}, 0),
    ({"statistic": "cox", "formula": "case ~ x", "time": "y"}, 0),
    ({"statistic": "survival", "variables": "case", "time": "x", "times": 2}, 0),
    ({"statistic": "quantile", **Y, "probabilities": [0.5], "interpolate": True}, 1),
    ({"statistic": "poisson", "formula": "case ~ C(sex)"}, 0),
]
COMPARISONS = [
    {},
    {"differences": True},
    {"contrasts": [{"reference": "all"}]},
    {"contrasts": [{"ratio": ["g=a", "g=b"]}]},
    {"contrasts": [{"name": "bend", "terms": {"g=a": 1, "g=b": -2, "g=c": 1}}]},
]
NUMBERS = ["estimate", "se", "lower", "upper"]


def crossing(seed):
    rng = np.random.default_rng(seed)
    frame = with_replicates(random_sample(seed, psus=(4, 3, 5, 4), rows_per_psu=10, blanks=False))
    frame = frame.assign(M=25, f=0.5, pi=0.1 + 0.08 * frame.i, own=frame.w * frame.x, y1=frame.y)
    frame["y2"] = frame.y * rng.lognormal(0, 0.2, len(frame))
    frame["class"], frame["lonely"] = frame.index % 3, frame.h.mask((frame.h == 3) & (frame.i == 1), 5)

    def any_of(choices):
        return choices[rng.integers(len(choices))]

    design = CLUSTERS | any_of(SAMPLINGS) | {"replicates": any_of(REPLICATES)}
    design |= {"calibration": any_of(WEIGHTINGS), "imputations": any_of(IMPUTATIONS)}
    table, power = TABLES[seed % len(TABLES)]
    fitting = [name for name, method in METHODS.items() if method.covers(STATISTICS[table["statistic"]])]
    table = table | any_of(COMPARISONS) | {"by": "g", "methods": any_of([*fitting, "steady", "steady"])}
    return frame.drop(columns="y") if design["imputations"] else frame, design, table, power


def estimate(frame, design, table):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return skewci.estimate(skewci.Design(frame, **design), **table)


def test_every_statistic_is_crossed():
    assert {table["statistic"] for table, _ in TABLES} == STATISTICS.keys()


@pytest.mark.parametrize("seed", range(240))
def test_a_crossing_is_refused_by_the_table_or_its_bounds_are_sound(seed):
    frame, design, table, power = crossing(seed)
    try:
        found = estimate(frame, design, table)
    except skewci.InputError as error:
        # A few methods also look at the data, such as for a single stratum.
        is_listed = all(any(reason in fault for *_, reason in REFUSED) for fault in error.faults)
        assert is_listed or (METHODS[table["methods"]].obstacle and f"'{table['methods']}'" in str(error))
        return
    outside = (found.lower > found.estimate) | (found.upper < found.estimate)
    assert found.flag[outside].str.contains(flag_words.ESTIMATE_LEFT_OUT, regex=False).all()
    assert (found.flag[found[NUMBERS].isna().any(axis=1)] != "").all() and found.se[0] > 0

    # Small strata are collapsed, and replicates are drawn, in the order of the strata's names.
    renamed = frame.assign(**{name: "area " + (frame[name] * 7).astype(str) for name in ("h", "lonely")})
    scaled = frame.assign(**{name: frame[name] * 1e3 for name in ("y", "y1", "y2") if name in frame})
    unit = np.where(found.kind.str.endswith("ratio"), 1, 1e3**power)[:, None]
    changes = [(renamed, 1), (scaled, unit)]
    # Rows that are PSUs or units have no names, so their order decides which random numbers they get.
    has_unnamed_units = design["psu"] is None or "stages" in design
    if not (has_unnamed_units and "count" in (design["replicates"] or {})):
        changes.append((frame.sample(frac=1, random_state=seed), 1))
    for other, factor in changes:
        again = estimate(other, design, table)[NUMBERS] / factor
        pd.testing.assert_frame_equal(again, found[NUMBERS], rtol=1e-6, atol=1e-9)
