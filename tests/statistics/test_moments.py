"""Linearization and moments against the plain formulas, and their unbiasedness."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import skewci
from tests.statistics import reference
from tests.statistics.samples import CLUSTERS, random_sample, row

GROUPS = [[2, 4]]
STATISTICS = {
    "total": (lambda frame, domain: reference.total(frame, "y", domain), {"variables": "y"}),
    "mean": (lambda frame, domain: reference.ratio(frame, "y", None, domain), {"variables": "y"}),
    "ratio": (
        lambda frame, domain: reference.ratio(frame, "y", "x", domain),
        {"variables": "y", "denominator": "x"},
    ),
    "proportion": (
        lambda frame, domain: reference.ratio(frame, "case", None, domain),
        {"variables": "case", "category": 1},
    ),
}


def awkward(frame):
    """y near 1e9, and weights that span six orders of magnitude."""
    return frame.assign(
        y=frame.y + 1e9, w=frame.w * 10 ** np.random.default_rng(0).uniform(-3, 3, len(frame))
    )


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("psu", ["i", None])
@pytest.mark.parametrize("change", [lambda frame: frame, awkward], ids=["plain", "awkward"])
def test_every_cell_follows_the_formulas(statistic, psu, change):
    frame, (linearize, keys) = change(random_sample(1)), STATISTICS[statistic]
    groups = GROUPS if psu else []
    design = skewci.Design(frame, weight="w", strata="h", psu=psu, population_size="N" if psu else None)
    rows = skewci.estimate(design, statistic=statistic, by=["g", ["sex", "g"]], differences=True, **keys)
    frame = frame if psu else frame.assign(i=range(len(frame)))
    domains = {"all": True, "g=a": frame.g == "a", "sex=2;g=c": (frame.sex == 2) & (frame.g == "c")}
    for name, domain in domains.items():
        expected = reference.moments(frame, linearize(frame, domain), groups, finite=bool(psu))
        reference.assert_agrees(row(rows, name), expected)
    difference = reference.combination(
        (1, linearize(frame, frame.g == "a")), (-1, linearize(frame, frame.g == "c"))
    )
    expected = reference.moments(frame, difference, groups)
    # The difference of two numbers near 1e9 is only as exact as they are.
    assert row(rows, "g=a", "g=c").estimate == pytest.approx(expected.pop("estimate"), rel=1e-9, abs=1e-6)
    reference.assert_agrees(row(rows, "g=a", "g=c"), expected)


def test_the_threaded_path_follows_the_formulas():
    frame = awkward(random_sample(2, rows_per_psu=4000))
    rows = skewci.estimate(
        skewci.Design(frame, **CLUSTERS), statistic="mean", variables=["x", "y", "case"], by="g"
    )
    for variable in ("x", "y", "case"):
        expected = reference.moments(frame, reference.ratio(frame, variable, None, frame.g == "b"), GROUPS)
        reference.assert_agrees(
            row(rows, "g=b", variable=variable), expected | reference.kott_liu_t(expected)
        )


def test_v_and_m3_are_unbiased_over_every_sample():
    strata = {"a": ([1, 2, 4, 9, 30], 3), "b": ([0, 0, 1, 3, 8, 21], 4)}
    results = []
    for drawn in product(*(combinations(values, n) for values, n in strata.values())):
        frame = pd.concat(
            pd.DataFrame({"h": name, "y": sample, "N": len(values), "w": len(values) / n})
            for (name, (values, n)), sample in zip(strata.items(), drawn, strict=True)
        )
        design = skewci.Design(frame, weight="w", strata="h", population_size="N")
        results.append(skewci.estimate(design, statistic="total", variables="y"))
    results = pd.concat(results)
    error = results.estimate - sum(sum(values) for values, _ in strata.values())
    assert len(results) == 10 * 15
    assert error.mean() == pytest.approx(0, abs=1e-10)
    assert results.variance.mean() == pytest.approx((error**2).mean())
    assert results.m3.mean() == pytest.approx((error**3).mean())
    assert (results.b * results.variance).mean() == pytest.approx((results.variance * error).mean())


def test_a_proportion_under_simple_random_sampling():
    n, p = 40, 0.1
    design = skewci.Design(pd.DataFrame({"y": [1] * 4 + [0] * 36, "w": 5}), weight="w")
    found = row(skewci.estimate(design, statistic="proportion", variables="y", category=1))
    assert found.variance == pytest.approx(p * (1 - p) / (n - 1))
    assert found.m3 == pytest.approx(p * (1 - p) * (1 - 2 * p) / ((n - 1) * (n - 2)))
    assert found.b == pytest.approx((1 - 2 * p) / (n - 2))


def test_a_sampling_fraction_equals_its_population_size():
    frame = random_sample(3).assign(f=lambda frame: 1 / (frame.h + 0.5))
    rows = skewci.estimate(
        skewci.Design(frame, **CLUSTERS, sampling_fraction="f"), statistic="mean", variables="y"
    )
    reference.assert_agrees(
        row(rows), reference.moments(frame, reference.ratio(frame, "y"), GROUPS, finite=True)
    )


def test_a_certainty_stratum_adds_nothing_even_to_a_difference():
    frame = random_sample(4, psus=(3, 4, 2)).assign(N=lambda frame: np.where(frame.h == 3, 2, 40))
    design = skewci.Design(frame, **CLUSTERS, population_size="N")
    rows = skewci.estimate(design, statistic="total", variables="y", by="sex", differences=True)
    sampled = frame[frame.h < 3]
    sides = [(sign, reference.total(sampled, "y", sampled.sex == sex)) for sign, sex in ((1, 1), (-1, 2))]
    expected = reference.moments(sampled, reference.combination(*sides))
    reference.assert_agrees(
        row(rows, "sex=1", "sex=2"), {key: expected[key] for key in ("variance", "m3", "b")}
    )
    assert design.strata.group.tolist() == ["1", "2", ""]


def test_a_collapsed_lonely_stratum_is_merged_in_v_too():
    frame = random_sample(5, psus=(1, 2, 4, 2, 2))
    rows = skewci.estimate(
        skewci.Design(frame, **CLUSTERS, lonely_psu="collapse"), statistic="mean", variables="y"
    )
    merged = frame.assign(i=10 * frame.h + frame.i, h=frame.h.replace(2, 1))
    reference.assert_agrees(row(rows), reference.moments(merged, reference.ratio(merged, "y"), [[4, 5]]))


def test_the_simple_approximations():
    frame = random_sample(6)
    design, table = (
        skewci.Design(frame, **CLUSTERS),
        {"by": "sex", "differences": True, "third_moment": "simple"},
    )
    shares = skewci.estimate(design, statistic="proportion", variables="case", category=1, **table)
    third, second = [], []
    for sex in (1, 2):
        own = frame[frame.sex == sex]
        w, p = own.w, np.average(own.case, weights=own.w)
        assert row(shares, f"sex={sex}").b == pytest.approx(
            (w**3).sum() / w.sum() / (w**2).sum() * (1 - 2 * p)
        )
        third.append(p * (1 - p) * (1 - 2 * p) / (w.sum() ** 3 / (w**3).sum()))
        second.append(p * (1 - p) / (w.sum() ** 2 / (w**2).sum()))
    assert row(shares, "sex=1", "sex=2").b == pytest.approx((third[0] - third[1]) / sum(second))

    total = row(skewci.estimate(design, statistic="total", variables="y", **table), "sex=1")
    e = reference.total(frame, "y", frame.sex == 1).e
    assert total.b == pytest.approx(float(((e - e.mean()) ** 3).sum() / ((e - e.mean()) ** 2).sum()))
    assert total.m3 == pytest.approx(total.b * total.variance)


def test_two_psus_take_the_simple_moment_and_refuse_the_design_s():
    design = skewci.Design(random_sample(7, psus=(2,)), **CLUSTERS)
    assert row(skewci.estimate(design, statistic="mean", variables="y")).third_moment == "simple"
    with pytest.raises(skewci.InputError, match="three sampled PSUs"):
        skewci.estimate(design, statistic="mean", variables="y", third_moment="design")


def test_an_adjusted_lonely_stratum_counts_in_a_difference_that_does_not_reach_it():
    frame = pd.DataFrame(
        {"h": [1, 1, 1, 2, 2, 2, 3, 4], "y": [50, 60, 70, 1, 2, 4, 9, 5], "g": list("aaabbaca")}
    )
    design = skewci.Design(frame.assign(w=10), weight="w", strata="h", lonely_psu="adjust")
    rows = skewci.estimate(design, statistic="total", variables="y", by="g", differences=True)
    # From R: svycontrast(svyby(~y, ~g, design, svytotal, covmat = TRUE), c(1, -1, 0))
    assert row(rows, "g=a", "g=b")[["se", "design_df"]].tolist() == pytest.approx([347.077, 4], abs=5e-4)
