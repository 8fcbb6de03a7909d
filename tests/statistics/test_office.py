"""Functions of totals, quantile groups, poverty lines, nested domains and the ratio estimator."""

import numpy as np
import pandas as pd
import pytest

import skewci
from tests.statistics.samples import CLUSTERS, random_sample, row, with_replicates

FRAME = with_replicates(random_sample(7, psus=(6, 5, 7, 6), rows_per_psu=20), 20)
FRAME["industry"] = FRAME.g.fillna("a") + (FRAME.index % 2).astype(str)
FRAME["sector"], FRAME["class"] = (
    FRAME.g.fillna("a").replace("b", "a"),
    FRAME.industry + (FRAME.index % 4 // 2).astype(str),
)
ROWS = FRAME[(FRAME.w > 0) & FRAME.y.notna()]
DESIGNS = {
    "clusters": {},
    "calibrated": {"calibration": {"totals": {"sex": {1: 5500, 2: 5300}}}},
    "jackknife": {"replicates": {"type": "jackknife"}},
    "file": {"replicates": {"type": "sdr", "columns": "r[0-9]+"}},
}
MOMENTS = ["estimate", "se", "m3", "b", "lower", "upper", "design_effect"]


def estimate(design=None, frame=FRAME, **table):
    return skewci.estimate(skewci.Design(frame, **CLUSTERS | (design or {})), **table)


def function(text, design=None, **table):
    return estimate(design, statistic="expression", expressions={"f": text}, **table)


def quantile(rows, p):
    rows = rows.sort_values("y")
    return rows.y[rows.w.cumsum() / rows.w.sum() >= p].iloc[0]


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("total(y)", {"statistic": "total"}),
        ("mean(y)", {"statistic": "mean"}),
        ("total(y) / total(x)", {"statistic": "ratio", "denominator": "x"}),
    ],
)
def test_an_expression_equals_the_statistic_that_it_spells(design, text, table):
    keys = {"by": ["g", ["g", "sex"]], "differences": True}
    found, expected = function(text, design, **keys), estimate(design, variables="y", **table, **keys)
    pd.testing.assert_frame_equal(found[MOMENTS], expected[MOMENTS], rtol=1e-7)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_a_share_of_the_whole_is_a_ratio_in_all_the_rows(design):
    found = function(
        "total(y) / whole(total(y))", design, by="sex", form="share", methods=["wald-t", "steady"]
    )
    own = FRAME.assign(own=FRAME.y * (FRAME.sex == 2))
    expected = estimate(design, own, statistic="ratio", variables="own", denominator="y").iloc[0]
    women = row(found, "sex=2", method="wald-t")
    assert women[["estimate", "se"]].tolist() == pytest.approx(expected[["estimate", "se"]].tolist())
    assert (found[found.domain == "all"][["lower", "upper"]] == 1).all(axis=None)
    assert found.flag[0].startswith("exact")


def test_a_division_by_zero_is_flagged_in_its_own_domain():
    found = function('mean(y) / count(g == "a")', by="g")
    assert found.estimate.isna().tolist() == [False, False, True, True]
    assert (found.flag[2:] == "the denominator is zero").all()


def test_a_declared_form_bounds_the_interval_unless_it_is_false():
    found = function("mean(y, y > 6) - 6.2", by="g", form="amount", methods="steady")
    assert (found.lower.dropna() >= 0).all()
    assert "outside the range" in function("mean(y)", form="share").flag[0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("total(y) / x", "'x' must stand inside"),
        ("abs(total(y))", "`abs` can stand only inside"),
        ("mean(y - mean(y))", "Multiply the formula out"),
        ("whole(total(y))", "not inside whole"),
        ("total(y) / whole(whole(count()))", "inside another"),
        ("count(missing(y))", "would have no effect"),
        ("total(log(y - 1))", "cannot be computed in"),
        ("total(z)", "no column 'z'"),
        ("total(g)", "must hold numbers"),
        ("totl(y)", "Did you mean 'total'"),
        ("total(y, x, case)", "a condition"),
        ("total(y).real", "cannot read"),
    ],
)
def test_a_wrong_expression_is_refused(text, said):
    with pytest.raises(skewci.InputError, match=said):
        function(text)


def test_a_group_holds_the_rows_between_two_quantiles_of_the_universe():
    found = estimate(
        statistic="mean", variables="x", where="sex == 1", groups={"q": {"of": "y", "count": 4}}, by="q"
    )
    rows = ROWS[ROWS.sex == 1]
    group = pd.cut(rows.y, [-np.inf, *(quantile(rows, p) for p in (0.25, 0.5, 0.75)), np.inf])
    assert found.estimate[1:].tolist() == pytest.approx(
        [np.average(own.x, weights=own.w) for _, own in rows.groupby(group)]
    )


