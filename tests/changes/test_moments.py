"""A change between periods against formulas, and against a difference of domains in the files stacked."""

import numpy as np
import pandas as pd
import pytest

import skewci
from skewci.core.config.estimates import Request
from skewci.core.errors import InputError
from skewci.core.periods import Over, TimeKey
from skewci.core.records.linearized import Linearized
from skewci.core.records.naming import named
from skewci.linearize.batches import linearize
from skewci.pipeline import moments_of_table, wanted
from skewci.release.series.period import Evidence, Period
from skewci.release.series.rows import over_time
from skewci.release.series.shared import refuse_strangers
from skewci.validate.tables import plan_tables

DESIGN = {"weight": "w", "strata": "stratum", "psu": "psu"}
MEAN = {"statistic": "mean", "variables": ["y"]}
METHODS = ["kott-liu-t", "wald-t", "steady", "adaptive"]


def sample(seed, psus=range(6)):
    """Four strata with five rows in a PSU. A PSU's level lasts from one period to the next."""
    rows = pd.MultiIndex.from_product([range(4), psus, range(5)], names=["stratum", "psu", "row"]).to_frame(
        False
    )
    draw, level = np.random.default_rng(seed), np.random.default_rng(0).normal(size=(4, 20))
    y = np.exp(level[rows.stratum, rows.psu] + draw.normal(size=len(rows)) / 2)
    return rows.assign(
        w=draw.uniform(5, 15, len(rows)), y=y, high=1 * (y > 1.5), x=draw.normal(size=len(rows))
    )


def period(name, frame, table, design):
    survey, request = skewci.Design(frame, **design)._survey, Request(**table)
    (plan,) = plan_tables(survey.sample, [request])

    def evidence():
        values = Linearized.joined(
            list(linearize(survey, plan, wanted(survey.sample, plan), lambda each: each))
        )
        return Evidence(survey, plan, values.take(np.argsort(values.cells.id)))

    return Period(name, request, *moments_of_table(survey, plan), evidence)


def change(later, earlier, table, overlap, **design):
    periods = {
        name: period(name, frame, table, DESIGN | design) for name, frame in (("2", later), ("1", earlier))
    }
    if overlap:
        refuse_strangers(*(each.evidence().survey for each in periods.values()))
    return pd.DataFrame(named(over_time(TimeKey(Over.PERIOD, ("2",), ("1",), 1), periods, overlap)))


def published(frame, table, **design):
    return skewci.estimate(skewci.Design(frame, **DESIGN | design), **table)


TABLES = [
    MEAN | {"by": ["high"], "differences": True, "contrasts": [{"ratio": ["high=1", "high=0"]}]},
    {"statistic": "geometric-mean", "variables": ["y"]},
    {
        "statistic": "quantile",
        "variables": ["y"],
        "probabilities": [0.5],
        "by": ["high"],
        "differences": True,
    },
    {"statistic": "logistic", "formula": "high ~ x + C(row)", "margins": ["row"]},
    {"statistic": "poverty-rate", "variables": ["y"]},
]


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize(
    "table",
    [MEAN, {"statistic": "total", "variables": ["y"]}, {"statistic": "proportion", "variables": ["high"]}],
)
def test_a_change_is_the_difference_of_two_domains_in_the_files_stacked(table, overlap):
    earlier, later, table = sample(1), sample(2, range(3, 9)), table | {"methods": METHODS[:2]}
    apart = later if overlap else later.assign(stratum=later.stratum + 4)
    stacked = pd.concat([earlier.assign(t=1), apart.assign(t=2)], ignore_index=True)
    expected = published(stacked, table | {"by": ["t"], "contrasts": [{"pair": ["t=2", "t=1"]}]})
    numbers = ["n", "estimate", "se", "m3", "b", "df", "lower", "upper", "p_value"]
    found = change(later, earlier, table, overlap)[numbers].to_numpy(float)
    assert found == pytest.approx(expected[expected.versus != ""][numbers].to_numpy(float), rel=1e-7)


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["statistic"])
def test_independent_variances_add_in_the_estimates_own_units(table):
    earlier, later = (sample(seed).assign(psus=40) for seed in (1, 2))
    old, new = (published(each, table, population_size="psus") for each in (earlier, later))
    found = change(later, earlier, table, False, population_size="psus")
    assert found.estimate.tolist() == pytest.approx(new.estimate - old.estimate)
    assert found.se.tolist() == pytest.approx(np.hypot(new.se, old.se))
    assert found.kind.tolist() == new.kind.tolist() and found.p_value.notna().all()


@pytest.mark.parametrize(
    "design", [{}, {"replicates": {"type": "jackknife"}}], ids=["linearized", "jackknife"]
)
@pytest.mark.parametrize("table", TABLES[:3], ids=lambda table: table["statistic"])
def test_a_panel_that_only_doubles_has_the_error_of_one_period(table, design):
    """2θ̂ − θ̂ is θ̂ in every sample, but a ratio does not change at all."""
    earlier = sample(1)
    own = published(earlier, table, **design)
    found = change(earlier.assign(y=2 * earlier.y), earlier, table, True, **design)
    assert found.se.tolist() == pytest.approx(own.se * (own.kind != "ratio"), abs=1e-9)


def test_replicate_weights_from_the_files_are_paired():
    draw, names = np.random.default_rng(3), [f"r{at}" for at in range(12)]
    factors = draw.choice([0.5, 1.5], (120, 12))
    earlier, later = (
        each.assign(**dict(zip(names, each.w.to_numpy() * factors.T, strict=True)))
        for each in map(sample, (1, 2))
    )
    design = {
        "strata": None,
        "psu": None,
        "replicates": {"type": "bootstrap", "columns": names, "scale": 0.1},
    }
    (found,) = change(later, earlier, MEAN, True, **design).itertuples()
    moves = np.array(
        [
            np.average(later.y, weights=later[w]) - np.average(earlier.y, weights=earlier[w])
            for w in ["w", *names]
        ]
    )
    assert found.se == pytest.approx(np.sqrt(0.1 * ((moves[1:] - moves[0]) ** 2).sum()))
    assert found.lower < found.estimate < found.upper and found.design_df == 11


