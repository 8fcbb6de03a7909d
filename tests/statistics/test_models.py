"""Linear and logistic regression."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import skewci
from tests.statistics.samples import CLUSTERS, random_sample, row

FRAME = random_sample(31, rows_per_psu=20)
MOMENTS = ["n", "estimate", "variance", "m3", "b", "df", "lower", "upper"]


def fit(formula, frame=FRAME, statistic="linear", design=None, **table):
    found = skewci.Design(frame, **CLUSTERS, **(design or {}))
    return skewci.estimate(found, statistic=statistic, formula=formula, **table)


def assert_same(one, other, columns=MOMENTS, tolerance=1e-9):
    np.testing.assert_allclose(one[columns].astype(float), other[columns].astype(float), rtol=tolerance)


@pytest.mark.parametrize(
    "design",
    [
        {"population_size": "N"},
        {"replicates": {"type": "jackknife"}},
        {"calibration": {"function": "exp", "totals": {"sex": {1: 4000, 2: 3000}, "x": 15000}}},
    ],
)
def test_a_regression_on_one_indicator_is_the_difference_of_means(design):
    slope = row(fit("y ~ C(sex)", design=design, reference={"sex": 2}), category="sex=1")
    table = {"statistic": "mean", "variables": "y", "by": "sex", "differences": True, "difference_fpc": True}
    assert_same(
        slope, row(skewci.estimate(skewci.Design(FRAME, **CLUSTERS, **design), **table), "sex=1", "sex=2")
    )


def test_terms_are_named_with_the_data_s_values():
    terms = ["Intercept", "x", "g=b", "g=c", "x:g=b", "x:g=c"]
    assert fit("y ~ x * g").category.tolist() == terms
    assert fit("y ~ 0 + g").category.tolist() == ["g=a", "g=b", "g=c"]


def test_a_named_combination_equals_a_change_of_reference():
    combined = fit("y ~ x + g", combinations={"c against b": {"g=c": 1, "g=b": -1}})
    assert_same(
        row(combined, category="c against b"), row(fit("y ~ x + g", reference={"g": "b"}), category="g=c")
    )


def test_a_model_in_a_domain_equals_the_model_under_where():
    by_sex = fit("case ~ x + g", statistic="logistic", by="sex", differences=True)
    assert_same(by_sex[by_sex.domain == "sex=2"], fit("case ~ x + g", statistic="logistic", where="sex == 2"))
    interaction = row(
        fit("case ~ (x + g) * C(sex)", statistic="logistic", reference={"sex": 2}), category="x:sex=1"
    )
    assert_same(row(by_sex, "sex=1", "sex=2", category="x"), interaction, tolerance=1e-8)


def test_the_odds_ratio_of_a_two_by_two_table():
    weights = FRAME.groupby(["sex", "case"]).w.sum()
    found = row(fit("case ~ C(sex)", statistic="logistic"), category="sex=2")
    assert found.odds_ratio == pytest.approx(weights[2, 1] / weights[2, 0] / (weights[1, 1] / weights[1, 0]))
    assert (found.odds_ratio_lower, found.odds_ratio_upper) == pytest.approx(
        np.exp([found.lower, found.upper])
    )


def test_a_bonferroni_box_divides_the_chance_of_a_miss():
    rows = fit("y ~ x + g", bonferroni=["g=b", "g=c"], methods="wald")
    np.testing.assert_allclose(
        (rows.upper - rows.estimate) / rows.se, stats.norm.isf([0.025, 0.025, 0.0125, 0.0125])
    )
    np.testing.assert_allclose(rows.level, [0.95, 0.95, 0.975, 0.975])


def test_large_offsets_cost_no_digits():
    frame = FRAME.assign(x=(FRAME.x * 1024).round() / 1024, y=(FRAME.y * 1024).round() / 1024)
    assert_same(
        fit("y ~ x + g", frame.assign(x=frame.x + 1e9, y=frame.y + 1e9))[1:], fit("y ~ x + g", frame)[1:]
    )


def test_collinear_terms_are_named():
    frame = FRAME.assign(twice=2 * FRAME.x + 1, other=np.sin(FRAME.index))
    with pytest.raises(skewci.InputError, match="the terms Intercept, x, twice are collinear"):
        fit("y ~ x + other + twice + g", frame)


def test_separation_names_its_term():
    with pytest.raises(
        skewci.InputError, match=r"separation: the outcome is predicted perfectly through g=c\."
    ):
        fit("case ~ x + g", FRAME.assign(case=FRAME.case * (FRAME.g != "c")), "logistic")
    with pytest.raises(skewci.InputError, match=r"separation.* Intercept, x\."):
        fit("case ~ x", FRAME.assign(case=FRAME.x > 2), "logistic")


def test_a_fit_that_fails_in_one_domain_is_flagged_and_not_published():
    frame = FRAME.assign(case=FRAME.case * ((FRAME.g != "c") | (FRAME.sex == 1)))
    rows = fit("case ~ g", frame, "logistic", by="sex")
    failed = rows[rows.domain == "sex=2"]
    assert failed[["estimate", "se", "lower", "upper"]].isna().all().all()
    assert failed.flag.str.contains("separation.*g=c").all()
    assert rows[rows.domain != "sex=2"].lower.notna().all()


def test_a_level_that_a_domain_lacks_has_no_data_there():
    rows = fit("y ~ g", FRAME[(FRAME.g != "c") | (FRAME.sex == 1)], by="sex")
    assert rows[rows.domain == "sex=2"].estimate.isna().tolist() == [False, False, True]
    assert row(rows, "sex=2", category="g=c").flag == "no data"


@pytest.mark.parametrize(
    ("formula", "table", "fault"),
    [
        ("y ~ print(x)", {}, "there is no function 'print'"),
        ("y ~ {x}", {}, "cannot read the formula"),
        ("y ~ x +", {}, "cannot read the formula"),
        ("y ~ x g", {}, "lacks an operator"),
        ("y ~ x + x^2", {}, "not its square"),
        ("y ~ x*x", {}, "not its square"),
        ("y ~ xx", {}, "no column 'xx'. Did you mean 'x'"),
        ("y ~ y + x", {}, "both sides"),
        ("sex ~ x", {"statistic": "logistic"}, "must be 0 or 1"),
        ("y ~ g", {"reference": {"g": "z"}}, "no value 'z'"),
        ("y ~ g", {"reference": {"sex": 1}}, "'sex' is not a category in the formula"),
        ("y ~ g", {"combinations": {"c": {"g=a": 1}}}, "no term 'g=a'"),
        ("y ~ g", {"bonferroni": ["x"]}, "no term 'x'"),
        ("y ~ g", {"where": "g == 'a'"}, "single value a"),
        ("y ~ C(x) * C(w)", {}, "limit of 1,000 terms"),
    ],
)
def test_faulty_models_are_refused(formula, table, fault):
    with pytest.raises(skewci.InputError, match=fault):
        fit(formula, **table)


@pytest.mark.parametrize("far", [99_999_999, 1e12])
def test_a_far_out_row_is_not_separation(far):
    near = pd.DataFrame({"x": range(1, 8), "case": [0, 1, 0, 0, 1, 0, 1], "w": 1, "h": 1, "i": range(7)})
    frame = pd.concat([pd.DataFrame({"x": [far], "case": 1, "w": 1, "h": 1, "i": 7}), near])
    # From R's glm on the other seven rows; the far one is predicted perfectly and so changes nothing.
    assert fit("case ~ x", frame, "logistic").estimate.tolist() == pytest.approx([-1.5445, 0.3076], abs=5e-5)


def test_a_category_in_one_psu_is_flagged():
    frame = FRAME.assign(g=FRAME.g.mask((FRAME.h == 1) & (FRAME.i == 1), "z"))
    for reference, flagged in (("a", ["g=z"]), ("z", ["Intercept", "g=a", "g=b", "g=c"])):
        rows = fit("y ~ x + g", frame, reference={"g": reference})
        assert rows.category[rows.flag.str.contains("lies in one PSU")].tolist() == flagged