@pytest.mark.parametrize("replicates", [{"type": "jackknife"}, {"type": "bootstrap", "count": 1000}])
def test_replicates_count_the_error_of_the_cuts_as_linearization_does(replicates):
    table = {"statistic": "mean", "variables": "y", "groups": {"q": {"of": "y", "count": 4}}, "by": "q"}
    assert estimate({"replicates": replicates}, **table).se.tolist() == pytest.approx(
        estimate(**table).se.tolist(), rel=0.1
    )


def test_the_error_of_a_decile_s_mean_and_total_is_that_of_repeated_samples():
    rng, size = np.random.default_rng(2), 1000
    draws = np.sort(np.round(rng.lognormal(3, 0.5, (2000, size)) * 2) / 2, axis=1)
    inside = (draws > draws[:, [399]]) & (draws <= draws[:, [499]])
    truth = {
        "total": (draws * inside).sum(axis=1).std(),
        "mean": np.nanstd((draws * inside).sum(axis=1) / inside.sum(axis=1)),
    }
    designs = [skewci.Design(pd.DataFrame({"y": each, "w": 1.0}), weight="w") for each in draws[:25]]
    for statistic, spread in truth.items():
        table = {
            "statistic": statistic,
            "variables": "y",
            "groups": {"d": {"of": "y", "count": 10}},
            "by": "d",
        }
        errors = [row(skewci.estimate(each, **table), "d=5").se for each in designs]
        assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(spread, rel=0.15)


def gap(rows, line, power=1):
    return np.average(np.clip(1 - rows.y / line, 0, None) ** power, weights=rows.w)


def test_poverty_has_the_line_that_is_stated():
    def value(**table):
        return estimate(statistic="poverty-gap", variables="y", **table).estimate[0]

    cases, national = ROWS[ROWS.case == 1], 0.6 * quantile(ROWS, 0.5)
    own_lines = ROWS.sex.map({sex: 0.6 * quantile(rows, 0.5) for sex, rows in ROWS.groupby("sex")})
    assert value(line=1.5, power=2) == pytest.approx(gap(ROWS, 1.5, 2))
    assert value(line="x") == pytest.approx(gap(ROWS, ROWS.x))
    assert value(where="case", line={"universe": "all"}) == pytest.approx(gap(cases, national))
    assert value(line={"universe": "case"}) == pytest.approx(gap(ROWS, 0.6 * quantile(cases, 0.5)))
    assert value(line={"within": "sex"}) == pytest.approx(gap(ROWS, own_lines))


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_a_national_line_gives_a_group_what_it_has_as_a_domain(design):
    table = {"statistic": "poverty-rate", "variables": "y"}
    alone = estimate(design, **table, where="sex == 2", line={"universe": "all"}).iloc[0]
    assert alone[MOMENTS].tolist() == pytest.approx(
        row(estimate(design, **table, by="sex"), "sex=2")[MOMENTS].tolist()
    )
    with pytest.warns(UserWarning, match="universe: all"):
        own = estimate(design, **table, where="sex == 2").iloc[0]
    within = row(estimate(design, **table, by="sex", line={"within": "sex"}), "sex=2")
    assert within[["estimate", "se"]].tolist() == pytest.approx(own[["estimate", "se"]].tolist())


def test_a_group_without_a_line_has_no_estimate():
    found = estimate(
        statistic="poverty-rate", variables="y", by="sex", line={"within": "sex", "universe": "sex == 1"}
    )
    assert found.estimate.isna().tolist() == [True, False, True]


NESTED = {"statistic": "total", "variables": "y", "by": [{"nested": ["sector", "industry", "class"]}]}


def test_a_classification_has_only_the_codes_of_the_file():
    found = estimate(**NESTED, across="sex", contrasts=[{"within": "sector"}], tests="association")
    found = found[found.versus == ""].set_index("domain").estimate
    assert len(found) == 3 * (1 + 2 + 6 + 12)
    for (sector, industry, sex), rows in ROWS.groupby(["sector", "industry", "sex"]):
        assert found[f"sector={sector};industry={industry};sex={sex}"] == pytest.approx(rows.y @ rows.w)


@pytest.mark.parametrize("keys", [{}, {"across": "sex"}, {"across": "sex", "variables": ["y", "x"]}])
def test_codes_are_indented_under_their_subtotals(keys):
    (grid,) = skewci.Table(skewci.Design(FRAME, **CLUSTERS), **NESTED | keys)._report.tables[0].grids
    rows = [(each.label, each.depth) for each in grid.rows]
    assert rows[1:7] == [("a", 0), ("a0", 1), ("a00", 2), ("a01", 2), ("a1", 1), ("a10", 2)]
    assert all(cell.text for each in grid.rows for cell in each.cells)


