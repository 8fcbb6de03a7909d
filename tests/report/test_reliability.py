"""The presets at their thresholds. Widths are worked out here from the beta and t distributions."""

import math

import pandas as pd
import pytest
from scipy.stats import beta, t

from skewci.core.config.bundled import ROOT
from skewci.core.errors import InputError
from tests import flag_words

NAN = math.nan
SHARE = {"statistic": "proportion", "category": 1, "by": ["g"]}
FEW = "not exact and (n < 30 or effective_n < 30)"
EXTREME = "not exact and (estimate == 0 or estimate == 1 or df < 8)"
CSV_ONLY = {"formats": ["csv"]}


@pytest.fixture
def verdicts(handmade):
    def assess(rows, table, reliability):
        rows = [{"domain": f"g={at}", **row} for at, row in enumerate(rows)]
        return handmade(rows, {"by": ["g"], **table}, reliability=reliability, report=CSV_ONLY).verdicts

    return assess


def share(p, n, effective_n=None, df=None):
    return {"estimate": p, "n": n, "effective_n": effective_n or n, "design_df": n - 1 if df is None else df}


def test_the_korn_graubard_measures(verdicts):
    (found,) = verdicts([share(0.2, 200, 120, df=12)], SHARE | {"level": 0.8, "side": "lower"}, "nchs")
    trials = 120 * (t.ppf(0.975, 199) / t.ppf(0.975, 12)) ** 2
    width = beta.ppf(0.975, 0.2 * trials + 1, 0.8 * trials) - beta.ppf(0.025, 0.2 * trials, 0.8 * trials + 1)
    measures = [float(found[name]) for name in ("effective_n", "width", "relative_width")]
    assert measures == pytest.approx([trials, width, width / 0.2])


def test_nchs_proportions(verdicts):
    # With df = n − 1 the interval is Clopper and Pearson's, whose width is given at the right.
    cases = [
        (share(0.5, 29), "suppressed", FEW),
        (share(0.5, 500, 29.9), "suppressed", FEW),
        (share(0.5, 500, 35, df=8), "suppressed", FEW),  # n* = 25.4
        (share(0.5, 48), "passed", ""),  # 0.296
        (share(0.5, 46), "suppressed", "missing(width) or width >= 0.30"),  # 0.302
        (share(0.10, 100), "passed", ""),  # 0.127
        (share(0.09, 100), "suppressed", "width > 0.05 and relative_width > 1.3"),  # 0.122
        (share(0.002, 1000), "passed", ""),  # 0.007
        (share(0.91, 100), "footnote", "width > 0.05 and complement_relative_width > 1.3"),
        (share(0.0, 72, df=10), "review", EXTREME),  # 0.04994
        (share(0.0, 71, df=10), "suppressed", "width > 0.05 and relative_width > 1.3"),  # 0.0506
        (share(0.5, 500, df=7), "review", EXTREME),
        (share(0.5, 500, df=8), "passed", ""),
        (share(0.5, 500, math.inf, df=0), "suppressed", "missing(width) or width >= 0.30"),
        (share(NAN, 0, df=0), "not assessed", ""),
    ]
    found = verdicts([row for row, _, _ in cases], SHARE, "nchs")
    assert [(each["status"], each["reason"]) for each in found] == [case[1:] for case in cases]


def test_a_proportion_of_one_gets_both_marks(handmade):
    output = handmade([share(1.0, 50)], SHARE, reliability="nchs")
    assert output.grids[0][-1][1] == "100.0^a,b"
    assert "review" in output.tidy[0]["note"] and "complement" in output.tidy[0]["note"]


