"""Ordinal, multinomial and survival models, links, formulas and tests, against R and plain formulas."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skewci
from skewci.validate.curves import survival_curve
from tests.statistics.samples import CLUSTERS, DATA, random_sample, row

R = pd.read_csv(Path(__file__).parent / "peer" / "families.csv").set_index("case")
SCHOOLS = pd.read_csv(DATA / "schools.csv")[::11].assign(
    w=lambda own: 1 + own.enroll % 7,
    high=lambda own: 1 * (own.api00 > 650),
    years=lambda own: 1 + own.emer // 3,
    band=lambda own: np.searchsorted([550, 650, 750], own.api00, side="right"),
)
FRAME = random_sample(3, rows_per_psu=20, blanks=False).assign(t=lambda own: (3 * own.y).round())
FRAME["band"] = np.searchsorted([0.6, 1.5], FRAME.y)
HIGH = {"statistic": "logistic", "formula": "high ~ ell + stype"}


def of_schools(**table):
    return skewci.estimate(
        skewci.Design(SCHOOLS, weight="w", strata="zone", psu="block"), methods="wald-t", **table
    )


def estimate(frame=FRAME, **table):
    return skewci.estimate(skewci.Design(frame, **CLUSTERS), methods="wald-t", **table)


def significance(frame=FRAME, **table):
    return skewci.significance(skewci.Design(frame, **CLUSTERS), **table)


# R takes the expected curvature under a link that is not canonical, and a numerical one in `svyolr`.
@pytest.mark.parametrize(
    ("case", "table", "se_tolerance"),
    [
        (
            "spline",
            {
                "statistic": "linear",
                "formula": "log(api00) ~ ns(ell, 4) * factor(large) + I(emer^2) + offset(ell / 100)",
            },
            1e-6,
        ),
        ("probit", HIGH | {"link": "probit"}, 0.15),
        ("cloglog", HIGH | {"link": "cloglog"}, 0.15),
        ("ordinal", {"statistic": "ordinal", "formula": "band ~ ell + stype"}, 1e-3),
        ("multinomial", {"statistic": "multinomial", "formula": "band ~ ell + stype"}, None),
        (
            "cox",
            {"statistic": "cox", "formula": "high ~ ell + stype + offset(large / 2)", "time": "years"},
            1e-5,
        ),
        (
            "survival",
            {"statistic": "survival", "variables": "high", "time": "years", "times": [1, 2.5, 9]},
            None,
        ),
        (
            "quantiles",
            {
                "statistic": "quantile",
                "variables": "enroll",
                "probabilities": [0.1, 0.333, 0.5, 0.9, 0.97],
                "interpolate": True,
            },
            1e-6,
        ),
    ],
)
def test_it_agrees_with_r(case, table, se_tolerance):
    found = of_schools(**table)
    assert found.estimate.tolist() == pytest.approx(R.estimate[case].tolist(), rel=1e-5)
    if se_tolerance:
        assert found.se.tolist() == pytest.approx(R.se[case].tolist(), rel=se_tolerance)


def test_r_squared_agrees_with_r():
    assert of_schools(**HIGH).r_squared[0] == pytest.approx(R.estimate["pseudo"])
    linear = of_schools(statistic="linear", formula="api00 ~ ell + stype")
    assert linear.r_squared[0] == pytest.approx(R.estimate["r squared"])


@pytest.mark.parametrize("statistic", ["ordinal", "multinomial"])
def test_with_two_levels_it_is_the_logistic_model(statistic):
    keys = {"formula": "case ~ x + g", "methods": "steady", "margins": ["g"]}
    design = skewci.Design(FRAME, **CLUSTERS)
    found, expected = (skewci.estimate(design, statistic=each, **keys) for each in (statistic, "logistic"))
    found = found[found.variable != "case=0"].set_index("category").drop("threshold:0", errors="ignore")
    columns = ["estimate", "se", "m3", "lower", "upper", "r_squared"]
    pd.testing.assert_frame_equal(found[columns], expected.set_index("category").loc[found.index, columns])


def test_a_saturated_multinomial_model_s_margins_are_the_groups_proportions():
    found = estimate(statistic="multinomial", formula="band ~ g", margins=["g"], reference={"band": 2})
    shares = estimate(statistic="proportion", variables="band", by="g").query("domain != 'all'")
    for column in ("estimate", "se"):
        margins = found[found.kind == "margin"].sort_values(["variable", "category"])[column]
        assert margins.tolist() == pytest.approx(shares[column].tolist())
    assert set(found[found.kind == "estimate"].variable) == {"band=0", "band=1"}


def test_without_censoring_survival_is_a_proportion():
    frame = FRAME.assign(all=1, later=FRAME.t > 3)
    found = estimate(frame, statistic="survival", variables="all", time="t", times=3, by="g")
    expected = estimate(
        frame.astype({"later": int}), statistic="proportion", variables="later", category=1, by="g"
    )
    for column in ("estimate", "se", "m3", "cases"):
        assert found[column].tolist() == pytest.approx(expected[column].tolist())


def test_survival_past_the_last_follow_up_is_unknown_unless_nobody_is_left():
    frame = FRAME.assign(t=FRAME.t.clip(upper=5), died=1 * ((FRAME.t < 5) | (FRAME.g == "a")))
    found = estimate(frame, statistic="survival", variables="died", time="t", times=6, by="g")
    assert row(found, "g=a").estimate == 0
    assert np.isnan(row(found, "g=b").estimate) and "followed for that long" in row(found, "g=b").flag


def test_an_offset_is_an_exposure():
    keys = {"statistic": "poisson", "margins": ["g"]}
    found = estimate(**keys, formula="t ~ offset(log(x)) + g")
    expected = estimate(**keys, formula="t ~ g", exposure="x")
    for column in ("estimate", "se", "r_squared"):
        assert found[column].tolist() == pytest.approx(expected[column].tolist(), nan_ok=True)


def test_margins_of_a_number_follow_its_terms_and_average_over_each_group():
    found = estimate(
        statistic="linear", formula="y ~ x + I(x^2) + C(sex)", margins={"x": [2]}, margins_by="g"
    )
    intercept, x, square, women = found.estimate[:4]
    for domain, rows in [("all", FRAME), *((f"g={name}", own) for name, own in FRAME.groupby("g"))]:
        margin = row(found, domain, category="margin:x=2")
        share = np.average(rows.sex == 2, weights=rows.w)
        assert (margin.estimate, margin.n) == (
            pytest.approx(intercept + 2 * x + 4 * square + share * women),
            len(rows),
        )
    assert len(found) == 8


def test_a_spline_s_curve_is_a_difference_of_margins():
    keys = {"statistic": "linear", "formula": "y ~ ns(x, 3) + g"}
    point = estimate(**keys, curves=True).iloc[-1]
    at, middle = float(point.category.rpartition("=")[2]), float(f"{FRAME.x.median():.4g}")
    difference = estimate(**keys, margins={"x": [at, middle]}, differences=True).iloc[-1]
    assert [point.estimate, point.se] == pytest.approx([difference.estimate, difference.se])


def test_a_joint_test_is_that_of_one_term_with_the_same_columns():
    frame = FRAME.assign(b=1 * (FRAME.g == "b"), c=1 * (FRAME.g == "c"))
    (joint,) = significance(
        frame, statistic="multinomial", formula="band ~ x + C(b) + c", tests=[{"joint": ["C(b)", "c"]}]
    ).itertuples()
    term = significance(statistic="multinomial", formula="band ~ x + g", tests="terms").iloc[1]
    assert (joint.by, joint.test, joint.df) == ("b+c", "joint", 4) and joint.statistic == pytest.approx(
        term.statistic
    )


def test_trends_are_tested_along_by_in_each_group_of_across():
    keys = {"statistic": "mean", "variables": "y", "by": "band", "tests": ["trend", "quadratic"]}
    table = skewci.Table(
        skewci.Design(FRAME, **CLUSTERS), **keys, across="sex", report={"p_values": {"decimals": 9}}
    )
    found = table.to_frame().query("kind.str.startswith('test')")
    assert set(found.domain) == {"band"} and found.versus.tolist() == ["", "sex=1", "sex=2"] * 2
    bend = {"name": "bend", "terms": {"band=0": 1, "band=1": -2, "band=2": 1}}
    expected = estimate(statistic="mean", variables="y", by="band", where="sex == 2", contrasts=[bend]).iloc[
        -1
    ]
    assert float(found.p_value.iloc[-1]) == pytest.approx(expected.p_value, abs=1e-9)


def test_a_domain_without_events_or_without_a_level_is_flagged():
    frame = FRAME.assign(
        case=FRAME.case * (FRAME.g != "a"), band=FRAME.band.where(FRAME.g != "a", FRAME.band // 2)
    )
    cox = estimate(frame, statistic="cox", formula="case ~ x", time="t", by="g")
    assert "no row of the domain has the event" in row(cox, "g=a").flag
    for statistic in ("ordinal", "multinomial"):
        found = estimate(frame, statistic=statistic, formula="band ~ x", by="g")
        assert found.estimate.isna().tolist() == (found.domain == "g=a").tolist()
        assert found[found.domain == "g=a"].flag.str.contains("the outcome's level 2").all()


@pytest.mark.parametrize(
    ("statistic", "keys"), [("ordinal", {}), ("multinomial", {}), ("cox", {"time": "t"})]
)
def test_a_domain_that_lacks_a_category_has_the_other_coefficients(statistic, keys):
    frame = FRAME.assign(g=FRAME.g.where((FRAME.sex == 2) | (FRAME.g != "a"), "b"))
    found = estimate(frame, statistic=statistic, formula="case ~ x + g", by="sex", **keys).query(
        "domain == 'sex=1'"
    )
    alone = estimate(frame, statistic=statistic, formula="case ~ x + g", where="sex == 1", **keys)
    assert found.dropna(subset="estimate").category.tolist() == ["x"]
    assert row(found, "sex=1", category="x").se == pytest.approx(row(alone, category="x").se)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"statistic": "ordinal", "formula": "band ~ y"}, "separation"),
        ({"statistic": "multinomial", "formula": "band ~ I(band == 2 and sex == 1)"}, "both sides"),
        ({"statistic": "multinomial", "formula": "band ~ I(y > 3)"}, r"separation.*I\(y > 3\) for band=2"),
        (
            {"statistic": "cox", "formula": "case ~ x", "time": "t", "where": "case == 0"},
            "no row of the model has the event",
        ),
        ({"statistic": "cox", "formula": "rare ~ g", "time": "t"}, "separation.*g=c"),
        ({"statistic": "cox", "formula": "case ~ 0 + g", "time": "t"}, "no intercept to remove"),
        ({"statistic": "cox", "formula": "Surv(t, case) ~ g", "time": "t"}, "name the column of times"),
        ({"statistic": "cox", "formula": "case ~ g", "time": "less"}, "'less' must not be negative"),
        ({"statistic": "ordinal", "formula": "g ~ x"}, "nothing states the order"),
        ({"statistic": "ordinal", "formula": "band ~ x", "where": "band == 1"}, "single value 1"),
        ({"statistic": "multinomial", "formula": "band ~ g + offset(x)"}, "takes no offset"),
        ({"statistic": "linear", "formula": "y ~ log(t)"}, r"`log\(t\)` cannot be computed in data rows"),
        ({"statistic": "linear", "formula": "y ~ g * offset(x)"}, "can only be added"),
        ({"statistic": "linear", "formula": "y ~ ns(case, 3)"}, "knots coincide"),
        ({"statistic": "linear", "formula": "y ~ poly(x, 2)"}, r"x \+ I\(x\^2\)"),
        ({"statistic": "linear", "formula": "y ~ I(__import__('os'))"}, "there is no function"),
        ({"statistic": "linear", "formula": "y ~ log(x)", "margins": {"x": [0]}}, "with x=0, it is missing"),
        ({"statistic": "linear", "formula": "y ~ x", "margins": ["x"]}, "Give its values"),
        (
            {"statistic": "linear", "formula": "y ~ g", "margins": ["g"], "margins_by": "sex", "by": "case"},
            "no `by`",
        ),
        ({"statistic": "linear", "formula": "y ~ g", "tests": [{"joint": ["g", "x"]}]}, "no term 'x'"),
        ({"statistic": "linear", "formula": "y ~ g", "link": "probit"}, "does not apply"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_its_cause(table, said):
    with pytest.raises(skewci.InputError, match=said):
        estimate(FRAME.assign(rare=FRAME.case * (FRAME.g != "c"), less=FRAME.t - 1), **table)


def test_a_level_of_the_outcome_without_rows_gets_a_note():
    with pytest.warns(UserWarning, match="no row of the model has band = 1"):
        assert estimate(statistic="ordinal", formula="band ~ x", where="band != 1").category.tolist() == [
            "x",
            "threshold:0",
        ]


def test_a_spline_is_one_row_and_a_curve_and_no_curve_passes_a_suppressed_estimate(tmp_path):
    design = skewci.Design(FRAME, **CLUSTERS)
    table = skewci.Table(design, statistic="logistic", formula="case ~ ns(x, 3) + g")
    assert str(table).count("x (spline)") == 2 and "pseudo-R² is" in str(table)
    assert not table.to_frame().category.str.startswith("curve").any()

    def corners(**keys):
        skewci.Table(design, statistic="survival", variables="case", time="t", times=[4, 8], **keys).save(
            tmp_path / "a.svg"
        )
        return (
            (tmp_path / "a.svg")
            .read_text(encoding="utf-8")
            .partition("<polyline")[2]
            .partition(">")[0]
            .count(",")
        )

    steps = FRAME.t[FRAME.case == 1]
    assert corners() == 2 * (1 + len({*steps[steps <= 8], 4, 8}))
    limit = estimate(statistic="survival", variables="case", time="t", times=4).estimate[0]
    assert corners(reliability=[{"when": f"estimate < {limit + 1e-9}", "action": "suppress"}]) == 2 * (
        1 + steps[steps < 4].nunique()
    )


def test_survival_is_flagged_where_few_are_still_followed():
    tenth = np.sort(FRAME.t.unique())[[(FRAME.t >= each).sum() >= 10 for each in np.sort(FRAME.t.unique())]][
        -1
    ]
    rows = estimate(
        FRAME.assign(e=FRAME.index % 2),
        statistic="survival",
        variables="e",
        time="t",
        times=[tenth, tenth + 1],
    )
    assert rows.flag.str.contains("few in the sample were followed").tolist() == [False, True]


def test_a_survival_curve_has_points_along_its_thin_tail():
    times = [each.at for each in survival_curve("e", np.append(np.linspace(0, 10, 500), 116), 150)]
    assert np.diff(times).max() <= 150 / 60 + 1e-9


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"statistic": "linear", "formula": "y ~ t", "margins": {"t": [1, 500]}}, "t = 500 lies beyond"),
        ({"statistic": "multinomial", "formula": "rare ~ y"}, "fewer than 10 rows have rare = 1"),
        ({"statistic": "cox", "formula": "rare ~ band", "time": "t"}, "few events: 6 in all"),
    ],
)
def test_a_model_that_rests_on_little_gets_a_note(table, said):
    with pytest.warns(UserWarning, match=said):
        estimate(FRAME.assign(rare=1 * FRAME.index.isin(range(0, 120, 20))), **table)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"formula": "t ~ y", "exposure": "y", "margins": {"y": [1]}}, "is the `exposure`"),
        ({"formula": "t ~ ns(y, 2) * C(band)", "figure": True}, "no one curve to draw"),
    ],
)
def test_what_would_mislead_is_refused(table, said):
    with pytest.raises(skewci.InputError, match=said):
        skewci.Table(skewci.Design(FRAME, **CLUSTERS), statistic="poisson", **table)


def test_a_model_without_an_intercept_has_no_r_squared():
    assert estimate(statistic="linear", formula="y ~ 0 + t").r_squared.isna().all()
