"""Comparisons of domains."""

import pytest

import skewci
from skewci.linearize import contrasts
from tests.statistics import reference
from tests.statistics.samples import CLUSTERS, random_sample, row

FRAME = random_sample(21)
DESIGN = skewci.Design(FRAME, **CLUSTERS, population_size="N")
MEANS = {"statistic": "mean", "variables": "y", "by": ["g", "sex", ["sex", "g"]]}


def expected(*terms, finite=False):
    means = [(multiplier, reference.ratio(FRAME, "y", None, domain)) for multiplier, domain in terms]
    return reference.moments(FRAME, reference.combination(*means), [[2, 4]], finite)


def compared(rows):
    return [tuple(keys) for keys in rows.loc[rows.kind != "estimate", ["domain", "versus"]].to_numpy()]


def test_each_level_against_a_reference():
    rows = skewci.estimate(DESIGN, **MEANS, contrasts=[{"reference": "g=b"}])
    assert compared(rows) == [("g=a", "g=b"), ("g=c", "g=b")]
    reference.assert_agrees(row(rows, "g=c", "g=b"), expected((1, FRAME.g == "c"), (-1, FRAME.g == "b")))


def test_overlapping_domains_count_each_row_once():
    rows = skewci.estimate(DESIGN, **MEANS, contrasts=[{"reference": "all"}, {"pair": ["sex=1", "g=a"]}])
    reference.assert_agrees(row(rows, "g=a", "all"), expected((1, FRAME.g == "a"), (-1, True)))
    reference.assert_agrees(row(rows, "sex=1", "g=a"), expected((1, FRAME.sex == 1), (-1, FRAME.g == "a")))


def test_a_difference_of_differences():
    terms = {"sex=1;g=a": 1, "g=b; sex=1": -1, "sex=2;g=a": -1, "sex=2;g=b": 1}
    rows = skewci.estimate(DESIGN, **MEANS, contrasts=[{"name": "gap", "terms": terms}])
    cells = [(1, 1, "a"), (-1, 1, "b"), (-1, 2, "a"), (1, 2, "b")]
    reference.assert_agrees(
        row(rows, "gap"), expected(*((c, (FRAME.sex == s) & (FRAME.g == g)) for c, s, g in cells))
    )


def test_a_setting_restores_the_finite_population_correction():
    rows = skewci.estimate(DESIGN, **MEANS, differences=True, difference_fpc=True)
    sides = (1, FRAME.sex == 1), (-1, FRAME.sex == 2)
    reference.assert_agrees(row(rows, "sex=1", "sex=2"), expected(*sides, finite=True))


def test_a_pair_that_is_asked_for_twice_appears_once():
    table = {**MEANS, "by": "g", "differences": True, "contrasts": [{"reference": "g=c"}]}
    assert compared(skewci.estimate(DESIGN, **table)) == [("g=a", "g=b"), ("g=a", "g=c"), ("g=b", "g=c")]


def test_comparisons_in_several_batches(monkeypatch):
    monkeypatch.setattr(contrasts, "_BATCH", 40)
    rows = skewci.estimate(DESIGN, **MEANS, differences=True)
    sides = [(sign, (FRAME.sex == 2) & (FRAME.g == g)) for sign, g in ((1, "b"), (-1, "c"))]
    reference.assert_agrees(row(rows, "sex=2;g=b", "sex=2;g=c"), expected(*sides))


@pytest.mark.parametrize(
    ("contrast", "fault"),
    [
        ({"reference": "g=z"}, "no domain 'g=z'"),
        ({"pair": ["g=a", "g=a"]}, "appears twice"),
        ({"terms": {"g=a": 1}}, "`terms` and `name` go together"),
        ({"name": "all", "terms": {"g=a": 1}}, "is a domain's name"),
    ],
)
def test_faulty_contrasts_are_refused(contrast, fault):
    with pytest.raises(skewci.InputError, match=fault):
        skewci.estimate(DESIGN, **MEANS, contrasts=[contrast])