def test_nchs_counts(verdicts):
    # 2 sinh(t · cv) = 1.6 at t · cv = 0.7327, which with t(3) = 3.182 is a cv of 0.2302.
    cases = [
        ({"n": 9, "se": 10}, "suppressed"),
        ({"n": 10, "se": 10}, "passed"),
        ({"se": 317}, "suppressed"),
        ({"se": 316}, "passed"),
        ({"se": 231, "design_df": 3}, "suppressed"),
        ({"se": 230, "design_df": 3}, "review"),
        ({"n": 3000, "cases": 9, "se": 10}, "suppressed"),
        ({"se": 10, "design_df": 79, "domain_df": 7}, "review"),
        ({"se": 10, "domain_df": 8}, "passed"),
        ({"estimate": 0, "se": 0, "lower": NAN, "upper": NAN}, "suppressed"),
        ({"se": 0, "flag": flag_words.EXACT}, "passed"),
        ({"se": 0, "lower": NAN, "upper": NAN}, "suppressed"),
    ]
    found = verdicts([{"estimate": 1000.0, **row} for row, _ in cases], {"statistic": "total"}, "nchs")
    assert [each["status"] for each in found] == [status for _, status in cases]


@pytest.mark.parametrize(
    ("table", "status"),
    [
        ({}, "not assessed"),
        ({"per": 1000}, "suppressed"),
        ({"statistic": "ratio", "denominator": "x"}, "suppressed"),
    ],
)
def test_nchs_assesses_rates_and_says_what_it_does_not_assess(handmade, table, status):
    output = handmade([{"n": 5}], table, reliability="nchs")
    assert output.verdicts[0]["status"] == status
    assert ("do not assess this statistic" in output.text) == (status == "not assessed")


def test_cv(verdicts):
    rows = [{"estimate": -1000, "se": se} for se in (166, 167, 333, 334)]
    rows.append({"se": 0, "design_df": 0, "lower": NAN, "upper": NAN})
    statuses = [each["status"] for each in verdicts(rows, {}, "cv")]
    assert statuses == ["passed", "caution", "caution", "suppressed", "caution"]


def test_sample_size(verdicts):
    found = verdicts([{"n": n} for n in (50, 49, 20, 19)], {}, "sample-size")
    assert [each["status"] for each in found] == ["passed", "caution", "caution", "suppressed"]


def test_sample_size_judges_a_coefficient_by_its_category(nhanes):
    # Of the 7,846 records, 16 are in the group.
    derive = {"group": "HI_CHOL * (agecat == '(0,19]')"}
    table = {"name": "m", "statistic": "linear", "formula": "WTMEC2YR ~ C(group)"}
    output = nhanes([table], data={"derive": derive}, reliability="sample-size", report=CSV_ONLY)
    assert [(row["category"], row["status"]) for row in output.tidy] == [
        ("Intercept", "published"),
        ("group=1", "suppressed"),
    ]


def test_nchs_counts_the_cases_of_a_real_run(nhanes):
    table = {"name": "t", "statistic": "total", "variables": "HI_CHOL", "by": [["agecat", "RIAGENDR"]]}
    output = nhanes([table], reliability="nchs", report=CSV_ONLY)
    young = pd.read_csv(ROOT / "config/data/nhanes.csv").query("agecat == '(0,19]' and RIAGENDR == 2")
    assert float(output.verdicts[2]["cases"]) == young.HI_CHOL.sum() < 10
    assert "cases < 10" in output.verdicts[2]["reason"]


def take_all(tmp_path, weight):
    """Stratum 1 has all its 4 units in the sample, and stratum 2 has 8 of 80."""
    lines = [f"1,{weight},4,{at % 2}" for at in range(4)] + [f"2,10,80,{at % 2}" for at in range(8)]
    (tmp_path / "firms.csv").write_text("\n".join(["h,w,N,y", *lines]))
    shared = {"variables": "y", "by": "h", "figure": False}
    tables = [{"name": name, "statistic": name, **shared} for name in ("total", "proportion")]
    design = {"weight": "w", "strata": "h", "population_size": "N"}
    return {"data": {"path": "firms.csv"}, "design": design, "tables": tables}


@pytest.mark.parametrize("preset", ["nchs", "cv"])
def test_a_domain_that_was_taken_whole_is_published(run, tmp_path, preset):
    output = run(take_all(tmp_path, 1) | {"reliability": preset})
    whole = [(row["status"], float(row["se"])) for row in output.tidy if row["domain"] == "h=1"]
    assert whole == [("published", 0)] * 3