def test_the_correction_stays_only_where_the_psus_do():
    earlier, same, rotated = (each.assign(psus=12) for each in (sample(1), sample(2), sample(2, range(3, 9))))

    def ratio(later):
        return (
            change(later, earlier, MEAN, True, population_size="psus").se[0]
            / change(later, earlier, MEAN, True).se[0]
        )

    assert (ratio(same), ratio(rotated)) == pytest.approx((np.sqrt(1 - 6 / 12), 1))


@pytest.mark.parametrize("overlap", [False, True])
def test_every_interval_agrees_with_its_test_and_turns_round_with_time(overlap):
    earlier, later = sample(1), sample(2, range(2, 8))
    later["y"] *= 1 + later.row / 2
    table = MEAN | {"by": ["row"], "methods": METHODS}
    found, back = change(later, earlier, table, overlap), change(earlier, later, table, overlap)
    excludes = (found.lower > 0) | (found.upper < 0)
    assert excludes.tolist() == (found.p_value < 0.05).tolist() and 0 < excludes.mean() < 1
    assert found.lower.tolist() == pytest.approx(-back.upper)


def test_a_domain_without_data_in_one_period_has_no_change():
    later = sample(2)
    found = change(later.assign(y=later.y.where(later.row > 0)), sample(1), MEAN | {"by": ["row"]}, True)
    assert found.estimate.isna().tolist() == (found.domain == "row=0").tolist() == found.se.isna().tolist()
    assert found.flag[1].startswith("no data")


@pytest.mark.parametrize(
    ("psus", "table", "design", "message"),
    [
        (range(6, 12), {}, {}, "no PSU has the same stratum and id"),
        (range(1, 7), {}, {"replicates": {"type": "jackknife"}}, "needs the same PSUs in both periods"),
        (range(6), {"methods": ["casady"]}, {}, "`casady` has no interval for a change"),
    ],
)
def test_what_would_be_wrong_is_refused(psus, table, design, message):
    with pytest.raises(InputError, match=message):
        change(sample(2, psus), sample(1), MEAN | table, True, **design)


@pytest.mark.parametrize(
    "design",
    [
        {"population_size": "psus", "stages": [{"population_size": "rows"}]},
        {"probability": "chance"},
        {"imputations": {"variables": {"y": ["y1", "y2", "y3"]}}},
    ],
    ids=lambda design: [*design][-1],
)
def test_independent_periods_may_have_any_design(design):
    earlier, later = (
        each.assign(
            psus=12, rows=20, chance=0.2 + each.psu / 10, y1=each.y, y2=each.y + each.x, y3=each.y * 1.1
        )
        for each in map(sample, (1, 2))
    )
    if "imputations" in design:
        earlier, later = earlier.drop(columns="y"), later.drop(columns="y")
    table = MEAN | {"methods": METHODS[:3]}
    old, new = (published(each, table, **design) for each in (earlier, later))
    found = change(later, earlier, table, False, **design)
    assert found.se.tolist() == pytest.approx(np.hypot(new.se, old.se))
    assert ((found.lower < found.estimate) & (found.estimate < found.upper)).all()


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize(
    ("key", "multipliers"),
    [
        (TimeKey(Over.AVERAGE, ("2", "3")), [0, 0, 0.5, 0.5]),
        (TimeKey(Over.AVERAGE, ("2", "3"), ("0", "1"), 2), [-0.5, -0.5, 0.5, 0.5]),
        (TimeKey(Over.TREND, ("0", "1", "2", "3")), np.polyfit(range(4), np.eye(4), 1)[0]),
    ],
    ids=["average", "its change", "trend"],
)
def test_an_average_or_a_trend_is_a_contrast_in_the_files_stacked(key, multipliers, overlap):
    frames = {str(at): sample(at, range(at, at + 6)) for at in range(4) if multipliers[at]}
    periods = {name: period(name, frame, MEAN, DESIGN) for name, frame in frames.items()}
    found = pd.DataFrame(named(over_time(key, periods, overlap))).iloc[0]
    stacked = pd.concat([frame.assign(t=name) for name, frame in frames.items()], ignore_index=True)
    terms = {f"t={name}": multipliers[int(name)] for name in frames}
    strata = "stratum" if overlap else ["stratum", "t"]
    expected = published(
        stacked, MEAN | {"by": "t", "contrasts": [{"name": "c", "terms": terms}]}, strata=strata
    ).iloc[-1]
    assert found[["estimate", "se", "m3"]].tolist() == pytest.approx(
        expected[["estimate", "se", "m3"]].tolist()
    )
    assert np.isnan(found.p_value) == (not key.compares)


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("table", [*TABLES, {"statistic": "proportion", "variables": "high", "category": 1}])
def test_the_average_of_one_sample_twice_is_its_own_estimate(table, overlap):
    frame, table = sample(1), table | {"methods": METHODS}
    periods = {name: period(name, frame, table, DESIGN) for name in "12"}
    found = pd.DataFrame(named(over_time(TimeKey(Over.AVERAGE, ("1", "2")), periods, overlap)))
    own = published(frame, table)
    assert found.estimate.tolist() == pytest.approx(own.estimate.tolist())
    assert found.se.tolist() == pytest.approx((own.se / (1 if overlap else np.sqrt(2))).tolist())
    assert ((found.lower < found.estimate) & (found.estimate < found.upper)).all()