def test_a_classification_can_be_tested_and_crossed_with_groups():
    design, by = skewci.Design(FRAME, **CLUSTERS), [{"nested": ["sector", "industry"]}]
    share = {"statistic": "proportion", "variables": "case", "tests": "association"}
    nested, flat = (
        skewci.significance(design, **share, by=each).p_value.iloc[-1] for each in (by, "industry")
    )
    assert nested == pytest.approx(flat)
    halves = {"statistic": "mean", "variables": "x", "groups": {"q": {"of": "y", "count": 2}}, "across": "q"}
    nested, flat = (skewci.estimate(design, **halves, by=each).se[-12:].tolist() for each in (by, "industry"))
    assert nested == pytest.approx(flat)


RATIO = {"function": "ratio", "within": "sex", "fixed": "h == 1", "totals": {"x": {1: 12000, 2: 13000}}}


@pytest.mark.parametrize("function", ["ratio", "linear", "exp"])
def test_fixed_rows_keep_their_weights_and_the_others_meet_the_rest(function):
    design = skewci.Design(FRAME, **CLUSTERS, calibration=RATIO | {"function": function})
    factor = (design.weights / FRAME.w).dropna()
    assert (factor[FRAME.h == 1] == 1).all()
    assert function != "ratio" or factor[FRAME.h > 1].round(12).nunique() == 2
    found = skewci.estimate(design, statistic="total", variables="x", by="sex")
    assert found.estimate.tolist() == pytest.approx([25000, 12000, 13000])
    assert found.flag.str.startswith("exact").all()


def test_a_condition_that_fixes_no_row_gets_a_note():
    with pytest.warns(UserWarning, match="true in no row"):
        skewci.Design(FRAME, **CLUSTERS, calibration=RATIO | {"fixed": "h == 99"})


def test_a_jackknife_repeats_the_ratio_estimator():
    errors = [
        estimate({"calibration": RATIO, "replicates": each}, statistic="total", variables="y").se[0]
        for each in (None, {"type": "jackknife"})
    ]
    assert errors[0] == pytest.approx(errors[1], rel=0.02)


@pytest.mark.parametrize(
    ("design", "table", "said"),
    [
        ({}, {"by": [{"nested": ["sex", "industry"]}]}, "'[abc][01]' has 1, 2"),
        ({}, {"by": [{"nested": ["g", "industry"]}]}, "has none, a"),
        ({}, {"by": [{"nested": ["sector"]}]}, "two or more columns"),
        ({}, {"across": [{"nested": ["sector", "industry"]}]}, "runs down the page"),
        ({}, {"groups": {"q": {"of": "y", "count": 4}}}, "list them under `by`"),
        ({}, {"groups": {"g": {"of": "y", "count": 4}}, "by": "g"}, "has a column 'g' already"),
        ({}, {"groups": {"q": {"of": "y", "count": 4}}, "by": "q", "statistic": "gini"}, "does not apply"),
        (
            {},
            {"groups": {"q": {"of": "y", "count": 4}}, "by": "q", "methods": "godambe-common"},
            "quantile `groups`",
        ),
        ({}, {"statistic": "poverty-gap", "line": 0}, "must be positive"),
        ({}, {"statistic": "poverty-gap", "line": "case"}, "must be positive"),
        ({}, {"statistic": "poverty-rate", "line": {"universe": "x > 9"}}, "no weighted row"),
        ({"calibration": RATIO | {"fixed": "y > 1"}}, {}, "neither true nor false"),
        ({"calibration": RATIO | {"fixed": "sex == 1"}}, {}, "no way to meet x in sex=1"),
        ({"calibration": RATIO | {"totals": {"x": {1: 10, 2: 13000}}}}, {}, "no way to meet x in sex=1"),
        ({"calibration": {"function": "ratio", "totals": {"x": 1, "w": 2}}}, {}, "one column"),
    ],
)
def test_bad_input_is_refused_by_its_cause(design, table, said):
    with pytest.raises(skewci.InputError, match=said):
        estimate(design, **{"statistic": "mean", "variables": "y"} | table)


def test_an_index_keeps_its_name_per_100():
    design = skewci.Design(FRAME, **CLUSTERS)
    table = skewci.Table(design, statistic="gini", variables="y", per=100, decimals=1)
    assert f"{100 * skewci.estimate(design, statistic='gini', variables='y').estimate[0]:.1f}" in repr(table)
    assert "Gini coefficient" in repr(table) and "Rate" not in repr(table)