def test_a_subsample_of_certainty_units_is_flagged_in_public(run, tmp_path):
    output = run(take_all(tmp_path, 5))
    assert all("later stage" in row["note"] for row in output.tidy if row["domain"] != "h=2")
    assert "Exact" not in output.text and "less precise than they look" in output.text


def test_nothing_is_suppressed_without_rules(handmade):
    assert handmade([share(0.5, 2)], SHARE).tidy[0]["estimate"] == "50.0"


def test_comparisons_inherit_from_their_parts(handmade):
    rows = [
        *({"domain": f"g={name}", "n": n} for name, n in {"a": 500, "b": 500, "c": 30, "d": 5}.items()),
        *({"domain": "g=a", "versus": f"g={name}"} for name in "bcd"),
        {"domain": "sound", "kind": "contrast", "terms": ["g=a", "g=b"]},
        {"domain": "revealing", "kind": "contrast", "terms": ["g=c", "g=d"]},
    ]
    output = handmade(rows, {"by": ["g"]}, reliability="sample-size")
    assert [row["status"] for row in output.tidy[4:]] == [
        "published",
        "caution",
        "suppressed",
        "published",
        "suppressed",
    ]
    assert output.verdicts[-1]["reason"] == "computed from estimate 3"


def test_a_combination_inherits_from_its_coefficients(handmade):
    table = {
        "statistic": "linear",
        "formula": "y ~ a + b",
        "combinations": {"sum": {"a": 1, "b": 1}, "twice": {"a": 2}},
    }
    rows = [{"category": "a"}, {"category": "b", "se": 9}, {"category": "sum"}, {"category": "twice"}]
    output = handmade(rows, table, reliability={"when": "se > 1", "action": "suppress"})
    assert [row["status"] for row in output.tidy] == ["published", "suppressed", "suppressed", "published"]


def test_own_rules_follow_a_preset_and_can_assess_differences(handmade):
    rule = {
        "when": "abs(estimate) < 2 * se",
        "action": "footnote",
        "statistics": "difference",
        "note": "Small.",
    }
    rows = [
        {"domain": "g=a", "estimate": 0},
        {"domain": "g=b"},
        {"domain": "g=a", "versus": "g=b", "estimate": 0},
    ]
    output = handmade(rows, {"by": ["g"]}, reliability=["sample-size", rule])
    assert [row["note"] for row in output.tidy] == ["", "", "Small."]
    rule = "its value without its sign is under (2 × the standard error) (applies to: difference)."
    assert f"An estimate is marked if {rule}" in output.text


def test_a_condition_that_cannot_be_evaluated_is_refused(handmade):
    with pytest.raises(InputError, match="reliability, `n < 1 or"):
        handmade([{}], reliability={"when": "n < 1 or abs('few')", "action": "suppress"})


def test_the_audit_says_how_much_sample_would_do(handmade):
    rows = [
        {"domain": "g=a", "estimate": 10, "se": 5, "skewness": 1.5},
        {"domain": "g=b", "estimate": 10, "se": 2},
        {"domain": "g=c", "estimate": 10, "se": 1, "n": 12},
        {"domain": "g=d", "estimate": 0, "se": 1},
        {"domain": "g=a", "versus": "g=b"},
    ]
    rules = [{"when": "cv > 0.3 or n < 30", "action": "suppress"}, {"when": "cv > 0.15", "action": "caution"}]
    verdicts = handmade(rows, {"by": ["g"]}, reliability=rules).verdicts
    # (cv/limit)², or 30/n, to the next tenth; and τ².
    assert [each["times_to_publish"] for each in verdicts] == ["2.8", "", "2.5", "inf", "2.8"]
    assert [each["times_to_pass"] for each in verdicts] == ["11.2", "1.8", "2.5", "inf", "11.2"]
    assert [each["times_for_skewness"] for each in verdicts] == ["2.3", "", "", "", ""]
