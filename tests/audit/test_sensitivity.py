"""The ranges over other groupings, against whole estimations under each stated grouping."""

import numpy as np
import pandas as pd
import pytest

import skewci
from skewci.audit import groupings

MEANS = {"statistic": "mean", "variables": ["y"], "by": ["g"], "differences": True}
RANGES = [f"{name}_{end}" for name in ("skewness", "lower", "upper") for end in ("min", "max")]
PAIRINGS = [[[1, 2], [3, 4]], [[1, 3], [2, 4]], [[1, 4], [2, 3]]]


def estimated(frame, design, **request):
    return skewci.estimate(
        skewci.Design(frame, weight="w", strata="h", psu="i", **design), **MEANS, **request
    )


def assert_ranges(found, frame, design, stated, **request):
    each = pd.concat(
        estimated(frame, {**design, "collapse": {"groups": groups}}, **request) for groups in stated
    )
    expected = each.groupby("id")[["skewness", "lower", "upper"]].agg(["min", "max"])
    assert set(found["groupings"]) == {len(stated) - 1}
    np.testing.assert_allclose(found[RANGES], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("design", "table"),
    [
        ({}, {}),
        ({"population_size": "N"}, {"methods": ["kott-liu-shift"], "level": 0.9, "side": "lower"}),
        ({"population_size": "N"}, {"difference_fpc": True}),
        ({"calibration": {"totals": {"k": {"1": 1000, "2": 1300}}}}, {}),
        ({}, {"methods": ["wald-t"]}),
        ({}, {"methods": ["adaptive"]}),
    ],
)
def test_the_ranges_are_those_of_all_three_pairings(release, make_survey, design, table, monkeypatch):
    monkeypatch.setattr(groupings, "_BLOCK", 50)
    frame = make_survey((2, 2, 2, 2, 4, 3))
    assert_ranges(release(frame, design, table=table).diagnostics, frame, design, PAIRINGS, **table)


def test_groups_stay_within_their_areas(release, make_survey):
    frame = make_survey((2, 2, 2, 2, 2, 2)).assign(area=lambda rows: np.where(rows["h"] > 4, "far", "near"))
    found = release(frame, {"collapse": {"within": "area"}}).diagnostics
    assert_ranges(found, frame, {}, [[*pairs, [5, 6]] for pairs in PAIRINGS])


def test_a_single_small_stratum_tries_each_of_the_smallest_others(release, make_survey):
    frame = make_survey((2, 3, 3, 5))
    assert_ranges(release(frame).diagnostics, frame, {}, [[[1, 2]], [[1, 3]]])


def test_stated_groups_are_set_against_those_of_the_rule(release, make_survey):
    frame, own = make_survey((2, 2, 2, 2, 4)), [[1, 2, 3], [4, 5]]
    assert_ranges(release(frame, {"collapse": {"groups": own}}).diagnostics, frame, {}, [own, *PAIRINGS])


def test_v_stays_fixed_where_collapsing_decided_it(release, make_survey):
    frame = make_survey((1, 2, 1, 2))
    design = {"lonely_psu": "collapse", "collapse": {"groups": [[1, 2], [3, 4]]}}
    found = release(frame, design).diagnostics
    stated = ([[1, 2], [3, 4]], [[1, 4], [2, 3]], [[1, 2, 3, 4]])
    m3 = np.array([estimated(frame, {**design, "collapse": {"groups": groups}})["m3"] for groups in stated])
    skewness = m3 / found["variance"].to_numpy() ** 1.5
    np.testing.assert_allclose(found[RANGES[:2]].T, [skewness.min(axis=0), skewness.max(axis=0)])


def test_the_simple_approximation_is_what_that_setting_gives(release, make_survey):
    expected = estimated(make_survey(), {}, third_moment="simple")[["b", "skewness", "lower", "upper"]]
    np.testing.assert_allclose(release().diagnostics[[f"simple_{name}" for name in expected]], expected)


def test_the_seed_and_the_count_decide_the_draws(release):
    first, again, other = (release(audit={"groupings": 3, "seed": seed}) for seed in (1, 1, 2))
    for name in ("diagnostics.csv", "report.html"):
        assert (first.audit / name).read_bytes() == (again.audit / name).read_bytes()
    assert first.diagnostics["groupings"].max() <= 3
    assert not first.diagnostics[RANGES].equals(other.diagnostics[RANGES])


def test_a_conclusion_that_rests_on_the_grouping_is_marked(release, make_survey):
    frame = make_survey()
    difference = release(frame).diagnostics.iloc[4]
    assert (difference["domain"], difference["versus"]) == ("g=a", "g=b")
    frame.loc[frame["g"] == "a", "y"] -= (difference["lower_min"] + difference["lower_max"]) / 2
    assert "grouping-decides" not in difference["attention"]
    assert "grouping-decides" in release(frame).diagnostics["attention"][4]


@pytest.mark.parametrize(
    ("psus", "settings", "reason"),
    [
        ((3, 4), {}, "no strata were collapsed"),
        ((2, 2, 4), {}, "the draws found no other grouping"),
        ((2,), {}, "comes from the simple approximation"),
        ((2, 2, 2, 2), {"design": "jackknife"}, "comes from the jackknife"),
        ((2, 2, 2, 2), {"audit": {"groupings": 0}}, "audit.groupings is 0"),
    ],
)
def test_the_report_says_why_there_are_no_ranges(release, make_survey, psus, settings, reason):
    run = release(make_survey(psus), **settings)
    assert run.diagnostics[RANGES].isna().all(axis=None)
    assert reason in run.html


def test_the_largest_table_gives_way_unless_a_count_is_stated(release, make_survey, monkeypatch):
    monkeypatch.setattr(groupings, "WORK", 80_000)
    frame = make_survey().assign(many=lambda rows: rows.index % 18)
    tables = [{"name": "large", **MEANS, "by": ["many"]}, {"name": "small", **MEANS}]
    limited, insisted = (release(frame, tables=tables, audit=audit) for audit in ({}, {"groupings": 5}))
    assert set(limited.diagnostics.dropna(subset="groupings")["table"]) == {"small"}
    assert "for large: not computed, to save time" in limited.html
    assert insisted.diagnostics["groupings"].notna().all()
